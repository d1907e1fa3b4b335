"""The optimum of a small instance: the best trip through each set of sites, then the best choice of trips."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel
from carpool.solver.fleet import Trip, Trips
from carpool.solver.instance import Cycle, Instance, Weights
from carpool.solver.search.every_order import best_orders
from carpool.solver.search.layout import importances

MOST_SITES = 14
# Rules make a path's past matter, so every order is tried, unless there turn out to be more than this.
MOST_SITES_UNDER_RULES, MOST_ORDERS = 9, 1_500_000

# By set of sites, as a bit mask: the least cost of a trip, and a function that gives its stops.
Tours = tuple[Weights, Callable[[int], Cycle]]


def enumerate_optimum(instance: Instance, most_orders: int = MOST_ORDERS) -> Trips | None:
    """The plan that leaves out least, and of those the cheapest. None if the instance is too large."""
    if instance.size > (MOST_SITES_UNDER_RULES if instance.ruled else MOST_SITES):
        return None
    needs = np.zeros(instance.size, np.int64)
    earlier, later = instance.precedences.astype(np.int64).T
    np.bitwise_or.at(needs, later, 1 << earlier)
    tours = best_orders(instance, needs, most_orders) if instance.ruled else [_best_tours(instance, needs)]
    return None if tours is None else _best_choice(instance, tours)


def _best_tours(instance: Instance, needs: NDArray[np.int64]) -> Tours:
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


def _best_choice(instance: Instance, tours: list[Tours]) -> Trips:
    """Adds a truck at a time, keeping the cheapest way to serve each set of sites by number of trips."""
    masks = _servable(instance)
    members = masks[:, None] >> np.arange(instance.size) & 1
    groups = np.bitwise_or.reduce(members << instance.group_of.astype(np.int64), axis=1)
    rests, parts = np.nonzero((groups[:, None] & groups == 0) & (masks > 0))
    wholes = np.searchsorted(masks, masks[rests] | masks[parts])
    most = min(
        len(instance.groups), len(instance.groups) if instance.max_trips is None else instance.max_trips
    )
    layers = [np.full((most + 1, len(masks)), np.inf)]
    layers[0][0, 0] = 0.0
    kinds = [
        kind
        for kind, truck in enumerate(instance.fleet)
        for _ in range(min(most, most if truck.count is None else truck.count))
    ]
    for kind in kinds:
        layer = layers[-1].copy()
        for trips in range(most):
            np.minimum.at(layer[trips + 1], wholes, layers[-1][trips, rests] + tours[kind][0][masks[parts]])
        layers.append(layer)

    prizes = np.zeros(instance.size) if instance.prizes is None else np.nan_to_num(instance.prizes, posinf=0)
    costs = layers[-1].min(axis=0) + (1 - members) @ prizes
    missing = np.where(np.isfinite(costs), (1 - members) @ importances(instance)[0], np.inf)
    whole = int(np.lexsort((costs, missing))[0])
    trips, plan = int(layers[-1][:, whole].argmin()), []
    for kind, before, layer in zip(kinds[::-1], layers[-2::-1], layers[:0:-1], strict=True):
        if layer[trips, whole] < before[trips, whole]:
            ways = np.flatnonzero(wholes == whole)
            way = ways[(before[trips - 1, rests[ways]] + tours[kind][0][masks[parts[ways]]]).argmin()]
            plan.append(Trip(kind, tuple(tours[kind][1](int(masks[parts[way]])))))
            trips, whole = trips - 1, int(rests[way])
    return plan


def _servable(instance: Instance) -> NDArray[np.int64]:
    """The sets of sites that a plan may serve, in order. Only rules can keep a part of a group out."""
    masks = np.zeros(1, np.int64)
    for group in [[site] for site in range(instance.size)] if instance.ruled else instance.groups:
        masks = np.r_[masks, masks | sum(1 << site for site in group)]
    laters = np.zeros(instance.size, np.int64)
    np.bitwise_or.at(laters, instance.precedences[:, 0], 1 << instance.precedences[:, 1].astype(np.int64))
    for site in np.flatnonzero(laters):
        masks = masks[(masks >> site & 1 == 0) | (masks & laters[site] > 0)]
    return np.sort(masks)


def _trace(weights: Weights, paths: Weights, sites: int, start: int) -> Cycle:
    backwards = [int(start)]
    while sites:
        backwards.append(int((paths[sites] + weights[:, backwards[-1]]).argmin()))
        sites ^= 1 << backwards[-1]
    return backwards[:0:-1]
