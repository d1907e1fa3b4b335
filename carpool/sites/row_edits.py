"""Changes to single rows of a list, which are made as it is read, so that its file stays as it was sent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from carpool.errors import Problem
from carpool.sites.table import Position, RawRow, RawTable


@dataclass(frozen=True)
class RowEdit:
    """One row that is added, changed or cancelled. Cells are by `column_keys`."""

    # The table, as messages name it.
    file: str
    # The row's number and its filled cells in the file; 0 and none for a new row.
    row: int
    before: Mapping[str, str]
    # None if the row is cancelled.
    after: Mapping[str, str] | None
    # In a table with geometries, where the row now lies; None if it has not moved.
    position: Sequence[float] | None = None

    @property
    def misfit(self) -> Problem:
        """The problem that the lists no longer have its row or table."""
        message = (
            "an order was changed by hand, and its row has changed since. Undo that under Single orders."
        )
        return Problem(message, self.file, self.row or None)


def column_keys(table: RawTable) -> list[str]:
    """A name for each column: its header, with its number if that is blank or used twice."""
    headers = [header.strip() for header in table.headers]
    return [
        h if h and headers.count(h) == 1 else f"{h} (column {n})".strip() for n, h in enumerate(headers, 1)
    ]


def filled_cells(table: RawTable, row: RawRow) -> dict[str, str]:
    """A row's cells that are not blank, by `column_keys`."""
    cells = (row.shown.get(index) or row.quantity(index) for index in range(len(row.cells)))
    return {key: cell for key, cell in zip(column_keys(table), cells, strict=True) if cell}


def with_edits(table: RawTable, edits: Sequence[RowEdit]) -> tuple[RawTable, list[RowEdit]]:
    """The table with the edits made, and those of them that fit it.

    An edit finds its row by the cells, so it still holds if a new upload has that row elsewhere.
    """
    keys, made = column_keys(table), []
    rows = {row.number: row for row in table.rows}
    untouched = {row.number: filled_cells(table, row) for row in table.rows}
    next_number = max(rows, default=1) + 1
    for edit in edits:
        alike = [number for number, cells in untouched.items() if cells == edit.before]
        if (edit.row and not alike) or not set(keys).issuperset(edit.after or ()):
            continue
        if edit.row:
            del untouched[number := edit.row if edit.row in alike else alike[0]]
        else:
            number, next_number = next_number, next_number + 1
        old = rows.pop(number, RawRow(number, ()))
        if edit.after is not None:
            position = Position(*edit.position) if edit.position else old.position
            rows[number] = RawRow(
                number, tuple(edit.after.get(key, "") for key in keys), position, old.own_id
            )
        made.append(edit)
    return replace(table, rows=tuple(rows[number] for number in sorted(rows))), made
