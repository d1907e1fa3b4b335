"""Finds the cheapest place for a site, or for a pickup and its delivery, and puts it there."""

import numpy as np

from carpool.solver.compiled import inlined, step
from carpool.solver.search.chance import Dice, below, uniform
from carpool.solver.search.limits import Limits, assess, breach_ending, breach_of, head_before, then_visit
from carpool.solver.search.routes import OUT, Ints, Problem, Routes, around, detour, insert

# The chance of overlooking a place, which keeps greedy insertion from repeating itself.
BLINK = 0.02
NEIGHBOURS_TRIED = 12
# A stretch this short is searched whole.
SHORT = 24


@step
def allowed_places(problem: Problem, routes: Routes, site: int, route: int) -> tuple[int, int]:
    """The first and last place at which the site keeps its order with the sites that are in."""
    first, last = 0, int(routes.length[route])
    for slot in range(problem.earlier_from[site], problem.earlier_from[site + 1]):
        if routes.route_of[problem.earlier[slot]] == route:
            first = max(first, routes.position[problem.earlier[slot]] + 1)
    for slot in range(problem.later_from[site], problem.later_from[site + 1]):
        if routes.route_of[problem.later[slot]] == route:
            last = min(last, routes.position[problem.later[slot]])
    return first, last


@step
def detour_at(problem: Problem, stops: Ints, site: int, place: int) -> float:
    before, after = around(problem, stops, place, place)
    return 0.0 if before == OUT else detour(problem.weights, before, site, after)


@step
def place_freely(problem: Problem, routes: Routes, dice: Dice, site: int, route: int) -> None:
    """With no rules, a good place is next to a near site."""
    stops = routes.stops[route, : routes.length[route]]
    first, last = allowed_places(problem, routes, site, route)
    # The route's two ends are one gap, and either may be the better start.
    best = first if below(dice, 2) else last
    least = detour_at(problem, stops, site, best)
    found = 0
    if last - first > SHORT:
        for other in problem.near[site]:
            if routes.route_of[other] == route and first - 1 <= routes.position[other] <= last:
                for place in range(
                    max(first, routes.position[other]), min(last, routes.position[other] + 1) + 1
                ):
                    cost = detour_at(problem, stops, site, place)
                    if cost < least and uniform(dice) > BLINK:
                        best, least = place, cost
                found += 1
                if found == NEIGHBOURS_TRIED:
                    break
    if found < NEIGHBOURS_TRIED // 3:
        for place in range(first, last + 1):
            cost = detour_at(problem, stops, site, place)
            if cost < least and uniform(dice) > BLINK:
                best, least = place, cost
    insert(routes, site, route, best, least)


@step
def place_by_rules(
    problem: Problem, routes: Routes, limits: Limits, dice: Dice, site: int, route: int
) -> float:
    """Returns the change in cost that was foreseen."""
    stops = routes.stops[route, : routes.length[route]]
    first, last = allowed_places(problem, routes, site, route)
    _find_peaks(routes, limits, site, route)
    best, least = first, np.inf
    for place in range(first, last + 1):
        cost = detour_at(problem, stops, site, place)
        if cost < least and (place == first or uniform(dice) > BLINK):
            head, previous = head_before(problem, limits, stops, place)
            head = then_visit(limits, head, previous, site)
            start = stops[0] if place else site
            breach = breach_ending(problem, limits, stops, place, head, start, site, limits.peaks_with[place])
            cost += routes.tally[0]["price"] * (breach - limits.breach[route])
            if cost < least:
                best, least = place, cost
    insert(routes, site, route, best, detour_at(problem, stops, site, best))
    assess(problem, routes, limits, route)
    return least


@step
def _find_peaks(routes: Routes, limits: Limits, site: int, route: int) -> None:
    """Fills `peaks_with`: the route's greatest load with the site at each of its allowed places."""
    stops, length, change = routes.stops[route], routes.length[route], limits.spare
    for place in range(length + 1):
        change[place] = 0.0
    for slot in range(limits.partners_from[site], limits.partners_from[site + 1]):
        if routes.route_of[limits.partners[slot]] == route:
            change[routes.position[limits.partners[slot]]] += limits.amounts[slot]
    # Backwards for the loads that the site sends on, then forwards for those that it receives.
    sent = peak = 0.0
    for place in range(length, -1, -1):
        sent += max(change[place], 0.0)
        peak = max(peak, sent + (limits.load[stops[place - 1]] if place else 0.0))
        limits.peaks_with[place] = peak
    received = peak = 0.0
    for place in range(1, length + 1):
        received += max(-change[place - 1], 0.0)
        peak = max(peak, received + limits.load[stops[place - 1]])
        limits.peaks_with[place] = max(limits.peaks_with[place], peak)


@step
def place_pair(
    problem: Problem, routes: Routes, limits: Limits, dice: Dice, pickup: int, delivery: int, spare: int
) -> float:
    """Tries every two places of every route, and the `spare` route. Returns the change in cost foreseen."""
    best, least = (OUT, 0, 0), np.inf
    for turn in range(-1, len(routes.length)):
        route = spare if turn < 0 else turn
        if route != OUT and (turn < 0 or routes.length[route]):
            cost, first, second = _best_places(problem, routes, limits, dice, pickup, delivery, route, least)
            if cost < least:
                best, least = (route, first, second), cost
    route, first, second = best
    for site, place in ((delivery, second), (pickup, first)):
        insert(
            routes,
            site,
            route,
            place,
            detour_at(problem, routes.stops[route, : routes.length[route]], site, place),
        )
    assess(problem, routes, limits, route)
    return least


@inlined
def _best_places(
    problem: Problem,
    routes: Routes,
    limits: Limits,
    dice: Dice,
    pickup: int,
    delivery: int,
    route: int,
    least: float,
) -> tuple[float, int, int]:
    """The pair's cost and places on the route, if that is below `least`."""
    w, stops = problem.weights, routes.stops[route, : routes.length[route]]
    price, breach = routes.tally[0]["price"], limits.breach[route]
    amount = 0.0
    for slot in range(limits.partners_from[pickup], limits.partners_from[pickup + 1]):
        amount += limits.amounts[slot]
    best = 0, 0
    for first in range(len(stops) + 1):
        to_pickup = detour_at(problem, stops, pickup, first)
        if to_pickup >= least:
            continue
        head, last = head_before(problem, limits, stops, first)
        # Once the truck is too late for the pickup, it is at every later place.
        late = head[2] + head[0] - head[1] - limits.visits[pickup, 3]
        if price * (late / limits.time_unit - breach) >= least:
            break
        head, last = then_visit(limits, head, last, pickup), pickup
        start = stops[0] if first else pickup
        peak = max(limits.peak[route], amount + (limits.load[stops[first - 1]] if first else 0.0))
        for second in range(first, len(stops) + 1):
            if to_pickup + price * (breach_of(limits, head, 0.0, peak) - breach) >= least:
                break
            after = around(problem, stops, second, second)[1]
            if second == len(stops) and first == 0 and problem.depot == OUT:
                after = pickup
            cost = to_pickup + detour(w, last, delivery, after)
            if cost < least and (least == np.inf or uniform(dice) > BLINK):
                whole = then_visit(limits, head, last, delivery)
                cost += price * (
                    breach_ending(problem, limits, stops, second, whole, start, delivery, peak) - breach
                )
                if cost < least:
                    best, least = (first, second), cost
            if second < len(stops):
                head, last = then_visit(limits, head, last, stops[second]), stops[second] + 0
                peak = max(peak, amount + limits.load[last])
    return least, best[0], best[1]
