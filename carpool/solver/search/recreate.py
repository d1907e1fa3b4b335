"""Puts the sites that are out back where they cost least."""

import numpy as np

from carpool.solver.compiled import step
from carpool.solver.search.chance import Dice, below, shuffle, uniform
from carpool.solver.search.limits import Limits, assess
from carpool.solver.search.placing import place_by_rules, place_freely, place_pair
from carpool.solver.search.routes import OUT, Problem, Routes, close_gaps_in, members_of, unused_route

ROUTES_TRIED = 3


@step
def recreate(problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, ceiling: float) -> bool:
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
            route, members = OUT, members_of(problem, site)
            for member in members:
                route = routes.route_of[member]
                if route != OUT:
                    break
            if route != OUT:
                _place_site(problem, routes, limits, dice, site, route)
            elif not _placed_as_pair(problem, routes, limits, dice, site):
                _place_group(problem, routes, limits, dice, site)
            if tally["cost"] > ceiling:
                return False
    tally["out"] = 0
    return True


@step
def _place_site(
    problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, site: int, route: int
) -> None:
    if limits is None:
        place_freely(problem, routes, dice, site, route)
    else:
        place_by_rules(problem, routes, limits, dice, site, route)


@step
def _placed_as_pair(problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, site: int) -> bool:
    """Under rules, the best place for a pickup often leaves none for its delivery."""
    if limits is not None:
        members = members_of(problem, site)
        for index in range(2 if len(members) == 2 else 0):
            pickup = members[index]
            if problem.later_from[pickup + 1] > problem.later_from[pickup]:
                place_pair(problem, routes, limits, dice, pickup, members[1 - index], unused_route(routes))
                return True
    return False


@step
def _place_group(problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, site: int) -> None:
    """Tries the site's whole group on a few routes, and keeps the cheapest."""
    tried = routes.scratch
    count = _choose_routes(problem, routes, dice, site)
    best, least = tried[below(dice, count)], np.inf
    trusting_chance = count == 1 or uniform(dice) < 0.2
    if limits is not None:
        # A route drawn by chance would mostly break a rule.
        trusting_chance = count == 1
    # Each trial replays the same random numbers, so the winner can be repeated exactly.
    seed = dice[0]
    for index in range(0 if trusting_chance else count):
        dice[0] = seed
        before = routes.tally[0]["cost"]
        _fill(problem, routes, limits, dice, site, tried[index], before + least)
        if routes.tally[0]["cost"] - before < least:
            best, least = tried[index], routes.tally[0]["cost"] - before
        for member in members_of(problem, site):
            routes.route_of[member] = OUT
        close_gaps_in(problem, routes, tried[index])
        if limits is not None:
            assess(problem, routes, limits, tried[index])
        routes.tally[0]["cost"] = before
    dice[0] = seed
    _fill(problem, routes, limits, dice, site, best, np.inf)


@step
def _choose_routes(problem: Problem, routes: Routes, dice: Dice, site: int) -> int:
    """Lists in `scratch` the routes that pass near the site, and a new one or, with none left, any other."""
    tried, count = routes.scratch, 0
    for other in problem.near[site]:
        route = routes.route_of[other]
        for index in range(count):
            if tried[index] == route:
                route = OUT
        if route != OUT and count < ROUTES_TRIED:
            tried[count] = route
            count += 1
    spare = unused_route(routes)
    tried[count] = below(dice, len(routes.length)) if spare == OUT else spare
    return count + 1


@step
def _fill(
    problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, site: int, route: int, ceiling: float
) -> None:
    members, sites = members_of(problem, site), routes.scratch[ROUTES_TRIED + 1 :]
    for index in range(len(members)):
        sites[index] = members[index]
    shuffle(dice, sites, len(members))
    for member in sites[: len(members)]:
        if routes.tally[0]["cost"] <= ceiling:
            _place_site(problem, routes, limits, dice, member, route)
