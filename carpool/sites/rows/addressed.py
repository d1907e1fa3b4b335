"""Where each row of a site list lies: at its coordinates, or else at its address."""

from carpool.sites.address import NOT_LOOKED_UP, Gazetteer, Lookup
from carpool.sites.columns.address_columns import AddressColumns
from carpool.sites.columns.assignment import Columns
from carpool.sites.placed import PlacedRow, Placement
from carpool.sites.rows.cell_reader import body_rows
from carpool.sites.rows.positions import Locator
from carpool.sites.table import Position, RawRow, RawTable, UnreadableError


class SiteLocator(Locator):
    """Looks all of the table's addresses up at once, and records where it has put each row."""

    def __init__(
        self,
        table: RawTable,
        columns: Columns,
        crs: str | None,
        addresses: AddressColumns,
        gazetteer: Gazetteer | None,
    ) -> None:
        super().__init__(table, columns, crs)
        self._is_by_address = not self._fields and not table.has_geometry
        self.placement = Placement(frozenset(self._fields.values()), {})
        name = columns.fields.get("name")
        wanted = {
            row.number: address
            for row in (body_rows(table) if addresses else ())
            if not row.fault and self.is_blank(row)
            if (address := addresses.address(row, "" if name is None else row.text(name)))
        }
        # The address columns count as read only where they place a row, or the user named them.
        self.address_fields = addresses.fields if wanted or addresses.is_chosen else {}
        lookups = [NOT_LOOKED_UP] * len(wanted)
        if wanted and gazetteer:
            lookups = gazetteer.look_up(list(wanted.values()))
        for (number, address), lookup in zip(wanted.items(), lookups, strict=True):
            position = lookup.match and Position(lookup.match.lat, lookup.match.lon)
            self.placement.rows[number] = PlacedRow(position, address, lookup)

    def lookup(self, row: RawRow) -> Lookup | None:
        placed = self.placement.rows.get(row.number)
        return placed.lookup if placed else None

    def locate(self, row: RawRow) -> Position:
        if lookup := self.lookup(row):
            if lookup.match is None:
                raise UnreadableError(lookup.doubt)
            return Position(lookup.match.lat, lookup.match.lon)
        if self._is_by_address:
            raise UnreadableError("the site has no address. Fill it in.")
        self.placement.rows[row.number] = PlacedRow(position := super().locate(row))
        return position
