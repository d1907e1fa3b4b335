"""The parts of a plan's or draft's inputs that lie outside its row: its files, and its origin's routes."""

import json
import shutil
import sqlite3
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Literal

from carpool.errors import Problem
from carpool.web.storage.database import Database
from carpool.web.storage.json_values import origin_routes_from, stored_origin_routes
from carpool.web.values import DAMAGED, ROAD_UPLOADS, Inputs, OriginRoutes, Refused

# The column of `origin_routes` that says whose they are.
Owner = Literal["plan_id", "draft_id"]


def copy_inputs(inputs: Inputs, folder: Path) -> Inputs:
    """Copies the inputs' files into the folder, and returns the inputs with the copies in their place."""
    names = Counter(path.name.casefold() for path in inputs.site_files)
    if repeated := {path.name for path in inputs.site_files if names[path.name.casefold()] > 1}:
        message = "two files have this name. Rename or remove one."
        raise Refused(422, *(Problem(message, name) for name in sorted(repeated)))
    road_file = inputs.road_file if inputs.roads in ROAD_UPLOADS else None
    if inputs.roads in ROAD_UPLOADS and road_file is None:
        raise Refused(422, f"No {ROAD_UPLOADS[inputs.roads]} was uploaded. Add one, or choose other roads.")
    for part in {part for path in inputs.site_files for part in _shapefile_parts(path)} - {
        *inputs.site_files
    }:
        _copy(part, folder / "sites")
    origin = inputs.origin
    if origin and origin.plan_file:
        origin = replace(origin, plan_file=_copy(origin.plan_file, folder / "origin"))
    return replace(
        inputs,
        origin=origin,
        site_files=tuple(_copy(path, folder / "sites") for path in inputs.site_files),
        fleet_files=tuple(_copy(path, folder / "fleet") for path in inputs.fleet_files),
        address_files=tuple(_copy(path, folder / "addresses") for path in inputs.address_files),
        routes_file=inputs.routes_file and _copy(inputs.routes_file, folder / "routes"),
        road_file=road_file and _copy(road_file, folder / "roads"),
        durations_file=inputs.durations_file and _copy(inputs.durations_file, folder / "durations"),
    )


def write_origin_routes(
    connection: sqlite3.Connection, owner: Owner, owner_id: str, routes: OriginRoutes
) -> None:
    """Stores the routes that a plan or draft starts from, unless it has them already: they never change."""
    query = f"insert or ignore into origin_routes ({owner}, routes) values (?, ?)"
    connection.execute(query, (owner_id, json.dumps(stored_origin_routes(routes))))


def read_origin_routes(database: Database, owner: Owner, owner_id: str) -> OriginRoutes:
    """The routes that a plan or draft starts from. Raises Refused if they are gone."""
    with database.transaction() as connection:
        row = connection.execute(
            f"select routes from origin_routes where {owner} = ?", (owner_id,)
        ).fetchone()
    if row is None:
        raise Refused(410, DAMAGED)
    return origin_routes_from(json.loads(row["routes"]))


def _shapefile_parts(path: Path) -> list[Path]:
    """The files beside a shapefile that share its name, which hold its attributes and coordinate system."""
    if path.suffix.lower() != ".shp" or not path.exists():
        return []
    return [other for other in path.parent.iterdir() if other.stem == path.stem and other.is_file()]


def _copy(path: Path, folder: Path) -> Path:
    if not path.is_file():
        raise Refused(422, Problem("is no longer on the server. Upload it again.", path.name))
    folder.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(path, folder / path.name)
