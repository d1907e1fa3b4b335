"""Every option of a plan: how its sites are read, what it draws on, and its settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from carpool.addresses import AddressBook
from carpool.declarations import CHANGES, COSTS, LISTS, ROADS, declared, option
from carpool.errors import InputError
from carpool.model import DaySoFar, GivenReport
from carpool.model.settings import Settings
from carpool.progress import Progress, silent
from carpool.roads import RoadSource, load_roads
from carpool.sites import ReadOptions
from carpool.sites.report_files import reported_time
from carpool.spelling import Option

_source = partial(option, ROADS, commands="plan matrix serve")
_change = partial(option, CHANGES)
LONE_LOCK = f"{Option('lock')} keeps a route of {Option('from_plan')}, and goes with that alone."
END_OF_DAY = "end"
LONE_NOW = (
    f"{Option('now')} and {Option('reports')} tell how far the trucks of {Option('from_plan')} have got. "
    f"Give that plan, and no {Option('routes')}."
)
_LOOKING_UP = "plan check matrix serve"
_ADDRESSES = "A register or an earlier list with coordinates, to look addresses up in before the roads."


@dataclass(frozen=True, kw_only=True)
class Resources:
    """The options that name files and servers. Unlike the settings, they are not written into the plan."""

    fleet: tuple[Path, ...] = option(
        LISTS, "Fleet", "FILE", "The trucks: a row for each kind.", default=(), commands="plan check matrix"
    )
    addresses: tuple[Path, ...] = option(
        LISTS, "Known addresses", "FILE", _ADDRESSES, default=(), commands=_LOOKING_UP
    )
    geocoder: str | None = option(
        LISTS, "", "URL", "Your Nominatim or Photon, for addresses found nowhere else.", commands=_LOOKING_UP
    )
    roads: Path | None = _source(
        "Roads",
        "FILE",
        ".osm.pbf, .osm, .osm.gz, .osm.bz2 or OSMnx .graphml. By default, a download.",
        commands=f"{_LOOKING_UP} calibrate",
    )
    osrm: str | None = _source("", "URL", "Your OSRM server, in place of a road file.")
    matrix: Path | None = option(
        ROADS, "Distance matrix", "FILE.csv", "Your own metres, as `carpool matrix` writes them."
    )
    durations: Path | None = option(
        ROADS, "Time matrix", "FILE.csv", "Your own seconds, laid out as the distance matrix is."
    )
    overpass_url: str | None = _source(
        "", "URL", "The Overpass server to download from.", commands="plan matrix serve calibrate"
    )
    routes: Path | None = _change(
        "Routes file", "FILE", "Drive these routes as they are, such as a rearranged manifest."
    )
    from_plan: Path | None = _change(
        "Earlier plan", "PLAN_DIR", "Start from this plan, and move few stops.", alias="from"
    )
    lock: tuple[str, ...] = _change(
        "Locked routes", "ROUTE", "A route of that plan that stays as it is.", default=()
    )
    now: str | None = _change(
        "Replan from",
        "TIME",
        'With an earlier plan: keep what its trucks have done by then. "end" closes the day.',
    )
    reports: Path | None = _change(
        "Drivers' reports",
        "FILE.csv",
        "What happened at its stops. With no time to replan from, the day is over.",
    )
    broken_down: tuple[str, ...] = _change(
        "Broken down", "ROUTE", "A route of that plan whose truck goes no further.", default=()
    )
    cluster: str | None = option(
        COSTS, "", "ADDRESS", "A Dask scheduler to plan the groups of companies on.", commands="plan serve"
    )

    def road_source(self) -> RoadSource:
        """The roads that these options name."""
        return load_roads(
            self.roads,
            osrm=self.osrm,
            matrix=self.matrix,
            overpass_url=self.overpass_url,
            durations=self.durations,
        )

    def address_book(self, reading: Mapping[str, Any], progress: Progress = silent) -> AddressBook:
        """Where addresses are looked up. `reading` are the options for the site lists."""
        options = ReadOptions.as_given(**reading)
        return AddressBook(self.roads, self.addresses, self.geocoder, options=options, progress=progress)


OPTIONS = declared(ReadOptions) | declared(Resources) | declared(Settings)


def day_so_far(
    now: object, reports: Sequence[GivenReport] | None, broken_down: Iterable[object]
) -> DaySoFar | None:
    """What the options `now`, `reports` and `broken_down` say; None if none is given. Raises InputError."""
    routes = list(map(str, broken_down))
    if now is None and reports is None and not routes:
        return None
    if wrong := [route for route in routes if not route.isdecimal()]:
        raise InputError(f"{Option('broken_down', wrong[0])} is no route. Give the route's number.")
    try:
        now_s = None if now is None or str(now).strip().lower() == END_OF_DAY else reported_time(str(now))
    except ValueError as error:
        raise InputError(f"{Option('now')}: {error}") from None
    if now_s is None and routes:
        raise InputError(
            f"{Option('broken_down')} needs the time to replan from. Give that as {Option('now')}."
        )
    return DaySoFar(now_s=now_s, reports=reports or (), broken_down=frozenset(map(int, routes)))
