"""Puts the sites that are out back where they cost least."""

import numpy as np

from carpool.solver.compiled import step
from carpool.solver.search.chance import Dice, below, shuffle, uniform
from carpool.solver.search.routes import OUT, Problem, Routes, close_gaps_in, detour, insert, unused_route

# The chance of overlooking a place, which keeps greedy insertion from repeating itself.
BLINK = 0.02
NEIGHBOURS_TRIED = 12
# A stretch this short is searched whole.
SHORT = 24
ROUTES_TRIED = 3


@step
def recreate(problem: Problem, routes: Routes, dice: Dice, ceiling: float) -> bool:
    """Gives up, with sites still out, as soon as the cost passes the ceiling."""
    tally = routes.tally[0]
    shuffle(dice, routes.out, tally["out"])
    # Sites that others must follow go in first, last or in their turn.
    leaders = below(dice, 3)
    for sweep in range(2):
        for index in range(tally["out"]):
            site = routes.out[index]
            leads = problem.later_from[site + 1] > problem.later_from[site]
            if routes.route_of[site] != OUT or (sweep == 0 and leaders == leads):
                continue
            route = _route_of_group(problem, routes, problem.group_of[site])
            if route == OUT:
                _place_group(problem, routes, dice, site)
            else:
                _place_site(problem, routes, dice, site, route)
            if tally["cost"] > ceiling:
                return False
    tally["out"] = 0
    return True


@step
def _route_of_group(problem: Problem, routes: Routes, group: int) -> int:
    for slot in range(problem.members_from[group], problem.members_from[group + 1]):
        if routes.route_of[problem.members[slot]] != OUT:
            return routes.route_of[problem.members[slot]]
    return OUT


@step
def _place_group(problem: Problem, routes: Routes, dice: Dice, site: int) -> None:
    """Tries the site's whole group alone and on the routes that pass near it, and keeps the cheapest."""
    group = problem.group_of[site]
    tried = routes.scratch
    count = 0
    for other in problem.near[site]:
        route = routes.route_of[other]
        for index in range(count):
            if tried[index] == route:
                route = OUT
        if route != OUT and count < ROUTES_TRIED:
            tried[count] = route
            count += 1
    tried[count] = unused_route(routes)
    best, least = tried[below(dice, count + 1)], np.inf
    # Each trial replays the same random numbers, so the winner can be repeated exactly.
    trusting_chance = count == 0 or uniform(dice) < 0.2
    seed = dice[0]
    for index in range(0 if trusting_chance else count + 1):
        dice[0] = seed
        before = routes.tally[0]["cost"]
        _fill(problem, routes, dice, group, tried[index], before + least)
        if routes.tally[0]["cost"] - before < least:
            best, least = tried[index], routes.tally[0]["cost"] - before
        for slot in range(problem.members_from[group], problem.members_from[group + 1]):
            routes.route_of[problem.members[slot]] = OUT
        close_gaps_in(problem, routes, tried[index])
        routes.tally[0]["cost"] = before
    dice[0] = seed
    _fill(problem, routes, dice, group, best, np.inf)


@step
def _fill(problem: Problem, routes: Routes, dice: Dice, group: int, route: int, ceiling: float) -> None:
    first = problem.members_from[group]
    size = problem.members_from[group + 1] - first
    sites = routes.scratch[ROUTES_TRIED + 1 :]
    for index in range(size):
        sites[index] = problem.members[first + index]
    shuffle(dice, sites, size)
    for site in sites[:size]:
        if routes.tally[0]["cost"] <= ceiling:
            _place_site(problem, routes, dice, site, route)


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
def _place_site(problem: Problem, routes: Routes, dice: Dice, site: int, route: int) -> None:
    stops, length = routes.stops[route], routes.length[route]
    if length == 0:
        insert(routes, site, route, 0, 0.0)
        return
    first, last = allowed_places(problem, routes, site, route)
    # The route's two ends are one gap, and either may be the better start.
    best = first if below(dice, 2) else last
    least = _cost_at(problem, stops, length, site, best)
    found = 0
    if last - first > SHORT:
        for other in problem.near[site]:
            if routes.route_of[other] == route and first - 1 <= routes.position[other] <= last:
                for place in range(
                    max(first, routes.position[other]), min(last, routes.position[other] + 1) + 1
                ):
                    cost = _cost_at(problem, stops, length, site, place)
                    if cost < least and uniform(dice) > BLINK:
                        best, least = place, cost
                found += 1
                if found == NEIGHBOURS_TRIED:
                    break
    if found < NEIGHBOURS_TRIED // 3:
        for place in range(first, last + 1):
            cost = _cost_at(problem, stops, length, site, place)
            if cost < least and uniform(dice) > BLINK:
                best, least = place, cost
    insert(routes, site, route, best, least)


@step
def _cost_at(problem: Problem, stops: np.ndarray, length: int, site: int, place: int) -> float:
    before = stops[place - 1 if place else length - 1]
    return detour(problem.weights, before, site, stops[place if place < length else 0])
