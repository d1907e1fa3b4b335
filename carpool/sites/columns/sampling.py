"""What a column holds, judged by its first cells."""

from collections.abc import Callable
from itertools import islice

from carpool.sites.formula_errors import is_error
from carpool.sites.table import RawTable

_SAMPLE = 40


def sample(table: RawTable, position: int) -> list[str]:
    """A column's first cells that are filled. An error says nothing of what the column holds."""
    cells = (row.cells[position].strip() for row in table.rows)
    return list(islice((cell for cell in cells if cell and not is_error(cell)), _SAMPLE))


def mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text[:20]))
