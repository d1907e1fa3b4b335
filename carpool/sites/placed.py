"""A site list's tables as they were typed, with the position found for each row."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from carpool.sites.address import Address, Lookup
from carpool.sites.table import Position, RawTable


class PlacedRow(NamedTuple):
    """The position found for a row, and the address lookup that gave it, if any."""

    # None if its address was not found.
    position: Position | None
    # Both None if it had coordinates.
    address: Address | None = None
    lookup: Lookup | None = None


class Placement(NamedTuple):
    """The positions found for a table's rows, or for one end of its orders."""

    # The indices of the columns that hold coordinates.
    columns: frozenset[int]
    # By row number. A row whose coordinates cannot be read has none.
    rows: dict[int, PlacedRow]


class PlacedTable(NamedTuple):
    """A table as typed, with its columns and positions, so that it can be written back with coordinates."""

    file: str
    table: RawTable
    # What stands in for missing columns, by field.
    defaults: Mapping[str, str]
    # The column of each field.
    fields: Mapping[str, int]
    # By "pickup" and "delivery" for a list of orders, and else by "".
    ends: Mapping[str, Placement]
    # By field, the unit of a bare number, where the header or the cells show one.
    units: Mapping[str, str]

    def lookups(self) -> Iterator[tuple[int, Address, Lookup]]:
        """The row number, address and result of each address lookup."""
        for placement in self.ends.values():
            for number, (_, address, lookup) in placement.rows.items():
                if address and lookup:
                    yield number, address, lookup
