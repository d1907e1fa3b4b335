"""The files of the plan folder."""

import os
from pathlib import Path

from carpool.export.companies import companies_csv
from carpool.export.destination import INDEX
from carpool.export.manifest import extra_columns, manifest_csv, manifest_name
from carpool.export.map import render_map
from carpool.export.plan_json import plan_json
from carpool.export.replacing import put_plan
from carpool.export.routes_geojson import routes_geojson
from carpool.export.sheets import driver_sheets
from carpool.export.statements import company_statements
from carpool.export.vehicle_note import vehicle_assumed
from carpool.formatting import plainly_spaced
from carpool.planning import PlanData


def write_plan(plan: PlanData, folder: str | os.PathLike[str]) -> Path:
    """Creates the folder or replaces the plan in it, and leaves every other file there alone.

    Raises InputError, with the folder as it was, if a file of the user's is in the way or the disk refuses.
    """
    put_plan(plan_files(plan), folder)
    return Path(folder).expanduser()


def plan_files(plan: PlanData) -> dict[str, bytes]:
    """Each file's content by its name, which `destination.PLAN_FILE` must match."""
    extras = extra_columns(plan)
    vehicle = plainly_spaced(vehicle_assumed(plan.vehicle, plan.road_source))
    files = {
        "map.html": render_map(plan).encode(),
        "manifest.csv": manifest_csv(plan.routes, extras, vehicle),
        "companies.csv": companies_csv(plan),
        "routes.geojson": routes_geojson(plan),
        **{manifest_name(route.id): manifest_csv([route], extras, vehicle) for route in plan.routes},
        **driver_sheets(plan),
        **company_statements(plan),
    }
    return files | {INDEX: plan_json(plan, [*files, INDEX])}
