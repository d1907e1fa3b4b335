"""The files of the plan folder."""

import os
from pathlib import Path

from carpool.export.disk.destination import INDEX
from carpool.export.disk.replacing import put_plan
from carpool.export.gpx import gpx_files
from carpool.export.map import render_map
from carpool.export.records.plan_json import plan_json
from carpool.export.records.routes_geojson import routes_geojson
from carpool.export.sheets import driver_sheets
from carpool.export.statements import company_statements
from carpool.export.tables.as_driven import as_driven_files
from carpool.export.tables.companies import companies_csv
from carpool.export.tables.manifest import manifest_of, manifests
from carpool.export.tables.unserved_and_changes import changes_csv, unserved_csv
from carpool.export.workbook import WORKBOOK, workbook
from carpool.model import Plan
from carpool.model.settings import in_units_of


def write_plan(plan: Plan, folder: str | os.PathLike[str]) -> Path:
    """Creates the plan folder or replaces the plan in it, and leaves every other file there alone.

    Raises InputError, with the folder as it was, if a file of the user's is in the way or the disk refuses.
    """
    with in_units_of(plan.settings):
        put_plan(plan_files(plan), folder)
    return Path(folder).expanduser()


def plan_files(plan: Plan) -> dict[str, bytes]:
    """The content of each file of the plan folder, by name. `destination.PLAN_FILE` must match every name."""
    manifest = manifest_of(plan)
    files = {
        "map.html": render_map(plan).encode(),
        WORKBOOK: workbook(plan, manifest),
        **manifests(manifest),
        **gpx_files(plan),
        "companies.csv": companies_csv(plan),
        "routes.geojson": routes_geojson(plan),
        **driver_sheets(plan),
        **company_statements(plan),
    }
    if plan.fleet or plan.settings.allow_unserved or plan.unserved:
        files["unserved.csv"] = unserved_csv(plan)
    if plan.changes is not None:
        files["changes.csv"] = changes_csv(plan.changes)
    if plan.retimed:
        files["retimed.csv"] = changes_csv(plan.retimed)
    files |= as_driven_files(plan)
    return files | {INDEX: plan_json(plan, [*files, INDEX])}
