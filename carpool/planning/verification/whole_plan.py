"""Runs every check on the shared routes, and on each company's routes alone."""

from collections.abc import Iterator, Sequence

from carpool.model import Day, Plan, Route, Share, Wait
from carpool.model.violation import RULES_OF_TIME
from carpool.planning.verification.bill_checks import bill_faults, price_faults
from carpool.planning.verification.coverage_checks import coverage_faults, missed_sites
from carpool.planning.verification.goods_checks import goods_faults, order_faults
from carpool.planning.verification.rule_checks import broken_rules, declared_rules, surplus_trucks
from carpool.planning.verification.time_checks import time_faults
from carpool.planning.verification.truck_checks import truck_faults


def verify(plan: Plan, *, may_break_rules: bool = False) -> None:
    """Raises AssertionError for a plan with a fault, which is Carpool's own and never the user's.

    Only given or locked routes may break rules, and then the plan must declare each.
    """
    faults = list(plan_faults(plan))
    faults += [] if may_break_rules else [f"it breaks a rule ({each})" for each in plan.violations]
    if faults:
        raise AssertionError("Carpool made a faulty plan and will not write it: " + "; ".join(faults[:5]))


def plan_faults(plan: Plan) -> Iterator[str]:
    """Each fault of the plan, in words. A rule that is broken and declared so is none."""
    day, routes = plan.day, plan.routes
    yield from order_faults(day)
    yield from coverage_faults(day, routes, plan.unserved)
    yield from missed_sites(day, day.sites, routes, plan.unserved)
    yield from _route_faults(day, routes)

    declared = declared_rules(routes)
    found = broken_rules(day, routes, declared) | surplus_trucks(day, routes, plan.settings.max_trucks)
    yield from (f"{each} is not declared" for each in sorted(found - declared, key=str))
    yield from (f"{each} is declared, and not found" for each in sorted(declared - found, key=str))

    for share in plan.companies:
        yield from (f"{share.company} alone: {fault}" for fault in _alone_faults(plan, share))
    for route in routes if plan.now_s is not None and not plan.is_over else ():
        ahead = [each for stop in route.all_stops[route.fixed_stops :] for each in stop.activities]
        if any(each.start_s < (plan.now_s or 0) for each in ahead if not isinstance(each, Wait)):
            yield f"route {route.id} does something new before the time from which it is replanned"
    yield from bill_faults(plan)
    if plan.lower_bound is not None and plan.lower_bound > plan.cost:
        yield "the lower bound is above the plan"


def _route_faults(day: Day, routes: Sequence[Route]) -> Iterator[str]:
    """The faults in the routes' goods, trucks, timelines and prices."""
    yield from goods_faults(day, routes)
    for route in routes:
        for check in (truck_faults, time_faults, price_faults):
            yield from check(day, route)


def _alone_faults(plan: Plan, share: Share) -> Iterator[str]:
    """The faults of a company's routes on its own, which may break no rule but `max_trucks`."""
    day, routes = plan.day, share.alone_routes
    if tuple(route.totals for route in routes) != share.alone_totals:
        yield "its totals are not those of its routes"
    yield from coverage_faults(day, routes, ())
    yield from _route_faults(day, routes)
    if any(route.companies != [share.company] for route in routes):
        yield "it serves another company"
    # It is compared on what the shared plan serves, which for given routes may be a delivery without its
    # pickup.
    broken = broken_rules(day, routes, set(), left_out={each.site.key for each in plan.unserved})
    if day.may_be_late:
        broken -= {each for each in declared_rules(routes) if each.rule in RULES_OF_TIME}
    if share.shortfall != "orders":
        own = [day.sites[position] for position in day.companies.get(share.company, ())]
        yield from missed_sites(day, own, routes, plan.unserved)
    # A company that cannot manage alone is priced with trucks that it does not have.
    if share.shortfall is None:
        broken |= surplus_trucks(day, routes, None)
        if any(route.truck.company not in (None, share.company) for route in routes):
            yield "it drives another company's truck"
    yield from sorted(map(str, broken))
