"""The command `carpool check`."""

import json
from collections import Counter
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from carpool.cli import flags
from carpool.cli.console import progress_display, show, show_table, tell, warn
from carpool.declarations import picked
from carpool.errors import InputError
from carpool.export.describing.goods import goods_in_lists
from carpool.export.tables.located_list import check_list_destination, write_located_list
from carpool.formatting import counted, listed, units_shown
from carpool.model import Located, Settings, Site
from carpool.model.site import VEHICLE_LIMITS
from carpool.options import Resources
from carpool.sites import (
    CheckedLists,
    Fleet,
    ReadOptions,
    SiteList,
    TableReading,
    check_day,
    with_listed_depot,
)
from carpool.spelling import spelled

SITE_FIELDS = (
    "site_id",
    "company",
    "name",
    "role",
    "shipment",
    "lat",
    "lon",
    "located",
    "matched",
    "file",
    "row",
)
_LEVELS: dict[Located | None, str] = {
    "house": "at the house",
    "place": "at a named place",
    "interpolated": "between known numbers",
    "street": "only in the street",
    None: "without a place",
}
RULE_FIELDS = ("load", "service_s", "earliest_s", "latest_s", "windows", "needs", "setup_s", "priority")


Out = Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the lists with their coordinates.")]


def check(sites: flags.SiteFiles, as_json: flags.Json = False, out: Out = None, **given: Any) -> None:
    """Read site lists and a fleet, look addresses up, and report what was understood and every problem."""
    if out:
        check_list_destination(out)
    settings, reading = Settings(depot=given["depot"]), picked(ReadOptions, given)
    resources = Resources(**picked(Resources, given))
    if resources.roads:
        resources.road_source()
    with units_shown(miles=given["miles"]), progress_display() as progress:
        book = resources.address_book(reading, progress)
        lists = check_day(
            sites, given["fleet"] or None, depot=settings.depot, day=settings.day, gazetteer=book, **reading
        )
    if out:
        _write_located(lists.sites, out)
    goods, assumptions = goods_in_lists(lists, settings)
    stops, settings = with_listed_depot(lists.sites, settings)
    stops = replace(stops, warnings=(*stops.warnings, *assumptions))
    lists, depot = lists._replace(sites=stops), settings.depot_position
    if as_json:
        print(json.dumps(spelled(_json_report(lists, depot) | {"goods": goods}, flags.as_flag), indent=1))
        raise typer.Exit(InputError.exit_code if lists.problems else 0)
    for table in _tables(lists):
        _show_columns(table)
    if lists.sites:
        _show_companies(lists.sites)
    for sentence in goods.values():
        show(sentence)
    _show_lookups(lists.sites)
    if lists.fleet:
        _show_fleet(lists.fleet)
    warn(lists.warnings)
    if lists.problems:
        raise InputError(lists.problems)
    skipped = lists.sites.skipped
    show(f"Skipped {counted(len(skipped), 'row')}." if skipped else "No problems found.")


def _write_located(sites: SiteList, out: Path) -> None:
    """Writes the lists with their coordinates, unless a whole file could not be read.

    Rows with problems are written too, so that they can be filled in.
    """
    read = {table.file for table in sites.placed}
    if read and all(problem.file in read for problem in sites.problems if problem.file):
        write_located_list(sites.placed, out)
        tell(f"Wrote the lists with their coordinates to {out}.")
    else:
        tell(f"{out} is not written, since not every list can be read.")


def _tables(lists: CheckedLists) -> tuple[TableReading, ...]:
    """How each table was read: those of the site lists, then those of the fleet."""
    return lists.sites.tables + (() if lists.fleet is None else lists.fleet.tables)


def _json_report(lists: CheckedLists, depot: tuple[float, float] | None) -> dict[str, object]:
    """What `--json` prints."""
    return {
        "sites": list(map(_site_entry, lists.sites)),
        "depot": _place_entry(depot),
        "fleet": None
        if lists.fleet is None
        else [
            asdict(row) | {"base": _place_entry(row.base), "end": _place_entry(row.end)}
            for row in lists.fleet
        ],
        "problems": [asdict(problem) for problem in lists.problems],
        "warnings": [asdict(warning) for warning in lists.warnings],
        "tables": [asdict(table) for table in _tables(lists)],
        "skipped": [asdict(row) for row in lists.sites.skipped],
    }


def _site_entry(site: Site) -> dict[str, object]:
    """A site as `--json` prints it."""
    named = {site.load_unit: site.load} if site.load_unit and site.load is not None else {}
    return {name: getattr(site, name) for name in (*SITE_FIELDS, *RULE_FIELDS, *VEHICLE_LIMITS)} | {
        "loads": named | dict(site.loads)
    }


def _place_entry(place: tuple[float, float] | None) -> dict[str, float] | None:
    return None if place is None else {"lat": place[0], "lon": place[1]}


def _show_columns(table: TableReading) -> None:
    """Prints which of a table's headers was taken for which field."""
    rows = [(field, repr(header)) for field, header in table.columns.items()]
    if table.has_geometry:
        rows.insert(0, ("position", "the geometry"))
    if table.company is not None:
        rows.append(("company", f"no column; all are {table.company}"))
    if table.unused:
        rows.append(("not read", ", ".join(map(repr, table.unused))))
    if others := [h for h in table.headers if h and h not in (*table.columns.values(), *table.unused)]:
        rows.append(("other columns", ", ".join(map(repr, others))))
    show(table.file)
    width = max([13, *(len(field) for field, _ in rows)]) + 2
    for field, source in rows:
        show(f"  {field:<{width}}{source}")
    show()


def _show_companies(found: SiteList) -> None:
    """Prints how many sites of each role each company has."""
    rows = []
    for company, positions in found.companies.items():
        roles = [found[position].role for position in positions]
        rows.append((company, len(roles), roles.count("pickup"), roles.count("delivery"), roles.count(None)))
    show(f"Read {counted(len(found), 'site')} of {counted(len(rows), 'company', 'companies')}.")
    if depot := found.depot:
        show(f"The depot is at {depot.lat}, {depot.lon}, as marked in {depot.file}, row {depot.row}.")
    show_table([("Company", "Sites", "Pickups", "Deliveries", "Visits"), *rows], "<>>>>")


def _show_lookups(found: SiteList) -> None:
    """Prints how many addresses were looked up, by how exactly they were found."""
    levels = Counter(lookup.located for table in found.placed for _, _, lookup in table.lookups())
    if levels:
        counts = [f"{levels[level]:,} {words}" for level, words in _LEVELS.items() if levels[level]]
        show(f"Of {counted(levels.total(), 'address', 'addresses')}: {listed(counts)}.")


def _show_fleet(fleet: Fleet) -> None:
    """Prints the fleet as a table."""
    rows = [
        (
            row.name,
            row.count,
            row.company or "for hire",
            row.vehicle or "",
            ", ".join(f"{most:.12g} {unit}".strip() for unit, most in row.capacities.items()) or "no limit",
            "; ".join(row.equipment),
        )
        for row in fleet
    ]
    show(f"Read {counted(sum(row.count for row in fleet), 'truck')}.")
    show_table([("Truck", "Count", "Owner", "Vehicle", "Capacity", "Equipment"), *rows], "<><<<<")
