"""The operating rules as the search sees them: a breach costs a price, which rises while one lasts.

Steps that take `limits` are compiled twice. With None, all that concerns rules is left out.
"""

from typing import NamedTuple

import numpy as np

from carpool.solver.compiled import step
from carpool.solver.instance import Instance
from carpool.solver.search.routes import OUT, Floats, Ints, Problem, Routes, flat_lists
from carpool.solver.search.stretches import NO_STRETCH, Stretch, joined, time_breach
from carpool.solver.trips import breach_units


class Limits(NamedTuple):
    """Times and loads are in their own units; a breach is in `time_unit`s plus `load_unit`s."""

    times: Floats
    # By site, the stretch of that site alone.
    visits: Floats
    max_duration: float
    capacity: float
    time_unit: float
    load_unit: float
    # By site: the other ends of its loads, and each load; negative where it is delivered.
    partners_from: Ints
    partners: Ints
    amounts: Floats
    # The rest is one run's own. By site: the route up to it, the route from it, and the load on leaving it.
    heads: Floats
    tails: Floats
    load: Floats
    # By route.
    breach: Floats
    peak: Floats
    # By place in a route.
    peaks_with: Floats
    spare: Floats


def limits_of(instance: Instance) -> Limits | None:
    rules, size = instance.rules, instance.size
    if rules is None:
        return None
    pickups, deliveries = rules.flows.T
    owners = np.r_[pickups, deliveries]
    partners_from, order = flat_lists(size, owners, np.arange(len(owners)))
    routes = len(instance.groups) + 1
    return Limits(
        np.ascontiguousarray(rules.times, np.float64),
        np.column_stack([rules.service, np.zeros(len(rules.service)), rules.windows]),
        float(rules.max_duration),
        float(rules.capacity),
        *breach_units(rules),
        partners_from,
        np.r_[deliveries, pickups].astype(np.int32)[order],
        np.r_[rules.loads, -rules.loads].astype(np.float64)[order],
        heads=np.zeros((size, 4)),
        tails=np.zeros((size, 4)),
        load=np.zeros(size),
        breach=np.zeros(routes),
        peak=np.zeros(routes),
        peaks_with=np.zeros(size + 1),
        spare=np.zeros(size + 1),
    )


@step
def stretch_at(table: Floats, site: int) -> Stretch:
    return table[site, 0], table[site, 1], table[site, 2], table[site, 3]


@step
def then_visit(limits: Limits, stretch: Stretch, last: int, site: int) -> Stretch:
    """The stretch, which ends at `last` or is empty if that is OUT, and then the site."""
    return joined(stretch, 0.0 if last == OUT else limits.times[last, site], stretch_at(limits.visits, site))


@step
def head_before(problem: Problem, limits: Limits, stops: Ints, place: int) -> tuple[Stretch, int]:
    """The route before a place, and where that ends."""
    if place:
        return stretch_at(limits.heads, stops[place - 1]), stops[place - 1] + 0
    return NO_STRETCH if problem.depot == OUT else stretch_at(limits.visits, problem.depot), problem.depot


@step
def breach_ending(
    problem: Problem,
    limits: Limits,
    stops: Ints,
    place: int,
    head: Stretch,
    first: int,
    last: int,
    peak: float,
) -> float:
    """Of the trip that drives `head`, from `first` to `last`, and then the stops from a place on."""
    if place < len(stops):
        head = joined(head, limits.times[last, stops[place]], stretch_at(limits.tails, stops[place]))
        last = stops[len(stops) - 1]
    elif problem.depot != OUT:
        head = then_visit(limits, head, last, problem.depot)
    closing = limits.times[last, first] if problem.depot == OUT else 0.0
    return breach_of(limits, head, closing, peak)


@step
def breach_of(limits: Limits, stretch: Stretch, closing: float, peak: float) -> float:
    late = time_breach(stretch, closing, limits.max_duration) / limits.time_unit
    breach = late + max(peak - limits.capacity, 0.0) / limits.load_unit
    return breach if breach > 1e-9 else 0.0


@step
def assess(problem: Problem, routes: Routes, limits: Limits, route: int) -> None:
    """Call after changing a route. A load counts only while both its ends are on the route."""
    stops = routes.stops[route, : routes.length[route]]
    head, last = head_before(problem, limits, stops, 0)
    load = peak = 0.0
    for site in stops:
        head, last = then_visit(limits, head, last, site), site + 0
        for slot in range(limits.partners_from[site], limits.partners_from[site + 1]):
            if routes.route_of[limits.partners[slot]] == route:
                load += limits.amounts[slot]
        limits.load[site], peak = load, max(peak, load)
        limits.heads[site, 0], limits.heads[site, 1], limits.heads[site, 2], limits.heads[site, 3] = head
    tail, following = head_before(problem, limits, stops, 0)
    for place in range(len(stops) - 1, -1, -1):
        site = stops[place]
        drive = 0.0 if following == OUT else limits.times[site, following]
        tail, following = joined(stretch_at(limits.visits, site), drive, tail), site + 0
        limits.tails[site, 0], limits.tails[site, 1], limits.tails[site, 2], limits.tails[site, 3] = tail
    breach = (
        breach_ending(problem, limits, stops, len(stops), head, stops[0], last, peak) if len(stops) else 0.0
    )
    routes.tally[0]["cost"] += routes.tally[0]["price"] * (breach - limits.breach[route])
    limits.breach[route], limits.peak[route] = breach, peak


@step
def assess_changed(problem: Problem, routes: Routes, limits: Limits, count: int) -> None:
    for index in range(count):
        assess(problem, routes, limits, routes.changed[index])


@step
def total_breach(limits: Limits) -> float:
    total = 0.0
    for breach in limits.breach:
        total += breach
    return total
