"""The optimum of a small instance, by dynamic programming over sets of sites."""

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel
from carpool.solver.instance import Cycle, Cycles, Instance, Weights

MOST_SITES = 14


def enumerate_optimum(instance: Instance) -> Cycles:
    """Held and Karp's recurrence from every start, then the best partition of the groups: O(2^n n^3)."""
    needs = np.zeros(instance.size, np.int64)
    earlier, later = instance.precedences.astype(np.int64).T
    np.bitwise_or.at(needs, later, 1 << earlier)
    weights = np.ascontiguousarray(instance.weights)
    paths = np.empty((1 << instance.size, instance.size))
    tours, starts = np.full(len(paths), np.inf), np.zeros(len(paths), np.int64)
    for start in np.flatnonzero(needs == 0).tolist():
        _shortest_paths(weights, needs, start, paths)
        closed = (paths + weights[:, start]).min(axis=1)
        starts[closed < tours] = start
        np.minimum(tours, closed, out=tours)

    cycles = []
    for sites in _best_partition(tours, [sum(1 << site for site in group) for group in instance.groups]):
        _shortest_paths(weights, needs, starts[sites], paths)
        cycles.append(_trace(weights, paths, sites, starts[sites]))
    return cycles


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


def _best_partition(tours: Weights, groups: list[int]) -> list[int]:
    unions = [0]
    for group in groups:
        unions += [union | group for union in unions]
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for whole in unions[1:]:
        parts = (part for part in unions if part & whole == part and part & whole & -whole)
        best[whole] = min(
            (tours[part] + best[whole ^ part][0], [part, *best[whole ^ part][1]]) for part in parts
        )
    return best[unions[-1]][1]


def _trace(weights: Weights, paths: Weights, sites: int, start: int) -> Cycle:
    backwards = [int(start)]
    while sites:
        backwards.append(int((paths[sites] + weights[:, backwards[-1]]).argmin()))
        sites ^= 1 << backwards[-1]
    return backwards[:0:-1]
