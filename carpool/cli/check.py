"""carpool check."""

import json
from dataclasses import asdict

import typer

from carpool.cli import options
from carpool.cli.console import show, show_table, warn
from carpool.cli.summary import counted
from carpool.errors import InputError
from carpool.sites import SiteList, check_sites

SITE_FIELDS = ("site_id", "company", "name", "role", "shipment", "lat", "lon", "file", "row")


def check(sites: options.SiteFiles, as_json: options.Json = False) -> None:
    """Read site lists, and report what was understood and every problem. Needs no roads."""
    found = check_sites(sites)
    if as_json:
        print(json.dumps(_document(found), indent=1))
        raise typer.Exit(InputError.exit_code if found.problems else 0)
    _show_companies(found)
    warn(found.warnings)
    if found.problems:
        raise InputError(found.problems)
    show("No problems found.")


def _document(found: SiteList) -> dict[str, object]:
    return {
        "sites": [{name: getattr(site, name) for name in SITE_FIELDS} for site in found],
        "problems": [asdict(problem) for problem in found.problems],
        "warnings": [asdict(warning) for warning in found.warnings],
    }


def _show_companies(found: SiteList) -> None:
    rows = []
    for company, positions in found.companies.items():
        roles = [found[position].role for position in positions]
        rows.append((company, len(roles), roles.count("pickup"), roles.count("delivery"), roles.count(None)))
    show(f"Read {counted(len(found), 'site')} of {counted(len(rows), 'company', 'companies')}.")
    if rows:
        show_table([("Company", "Sites", "Pickups", "Deliveries", "Visits"), *rows], "<>>>>")
