"""CSV and its kin. Read with the standard library, which guesses no types and drops no rows."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from carpool.sites.formats import ceilings
from carpool.sites.formats.grid import HEADER_SEARCH_ROWS, filled_width, find_header, grid_table, is_filled
from carpool.sites.formats.ragged import judge_widths, swallows_rows
from carpool.sites.read_options import ReadOptions
from carpool.sites.table import RawRow, RawTable, UnreadableError

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*\n', re.IGNORECASE)
# A row may be this many times wider than the limit on columns, if the rest is empty: Excel saves those.
_EMPTY_WIDTH_FACTOR = 40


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
    rows = _within_limits(_filled_rows(lines, delimiter))
    if not rows:
        return RawTable((), ())
    place, _ = find_header(rows, options)
    body, notes = judge_widths(rows[place], rows[place + 1 :], delimiter, is_cut=not text.endswith("\n"))
    table = grid_table([*rows[: place + 1], *body], place, options)
    return replace(table, notes=table.notes + notes)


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
    # Without `strict`, an unclosed quote would silently swallow every row after it.
    reader = csv.reader(
        _of_sane_width(lines, delimiter), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    number = 0
    while (start := reader.line_num) < len(lines):
        number += 1
        try:
            cells = next(reader)
        except csv.Error as error:
            line = lines[start]
            if reader.line_num > start + 1 or line.count('"') % 2 or len(line) > csv.field_size_limit():
                raise UnreadableError(
                    f"row {number} is not valid CSV ({error}). Close every quotation mark at the end of "
                    'its cell, and double those inside it ("").'
                ) from error
            cells = _split_keeping_quotes(line, delimiter)
        if is_filled(cells):
            yield RawRow(number, tuple(cells), fault=_quote_fault(lines[start : reader.line_num], delimiter))


def _of_sane_width(lines: list[str], delimiter: str) -> Iterator[str]:
    for line in lines:
        if len(line) > ceilings.COLUMNS.most:
            ceilings.COLUMNS.check(line.count(delimiter) / _EMPTY_WIDTH_FACTOR)
        yield line


def _split_keeping_quotes(line: str, delimiter: str) -> list[str]:
    """For a hand-typed line such as `"Joe" Bar,1,2`, where only a cell wholly in quotes is quoted."""
    end = re.escape(delimiter)
    cell = re.compile(rf' *+"((?:[^"]|"")*+)" *{end}|([^{end}]*){end}')
    return [
        match[2] if match[1] is None else match[1].replace('""', '"')
        for match in cell.finditer(line.rstrip("\n") + delimiter)
    ]


def _quote_fault(lines: Sequence[str], delimiter: str) -> str | None:
    if len(lines) == 1 or not swallows_rows(lines, delimiter):
        return None
    return (
        f"a quotation mark joins {len(lines)} lines into one row, and they look like separate sites. "
        "Remove the stray quotation marks."
    )
