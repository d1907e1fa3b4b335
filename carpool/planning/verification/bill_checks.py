"""Each route has its truck's price, and the shares and payments add up to the routes."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from carpool.model import Day, Plan, Route, Settings


def price_faults(day: Day, route: Route) -> Iterator[str]:
    """A fault if a route's cost is not what its truck's prices come to."""
    cents = _cents(route, day.settings)
    # A route may be rounded either way, so that the plan's total is rounded once.
    if abs((route.cost_cents or 0) - cents) > 1 + 1e-12 * cents:
        yield f"route {route.id} has the wrong price"


def bill_faults(plan: Plan) -> Iterator[str]:
    """The faults in the bill: shares or splits that do not add up, and wrong costs of own trucks or alone."""
    if sum(share.share_m for share in plan.companies) != plan.distance_m:
        yield "the shares do not add up to the plan"
    total = sum(route.cost_cents or 0 for route in plan.routes)
    if sum(share.share_cents or 0 for share in plan.companies) != total:
        yield "the shares of the cost do not add up to the plan"
    for split in plan.fairness.splits if plan.fairness else ():
        if sum(split.metres) != plan.distance_m or sum(split.cents or ()) != total:
            yield f"the {split.method} split does not add up to the plan"
    owned: Counter[str | None] = Counter()
    for route in plan.routes:
        owned[route.truck.company] += route.cost_cents or 0
    for share in plan.companies:
        if share.own_trucks_cents != owned[share.company]:
            yield f"{share.company} does not pay its share less what its own trucks cost"
        alone = sum(_cents(route, plan.settings) for route in share.alone_routes)
        if abs((share.alone_cents or 0) - alone) > max(1, len(share.alone_routes)) + 1e-12 * alone:
            yield f"{share.company} has the wrong price for driving alone"


def _cents(route: Route, settings: Settings) -> float:
    """What a route costs, before rounding."""
    truck = route.truck
    per_km = settings.cost_per_km if truck.cost_per_km is None else truck.cost_per_km
    per_hour = settings.cost_per_hour if truck.cost_per_hour is None else truck.cost_per_hour
    hours = max(route.duration_s / 3600, truck.min_hours or 0)
    usual = hours if truck.overtime_after_hours is None else min(hours, truck.overtime_after_hours)
    driven = (per_km or 0) * route.distance_m / 1000 + (per_hour or 0) * usual
    driven += (truck.cost_per_overtime_hour or 0) * (hours - usual)
    return 100 * (
        (truck.cost_per_day or 0) * (not truck.paid_anyway)
        + driven
        + (truck.cost_per_stop or 0) * _doors(route)
    )


def _doors(route: Route) -> int:
    """The number of runs of stops at one kerb, not counting bases.

    In a loop, the last run and the first count as one if they are at the same kerb.
    """
    runs = [key for key, _ in groupby(stop.kind != "base" and stop.kerb.position for stop in route.stops)]
    loops = not route.start and route.end.kind != "base" and route.truck.returns
    return len(list(filter(None, runs))) - (loops and len(runs) > 1 and bool(runs[0]) and runs[0] == runs[-1])
