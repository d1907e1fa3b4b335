"""Signs that a stray delimiter or quotation mark has moved the cells of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from carpool.sites.formats.grid import filled_width, has_coordinates
from carpool.sites.table import RawRow, row_list

_DECIMAL = re.compile(r"\s*[+-]?\d+[.,]\d+\s*")
_NUMBER = re.compile(r"\s*[+-]?\d+([.,]\d+)?\s*")


def swallows_rows(lines: Sequence[str], delimiter: str) -> bool:
    """Whether the lines of one record, joined by a quoted cell, are rows in their own right."""
    try:
        width = len(next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return True
    return sum(_is_site_line(line.replace('"', "").split(delimiter), width) for line in lines) >= 2


def _is_site_line(cells: list[str], width: int) -> bool:
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    return has_coordinates(numbers) or (len(cells) >= width and (len(numbers) >= 2 or has_coordinates(cells)))


def judge_widths(
    header: RawRow, rows: Sequence[RawRow], delimiter: str, *, is_cut: bool
) -> tuple[list[RawRow], tuple[str, ...]]:
    """The rows, with a fault where cells have moved, and a note on the other rows of uneven width.

    `is_cut` says that the file ends without a line break.
    """
    width = len(header.cells)
    # Some programs end every row but the header with a delimiter.
    widths = Counter(len(row.cells) for row in rows if len(row.cells) >= width >= filled_width(row.cells))
    usual = max(widths, key=lambda size: (widths[size], -size), default=width)
    even = [row for row in rows if len(row.cells) == usual]
    decimal_columns = [
        column
        for column in range(width)
        if 2 * sum(bool(_DECIMAL.fullmatch(row.cells[column])) for row in even[:100]) > len(even[:100])
    ]
    judged, doubtful = [], []
    for row in rows:
        is_uneven = len(row.cells) not in (width, usual)
        fault = None
        if filled_width(row.cells) > width or (is_uneven and _is_shifted(row, decimal_columns, width)):
            fault = _width_fault(len(row.cells), width, delimiter)
        elif is_cut and row is rows[-1] and len(row.cells) - 1 in decimal_columns and len(row.cells) < width:
            fault = "the file ends in the middle of this row. Complete the row, or copy the file again."
        elif is_uneven or len(row.cells) < width:
            doubtful.append(row)
        judged.append(replace(row, fault=fault) if fault and not row.fault else row)
    if not doubtful:
        return judged, ()
    note = (
        f"the header has {width} cells, unlike {row_list(doubtful)}. "
        "Check that each value there stands under its own header."
    )
    return judged, (note,)


def _is_shifted(row: RawRow, decimal_columns: list[int], width: int) -> bool:
    """Whether an uneven row holds something else where the even ones have decimals."""
    held = [row.cells[column] for column in decimal_columns if column < len(row.cells)]
    expected = _DECIMAL if len(row.cells) > width else _NUMBER
    return any(cell.strip() and not expected.fullmatch(cell) for cell in held)


def _width_fault(cells: int, width: int, delimiter: str) -> str:
    if cells < width:
        way_out = f"Keep the {delimiter!r} after an empty cell."
    elif delimiter == ",":
        way_out = "Put quotation marks around text that holds a comma, and write decimals with a point."
    else:
        way_out = f"Put quotation marks around text that holds {delimiter!r}."
    return f"the row has {cells} cells but the header has {width}. {way_out}"
