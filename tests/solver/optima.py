"""Exact optima by dynamic programming over sets of sites, for up to about 15."""

import functools
import itertools

import numpy as np


def best_tours(weights):
    """The weight of the best cycle on each set of two sites or more, by bit mask (Held and Karp)."""
    size = len(weights)
    masks = np.arange(2**size)
    counts = np.bitwise_count(masks)
    lowest = np.bitwise_count((masks & -masks) - 1) % size
    # From the lowest site of the set, through all of it, to each last site.
    paths = np.full((2**size, size), np.inf)
    paths[2 ** np.arange(size), np.arange(size)] = 0
    for count in range(2, size + 1):
        layer = masks[counts == count]
        for last in range(size):
            sets = layer[(layer >> last & 1 == 1) & (lowest[layer] != last)]
            paths[sets, last] = (paths[sets - 2**last] + weights[:, last]).min(axis=1)
    return np.where(counts >= 2, (paths + weights.T[lowest]).min(axis=1), np.inf)


def mask(sites):
    return sum(2**site for site in sites)


def cheapest_cover(tours, parts):
    """The least weight of cycles that each take whole parts."""
    unions = np.zeros(1, int)
    for part in parts:
        unions = np.concatenate([unions, unions + mask(part)])

    @functools.cache
    def least(sites):
        if not sites:
            return 0
        firsts = unions[(unions & ~sites == 0) & (unions & (sites & -sites) != 0)]
        return min(
            (tours[s] + least(sites - s) for s in firsts[tours[firsts] < np.inf].tolist()), default=np.inf
        )

    return least(len(tours) - 1)


def optimum(weights, groups):
    return cheapest_cover(best_tours(weights), groups)


def lightest_two_factor(weights, groups, shortest_cycle):
    """A two-site group may be a cycle too."""
    tours = best_tours(weights)
    allowed = np.bitwise_count(np.arange(len(tours))) >= shortest_cycle
    allowed[[mask(group) for group in groups if len(group) == 2]] = True
    return cheapest_cover(np.where(allowed, tours, np.inf), [[site] for site in itertools.chain(*groups)])
