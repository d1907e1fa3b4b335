"""carpool matrix."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from carpool import export
from carpool.cli import options
from carpool.cli.console import progress_display, show, warn
from carpool.export.vehicle_note import vehicle_sentence
from carpool.formatting import plainly_spaced
from carpool.planning import Settings, connect_sites
from carpool.roads import load_roads, source_kind, symmetric_metric
from carpool.sites import read_sites


def matrix(
    context: typer.Context,
    sites: options.SiteFiles,
    out: Annotated[Path, Option(metavar="FILE.csv", help="The matrix to write: a row per origin.")],
    symmetric: Annotated[
        bool, Option("--symmetric", help="The mean of both directions, closed under the triangle inequality.")
    ] = False,
    columns: options.Columns = None,
    crs: options.Crs = None,
    encoding: options.Encoding = None,
    layers: options.Layers = None,
    skip_bad_rows: options.SkipBadRows = False,
    rename: options.Rename = None,
    leave_out: options.LeaveOut = None,
    roads: options.Roads = None,
    osrm: options.Osrm = None,
    overpass_url: options.OverpassUrl = None,
    vehicle: options.Vehicle = Settings.vehicle,
    weight_t: options.Weight = None,
    height_m: options.Height = None,
    width_m: options.Width = None,
    length_m: options.Length = None,
    optimize: options.Optimize = Settings.optimize,
    max_snap_m: options.MaxSnap = Settings.max_snap_m,
    driving_side: options.DrivingSide = Settings.driving_side,
    start: options.Start = Settings.start,
    max_hours: options.MaxHours = Settings.max_hours,
) -> None:
    """Write the site-to-site road matrix, in whole metres or seconds."""
    settings = options.settings_from(context)
    export.check_matrix_destination(out)
    site_list = read_sites(sites, **options.reading_from(context))
    source = load_roads(roads, osrm=osrm, overpass_url=overpass_url)
    with progress_display() as progress:
        travel = connect_sites(site_list, source, settings, progress)
        export.write_matrix(site_list, symmetric_metric(travel.costs) if symmetric else travel.costs, out)
    warn([*site_list.warnings, *travel.warnings])
    unit = "metres" if settings.optimize == "distance" else "seconds"
    show(f"Wrote {len(site_list)} x {len(site_list)} {unit} to {out}.")
    show(plainly_spaced(vehicle_sentence(settings.road_options.vehicle, source_kind(source))))
