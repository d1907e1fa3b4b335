"""A raw table's rows to sites, each judged by itself."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from carpool.errors import Problem
from carpool.sites.cells import checked_degrees, parse_company, parse_degrees, parse_role
from carpool.sites.columns import Columns
from carpool.sites.model import Site
from carpool.sites.table import RawRow, RawTable, UnreadableError

Value = TypeVar("Value")


@dataclass
class Findings:
    """What the sources have yielded so far. A site that came without an id has an empty one."""

    sites: list[Site] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # By company, so that a bad row is not reported a second time as a company short of sites.
    bad_rows: Counter[str] = field(default_factory=Counter)


def read_rows(table: RawTable, columns: Columns, findings: Findings, *, file: str, company: str) -> None:
    """Adds each row to `findings`. `company` stands in for a missing company column."""
    for row in table.rows:
        cells = {name: row.cells[position].strip() for name, position in columns.fields.items()}
        cells.setdefault("company", company)
        cells.setdefault("site_id", row.own_id.strip())
        extras = {header: row.cells[position] for header, position in columns.extras.items()}
        site, faults = _read_row(row, cells, extras, file)
        if site is not None:
            findings.sites.append(site)
            continue
        findings.bad_rows[cells["company"]] += 1
        named = f"at {cells['name']}, " if cells.get("name") else ""
        findings.problems += [Problem(named + fault, file, row.number) for fault in faults]


def _read_row(
    row: RawRow, cells: dict[str, str], extras: dict[str, str], file: str
) -> tuple[Site | None, list[str]]:
    """The site, or every fault of the row."""
    if row.fault:
        return None, [row.fault]
    faults: list[str] = []

    def attempt(parse: Callable[..., Value], *arguments: object) -> Value | None:
        try:
            return parse(*arguments)
        except UnreadableError as error:
            faults.append(str(error))
            return None

    lat = lon = None
    if row.position is not None:
        lat = attempt(checked_degrees, row.position.lat, "latitude")
        lon = attempt(checked_degrees, row.position.lon, "longitude")
    elif cells.get("lat") or cells.get("lon"):
        lat = attempt(parse_degrees, cells.get("lat", ""), "latitude")
        lon = attempt(parse_degrees, cells.get("lon", ""), "longitude")
    else:
        faults.append("the site has no coordinates. Fill them in, or remove the row.")
    company = attempt(parse_company, cells["company"])
    role = attempt(parse_role, cells.get("role", ""))
    if faults or lat is None or lon is None or company is None:
        return None, faults
    site = Site(
        company=company,
        site_id=cells["site_id"],
        lat=lat,
        lon=lon,
        name=cells.get("name", ""),
        role=role,
        shipment=cells.get("shipment") or None,
        extras=extras,
        file=file,
        row=row.number,
    )
    return site, []
