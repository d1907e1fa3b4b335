"""The revision of a day that is under way, from the new lists to the notes on what has changed."""

from collections.abc import Callable
from dataclasses import replace

from carpool.errors import InputError, Problem
from carpool.model import Day, GivenRoute, Plan, Settings, Site, Speeds
from carpool.planning.problem.data import ProblemData
from carpool.planning.revision.resolving import RouteResolver
from carpool.planning.revision.revising import Reviser, Revision
from carpool.planning.running.past import Past
from carpool.planning.running.replanning import Replanner
from carpool.planning.solving.coalition_problem import cost_without_time
from carpool.planning.solving.shared import SearchResult
from carpool.sites import CheckedLists, Fleet, settle_day
from carpool.sites.day.earlier_ids import with_earlier_ids
from carpool.solver import Clock, Solution
from carpool.spelling import Option


def day_to_plan(
    lists: CheckedLists, settings: Settings, revision: Revision | None, speeds: Speeds | None
) -> Day:
    """The day that the lists describe. If it is under way, it also has the sites and trucks of its past."""
    earlier = (revision.earlier or ()) if revision else ()
    if not (revision and revision.so_far):
        return settle_day(lists.sites, settings, lists.fleet, earlier, speeds)
    listed = with_earlier_ids(lists.sites, earlier)
    past = _past(revision, listed.sites)
    sites, withdrawn, warnings = past.sites_of_the_day()
    _require_balanced(past, listed.sites)
    whole = replace(listed, sites=tuple(sites), warnings=(*listed.warnings, *warnings))
    before = past.previous.settings
    settings = replace(settings, date=settings.date or before.date)
    if not past.previous.fleet:
        # These two decide which pickups are warehouses, and goods that are loaded cannot come from elsewhere.
        settings = replace(settings, keep_together=before.keep_together, allow_unserved=before.allow_unserved)
    day = settle_day(whole, settings, _with_trucks_out(lists.fleet, past), (), speeds)
    for truck in past.out:
        own = next(each for each in day.vehicle_types if each.name == truck.route.truck.name)
        old = truck.route.truck
        if (own.base, own.end, own.returns) != (old.base, old.end, old.returns):
            raise InputError(
                f"Truck {truck.route.id} has set out, and now has another base or end. "
                f"Give the {Option('depot')} and the fleet's bases as they were."
            )
    # A warehouse that has lost its last order would otherwise be read as a pickup of its own.
    stores = {stop.site.key for truck in past.out for stop in truck.fixed if stop.kind == "warehouse"}
    withdrawn |= stores & {order.site.key for order in day.orders if order.store}
    return replace(day, withdrawn=frozenset(withdrawn))


def _past(revision: Revision, listed: tuple[Site, ...]) -> Past:
    assert revision.previous and revision.so_far
    revision.require_known_locks()
    return Past(revision.previous, revision.so_far, listed, {int(label) for label in revision.locked})


def _require_balanced(past: Past, listed: tuple[Site, ...]) -> None:
    """Raises InputError for a pickup that has been made, and whose row now has more goods."""
    made = {stop.site.key: stop.site for truck in past.out for stop in truck.fixed if stop.kind == "site"}
    for site in listed:
        old = made.get(site.key, site)
        if old.role == "pickup" and any(
            load > old.amounts.get(unit, 0) for unit, load in site.amounts.items()
        ):
            message = (
                f"a truck has been to {site.label}, or is on its way, and its load has grown since. "
                "Put the load back, and add the further goods as a pickup with another id and shipment."
            )
            raise InputError(Problem(message, site.file, site.row))


def _with_trucks_out(fleet: Fleet | None, past: Past) -> Fleet | None:
    """The fleet with every truck that has set out, even one that its list no longer has."""
    if fleet is None and past.previous.fleet:
        raise InputError(f"The earlier plan has a fleet. Give it again with {Option('fleet')}.")
    if fleet is not None and past.out and not past.previous.fleet:
        raise InputError(f"The trucks that have set out are of no fleet. Leave {Option('fleet')} out.")
    if fleet is None:
        return None
    rows = {truck.name: truck for truck in fleet}
    for old in dict.fromkeys(truck.route.truck for truck in past.out):
        needed = sum(truck.route.truck == old for truck in past.out)
        row = rows.get(old.name, replace(old, count=0))
        rows[old.name] = replace(row, count=max(row.count, min(needed, old.count)))
    return replace(fleet, rows=tuple(rows.values()))


class RunningReviser(Reviser):
    """Carries out a revision from a moment of the day on. Whatever has happened, it gives a plan."""

    def __init__(self, revision: Revision, data: ProblemData) -> None:
        super().__init__(replace(revision, locked=frozenset()), data)
        listed = tuple(site for site in data.day.sites if site.key not in data.day.withdrawn)
        self._past = _past(revision, listed)
        self._replanner = Replanner(data, self._past)

    def revised(self, clock: Clock, tick: Callable[[], None]) -> SearchResult:
        """The whole day's routes, and trips like them for the companies' searches to start from."""
        routes, left_out = self._replanner.replanned(clock, tick)
        trips = RouteResolver(self._data).trips(list(map(GivenRoute.of, routes)), exact=set())
        shared = Solution(
            cycles=[],
            trips=list(trips.values()),
            cost=cost_without_time(self._instance, trips.values()),
            left_out=tuple(left_out),
            notes=tuple(self._past.warnings),
        )
        unserved = list(filter(None, left_out.values()))
        return SearchResult(shared, ids=list(trips), reason="", under_way=(routes, unserved))

    def with_changes(self, plan: Plan) -> Plan:
        """The plan with its differences from the earlier routes, and the moment from which it was made."""
        past = self._past
        now_s = (
            max((route.end_s or 0 for route in plan.routes), default=0) if past.now_s is None else past.now_s
        )
        made = replace(
            plan, now_s=now_s, is_over=past.now_s is None, out_of_service=tuple(past.out_of_service)
        )
        return super().with_changes(made)
