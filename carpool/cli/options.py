"""The arguments and options that several commands share. Settings holds their defaults and checks them."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from carpool.errors import InputError
from carpool.planning import Settings
from carpool.planning.settings import SPLITS
from carpool.sites import FIELDS
from carpool.solver import ALGORITHMS

LISTS, ROADS, RULES, SEARCH = "Site lists", "Roads and vehicle", "Operating rules", "Search"
COSTS = "Cost sharing"

SiteFiles = Annotated[
    list[Path], Argument(metavar="SITES...", help="Site lists: a file per company, or with a company column.")
]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="FIELD=HEADER",
        help=f"Which column holds a field: {', '.join(FIELDS)}. FILE:FIELD=HEADER is for one file; "
        "FIELD= means no column. Repeats.",
        rich_help_panel=LISTS,
    ),
]
Crs = Annotated[
    str | None,
    Option(metavar="CODE", help="For coordinates that state no system: EPSG:32719.", rich_help_panel=LISTS),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="Of text files, such as cp1252.", rich_help_panel=LISTS)
]
Layers = Annotated[
    list[str] | None,
    Option("--layer", metavar="NAME", help="A sheet or layer to read. Repeats.", rich_help_panel=LISTS),
]
SkipBadRows = Annotated[
    bool, Option("--skip-bad-rows", help="Go on without bad rows, and list them.", rich_help_panel=LISTS)
]
Rename = Annotated[
    list[str] | None, Option(metavar="OLD=NEW", help="Rename a company. Repeats.", rich_help_panel=LISTS)
]
LeaveOut = Annotated[
    list[str] | None,
    Option(metavar="COMPANY", help="Plan without a company. Repeats.", rich_help_panel=LISTS),
]
Tiles = Annotated[str, Option(metavar="URL", help="The map's tile address; '' for none.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for programs.")]
Roads = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help=".osm.pbf, .osm, .osm.gz, .osm.bz2 or OSMnx .graphml. Without it, the area is downloaded.",
        rich_help_panel=ROADS,
    ),
]
Osrm = Annotated[
    str | None, Option(metavar="URL", help="Your OSRM server, in place of --roads.", rich_help_panel=ROADS)
]
Matrix = Annotated[
    Path | None,
    Option(
        metavar="FILE.csv",
        help="Your own metres, as `carpool matrix` writes them, in place of --roads.",
        rich_help_panel=ROADS,
    ),
]
OverpassUrl = Annotated[
    str | None, Option(metavar="URL", help="The Overpass server to download from.", rich_help_panel=ROADS)
]
Vehicle = Annotated[
    str, Option(metavar="van|truck|semi", help="Decides which roads are open.", rich_help_panel=ROADS)
]
Weight = Annotated[
    float | None,
    Option(metavar="TONNES", help="In place of the vehicle's laden weight.", rich_help_panel=ROADS),
]
Height = Annotated[
    float | None, Option(metavar="METRES", help="In place of the vehicle's height.", rich_help_panel=ROADS)
]
Width = Annotated[
    float | None, Option(metavar="METRES", help="In place of the vehicle's width.", rich_help_panel=ROADS)
]
Length = Annotated[
    float | None, Option(metavar="METRES", help="In place of the vehicle's length.", rich_help_panel=ROADS)
]
Optimize = Annotated[str, Option(metavar="distance|time", help="What to minimise.", rich_help_panel=ROADS)]
MaxSnap = Annotated[
    float, Option(metavar="METRES", help="How far a site may lie from a road.", rich_help_panel=ROADS)
]
DrivingSide = Annotated[
    str, Option(metavar="auto|left|right", help="By default, as the roundabouts show.", rich_help_panel=ROADS)
]
Capacity = Annotated[
    float | None, Option(metavar="N", help="The most on board, in the loads' unit.", rich_help_panel=RULES)
]
MaxHours = Annotated[
    float | None,
    Option(metavar="H", help="The longest trip: driving, service and waiting.", rich_help_panel=RULES),
]
ServiceMin = Annotated[
    float, Option(metavar="MINUTES", help="At each site that states no service time.", rich_help_panel=RULES)
]
Start = Annotated[
    str | None, Option(metavar="TIME", help="No truck sets out earlier, such as 7:30.", rich_help_panel=RULES)
]
Depot = Annotated[
    str | None, Option(metavar="LAT,LON", help="Where every route starts and ends.", rich_help_panel=RULES)
]
MaxTrucks = Annotated[int | None, Option(metavar="N", help="The most routes.", rich_help_panel=RULES)]
KeepTogether = Annotated[
    str, Option(metavar="company|shipment", help="What stays on one truck.", rich_help_panel=RULES)
]
Split = Annotated[str, Option(metavar="METHOD", help=", ".join(SPLITS) + ".", rich_help_panel=COSTS)]
CompareSplits = Annotated[
    bool,
    Option(
        "--compare-splits", help="Work out all four, and see if any group would leave.", rich_help_panel=COSTS
    ),
]
CostPerKm = Annotated[
    float | None, Option(metavar="PRICE", help="Of a truck, in your currency.", rich_help_panel=COSTS)
]
CostPerHour = Annotated[
    float | None, Option(metavar="PRICE", help="Of driving, service and waiting.", rich_help_panel=COSTS)
]
Co2PerKm = Annotated[
    float | None, Option(metavar="KG", help="In place of the vehicle's CO2 factor.", rich_help_panel=COSTS)
]
Cluster = Annotated[
    str | None,
    Option(
        metavar="ADDRESS", help="A Dask scheduler to plan the groups of companies on.", rich_help_panel=COSTS
    ),
]
Algorithm = Annotated[str, Option(metavar="NAME", help=", ".join(ALGORITHMS) + ".", rich_help_panel=SEARCH)]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="The longest to search.", rich_help_panel=SEARCH)]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same plan.", rich_help_panel=SEARCH)]


def reading_from(context: typer.Context) -> dict[str, Any]:
    """The options of `read_sites`, from the command's parameters."""
    given = context.params
    return {
        "columns": _pairs("--column", given["columns"], "FIELD=HEADER or FILE:FIELD=HEADER"),
        "rename": _pairs("--rename", given["rename"], "OLD=NEW"),
        **{name: given[name] for name in ("crs", "encoding", "layers", "skip_bad_rows", "leave_out")},
    }


def _pairs(flag: str, choices: list[str] | None, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for choice in choices or ():
        key, equals, value = choice.partition("=")
        if not equals:
            raise InputError(f"{flag} {choice} has no '='. Write {form}.")
        if pairs.setdefault(key, value) != value:
            raise InputError(f"{flag} names {key} twice. Give each once, as {form}.")
    return pairs


def settings_from(context: typer.Context) -> Settings:
    """From the command's parameters that are named as settings are."""
    names = {field.name for field in fields(Settings)}
    return Settings(**{name: value for name, value in context.params.items() if name in names})
