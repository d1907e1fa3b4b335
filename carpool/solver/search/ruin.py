"""Ways to take part of a plan apart. What stays keeps every group on one route, and in order."""

from carpool.solver.compiled import step
from carpool.solver.search.chance import Dice, below, uniform
from carpool.solver.search.routes import (
    OUT,
    Problem,
    Routes,
    members_of,
    renumber,
    route_cost,
    save,
    take_out,
    unused_route,
)

MOST_REMOVED = 24
LONGEST_STRING = 10


@step
def remove_strings(problem: Problem, routes: Routes, dice: Dice, seed: int, most: int) -> None:
    """Runs of consecutive stops that pass near the seed (after Christiaens and Vanden Berghe, 2020)."""
    wanted = 2 + below(dice, most - 1)
    for rank in range(-1, problem.near.shape[1]):
        site = seed if rank < 0 else problem.near[seed, rank]
        route = routes.route_of[site]
        if route == OUT:
            continue
        length = routes.length[route]
        count = 1 + below(dice, min(length, LONGEST_STRING))
        start = routes.position[site] - below(dice, count) + length
        for place in range(start, start + count):
            take_out(routes, routes.stops[route, place % length])
        if routes.tally[0]["out"] >= wanted:
            return


@step
def remove_groups(problem: Problem, routes: Routes, dice: Dice, seed: int) -> None:
    """The seed's group and some near it, whole, so that they can change routes."""
    wanted = 1 + below(dice, MOST_REMOVED)
    for rank in range(-1, problem.near.shape[1]):
        for member in members_of(problem, seed if rank < 0 else problem.near[seed, rank]):
            take_out(routes, member)
        if routes.tally[0]["out"] >= wanted:
            return


@step
def remove_other_halves(problem: Problem, routes: Routes) -> None:
    """Of the two-site groups with a site out, so that they can change routes."""
    for index in range(routes.tally[0]["out"]):
        members = members_of(problem, routes.out[index])
        if len(members) == 2:
            take_out(routes, members[0])
            take_out(routes, members[1])


@step
def remove_out_of_order(problem: Problem, routes: Routes, route: int, pickups: bool) -> None:
    """Of every pair in the wrong order, the site that should come first, or else the other."""
    for place in range(routes.length[route]):
        site = routes.stops[route, place]
        for slot in range(problem.later_from[site], problem.later_from[site + 1]):
            later = problem.later[slot]
            if routes.route_of[site] == route == routes.route_of[later] and routes.position[later] < place:
                take_out(routes, site if pickups else later)


@step
def restart_at(problem: Problem, routes: Routes, dice: Dice, seed: int) -> None:
    """Starts the seed's route at the seed, at times the other way round."""
    route = routes.route_of[seed]
    save(routes, route)
    before = route_cost(problem, routes, route)
    length, direction = routes.length[route], -1 if uniform(dice) < 0.3 else 1
    for offset in range(length):
        routes.stops[route, offset] = routes.saved_stops[
            route, (routes.position[seed] + direction * offset) % length
        ]
    renumber(routes, route)
    routes.tally[0]["cost"] += route_cost(problem, routes, route) - before
    remove_out_of_order(problem, routes, route, below(dice, 2) == 0)


@step
def merge_routes(problem: Problem, routes: Routes, dice: Dice, host: int, guest: int) -> None:
    """Splices the guest's route into the host's, right after the host."""
    route, other = routes.route_of[host], routes.route_of[guest]
    save(routes, route)
    save(routes, other)
    before = route_cost(problem, routes, route) + route_cost(problem, routes, other)
    added, cut = routes.length[other], routes.position[host] + 1
    start = routes.position[guest] if below(dice, 2) else 0
    direction = -1 if uniform(dice) < 0.3 else 1
    for place in range(cut, routes.length[route]):
        routes.stops[route, place + added] = routes.saved_stops[route, place]
    for offset in range(added):
        routes.stops[route, cut + offset] = routes.stops[other, (start + direction * offset) % added]
    routes.length[route] += added
    routes.length[other] = 0
    renumber(routes, route)
    routes.tally[0]["cost"] += route_cost(problem, routes, route) - before
    remove_out_of_order(problem, routes, route, below(dice, 2) == 0)


@step
def split_route(problem: Problem, routes: Routes, one: int, other: int) -> None:
    """Makes the stretch between two sites a route. A group on both sides goes where most of it is."""
    route, new = routes.route_of[one], unused_route(routes)
    if new == OUT:
        return
    first = min(routes.position[one], routes.position[other])
    count = abs(routes.position[one] - routes.position[other])
    save(routes, route)
    save(routes, new)
    before = route_cost(problem, routes, route)
    for offset in range(count):
        routes.stops[new, offset] = routes.stops[route, first + offset]
    for place in range(first + count, routes.length[route]):
        routes.stops[route, place - count] = routes.stops[route, place]
    routes.length[route] -= count
    routes.length[new] = count
    renumber(routes, route)
    renumber(routes, new)
    routes.tally[0]["cost"] += route_cost(problem, routes, route) + route_cost(problem, routes, new) - before
    for group in range(len(problem.members_from) - 1):
        members = problem.members[problem.members_from[group] : problem.members_from[group + 1]]
        moved = 0
        for site in members:
            moved += routes.route_of[site] == new
        if 0 < moved < len(members):
            minority = new if 2 * moved <= len(members) else route
            for site in members:
                if routes.route_of[site] == minority:
                    take_out(routes, site)
