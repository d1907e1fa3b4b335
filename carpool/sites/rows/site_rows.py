"""Turns a row of a site list into a site."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from carpool.errors import Problem
from carpool.model import BadRow, Site
from carpool.sites.cells.amounts import decimal_mark_of
from carpool.sites.cells.site_values import (
    is_depot,
    is_role,
    is_warehouse,
    is_yes,
    parse_company,
)
from carpool.sites.columns.assignment import ColumnMap, extra_columns
from carpool.sites.placed import Placement
from carpool.sites.rows.cell_reader import CellReader, RowWarnings, body_rows, cell_of
from carpool.sites.rows.positions import AddressLocator
from carpool.sites.rows.site_loads import SignedLoads, with_collection
from carpool.sites.rows.site_times import TimeColumns
from carpool.sites.schema.column import Cell
from carpool.sites.schema.site_schema import LENIENT_FIELDS, SITE_COLUMNS
from carpool.sites.table import BLANK, RawRow, RawTable, UnreadableError, is_error, row_list
from carpool.sites.units import known_unit
from carpool.sites.vocabulary import words_of


class SiteRows:
    """Reads the rows of one table whose row is one site.

    An unreadable cell makes its row bad, unless its column is *lenient*: the cell then counts as blank.
    Lenient are the presumed columns, the loads in a named unit, and those that the schema declares so. A
    column that the user chose, or that a capacity limits, is never lenient.
    """

    def __init__(self, table: RawTable, columns: ColumnMap, locator: AddressLocator, file: str) -> None:
        self.columns, self._table, self._locator, self._file = columns, table, locator, file
        self._times = TimeColumns(table, columns)
        plain = [
            column.name for column in SITE_COLUMNS if column.fills and column.name not in self._times.units
        ]
        loads = [field for field in columns.fields if field.partition("_")[0] in ("load", "collect")]
        self._signs = SignedLoads(table, columns)
        # A sheet's name may stand in for the role column.
        self._parsers = {
            field: self._parser(field)
            for field in (*plain, "max_vehicle", *self._times.units, *loads)
            if field in columns.fields or field == "role"
        }
        self._lenient = [
            field
            for field in columns.fields
            if field in self._parsers and field not in columns.chosen
            if field in LENIENT_FIELDS or field in columns.presumed or field.startswith("load_")
        ]
        notes = (*columns.notes, *locator.notes, *self._times.notes, *self._signs.notes)
        self._notes = [Problem(note, file) for note in notes]
        # The columns that a warning names already.
        self.warned_about = set(columns.warned_about)
        self._notes += self._carry_unreadable_columns()
        self._remarks = RowWarnings()

    @property
    def fields(self) -> Mapping[str, int]:
        """The column index of each field that is read, those of the address included."""
        return {**self.columns.fields, **self._locator.address_fields}

    @property
    def placements(self) -> dict[str, Placement]:
        """The positions found so far, keyed as in `PlacedTable.ends`."""
        return {"": self._locator.placement}

    @property
    def units(self) -> dict[str, str]:
        """By field, the unit in which a bare number is read."""
        return {**self.columns.units, **self._times.units}

    @property
    def warnings(self) -> list[Problem]:
        """The warnings about the table, and about the rows read so far."""
        return [*self._notes, *self._remarks.warnings(self._file)]

    def remark(self, row: RawRow, remark: str) -> None:
        """Adds a warning about a row."""
        self._remarks.add(row, [remark])

    def read(self, row: RawRow, defaults: Mapping[str, str]) -> Sequence[Site | BadRow]:
        """A row's site or bad row; or two sites, if it both delivers and collects.

        `defaults` stand in for missing columns. A site that came without an id has an empty one.
        """
        cells = CellReader(row, self.columns, SITE_COLUMNS, defaults)
        result = self._read(cells, defaults["company"])
        self._remarks.add(row, cells.remarks)
        return result

    def _read(self, cells: CellReader, company: str) -> Sequence[Site | BadRow]:
        """The sites that the cells give, or a bad row with all their faults.

        `company` stands in for a blank company on a row that is only the depot.
        """
        position = cells.attempt(self._locator.locate, cells.row)
        fields = [field for field in self._parsers if field in cells.cells]
        at_depot = self._marks_depot(cells)
        if is_only_depot := at_depot and not is_role(cells["role"]):
            # Exports fill the depot's other cells with anything, such as the day's total load.
            fields = [field for field in fields if not field.startswith(("load", "collect"))]
            cells.cells["company"] = cells["company"] or company
        cells.attempt(parse_company, cells["company"])
        strict = [field for field in fields if field not in self._lenient and not is_only_depot]
        cells.refuse_errors(["company", "shipment", *strict])
        values = {field: cells.attempt(self._parsers[field], cells[field]) for field in strict}
        for field in fields:
            with suppress(UnreadableError):
                if field not in strict:
                    values[field] = self._parse_lenient(field, cells[field])
        times = self._times.read(values, cells, is_dated=not is_only_depot)
        if cells.row.fault or cells.faults or position is None:
            reasons = (cells.row.fault,) if cells.row.fault else tuple(cells.faults)
            names = cells["company"], cells["site_id"], cells["name"]
            return [BadRow(self._file, cells.row.number, *names, reasons)]
        if (lookup := self._locator.lookup(cells.row)) and lookup.doubt:
            cells.remarks.append(lookup.doubt)
        role = values["role"] = values.get("role") or (None if at_depot else self._signs.role(cells.row))
        load, (largest, heaviest) = values.get("load"), values.get("max_vehicle") or (None, None)
        values["max_vehicle_weight_t"] = values.get("max_vehicle_weight_t") or heaviest
        site = Site(
            company=cells["company"],
            site_id=cells["site_id"],
            lat=position.lat,
            lon=position.lon,
            located=lookup.located if lookup else None,
            matched=lookup.match.label if lookup and lookup.match else None,
            name=cells["name"],
            shipment=cells["shipment"] or None,
            load=load if role else load or None,
            load_unit=self.columns.units.get("load", ""),
            loads={
                f[5:]: value for f, value in values.items() if f.startswith("load_") and value is not None
            },
            windows=times.windows,
            earliest_s=0 if times.from_midnight else None,
            day=times.day,
            extras=cells.extras,
            max_vehicle=largest,
            is_depot=at_depot,
            is_warehouse=at_depot and any(is_warehouse(cells[f]) for f in ("site_id", "role", "depot")),
            presumed=self.columns.presumed,
            file=self._file,
            row=cells.row.number,
            **SITE_COLUMNS.attributes(values),
        )
        if not (collects := [field for field in self.columns.fields if field.startswith("collect")]):
            return [site]
        amounts = {f.partition("_")[2]: amount for f in collects if (amount := values.get(f)) is not None}
        return with_collection(site, amounts)

    def _parser(self, field: str) -> Callable[[str], Any]:
        """The parser of a field's cells, in the unit and with the decimal mark that its column shows."""
        column, index = SITE_COLUMNS[field], self.columns.fields.get(field)
        unit, mark = self._times.units.get(field, ""), None
        if column.per_unit or field == "needs":
            unit = self.columns.units.get(field, field.partition("_")[2])
        elif column.cell.unit and index is not None:
            unit = known_unit(words_of(self._table.headers[index])[1:][-1:]) or ""
        if column.cell.is_amount and index is not None:
            mark = decimal_mark_of((row.quantity(index) for row in self._table.rows), unit)
        return lambda text: column.cell.parse(Cell(self._signs.unsigned(field, text), field, unit, mark))

    def _marks_depot(self, cells: CellReader) -> bool:
        """Whether a row is marked as the depot, by its id, its role or the depot column.

        A pickup whose id is "Depot" is its company's warehouse, and no more.
        """
        if "depot" in self.columns.refused:
            return False
        by_id = is_depot(cells["site_id"]) and not is_role(cells["role"])
        return by_id or is_depot(cells["role"]) or is_depot(cells["depot"]) or is_yes(cells["depot"])

    def _parse_lenient(self, field: str, text: str) -> Any:
        """Parses a cell of a lenient column. Raises UnreadableError, for a spreadsheet error too."""
        if is_error(text):
            raise UnreadableError(f"{text} is a spreadsheet error. Mend its formula, or type the value.")
        return self._parsers[field](text)

    def _carry_unreadable_columns(self) -> Iterator[Problem]:
        """Yields a warning for each lenient column with unreadable cells, and carries that column through.

        A column that is mostly unreadable must mean something else, so it is removed from the fields. In any
        other, the readable cells still count. Both changes are made to `self.columns`.
        """
        fields, carried = dict(self.columns.fields), set(self.columns.extras.values())
        rows = list(body_rows(self._table)) if self._lenient else []
        rows = [row for row in rows if not self._marks_depot(CellReader(row, self.columns, SITE_COLUMNS))]
        for field in self._lenient:
            index, unread, filled = fields[field], {}, 0
            for row in rows:
                try:
                    filled += (text := cell_of(row, field, self.columns, SITE_COLUMNS)) not in BLANK
                    self._parse_lenient(field, text)
                except UnreadableError as error:
                    unread[row] = str(error)
            if not unread:
                continue
            carried.add(index)
            self.warned_about.add(index)
            first, header = next(iter(unread)), self._table.typed[index].strip()
            if 2 * len(unread) > filled:
                del fields[field]
                outcome = "is only carried through"
            else:
                outcome = f"counts as blank in {row_list(list(unread))}, and is carried through"
            message = f"the column {header!r} {outcome}: {unread[first]}"
            yield Problem(message, self._file, first.number)
        extras = extra_columns(self._table, set(fields.values()) - carried)
        self.columns = replace(self.columns, fields=fields, extras=extras)
