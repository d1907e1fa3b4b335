"""A raw table's rows to sites, each judged by itself."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from carpool.sites.cells.quantities import parse_load, parse_service, parse_window
from carpool.sites.cells.words import parse_company, parse_role
from carpool.sites.columns.recognition import Columns
from carpool.sites.formula_errors import is_error
from carpool.sites.rows.positions import Locator
from carpool.sites.site import BadRow, Site
from carpool.sites.table import RawRow, RawTable, UnreadableError
from carpool.spelling import no_column

Given = TypeVar("Given")
Value = TypeVar("Value")

_TEXT_FIELDS = ("company", "site_id", "name", "shipment")
# The fields that shape the routes, in words. An error in any other is carried along as text.
_DECISIVE_FIELDS = {
    "company": "company",
    "role": "role",
    "shipment": "shipment",
    "load": "load",
    "service_min": "service time",
    "earliest": "earliest time",
    "latest": "latest time",
}


def read_rows(
    table: RawTable, columns: Columns, locator: Locator, file: str, defaults: Mapping[str, str]
) -> Iterator[Site | BadRow]:
    """`defaults` stand in for missing columns. A site that came without an id has an empty one."""
    for row in table.rows:
        # Lists pasted one below the other repeat their header.
        if row.position is None and row.cells and row.cells == table.headers:
            continue
        cells = {
            name: (row.text(position) if name in _TEXT_FIELDS else row.cells[position]).strip()
            for name, position in columns.fields.items()
        }
        extras = {header: row.text(position) for header, position in columns.extras.items()}
        yield _read_row(row, {"site_id": row.own_id.strip(), **defaults, **cells}, extras, locator, file)


def _read_row(
    row: RawRow, cells: dict[str, str], extras: dict[str, str], locator: Locator, file: str
) -> Site | BadRow:
    faults: list[str] = []

    def attempt(parse: Callable[[Given], Value], given: Given) -> Value | None:
        try:
            return parse(given)
        except UnreadableError as error:
            faults.extend(error.args)
            return None

    position = attempt(locator.locate, row)
    attempt(parse_company, cells["company"])
    for field, words in _DECISIVE_FIELDS.items():
        if is_error(cells.get(field, "")):
            faults.append(
                f"the {words} is the spreadsheet error {cells[field]}. Mend its formula, or type the value."
            )
            cells[field] = ""
    role = attempt(parse_role, cells.get("role", ""))
    load = attempt(parse_load, cells.get("load", ""))
    if load and not role and not faults:
        faults.append(
            f"a plain visit has the load {load:.12g}. Make it a pickup or delivery, or clear the load; "
            f"to plan without loads, {no_column('load')}."
        )
    service_s = attempt(parse_service, cells.get("service_min", ""))
    window = attempt(parse_window, (cells.get("earliest", ""), cells.get("latest", "")))
    name = cells.get("name", "")
    if row.fault or faults or position is None or window is None:
        reasons = (row.fault,) if row.fault else tuple(faults)
        return BadRow(file, row.number, cells["company"], cells["site_id"], name, reasons)
    return Site(
        company=cells["company"],
        site_id=cells["site_id"],
        lat=position.lat,
        lon=position.lon,
        name=name,
        role=role,
        shipment=cells.get("shipment") or None,
        load=load if role else None,
        service_s=service_s,
        earliest_s=window[0],
        latest_s=window[1],
        extras=extras,
        file=file,
        row=row.number,
    )
