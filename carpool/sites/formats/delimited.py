"""CSV. Read with the standard library, which guesses no types and drops no rows."""

import csv
import io
from collections.abc import Iterator

from carpool.sites.formats.text import decode
from carpool.sites.table import RawRow, RawTable, UnreadableError


def read_csv(content: bytes) -> RawTable:
    records = _filled_records(decode(content))
    _, headers = next(records, (0, []))
    return RawTable(tuple(headers), tuple(_row(number, cells, len(headers)) for number, cells in records))


def _filled_records(text: str) -> Iterator[tuple[int, list[str]]]:
    """Numbered as a spreadsheet shows them: empty rows count, line breaks inside a cell do not."""
    number = 0
    # Without `strict`, an unclosed quote would silently swallow every row after it.
    reader = csv.reader(io.StringIO(text, newline=""), strict=True, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, start=1):
            if any(cell.strip() for cell in cells):
                yield number, cells
    except csv.Error as error:
        raise UnreadableError(
            f"row {number + 1} is not valid CSV ({error}). "
            "Separate cells with commas, and close every quotation mark at the end of its cell."
        ) from error


def _row(number: int, cells: list[str], width: int) -> RawRow:
    fault = None
    if any(cell.strip() for cell in cells[width:]):
        fault = (
            f"the row has {len(cells)} cells but the header has {width}. "
            "Put quotation marks around text that holds a comma, and write decimals with a point."
        )
    return RawRow(number, (*cells[:width], *[""] * (width - len(cells))), fault=fault)
