"""The optimum of a small instance, by dynamic programming over sets of sites."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel
from carpool.solver.instance import Cycle, Cycles, Instance, Weights
from carpool.solver.search.every_order import best_trips

MOST_SITES = 14
# Rules make a path's past matter, so every order is tried.
MOST_SITES_UNDER_RULES = 9


def enumerable(instance: Instance) -> bool:
    return instance.size <= (MOST_SITES_UNDER_RULES if instance.rules else MOST_SITES)


def enumerate_optimum(instance: Instance) -> Cycles | None:
    """The best cycle through each set of sites, then the best partition of the groups, if there is one."""
    needs = np.zeros(instance.size, np.int64)
    earlier, later = instance.precedences.astype(np.int64).T
    np.bitwise_or.at(needs, later, 1 << earlier)
    tours, cycle_through = (best_trips if instance.rules else _best_tours)(instance, needs)
    groups = [sum(1 << site for site in group) for group in instance.groups]
    parts = _best_partition(tours, groups, (instance.rules and instance.rules.max_routes) or len(groups))
    return None if parts is None else [cycle_through(sites) for sites in parts]


def _best_tours(instance: Instance, needs: NDArray[np.int64]) -> tuple[Weights, Callable[[int], Cycle]]:
    """Held and Karp's recurrence from every start: O(2^n n^3)."""
    weights = np.ascontiguousarray(instance.weights)
    paths = np.empty((1 << instance.size, instance.size))
    tours, starts = np.full(len(paths), np.inf), np.zeros(len(paths), np.int64)
    for start in np.flatnonzero(needs == 0).tolist():
        _shortest_paths(weights, needs, start, paths)
        closed = (paths + weights[:, start]).min(axis=1)
        starts[closed < tours] = start
        np.minimum(tours, closed, out=tours)

    def cycle_through(sites: int) -> Cycle:
        _shortest_paths(weights, needs, starts[sites], paths)
        return _trace(weights, paths, sites, starts[sites])

    return tours, cycle_through


@kernel
def _shortest_paths(weights: Weights, needs: NDArray[np.int64], start: int, paths: Weights) -> None:
    """Fills `paths[sites, last]`: from the start through exactly those sites, each after those it needs."""
    size = len(weights)
    for sites in range(len(paths)):
        for last in range(size):
            least = 0.0 if sites == 1 << start and last == start else np.inf
            rest = sites ^ (1 << last)
            if sites >> last & 1 and rest >> start & 1 and needs[last] & rest == needs[last]:
                for previous in range(size):
                    least = min(least, paths[rest, previous] + weights[previous, last])
            paths[sites, last] = least


def _best_partition(tours: Weights, groups: list[int], most: int) -> list[int] | None:
    unions = [0]
    for group in groups:
        unions += [union | group for union in unions]

    @functools.cache
    def best(whole: int, trucks: int) -> tuple[float, list[int]]:
        if not whole or not trucks:
            return np.inf if whole else 0.0, []
        parts = (part for part in unions if part & whole == part and part & whole & -whole)
        splits = ((part, best(whole ^ part, trucks - 1)) for part in parts)
        return min((tours[part] + cost, [part, *rest]) for part, (cost, rest) in splits)

    cost, parts = best(unions[-1], most)
    return parts if cost < np.inf else None


def _trace(weights: Weights, paths: Weights, sites: int, start: int) -> Cycle:
    backwards = [int(start)]
    while sites:
        backwards.append(int((paths[sites] + weights[:, backwards[-1]]).argmin()))
        sites ^= 1 << backwards[-1]
    return backwards[:0:-1]
