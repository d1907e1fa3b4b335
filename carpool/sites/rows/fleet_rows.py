"""Turns a row of a fleet file into a vehicle type."""

from dataclasses import replace
from typing import Any

from carpool.model import VehicleType
from carpool.model.vehicles import VEHICLE_SIZES
from carpool.sites.address import NO_PLACE_TO_LOOK, NOT_LOOKED_UP, Gazetteer
from carpool.sites.cells.amounts import decimal_mark_of, unclear_mark, unit_in
from carpool.sites.columns.assignment import ColumnMap
from carpool.sites.columns.fleet_columns import place_addresses
from carpool.sites.columns.status_columns import StatusColumns
from carpool.sites.rows.cell_reader import CellReader
from carpool.sites.rows.positions import AddressLocator
from carpool.sites.rows.shifts import read_shift
from carpool.sites.schema.column import Cell
from carpool.sites.schema.fleet_schema import FLEET_COLUMNS
from carpool.sites.table import BLANK, RawTable, UnreadableError
from carpool.sites.vocabulary import TOTAL, key_of, words_of
from carpool.spelling import Option, marked
from carpool.typed_text import LONGEST

_MOST_NAME_WORDS = 3
# Measures and prices, the vehicle's own first.
_NUMBERS = tuple(
    dict.fromkeys([*VEHICLE_SIZES, *(column.name for column in FLEET_COLUMNS if column.cell.unit)])
)
_PLAIN = [column for column in FLEET_COLUMNS if column.fills]


class FleetRows:
    """Reads the rows of one fleet table. Raises UnreadableError if its coordinates cannot be read at all."""

    def __init__(
        self,
        table: RawTable,
        columns: ColumnMap,
        crs: str | None,
        file: str,
        statuses: StatusColumns,
        gazetteer: Gazetteer | None,
    ) -> None:
        self.columns, self._file, self.statuses = columns, file, statuses
        self.places: dict[str, AddressLocator] = {}
        self.notes: list[str] = []
        self.address_fields: dict[str, int] = {}
        usable = replace(table, rows=tuple(r for r in table.rows if not statuses.status(r).leaves_out))
        for place, prefix in (("base", ""), ("end", "end_")):
            addresses = place_addresses(table, columns, prefix)
            locator = self.places[place] = AddressLocator(usable, columns, crs, addresses, gazetteer, prefix)
            self.notes += locator.notes
            lines = [n for field, n in locator.address_fields.items() if field in ("address", "street")]
            self.address_fields |= {f"{place}_address": index for index in lines[:1]}
        self._capacities = [field for field in columns.fields if field.startswith("capacity")]
        self._decimal_marks = {
            field: decimal_mark_of((row.quantity(index) for row in table.rows), field.partition("_")[2])
            for field, index in columns.fields.items()
        }
        others = set(self._decimal_marks.values()) - {None}
        self._table_mark = others.pop() if len(others) == 1 else None
        plain = columns.fields.get("capacity")
        named = set() if plain is None else {unit_in(row.cells[plain]) for row in table.rows}
        self._plain_units = sorted(filter(None, named))
        self._has_rules = any(
            self._says_more_than_a_name(CellReader(row, columns, FLEET_COLUMNS)) for row in usable.rows
        )

    def read(self, cells: CellReader) -> VehicleType | None:
        """A row's vehicle type; None if it has faults or a count of 0, is not available, or is no truck.

        The faults and remarks are added to `cells`. The vehicle type's name may be empty.
        """
        if self.is_no_truck(cells) or not self._is_available(cells):
            return None
        cells.refuse_errors(field for field in self.columns.fields if field != "truck")
        values = {"count": self._value(cells, "count")}
        vehicle, weight = self._value(cells, "vehicle") or (None, "")
        if vehicle is None and cells["vehicle"] not in BLANK:
            cells.remarks.append(
                f"the vehicle {cells['vehicle'][:LONGEST]!r} is not known, so it takes the roads of the "
                f"plan's {Option('vehicle')}, by default a truck. "
                "Write van, truck or semi to say which it is."
            )
        cells.cells["weight_t"] = cells["weight_t"] or weight
        values |= {field: self._value(cells, field) for field in _NUMBERS}
        shift = read_shift(cells, values["break_min"], values["max_hours"])
        base, end = (self._place(cells, place) for place in self.places)
        returns, capacities = self._value(cells, "returns"), self._read_capacities(cells)
        values |= {
            column.name: self._value(cells, column.name) for column in _PLAIN if column.name not in values
        }
        truck = VehicleType(
            name=" ".join(cells["truck"].split()),
            vehicle=vehicle,
            base=base,
            end=end,
            # With an end, "no" can only mean that it does not go back to its base.
            returns=returns is not False or end is not None,
            capacities=capacities,
            extras=cells.extras,
            file=self._file,
            row=cells.row.number,
            **FLEET_COLUMNS.attributes(values),
            **shift._asdict(),
        )
        if cells.row.fault:
            cells.faults = [cells.row.fault]
        if truck.count == 0 and not cells.row.fault:
            cells.faults, cells.remarks = [], ["the count is 0, so the row is left out."]
        return None if cells.faults or truck.count == 0 else truck

    def _is_available(self, cells: CellReader) -> bool:
        """Whether a row's status lets its trucks be used. A doubt or a no adds a remark to `cells`."""
        status = self.statuses.status(cells.row)
        if status.leaves_out:
            cells.remarks.append(
                f"{cells['truck'][:60] or 'the truck'} is left out, as {status.text.lower()}."
            )
        elif not status.is_known:
            cells.remarks.append(
                f"the status {status.text!r} is not known, so the truck is used. "
                "Write unavailable if it should not be."
            )
        return not status.leaves_out

    def is_no_truck(self, cells: CellReader) -> bool:
        """Whether a row is blank, a note or a total, which would become a free truck without limits.

        It adds a remark to `cells` for a note, a total, or a truck that has only a name.
        """
        first = next((cell.strip() for cell in cells.row.cells if cell.strip()), "")
        is_bare = self._has_rules and not self._says_more_than_a_name(cells)
        # Total is also a company's name, but that has a class or a name beside it.
        is_unnamed = {cells["truck"], cells["vehicle"]} <= {"", first}
        is_total = key_of(first[:20]) in TOTAL and is_unnamed
        is_note = not 0 < len(words_of(first)) <= _MOST_NAME_WORDS or first[0] in "#*" or ":" in first
        if not first and cells.row.position is None and not cells.row.fault:
            return True
        if is_total or (is_bare and (is_note or not cells["truck"])):
            cells.remarks.append(
                f"{first[:40]!r} is no truck, so the row is left out. If it is, give it a name and a vehicle."
            )
            return True
        if is_bare:
            cells.remarks.append(
                "the row has only a name, so it is a truck with no base or limits. Delete it if it is a note."
            )
        return False

    def _says_more_than_a_name(self, cells: CellReader) -> bool:
        """Whether a row has a geometry or a filled field besides its name, and is no note."""
        row = cells.row
        # A note starts in the first column, whichever field that is.
        is_note = (
            not any(map(str.strip, row.cells[1:])) and len(words_of("".join(row.cells))) > _MOST_NAME_WORDS
        )
        has_rule = any(text for field, text in cells.cells.items() if field != "truck")
        has_rule |= any(row.cells[n].strip() for n in (*self.statuses.indices, *self.address_fields.values()))
        return bool(row.fault or row.position) or (has_rule and not is_note)

    def unit(self, field: str) -> str:
        """The unit that a field's header names, or ""."""
        return self.columns.units.get(field, "")

    def _value(self, cells: CellReader, field: str) -> Any:
        """The value of a cell, by its column's cell type; None after a fault, which `cells` records."""
        cell_type = FLEET_COLUMNS[field].cell
        mark = self.decimal_mark(cells[field], field)
        if mark and not self._decimal_marks.get(field):
            cells.remarks.append(
                f"in {field}, {unclear_mark(cells[field])!r} is read as setting thousands apart, since the "
                f"file writes decimals with {mark!r}. If that is wrong, write them so here too."
            )
        return cells.attempt(cell_type.parse, Cell(cells[field], field, self.unit(field), mark))

    def decimal_mark(self, text: str, field: str) -> str | None:
        """The decimal mark to read an amount by: its column's own, else the table's; None if unknown.

        The table's mark is used only for a cell such as 1.200 that has the other mark, which then sets
        thousands apart.
        """
        if not (column := FLEET_COLUMNS.find(field)) or not column.cell.is_amount:
            return None
        mark = self._decimal_marks.get(field)
        return mark if mark or unclear_mark(text) in (None, self._table_mark) else self._table_mark

    def _place(self, cells: CellReader, place: str) -> tuple[float, float] | None:
        """The latitude and longitude of a row's "base" or "end"; None if blank, or after a fault."""
        locator = self.places[place]
        lookup = locator.lookup(cells.row)
        if lookup is NOT_LOOKED_UP:
            cells.remarks.append(f"the {place} is not used, as {NO_PLACE_TO_LOOK}")
            return None
        if lookup and lookup.match and lookup.doubt:
            cells.remarks.append(f"at the {place}, {marked(lookup.doubt)}")
        try:
            return None if locator.is_blank(cells.row) and not lookup else (*locator.locate(cells.row),)
        except UnreadableError as error:
            cells.faults += [f"at the {place}, {marked(fault)}" for fault in error.args]
            return None

    def _read_capacities(self, cells: CellReader) -> dict[str, float]:
        """A row's capacities by unit. Of two in one unit, the smaller counts."""
        capacities: dict[str, float] = {}
        for field in self._capacities:
            if found := self._value(cells, field):
                value, unit = found
                # Beside "1200 kg", 5000 is in kg too.
                if not unit and self._plain_units:
                    unit, *others = self._plain_units
                    if others:
                        choices = " or ".join(self._plain_units)
                        cells.faults.append(f"capacity {cells[field]!r} may be in {choices}. Add its unit.")
                capacities[unit] = min(value, capacities.get(unit, value))
        if capacities and not any(capacities.values()):
            cells.faults.append(
                "the capacity is 0, so the truck can carry nothing. Leave it blank for no limit, "
                "or write 0 under count to leave the truck out."
            )
        return capacities
