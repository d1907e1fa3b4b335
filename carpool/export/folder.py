"""Writes the plan folder, whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from carpool.export.companies import companies_csv
from carpool.export.destination import INDEX, check_destination, earlier_files
from carpool.export.disk import STAGING_PREFIX, explaining_disk_errors, real_path, staging_path, write_durably
from carpool.export.geojson import routes_geojson
from carpool.export.manifest import extra_columns, manifest_csv
from carpool.export.map import render_map
from carpool.export.plan_json import plan_json
from carpool.export.sheets import driver_sheets
from carpool.export.statements import company_statements
from carpool.export.wording import plainly_spaced, vehicle_assumed
from carpool.planning import PlanData


def write_plan(plan: PlanData, folder: str | os.PathLike[str]) -> Path:
    """Creates the folder or replaces the plan in it, and leaves every other file there alone.

    Raises InputError, with the folder as it was, if a file of the user's is in the way or the disk refuses.
    """
    files = plan_files(plan)
    check_destination(folder)
    with explaining_disk_errors(folder):
        target = real_path(folder)
        if target.exists():
            _update(target, files)
        else:
            _create(target, files)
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
        **{
            f"routes/route-{route.id:02d}.csv": manifest_csv([route], extras, vehicle)
            for route in plan.routes
        },
        **driver_sheets(plan),
        **company_statements(plan),
    }
    return files | {INDEX: plan_json(plan, [*files, INDEX])}


def _create(folder: Path, files: Mapping[str, bytes]) -> None:
    staging = staging_path(folder.parent)
    try:
        _fill(staging, files)
        staging.rename(folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _update(folder: Path, files: Mapping[str, bytes]) -> None:
    """Swaps the files, not the folder: it may be a mount, a shell's working folder or hold other files.

    plan.json leaves first and arrives last, so a folder that has one is whole even after a kill.
    """
    leaving = sorted(earlier_files(folder), key=lambda name: name != INDEX)
    arriving = sorted(files, key=lambda name: name == INDEX)
    abandoned = list(folder.glob(f"{STAGING_PREFIX}*/new"))
    staging = staging_path(folder)
    moves = [(folder / name, staging / "old" / name) for name in leaving]
    moves += [(staging / "new" / name, folder / name) for name in arriving]
    try:
        _fill(staging / "new", files)
        _move_all(moves)
    except BaseException:
        # Should moving back have failed too, the earlier plan's only copy is still in there.
        if not (staging / "old" / INDEX).exists():
            shutil.rmtree(staging, ignore_errors=True)
        raise
    for path in [staging, *(path.parent for path in abandoned)]:
        shutil.rmtree(path, ignore_errors=True)


def _fill(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_durably(folder / name, content)


def _move_all(moves: Iterable[tuple[Path, Path]]) -> None:
    """Makes every move, or undoes those made."""
    made = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            made.append((source, target))
    except BaseException:
        for source, target in reversed(made):
            target.rename(source)
        raise
