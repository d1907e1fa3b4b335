"""The search's view of an instance, and its routes: arrays of stops that can be changed and restored."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import inlined, step
from carpool.solver.instance import Cycles, Instance
from carpool.solver.neighbours import nearest

NEIGHBOURS = 40
OUT = -1
Ints = NDArray[np.int32]
Floats = NDArray[np.float64]


class Problem(NamedTuple):
    """Lists of lists are flat: list i of `members` runs from `members_from[i]` to `members_from[i + 1]`."""

    weights: Floats
    # OUT if there is none.
    depot: int
    near: Ints
    group_of: Ints
    members_from: Ints
    members: Ints
    earlier_from: Ints
    earlier: Ints
    later_from: Ints
    later: Ints


# One record holds the counters, since a tuple's fields cannot be assigned to.
# `cost` includes the breach of the rules, at `price`; `best_cost` does not.
TALLY = np.dtype(
    [(name, "f8") for name in ("cost", "saved_cost", "price", "best_breach", "best_cost")]
    + [("changed", "i8"), ("out", "i8")]
)


class Routes(NamedTuple):
    """A row of stops per possible route, in driving order from its start."""

    stops: Ints
    length: Ints
    route_of: Ints
    position: Ints
    # By site: the cost from the route's start to it, and of driving that stretch backwards.
    forward: Floats
    backward: Floats
    # The routes changed since the last commit, as they were then; a length of OUT means unchanged.
    changed: Ints
    saved_stops: Ints
    saved_length: Ints
    # Sites taken out and waiting to be put back.
    out: Ints
    scratch: Ints
    best_route_of: Ints
    best_position: Ints
    tally: NDArray[np.void]


def problem_of(instance: Instance) -> Problem:
    sites = np.arange(instance.size)
    first, second = instance.precedences.T
    return Problem(
        np.ascontiguousarray(instance.weights),
        instance.size if instance.has_depot else OUT,
        nearest(
            instance.weights[: instance.size, : instance.size], NEIGHBOURS, either_way=not instance.symmetric
        ),
        instance.group_of,
        *flat_lists(len(instance.groups), instance.group_of, sites),
        *flat_lists(instance.size, second, first),
        *flat_lists(instance.size, first, second),
    )


def regrouped(problem: Problem, clusters: Cycles) -> Problem:
    """The problem with each cluster, a union of groups, as one group. No clusters leave it as it is."""
    if not clusters:
        return problem
    group_of = np.empty_like(problem.group_of)
    for index, cluster in enumerate(clusters):
        group_of[cluster] = index
    members_from, members = flat_lists(len(clusters), group_of, np.arange(len(group_of)))
    return problem._replace(group_of=group_of, members_from=members_from, members=members)


def flat_lists(count: int, owners: Ints, items: NDArray[np.integer]) -> tuple[Ints, Ints]:
    starts = np.r_[0, np.bincount(owners, minlength=count).cumsum()]
    return starts.astype(np.int32), items[np.argsort(owners, kind="stable")].astype(np.int32)


def empty_routes(instance: Instance) -> Routes:
    """With every site out. The spare route lets a group be tried alone whatever the others do."""
    size, most = instance.size, len(instance.groups) + 1
    if instance.rules and instance.rules.max_routes:
        most = min(most, instance.rules.max_routes)
    return Routes(
        stops=np.zeros((most, size), np.int32),
        length=np.zeros(most, np.int32),
        route_of=np.full(size, OUT, np.int32),
        position=np.zeros(size, np.int32),
        forward=np.zeros(size),
        backward=np.zeros(size),
        changed=np.zeros(most, np.int32),
        saved_stops=np.zeros((most, size), np.int32),
        saved_length=np.full(most, OUT, np.int32),
        out=np.zeros(size, np.int32),
        scratch=np.zeros(size + NEIGHBOURS, np.int32),
        best_route_of=np.zeros(size, np.int32),
        best_position=np.zeros(size, np.int32),
        tally=np.array([(0, 0, 0, np.inf, np.inf, 0, 0)], TALLY),
    )


@step
def save(routes: Routes, route: int) -> None:
    """Call before changing a route."""
    if routes.saved_length[route] == OUT:
        routes.saved_length[route] = routes.length[route]
        for place in range(routes.length[route]):
            routes.saved_stops[route, place] = routes.stops[route, place]
        routes.changed[routes.tally[0]["changed"]] = route
        routes.tally[0]["changed"] += 1


@step
def renumber(routes: Routes, route: int) -> None:
    for place in range(routes.length[route]):
        site = routes.stops[route, place]
        routes.route_of[site] = route
        routes.position[site] = place


@inlined
def members_of(problem: Problem, site: int) -> Ints:
    group = problem.group_of[site]
    return problem.members[problem.members_from[group] : problem.members_from[group + 1]]


@step
def around(problem: Problem, stops: Ints, first: int, stop: int) -> tuple[int, int]:
    """What comes before and after the places [first, stop) of a route; OUT if nothing does."""
    wraps = problem.depot == OUT and len(stops) > 0
    before = stops[first - 1] if first else stops[len(stops) - 1] if wraps else problem.depot
    return before, stops[stop] if stop < len(stops) else stops[0] if wraps else problem.depot


@step
def route_cost(problem: Problem, routes: Routes, route: int) -> float:
    stops = routes.stops[route, : routes.length[route]]
    cost, previous = 0.0, around(problem, stops, 0, 0)[0]
    for site in stops:
        cost += problem.weights[previous, site]
        previous = site
    return cost if problem.depot == OUT else cost + problem.weights[previous, problem.depot]


@step
def commit(problem: Problem, routes: Routes, breach: float) -> None:
    tally = routes.tally[0]
    for index in range(tally["changed"]):
        route = routes.changed[index]
        _measure(problem, routes, route)
        routes.saved_length[route] = OUT
    tally["changed"] = 0
    tally["saved_cost"] = tally["cost"]
    cost = tally["cost"] - tally["price"] * breach
    if (breach, cost) < (tally["best_breach"], tally["best_cost"] * (1 - 1e-12)):
        tally["best_breach"], tally["best_cost"] = breach, cost
        for site in range(len(routes.route_of)):
            routes.best_route_of[site] = routes.route_of[site]
            routes.best_position[site] = routes.position[site]


@step
def _measure(problem: Problem, routes: Routes, route: int) -> None:
    """Brings `forward` and `backward` up to date, from the first stop that changed."""
    stops, length = routes.stops[route], routes.length[route]
    same = 0
    while same < min(length, routes.saved_length[route]) and stops[same] == routes.saved_stops[route, same]:
        same += 1
    if same == 0 and length:
        routes.forward[stops[0]] = routes.backward[stops[0]] = 0.0
    for place in range(max(same, 1), length):
        previous, site = stops[place - 1], stops[place]
        routes.forward[site] = routes.forward[previous] + problem.weights[previous, site]
        routes.backward[site] = routes.backward[previous] + problem.weights[site, previous]


@step
def roll_back(routes: Routes) -> None:
    tally = routes.tally[0]
    for index in range(tally["changed"]):
        route = routes.changed[index]
        routes.length[route] = routes.saved_length[route]
        for place in range(routes.length[route]):
            routes.stops[route, place] = routes.saved_stops[route, place]
        renumber(routes, route)
        routes.saved_length[route] = OUT
    tally["changed"] = tally["out"] = 0
    tally["cost"] = tally["saved_cost"]


@step
def take_out(routes: Routes, site: int) -> None:
    """Marks a site; `close_gaps` then removes all marked ones in one pass."""
    if routes.route_of[site] != OUT:
        save(routes, routes.route_of[site])
        routes.route_of[site] = OUT
        routes.out[routes.tally[0]["out"]] = site
        routes.tally[0]["out"] += 1


@step
def close_gaps(problem: Problem, routes: Routes) -> None:
    for index in range(routes.tally[0]["changed"]):
        close_gaps_in(problem, routes, routes.changed[index])


@step
def close_gaps_in(problem: Problem, routes: Routes, route: int) -> None:
    stops, length = routes.stops[route], routes.length[route]
    kept, hub = 0, problem.depot != OUT
    last = problem.depot if hub else stops[max(length - 1, 0)]
    for place in range(length):
        site = stops[place]
        if routes.route_of[site] != OUT:
            stops[kept] = site
            routes.position[site] = kept
            kept += 1
        elif kept or hub or place < length - 1:
            before = stops[kept - 1] if kept else last
            after = stops[place + 1] if place < length - 1 else problem.depot if hub else stops[0]
            routes.tally[0]["cost"] -= detour(problem.weights, before, site, after)
    routes.length[route] = kept


@step
def detour(weights: Floats, before: int, site: int, after: int) -> float:
    return weights[before, site] + weights[site, after] - weights[before, after]


@step
def insert(routes: Routes, site: int, route: int, place: int, cost: float) -> None:
    save(routes, route)
    stops = routes.stops[route]
    for later in range(routes.length[route], place, -1):
        stops[later] = stops[later - 1]
        routes.position[stops[later]] = later
    stops[place] = site
    routes.length[route] += 1
    routes.route_of[site] = route
    routes.position[site] = place
    routes.tally[0]["cost"] += cost


@step
def unused_route(routes: Routes) -> int:
    """OUT if the fleet is all in use."""
    for route in range(len(routes.length)):
        if not routes.length[route]:
            return route
    return OUT
