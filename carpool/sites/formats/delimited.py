"""CSV and its kin. Read with the standard library, which guesses no types and drops no rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from carpool.sites.columns.address_columns import address_field
from carpool.sites.formats import ceilings
from carpool.sites.formats.grid import HEADER_SEARCH_ROWS, filled_width, find_header, grid_table, is_filled
from carpool.sites.formats.ragged import judge_widths, swallows_rows
from carpool.sites.read_options import ReadOptions
from carpool.sites.table import RawRow, RawTable, UnreadableError

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*\n', re.IGNORECASE)
# A row may be this many times wider than the limit on columns, if the rest is empty: Excel saves those.
_EMPTY_WIDTH_FACTOR = 40
# Trying every way to pair more would take too long.
_MOST_STRAY_QUOTES = 200


def read_delimited(text: str, options: ReadOptions) -> RawTable:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    ceilings.LINES.check(text.count("\n"))
    lines = io.StringIO(text).readlines()
    if declared := _SEP_LINE.match(text):
        # Excel hides this line, so it is not counted as a row.
        delimiter, lines = declared[1], lines[1:]
    else:
        present = [delimiter for delimiter in _DELIMITERS if delimiter in text] or [","]
        delimiter = max(present, key=lambda delimiter: _delimiter_rank(lines, delimiter, options))
        # Where Excel parts cells by semicolons, it saves a lone column of addresses with bare commas.
        if _is_lone_address(lines, delimiter, options):
            delimiter = next((other for other in _DELIMITERS if other not in text), delimiter)
    rows = _within_limits(_filled_rows(lines, delimiter))
    if not rows:
        return RawTable((), ())
    place, _ = find_header(rows, options)
    body, notes = judge_widths(rows[place], rows[place + 1 :], delimiter, is_cut=not text.endswith("\n"))
    table = grid_table([*rows[: place + 1], *body], place, options)
    return replace(table, notes=table.notes + notes)


def _is_lone_address(lines: list[str], delimiter: str, options: ReadOptions) -> bool:
    with suppress(UnreadableError):
        if rows := list(islice(_filled_rows(lines, delimiter), HEADER_SEARCH_ROWS)):
            header = rows[find_header(rows, options)[0]].cells
            return len(header) == 1 and address_field(header[0]) is not None
    return False


def _delimiter_rank(lines: list[str], delimiter: str, options: ReadOptions) -> tuple[bool, int, int]:
    """The right delimiter splits the header into field names, and the rows into as many cells."""
    rows: list[RawRow] = []
    with suppress(UnreadableError):
        rows.extend(islice(_filled_rows(lines, delimiter), HEADER_SEARCH_ROWS))
    if not rows:
        return False, 0, 0
    place, score = find_header(rows, options)
    width = len(rows[place].cells)
    as_wide = sum(len(row.cells) == width for row in rows[place + 1 :])
    return score > 0 and (width > 1 or as_wide > 0), score, as_wide * (width - 1)


def _within_limits(rows: Iterator[RawRow]) -> list[RawRow]:
    kept, cells = [], 0
    for row in rows:
        kept.append(row)
        cells += len(row.cells)
        ceilings.SITES.check(len(kept) - HEADER_SEARCH_ROWS)
        ceilings.CELLS.check(cells)
        ceilings.COLUMNS.check(filled_width(row.cells))
    return kept


def _filled_rows(lines: list[str], delimiter: str) -> Iterator[RawRow]:
    """Numbered as a spreadsheet shows them: empty rows count, line breaks inside a cell do not."""
    start = number = width = 0
    while start < len(lines):
        number += 1
        cells, used, fault = _record(lines, start, delimiter, width, number)
        start += used
        if is_filled(cells):
            width = max(width, len(cells))
            yield RawRow(number, tuple(cells), fault=fault)


def _record(
    lines: list[str], start: int, delimiter: str, width: int, number: int
) -> tuple[list[str], int, str | None]:
    """Its cells, how many lines it takes, and any fault. `width` is that of the widest row above."""
    rest, line = (lines[place] for place in range(start, len(lines))), lines[start]
    # Without `strict`, an unclosed quote would silently swallow every row after it.
    reader = csv.reader(
        _of_sane_width(rest, delimiter), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    try:
        cells = next(reader)
    except csv.Error as error:
        splits = [] if len(line) > csv.field_size_limit() else _splits_keeping_quotes(line, delimiter)
        if fitting := [cells for cells in splits if len(cells) == width]:
            return fitting[0], 1, None
        if reader.line_num > 1 or line.count('"') % 2 or not splits:
            raise UnreadableError(
                f"row {number} is not valid CSV ({error}). Close every quotation mark at the end of "
                'its cell, and double those inside it ("").'
            ) from error
        return splits[0], 1, None
    fault = _quote_fault(lines[start : start + reader.line_num], delimiter)
    if fault and len(alone := _splits_keeping_quotes(line, delimiter)[0]) == width:
        return alone, 1, None
    return cells, reader.line_num, fault


def _of_sane_width(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    for line in lines:
        if len(line) > ceilings.COLUMNS.most:
            ceilings.COLUMNS.check(line.count(delimiter) / _EMPTY_WIDTH_FACTOR)
        yield line


def _splits_keeping_quotes(line: str, delimiter: str) -> list[list[str]]:
    """The ways to read a line with a stray quotation mark: as in `"Joe" Bar,1`, then `"Pipe 5", long",1`."""
    end, text = re.escape(delimiter), line.rstrip("\n") + delimiter
    quoted = ['(?:[^"]|"")*+']
    if line.count('"') <= _MOST_STRAY_QUOTES:
        quoted += [".*?", rf'(?:(?!{end} *").)*']
    return [
        [
            match[2] if match[1] is None else match[1].replace('""', '"')
            for match in re.finditer(rf' *+"({inside})" *{end}|([^{end}]*){end}', text)
        ]
        for inside in quoted
    ]


def _quote_fault(lines: Sequence[str], delimiter: str) -> str | None:
    if len(lines) == 1 or not swallows_rows(lines, delimiter):
        return None
    return (
        f"a quotation mark joins {len(lines)} lines into one row, and they look like separate sites. "
        "Remove the stray quotation marks."
    )
