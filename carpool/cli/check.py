"""carpool check."""

import json
from dataclasses import asdict
from typing import Any

import typer

from carpool.cli import flags
from carpool.cli.console import show, show_table, warn
from carpool.errors import InputError
from carpool.formatting import counted
from carpool.sites import SiteList, TableReading, check_sites
from carpool.spelling import spelled

SITE_FIELDS = ("site_id", "company", "name", "role", "shipment", "lat", "lon", "file", "row")
RULE_FIELDS = ("load", "service_s", "earliest_s", "latest_s")


def check(sites: flags.SiteFiles, as_json: flags.Json = False, **given: Any) -> None:
    """Read site lists, and report what was understood and every problem. Needs no roads."""
    found = check_sites(sites, **given)
    if as_json:
        print(json.dumps(spelled(_document(found), flags.as_flag), indent=1))
        raise typer.Exit(InputError.exit_code if found.problems else 0)
    for table in found.tables:
        _show_columns(table)
    if len(found):
        _show_companies(found)
    warn(found.warnings)
    if found.problems:
        raise InputError(found.problems)
    show(f"Skipped {counted(len(found.skipped), 'row')}." if found.skipped else "No problems found.")


def _document(found: SiteList) -> dict[str, object]:
    return {
        "sites": [{name: getattr(site, name) for name in SITE_FIELDS + RULE_FIELDS} for site in found],
        "problems": [asdict(problem) for problem in found.problems],
        "warnings": [asdict(warning) for warning in found.warnings],
        "tables": [asdict(table) for table in found.tables],
        "skipped": [asdict(row) for row in found.skipped],
    }


def _show_columns(table: TableReading) -> None:
    rows = [(field, repr(header)) for field, header in table.columns.items()]
    if table.has_geometry:
        rows.insert(0, ("position", "the geometry"))
    if table.company is not None:
        rows.append(("company", f"no column; all are {table.company}"))
    if others := [header for header in table.headers if header and header not in table.columns.values()]:
        rows.append(("other columns", ", ".join(map(repr, others))))
    show(table.file)
    for field, source in rows:
        show(f"  {field:<15}{source}")
    show()


def _show_companies(found: SiteList) -> None:
    rows = []
    for company, positions in found.companies.items():
        roles = [found[position].role for position in positions]
        rows.append((company, len(roles), roles.count("pickup"), roles.count("delivery"), roles.count(None)))
    show(f"Read {counted(len(found), 'site')} of {counted(len(rows), 'company', 'companies')}.")
    show_table([("Company", "Sites", "Pickups", "Deliveries", "Visits"), *rows], "<>>>>")
