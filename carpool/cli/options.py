"""The arguments and options that several commands share. Settings holds their defaults and checks them."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from carpool.planning import Settings
from carpool.solver import ALGORITHMS

ROADS, SEARCH = "Roads and vehicle", "Search"

SiteFiles = Annotated[
    list[Path], Argument(metavar="SITES...", help="Site lists: a file per company, or with a company column.")
]
Json = Annotated[bool, Option("--json", help="Print JSON, for programs.")]
Roads = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help=".osm.pbf, .osm, .osm.gz, .osm.bz2 or OSMnx .graphml. Without it, the area is downloaded.",
        rich_help_panel=ROADS,
    ),
]
OverpassUrl = Annotated[
    str | None, Option(metavar="URL", help="The Overpass server to download from.", rich_help_panel=ROADS)
]
Vehicle = Annotated[
    str, Option(metavar="van|truck|semi", help="Decides which roads are open.", rich_help_panel=ROADS)
]
Optimize = Annotated[str, Option(metavar="distance|time", help="What to minimise.", rich_help_panel=ROADS)]
MaxSnap = Annotated[
    float, Option(metavar="METRES", help="How far a site may lie from a road.", rich_help_panel=ROADS)
]
Algorithm = Annotated[str, Option(metavar="NAME", help=", ".join(ALGORITHMS) + ".", rich_help_panel=SEARCH)]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="The longest to search.", rich_help_panel=SEARCH)]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same plan.", rich_help_panel=SEARCH)]


def settings_from(context: typer.Context) -> Settings:
    """From the command's parameters that are named as settings are."""
    names = {field.name for field in fields(Settings)}
    return Settings(**{name: value for name, value in context.params.items() if name in names})
