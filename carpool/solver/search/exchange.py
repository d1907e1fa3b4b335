"""Moves within a route that cut it in three places and join it up another way: 2-opt, Or-opt and 3-opt.

Cuts a < b <= c part the stops into the stretches [a, b) and [b, c) and the rest.
"""

import numpy as np

from carpool.solver.compiled import step
from carpool.solver.search.chance import Dice, below
from carpool.solver.search.routes import OUT, Problem, Routes, around, save

# The bits of a way to rejoin.
REVERSE_FIRST, REVERSE_SECOND, SWAP = 1, 2, 4
NEIGHBOURS_TRIED = 10


@step
def draw_cuts(problem: Problem, routes: Routes, dice: Dice, site: int) -> tuple[int, int, int]:
    """Cuts beside the site, beside a neighbour, and beside a neighbour of a loose end. a = b if none."""
    route = routes.route_of[site]
    length, width = routes.length[route], min(NEIGHBOURS_TRIED, problem.near.shape[1])
    second = problem.near[site, below(dice, width)]
    sides = below(dice, 32)
    a = routes.position[site] + (sides & 1)
    b = routes.position[second] + (sides >> 1 & 1)
    if routes.route_of[second] != route:
        return 0, 0, 0
    if sides >> 3 == 0:
        c = min(max(a + (1 - 2 * (sides & 1)) * (1 + below(dice, 3)), 0), length)
    else:
        loose = a if sides & 1 else a - 1
        loose = routes.stops[route, 0 if loose == length else length - 1 if loose < 0 else loose]
        third = problem.near[loose, below(dice, width)]
        c = routes.position[third] + (sides >> 2 & 1) if routes.route_of[third] == route else b
    low, high = min(a, b, c), max(a, b, c)
    middle = a + b + c - low - high
    return low, middle if middle > low else high, high


@step
def best_rejoining(problem: Problem, routes: Routes, route: int, a: int, b: int, c: int) -> tuple[int, float]:
    """The cheapest way to rejoin other than the present one, and its change in cost."""
    w, stops, length = problem.weights, routes.stops[route], routes.length[route]
    if c - a == length and problem.depot == OUT:
        return 0, np.inf
    before, after = around(problem, stops[:length], a, c)
    p, q = stops[a], stops[b - 1]
    turn_first = routes.backward[q] - routes.backward[p] - routes.forward[q] + routes.forward[p]
    if b == c:
        change = w[before, q] + w[p, after] + turn_first - w[before, p] - w[q, after]
        return REVERSE_FIRST, change if p != q else np.inf
    r, s = stops[b], stops[c - 1]
    turn_second = routes.backward[s] - routes.backward[r] - routes.forward[s] + routes.forward[r]
    way, least = SWAP, w[before, r] + w[s, p] + w[q, after]
    cost = w[before, r] + w[s, q] + w[p, after] + turn_first
    if cost < least:
        way, least = SWAP | REVERSE_FIRST, cost
    cost = w[before, s] + w[r, p] + w[q, after] + turn_second
    if cost < least:
        way, least = SWAP | REVERSE_SECOND, cost
    cost = w[before, s] + w[r, q] + w[p, after] + turn_first + turn_second
    if cost < least:
        way, least = SWAP | REVERSE_FIRST | REVERSE_SECOND, cost
    cost = w[before, q] + w[p, s] + w[r, after] + turn_first + turn_second
    if cost < least and p != q and r != s:
        way, least = REVERSE_FIRST | REVERSE_SECOND, cost
    return way, least - w[before, p] - w[q, r] - w[s, after]


@step
def keeps_order(problem: Problem, routes: Routes, route: int, a: int, b: int, c: int, way: int) -> bool:
    if len(problem.later) == 0:
        return True
    if way == SWAP and c - b < b - a:
        for site in routes.stops[route, b:c]:
            for slot in range(problem.earlier_from[site], problem.earlier_from[site + 1]):
                if a <= routes.position[problem.earlier[slot]] < b:
                    return False
        return True
    for place in range(a, c if way & REVERSE_SECOND else b):
        site = routes.stops[route, place]
        for slot in range(problem.later_from[site], problem.later_from[site + 1]):
            later = routes.position[problem.later[slot]]
            if later < c and way & (REVERSE_SECOND if place >= b else REVERSE_FIRST if later < b else SWAP):
                return False
    return True


@step
def rejoin(routes: Routes, route: int, a: int, b: int, c: int, way: int, change: float) -> None:
    """For a route unchanged since the last commit."""
    save(routes, route)
    old = routes.saved_stops[route]
    first_to, second_to = (a + c - b, a) if way & SWAP else (a, b)
    for offset in range(b - a):
        routes.stops[route, first_to + offset] = old[b - 1 - offset if way & REVERSE_FIRST else a + offset]
    for offset in range(c - b):
        routes.stops[route, second_to + offset] = old[c - 1 - offset if way & REVERSE_SECOND else b + offset]
    for place in range(a, c):
        routes.position[routes.stops[route, place]] = place
    routes.tally[0]["cost"] += change
