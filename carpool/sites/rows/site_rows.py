"""A row of a site list to a site, judged by itself."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from carpool.errors import Problem
from carpool.sites.cells.amounts import decimal_mark_of
from carpool.sites.cells.quantities import parse_load, parse_priority, parse_stop_time
from carpool.sites.cells.site_values import parse_company, parse_equipment, parse_role
from carpool.sites.cells.spans import parse_spans, parse_time, states_opening
from carpool.sites.columns.assignment import Columns, extra_columns
from carpool.sites.columns.choices import LENIENT_FIELDS
from carpool.sites.formula_errors import is_error
from carpool.sites.rows.cell_reader import CellReader, Remarks, body_rows, cell_of
from carpool.sites.rows.positions import Locator
from carpool.sites.site import BadRow, Site
from carpool.sites.table import BLANK, RawRow, RawTable, UnreadableError, row_list
from carpool.sites.windows import Window, common_windows, past_midnight, tidy_windows

_PARSERS: dict[str, Callable[[str], Any]] = {
    "role": parse_role,
    "service_min": partial(parse_stop_time, field="service_min"),
    "setup_min": partial(parse_stop_time, field="setup_min"),
    "earliest": partial(parse_time, subject="earliest"),
    "latest": partial(parse_time, subject="latest"),
    "window": partial(parse_spans, subject="window"),
    "needs": partial(parse_equipment, field="needs"),
    "priority": parse_priority,
}


class SiteRows:
    """Reads the rows of one table."""

    def __init__(self, table: RawTable, columns: Columns, locator: Locator, file: str) -> None:
        self.columns, self._table, self._locator, self._file = columns, table, locator, file
        self._parsers = dict(_PARSERS)
        for field, position in columns.fields.items():
            if field.startswith("load"):
                mark = decimal_mark_of(row.quantity(position) for row in table.rows)
                unit = columns.units.get(field, field.partition("_")[2])
                self._parsers[field] = partial(parse_load, field=field, unit=unit, decimal_mark=mark)
        self._lenient = [
            field
            for field in columns.fields
            if (field in LENIENT_FIELDS or field.startswith("load_")) and field not in columns.chosen
        ]
        self._notes = [Problem(note, file) for note in (*columns.notes, *locator.notes)]
        self._notes += self._carry_unreadable_columns()
        self._remarks = Remarks()

    @property
    def fields(self) -> Mapping[str, int]:
        return self.columns.fields

    @property
    def warnings(self) -> list[Problem]:
        """Of the table, and of the rows read so far."""
        return [*self._notes, *self._remarks.warnings(self._file)]

    def remark(self, row: RawRow, remark: str) -> None:
        self._remarks.add(row, [remark])

    def read(self, row: RawRow, defaults: Mapping[str, str]) -> Sequence[Site | BadRow]:
        """`defaults` stand in for missing columns. A site that came without an id has an empty one."""
        cells = CellReader(row, self.columns, defaults)
        result = self._read(cells)
        self._remarks.add(row, cells.remarks)
        return [result]

    def _read(self, cells: CellReader) -> Site | BadRow:
        position = cells.attempt(self._locator.locate, cells.row)
        cells.attempt(parse_company, cells["company"])
        fields = [field for field in self._parsers if field in cells.cells]
        strict = [field for field in fields if field not in self._lenient]
        cells.refuse_errors(["company", "shipment", *strict])
        values = {field: cells.attempt(self._parsers[field], cells[field]) for field in strict}
        for field in fields:
            with suppress(UnreadableError):
                if field in self._lenient:
                    values[field] = self._parse_lenient(field, cells[field])
        if cells.row.fault or cells.faults or position is None:
            reasons = (cells.row.fault,) if cells.row.fault else tuple(cells.faults)
            return BadRow(
                self._file, cells.row.number, cells["company"], cells["site_id"], cells["name"], reasons
            )
        role, load, windows = values.get("role"), values.get("load"), _windows(values, cells)
        from_midnight = values.get("earliest") == 0 or (
            values.get("window") and windows and windows[0][0] == 0 and states_opening(cells["window"])
        )
        return Site(
            company=cells["company"],
            site_id=cells["site_id"],
            lat=position.lat,
            lon=position.lon,
            name=cells["name"],
            role=role,
            shipment=cells["shipment"] or None,
            load=load if role else load or None,
            load_unit=self.columns.units.get("load", ""),
            loads={
                f[5:]: value for f, value in values.items() if f.startswith("load_") and value is not None
            },
            needs=values.get("needs") or (),
            service_s=values.get("service_min"),
            setup_s=values.get("setup_min"),
            windows=windows,
            earliest_s=0 if from_midnight else None,
            priority=values.get("priority") or 0,
            extras=cells.extras,
            file=self._file,
            row=cells.row.number,
        )

    def _parse_lenient(self, field: str, text: str) -> Any:
        if is_error(text):
            raise UnreadableError(f"{text} is a spreadsheet error. Mend its formula, or type the value.")
        return self._parsers[field](text)

    def _carry_unreadable_columns(self) -> Iterator[Problem]:
        """A column that is mostly unreadable means something else. In any other, the sound cells count."""
        fields, carried = dict(self.columns.fields), set(self.columns.extras.values())
        for field in self._lenient:
            position, unread, filled = fields[field], {}, 0
            for row in body_rows(self._table):
                try:
                    filled += (text := cell_of(row, field, position)) not in BLANK
                    self._parse_lenient(field, text)
                except UnreadableError as error:
                    unread[row] = str(error)
            if not unread:
                continue
            carried.add(position)
            first, header = next(iter(unread)), self._table.typed[position].strip()
            if 2 * len(unread) > filled:
                del fields[field]
                outcome = "is only carried through"
            else:
                outcome = f"counts as blank in {row_list(list(unread))}, and is carried through"
            message = f"the column {header!r} {outcome}: {unread[first]}"
            yield Problem(message, self._file, first.number)
        extras = extra_columns(self._table, set(fields.values()) - carried)
        self.columns = replace(self.columns, fields=fields, extras=extras)


def _windows(values: dict[str, Any], cells: CellReader) -> tuple[Window, ...]:
    ends, spans = (values.get("earliest") or 0, values.get("latest")), values.get("window") or []
    if any(past_midnight(opens, closes) != closes for opens, closes in (ends, *spans)) and ends[1] != 0:
        cells.remarks.append(
            "the window closes before it opens, so it runs past midnight. "
            "If it closes in the afternoon, write 17:00 or 5 PM."
        )
    bounds, windows = tidy_windows([ends]), tidy_windows(spans)
    if not bounds or not windows:
        return bounds or windows
    if not (common := common_windows(bounds[0], windows)):
        cells.remarks.append(
            "the window lies outside the earliest and latest time, so only those count. Correct either."
        )
    return common or bounds
