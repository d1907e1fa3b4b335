"""The best trip through each set of a few sites under the operating rules, by depth-first search."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel
from carpool.solver.instance import Cycle, Instance
from carpool.solver.search.limits import Limits, breach_of, limits_of, stretch_at, then_visit
from carpool.solver.search.routes import OUT, Floats, Ints
from carpool.solver.search.stretches import NO_STRETCH


def best_trips(instance: Instance, needs: NDArray[np.int64]) -> tuple[Floats, Callable[[int], Cycle]]:
    """By set of sites: the least cost, infinite if no order keeps the rules, and that order."""
    limits, size = limits_of(instance), instance.size
    assert limits
    costs, orders = np.full(1 << size, np.inf), np.zeros((1 << size, size), np.int32)
    change = np.bincount(np.repeat(np.arange(size), np.diff(limits.partners_from)), limits.amounts, size)
    weights = np.ascontiguousarray(instance.weights)
    _search(weights, size if instance.has_depot else OUT, limits, needs, change.astype(float), costs, orders)
    return costs, lambda sites: orders[sites, : sites.bit_count()].tolist()


@kernel
def _search(
    weights: Floats,
    depot: int,
    limits: Limits,
    needs: NDArray[np.int64],
    change: Floats,
    costs: Floats,
    orders: Ints,
) -> None:
    size = len(needs)
    # By depth: the site tried, and the cost, load and timing before it.
    path, driven, load, heads = (
        np.full(size + 1, -1),
        np.zeros(size + 1),
        np.zeros(size + 1),
        np.zeros((size + 1, 4)),
    )
    start = NO_STRETCH if depot == OUT else stretch_at(limits.visits, depot)
    heads[0, 0], heads[0, 1], heads[0, 2], heads[0, 3] = start
    depth = visited = 0
    while depth >= 0:
        path[depth] += 1
        site = path[depth]
        if site == size:
            depth -= 1
            visited &= ~(1 << path[max(depth, 0)])
            continue
        if visited >> site & 1 or needs[site] & ~visited:
            continue
        last = path[depth - 1] if depth else depot
        head = then_visit(limits, stretch_at(heads, depth), last, site)
        if breach_of(limits, head, 0.0, load[depth] + change[site]):
            continue
        visited |= 1 << site
        depth += 1
        path[depth], load[depth] = -1, load[depth - 1] + change[site]
        driven[depth] = driven[depth - 1] + (0.0 if last == OUT else weights[last, site])
        heads[depth, 0], heads[depth, 1], heads[depth, 2], heads[depth, 3] = head
        cost = driven[depth] + weights[site, path[0] if depot == OUT else depot]
        if cost < costs[visited]:
            whole = head if depot == OUT else then_visit(limits, head, site, depot)
            if not breach_of(limits, whole, limits.times[site, path[0]] if depot == OUT else 0.0, 0.0):
                costs[visited] = cost
                for place in range(depth):
                    orders[visited, place] = path[place]
