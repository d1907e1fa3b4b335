"""The Python front end."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import carpool.sites
from carpool import export, model
from carpool.addresses import Registers
from carpool.calibration import Calibration, learn
from carpool.declarations import picked
from carpool.errors import CarpoolError, InputError
from carpool.export.disk.destination import INDEX
from carpool.export.records.speeds_file import read_speeds
from carpool.export.settlement import write_settlement
from carpool.model import Settings, settlement
from carpool.model.settings import LEARNT, in_units_of
from carpool.options import LONE_LOCK, LONE_NOW, OPTIONS, Resources, day_so_far
from carpool.planning import Revision, day_to_plan, make_plan
from carpool.progress import Progress, silent
from carpool.roads import load_roads
from carpool.sites import (
    CheckedLists,
    FleetSources,
    ReadOptions,
    SiteList,
    SiteSources,
    read_day,
    read_routes,
)
from carpool.sites.report_files import read_reports
from carpool.spelling import Option

if TYPE_CHECKING:
    import geopandas


class Plan(model.Plan):
    """The model's plan, with the ways to write and show it. It shows its map in a notebook."""

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the plan folder, whole or not at all."""
        return export.write_plan(self, folder)

    def to_geodataframe(self) -> "geopandas.GeoDataFrame":
        """A line per route and a point per stop, in WGS84."""
        return export.to_geodataframe(self)

    def _repr_html_(self) -> str:
        return export.notebook_html(self)


def read_sites(
    sources: SiteSources,
    *,
    roads: Any = None,
    addresses: Registers = None,
    geocoder: str | None = None,
    **options: Any,
) -> SiteList:
    """The sites of a file, a (Geo)DataFrame, a list of dicts, a SiteList, or a list of those.

    A row with an address and no coordinates is looked up in the files `addresses`, then in `roads`, then at
    the `geocoder`. The other options are those of `carpool.sites.check_sites`.
    Raises InputError with every problem found.
    """
    resources = Resources(**picked(Resources, {"roads": roads, "addresses": addresses, "geocoder": geocoder}))
    book = resources.address_book(picked(ReadOptions, options))
    return carpool.sites.read_sites(sources, **{"gazetteer": book, **options})


def read_lists(
    sites: SiteSources,
    settings: Settings,
    options: Mapping[str, Any],
    progress: Progress = silent,
    *,
    from_base: bool = False,
) -> CheckedLists:
    """Reads the site lists and any fleet, and looks addresses up. `options` may be all of a plan's."""
    resources, reading = Resources(**picked(Resources, options)), picked(ReadOptions, options)
    fleet = resources.fleet
    # An option that repeats is an empty tuple when it is not given.
    given = None if isinstance(fleet, tuple | list) and not fleet else fleet
    book = resources.address_book(reading, progress)
    reading["from_base"] = from_base
    with in_units_of(settings):
        return read_day(sites, given, depot=settings.depot, day=settings.day, gazetteer=book, **reading)


def settings_and_speeds(options: Mapping[str, Any]) -> tuple[Settings, model.Speeds | None]:
    """The settings among a plan's options, and the learnt speeds if `traffic` is those or their file."""
    traffic, speeds = options.get("traffic"), None
    if isinstance(traffic, Calibration):
        speeds = traffic.speeds
    elif isinstance(traffic, str | os.PathLike) and traffic not in OPTIONS["traffic"].choices:
        speeds = read_speeds(traffic)
    return Settings(**picked(Settings, {**options, "traffic": LEARNT if speeds else traffic})), speeds


def plan(
    sites: SiteSources,
    roads: Any = None,
    *,
    fleet: "FleetSources | None" = None,
    cluster: str | None = None,
    progress: Progress = silent,
    **options: Any,
) -> Plan:
    """Plans shared routes that keep each company's sites, or each shipment's, on one truck.

    `sites` is what `read_sites` takes or returns, and `roads` what `load_roads` takes or returns; with
    none, the sites' area is downloaded. `fleet` is what `read_fleet` takes or returns.
    The options are those of `read_sites`, and those of `carpool plan`
    with underscores; `depot` may be a (lat, lon) pair, `from_plan` a Plan or its folder, and `traffic`
    what `calibrate` returns or wrote.
    Raises NoPlanError if no plan meets the rules. Given or locked routes that break one are a plan all the
    same, which lists its `violations`.
    """
    if unknown := [name for name in options if name not in OPTIONS]:
        raise InputError(f"There is no option {unknown[0]!r}. The options are {', '.join(OPTIONS)}.")
    settings, speeds = settings_and_speeds(options)
    resources = Resources(roads=roads, **picked(Resources, options))
    revision = _revision(resources)
    # Once trucks are out, a delivery's pickup may have left the list.
    from_base = bool(revision and revision.so_far)
    lists = read_lists(
        sites, settings, {**options, "roads": roads, "fleet": fleet}, progress, from_base=from_base
    )
    source = resources.road_source()
    day = day_to_plan(lists, settings, revision, speeds)
    return _with_outputs(make_plan(day, source, progress, cluster=cluster, revision=revision))


def plan_days(
    sites: SiteSources, roads: Any = None, *, progress: Progress = silent, **options: Any
) -> list[Plan]:
    """Plans each date of the lists by itself, in order. The arguments are those of `plan`, but for `date`."""
    if taken := [name for name in ("date", "routes", "from_plan") if options.get(name) is not None]:
        raise InputError(f"{Option(taken[0])} is for one day. Leave it out, or plan that day by itself.")
    resources, reading = Resources(roads=roads, **picked(Resources, options)), picked(ReadOptions, options)
    lists = carpool.sites.check_day(
        sites, None, gazetteer=resources.address_book(reading, progress), **reading
    )
    if not lists.sites.dates:
        raise InputError(
            lists.problems or ["The lists have no dates. Add a date column, or plan them as one day."]
        )
    plans = []
    for day in lists.sites.dates:
        try:
            options["date"] = day
            plans.append(plan(sites, roads, progress=progress, **options))
        except CarpoolError as error:
            raise type(error)([f"The plan for {day} cannot be made.", *error.problems]) from None
    return plans


class Settlement(settlement.Settlement):
    """The model's settlement, with the way to write it."""

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Writes settlement.csv, transfers.csv and a statement for each company."""
        return write_settlement(self, folder)


def settle(
    plans: str | os.PathLike[str] | Iterable[model.Plan | str | os.PathLike[str]],
    *,
    currency: str | None = None,
) -> Settlement:
    """A period's bill, from each date's last version among plans, their folders, or folders of those."""
    named: dict[str, model.Plan] = {}
    for number, each in enumerate([plans] if isinstance(plans, str | os.PathLike) else plans, 1):
        if isinstance(each, model.Plan):
            named[f"plan {number}"] = each
            continue
        path = Path(each).expanduser()
        within = [] if (path / INDEX).exists() else sorted(index.parent for index in path.glob(f"*/{INDEX}"))
        named |= {str(folder): export.read_plan(folder, lines=False) for folder in within or [path]}
    if not named:
        raise InputError("There is no plan to settle. Give at least one.")
    days, warnings = settlement.last_versions(named)
    return Settlement(**vars(settlement.settlement_of(days, Settings(currency=currency).currency, warnings)))


def calibrate(
    drives: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    roads: Any = None,
    *,
    vehicle: str = "van",
    timezone: str | None = None,
    progress: Progress = silent,
) -> Calibration:
    """Learns speeds from timed drives: tables of them, trackers' logs or GPX files.

    `roads` is as for `plan`. The drives are taken to follow the quickest roads for the `vehicle`. Times in
    UTC are moved to the `timezone`, such as "Europe/Lisbon".
    """
    files = [drives] if isinstance(drives, str | os.PathLike) else list(drives)
    return learn(files, load_roads(roads), Settings(vehicle=vehicle).default_vehicle, timezone, progress)


def read_plan(folder: str | os.PathLike[str]) -> Plan:
    """The plan in a folder of any release. Of the drives alone it has only the figures, and no lines."""
    return _with_outputs(export.read_plan(folder))


def _with_outputs(plan: model.Plan) -> Plan:
    """The plan as the class that can write and show itself."""
    return Plan(**{field.name: getattr(plan, field.name) for field in fields(plan)})


def _revision(resources: Resources) -> Revision | None:
    """What the options for changing a plan ask for; None if none is given."""
    locked, earlier = _as_list(resources.lock), resources.from_plan
    reports = None if resources.reports is None else read_reports(resources.reports)
    so_far = day_so_far(resources.now, reports, _as_list(resources.broken_down))
    if so_far and (earlier is None or resources.routes is not None):
        raise InputError(LONE_NOW)
    if locked and (earlier is None or resources.routes is not None):
        raise InputError(LONE_LOCK)
    before = earlier if earlier is None or isinstance(earlier, model.Plan) else export.read_plan(earlier)
    if resources.routes is not None:
        return Revision(
            read_routes(resources.routes),
            earlier=list(map(model.GivenRoute.of, before.routes)) if before else None,
            previous=before,
        )
    return Revision.replanning(before, locked, so_far) if before else None


def _as_list(routes: Any) -> list[object]:
    """One route or several, as a list."""
    return [] if routes is None else [routes] if isinstance(routes, str | int) else list(routes)
