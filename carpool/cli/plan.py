"""carpool plan and carpool demo."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from carpool import export
from carpool.cli import options
from carpool.cli.console import as_flag, progress_display, warn
from carpool.cli.summary import show_summary
from carpool.folders import sample_folder
from carpool.planning import Settings, make_plan
from carpool.roads import RoadSource, load_roads
from carpool.sites import SiteList, read_sites

Out = Annotated[
    Path, Option(metavar="DIR", help="The plan folder to write. An earlier plan there is replaced.")
]


def plan(
    context: typer.Context,
    sites: options.SiteFiles,
    out: Out,
    columns: options.Columns = None,
    crs: options.Crs = None,
    encoding: options.Encoding = None,
    layers: options.Layers = None,
    skip_bad_rows: options.SkipBadRows = False,
    rename: options.Rename = None,
    leave_out: options.LeaveOut = None,
    roads: options.Roads = None,
    osrm: options.Osrm = None,
    matrix: options.Matrix = None,
    overpass_url: options.OverpassUrl = None,
    vehicle: options.Vehicle = Settings.vehicle,
    weight_t: options.Weight = None,
    height_m: options.Height = None,
    width_m: options.Width = None,
    length_m: options.Length = None,
    optimize: options.Optimize = Settings.optimize,
    max_snap_m: options.MaxSnap = Settings.max_snap_m,
    driving_side: options.DrivingSide = Settings.driving_side,
    capacity: options.Capacity = Settings.capacity,
    max_hours: options.MaxHours = Settings.max_hours,
    service_min: options.ServiceMin = Settings.service_min,
    start: options.Start = Settings.start,
    depot: options.Depot = Settings.depot,
    max_trucks: options.MaxTrucks = Settings.max_trucks,
    keep_together: options.KeepTogether = Settings.keep_together,
    repeating: Annotated[
        bool, Option("--repeating", help="The truck circles, so goods may ride into the next lap.")
    ] = Settings.repeating,
    split: options.Split = Settings.split,
    compare_splits: options.CompareSplits = Settings.compare_splits,
    cost_per_km: options.CostPerKm = Settings.cost_per_km,
    cost_per_hour: options.CostPerHour = Settings.cost_per_hour,
    co2_kg_per_km: options.Co2PerKm = Settings.co2_kg_per_km,
    cluster: options.Cluster = None,
    algorithm: options.Algorithm = Settings.algorithm,
    near_km: Annotated[
        float | None,
        Option(
            metavar="KM", help="For one-two: the longest leg that is cheap.", rich_help_panel=options.SEARCH
        ),
    ] = Settings.near_km,
    time_limit: options.TimeLimit = Settings.time_limit,
    seed: options.Seed = Settings.seed,
    tiles: options.Tiles = Settings.tiles,
) -> None:
    """Plan shared routes: site lists in; a map and manifests out."""
    settings = options.settings_from(context)
    site_list = read_sites(sites, **options.reading_from(context))
    source = load_roads(roads, osrm=osrm, matrix=matrix, overpass_url=overpass_url)
    _run(site_list, source, settings, out, cluster)


def demo(out: Out = Path("carpool-demo")) -> None:
    """Plan the sample companies of Coquimbo and La Serena, offline."""
    sample = sample_folder()
    _run(
        read_sites(sorted((sample / "sites").iterdir())),
        load_roads(sample / "coquimbo.osm.pbf"),
        Settings(),
        out,
    )


def _run(
    sites: SiteList, roads: RoadSource, settings: Settings, out: Path, cluster: str | None = None
) -> None:
    export.check_destination(out)
    with progress_display() as progress:
        made = make_plan(sites, roads, settings, progress, cluster=cluster).spelled(as_flag)
        progress("Writing the map and manifests", None)
        export.write_plan(made, out)
    warn(made.warnings)
    show_summary(made, out)
