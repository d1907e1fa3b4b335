"""Makes the `Day`, and refuses settings that do not fit the lists before any road is read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from carpool.errors import InputError, Problem
from carpool.formatting import some_names
from carpool.model import Day, GivenRoute, Settings, Site, Speeds
from carpool.model.settings import LEARNT, SEARCHES, approximation_refusal
from carpool.model.vehicles import WEEKDAYS
from carpool.sites.day.earlier_ids import with_earlier_ids
from carpool.sites.day.orders import with_orders
from carpool.sites.day.terms import with_terms_settled
from carpool.sites.fleet import Fleet
from carpool.sites.reading import read_sites
from carpool.sites.site_list import SiteList
from carpool.sites.units import column_name
from carpool.spelling import Option


def settle_day(
    sites: SiteList,
    settings: Settings,
    fleet: Fleet | None = None,
    earlier: Iterable[GivenRoute] = (),
    speeds: Speeds | None = None,
) -> Day:
    """The day that the lists and the settings describe, with every default decided. Raises InputError.

    Sites that were listed without ids keep those that they have on the `earlier` routes. `speeds` are
    those that were learnt, for settings that ask for them.
    """
    sites, settings = with_listed_depot(sites, settings)
    sites = with_earlier_ids(sites, earlier)
    settings = replace(settings, date=date_of(sites, settings))
    fleet = fleet and _fleet_of_day(fleet, settings)
    vehicle_types = settings.vehicle_types(fleet or ())
    priced = bool(fleet) and any(truck.priced for truck in vehicle_types)
    day = Day(
        sites=_with_one_stay_for_a_row(sites.sites, settings),
        vehicle_types=vehicle_types,
        settings=settings.decided(fleet=bool(fleet), priced=priced),
        skipped_rows=sites.skipped,
        warnings=(*sites.warnings, *(fleet.warnings if fleet else ())),
        listed_depot=sites.depot,
        speeds=speeds,
        together_by_default=settings.keep_together is None and not fleet,
    )
    problems: list[str | Problem] = [*_conflicts(day), *_unlimited_loads(day)]
    if problems:
        raise InputError(problems)
    day = with_orders(with_terms_settled(day))
    return replace(day, assumptions=(*day.assumptions, *_unpriced_warnings(day)))


def date_of(sites: SiteList, settings: Settings) -> str | None:
    """The date to plan: that of the settings, or else the one that the sites have."""
    days = {site.day for site in sites if site.day}
    return settings.date or (str(days.pop()) if len(days) == 1 else None)


def with_listed_depot(sites: SiteList, settings: Settings) -> tuple[SiteList, Settings]:
    """The list and the settings, with a row that is marked as the depot made the plan's depot.

    Its time at the stop is the time to load. A depot that was given by its address gets its coordinates.
    If the `depot` option gives another place, the option wins. If the algorithm knows no depot, the row
    becomes a plain site, and the list is checked again, which may raise InputError. Both cases add a warning.
    """
    if sites.found_depot:
        settings = replace(settings, depot=",".join(f"{degrees:.7f}" for degrees in sites.found_depot))
    if (depot := sites.depot) is None:
        return sites, settings
    if settings.algorithm not in SEARCHES:
        stops = sites.sites if depot.role else (depot, *sites)
        as_stops = replace(sites, sites=tuple(replace(site, is_depot=False) for site in stops), depot=None)
        remark = f"{Option('algorithm', settings.algorithm)} knows no depot, so this row is a plain site."
        return read_sites(_with_warning(as_stops, Problem(remark, depot.file, depot.row))), settings
    if settings.depot_position in (None, (depot.lat, depot.lon)):
        # A row that is a stop as well has its time there.
        listed_min = 0 if depot.role else ((depot.service_s or 0) + (depot.setup_s or 0)) / 60
        loading_min = settings.loading_min or min(listed_min, 1440)
        return sites, replace(settings, depot=f"{depot.lat},{depot.lon}", loading_min=loading_min)
    remark = (
        f"{Option('depot', settings.depot)} counts over the depot in this row. Leave it out if it should not."
    )
    return _with_warning(replace(sites, depot=None), Problem(remark, depot.file, depot.row)), settings


def _fleet_of_day(fleet: Fleet, settings: Settings) -> Fleet:
    """The trucks that work on the plan's date. Raises InputError if none does."""
    working = tuple(truck for truck in fleet if truck.works_on(settings.day))
    when = f"on {settings.date}" if settings.date else "on a weekday"
    if not working:
        message = f"no truck works {when}. Add that to a truck's days, or choose another {Option('date')}."
        raise InputError(Problem(message, fleet[0].file))
    notes = []
    if resting := [truck.name for truck in fleet if truck not in working]:
        notes.append(f"{some_names(resting)} {'does' if len(resting) == 1 else 'do'} not work {when}.")
    unsure = [
        t.name for t in working if t.days and not settings.date and not set(t.days) >= set(WEEKDAYS[:5])
    ]
    if unsure:
        notes.append(
            f"{some_names(unsure)} may not work on this day. To settle that, give the {Option('date')}."
        )
    return replace(
        fleet, rows=working, warnings=(*fleet.warnings, *(Problem(n, fleet[0].file) for n in notes))
    )


def _with_one_stay_for_a_row(sites: Sequence[Site], settings: Settings) -> tuple[Site, ...]:
    """The sites, with the time at the stop counted once for a row that both delivers and collects.

    The pickup takes it as time to park, which is spent only if the truck comes back for it. Its windows move
    by as much, since its own service then starts after that time.
    """
    settled = list(sites)
    for index, (delivery, pickup) in enumerate(pairwise(sites), 1):
        if not pickup.is_return or (delivery.file, delivery.row) != (pickup.file, pickup.row):
            continue
        service_s = round(settings.service_min * 60) if pickup.service_s is None else pickup.service_s
        setup_s = round(settings.setup_min * 60) if pickup.setup_s is None else pickup.setup_s
        windows = tuple(
            (opens and opens + service_s, closes and closes + service_s) for opens, closes in pickup.windows
        )
        settled[index] = replace(pickup, service_s=0, setup_s=setup_s + service_s, windows=windows)
    return tuple(settled)


def _unlimited_loads(day: Day) -> Iterator[Problem]:
    """A problem for each list whose loads no capacity limits, while those of another list are limited."""
    units: dict[tuple[str | None, str], set[str]] = defaultdict(set)
    for site in day.sites:
        units[site.file, site.company].update(unit for unit, load in site.amounts.items() if load)
    limited = {unit for own in units.values() for unit in own if unit in day.limited_units}
    for (file, company), own in units.items():
        if limited and own and own.isdisjoint(limited):
            theirs, others = (column_name("load", min(each)) for each in (own, limited))
            yield Problem(
                f"{company}'s goods are given as {theirs}, and the trucks' room is counted in the others' "
                f"{others}, so a truck could be overloaded. Add a column {others}, or give the fleet a "
                f"{column_name('capacity', min(own))}.",
                file,
            )


def _with_warning(sites: SiteList, warning: Problem) -> SiteList:
    return replace(sites, warnings=(*sites.warnings, warning))


def _unpriced_warnings(day: Day) -> Iterator[Problem]:
    """The warning about trucks that have no price, where others do."""
    if day.priced and (free := [truck for truck in day.vehicle_types if not truck.priced]):
        names = some_names([truck.name for truck in free])
        yield Problem(
            f"no price is given for {names}, so driving {'it' if len(free) == 1 else 'them'} counts as "
            "free. Fill in cost_per_km, cost_per_hour or cost_per_day; write 0 if that is meant.",
            free[0].file,
            free[0].row,
        )


def _conflicts(day: Day) -> Iterator[str]:
    """A message for each setting that cannot be used with these sites and trucks."""
    settings = day.settings
    if settings.capacity is not None and not any(site.load for site in day.sites):
        yield (
            f"{Option('capacity')} is given, but no site has a load. Add a load column, or name it with "
            f"{Option('columns', {'load': 'HEADER'})}."
        )
    if settings.traffic == LEARNT and not day.speeds:
        yield (
            f"{Option('traffic', LEARNT)} needs speeds that were learnt from your drives. Calibrate first "
            f"and give the result, or choose {Option('traffic', 'usual')}."
        )
    if settings.optimize == "cost" and not day.priced:
        yield (
            f"{Option('optimize', 'cost')} needs prices. Give {Option('cost_per_km')} or "
            f"{Option('cost_per_hour')}, or fill in the fleet's."
        )
    if day.fleet and settings.algorithm not in SEARCHES:
        yield approximation_refusal(settings.algorithm, "a fleet")
    if settings.repeating and day.limited_units and any(site.has_load for site in day.sites):
        yield (
            f"{Option('repeating')} cannot be used with the fleet's capacities: goods that ride into the "
            "next lap are not counted. Leave it out, or clear them."
        )
    if day.has_windows:
        no_windows = Option("columns", {"earliest": "", "latest": "", "window": ""}, on_page="set {}")
        way_out = f"plan without the windows: {no_windows}"
        if settings.repeating:
            yield (
                f"{Option('repeating')} cannot be used with time windows, since every lap comes at "
                f"another time. Leave it out, or {way_out}"
            )
        elif settings.algorithm not in SEARCHES:
            yield f"{approximation_refusal(settings.algorithm, 'time windows')} Or {way_out}"
