"""A raw table's rows to sites, each judged by itself."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from carpool.sites.cells import parse_company, parse_role
from carpool.sites.columns import Columns
from carpool.sites.model import BadRow, Site
from carpool.sites.positions import Locator
from carpool.sites.table import RawRow, RawTable, UnreadableError

Given = TypeVar("Given")
Value = TypeVar("Value")


def read_rows(
    table: RawTable, columns: Columns, locator: Locator, file: str, defaults: Mapping[str, str]
) -> Iterator[Site | BadRow]:
    """`defaults` stand in for missing columns. A site that came without an id has an empty one."""
    for row in table.rows:
        # Lists pasted one below the other repeat their header.
        if row.position is None and row.cells and row.cells == table.headers:
            continue
        cells = {name: row.cells[position].strip() for name, position in columns.fields.items()}
        extras = {header: row.cells[position] for header, position in columns.extras.items()}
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
    role = attempt(parse_role, cells.get("role", ""))
    name = cells.get("name", "")
    if row.fault or faults or position is None:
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
        extras=extras,
        file=file,
        row=row.number,
    )
