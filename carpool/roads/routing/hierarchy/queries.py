"""Searches in the hierarchy. A best path climbs from both of its ends to one node."""

from typing import NamedTuple

import numpy as np
from numba import int64, njit
from numpy.typing import NDArray

from carpool.roads.network.arrays import Integers
from carpool.roads.routing.hierarchy.heap import drop_first, push
from carpool.roads.routing.hierarchy.shortcuts import LOCAL_ENTRY, UNREACHED, Adjacency

# Untyped, their first value of 0 has Numba compile what they are passed to a second time.
_COUNTERS = {"count": int64, "reached": int64}


class Labels(NamedTuple):
    """Lists of rows (whereabouts, cost, companion): list i is `rows[starts[i]:starts[i + 1]]`."""

    starts: Integers
    rows: Integers


class Climb(NamedTuple):
    """One thread's search, by node."""

    cost: Integers
    companion: Integers
    # The node and arc that it was reached by; for a seed, -1 and the seed's row.
    parent: Integers
    arc: Integers
    reached: Integers
    keys: Integers
    items: Integers


def new_climb(up: Adjacency, seeds: Labels) -> Climb:
    nodes, heap = len(up.starts), 2 * len(up.other) + len(seeds.rows) + 1
    return Climb(np.full(nodes, UNREACHED), *(np.empty(size, np.int64) for size in [nodes] * 4 + [heap] * 2))


@njit(cache=True, nogil=True)
def _climb(up: Adjacency, seeds: Labels, stop: int, climb: Climb, earlier: int) -> int:
    """Labels every node above a stop's seeds, after clearing the `earlier` search. Returns how many."""
    label, label_companion, parent, arc, reached, keys, items = climb
    for index in range(earlier):
        label[reached[index]] = UNREACHED
    size = count = 0
    for row in range(seeds.starts[stop], seeds.starts[stop + 1]):
        node, cost, companion = seeds.rows[row, 0], seeds.rows[row, 1], seeds.rows[row, 2]
        if (cost, companion) < (label[node], label_companion[node]):
            reached[count] = node
            count += label[node] == UNREACHED
            label[node], label_companion[node], parent[node], arc[node] = cost, companion, -1, row
            push(keys, items, size, cost, node)
            size += 1
    while size:
        key, node = keys[0], items[0]
        size -= 1
        drop_first(keys, items, size)
        if key > label[node]:
            continue
        for slot in range(up.starts[node], up.starts[node + 1]):
            other, cost = up.other[slot], key + up.cost[slot]
            if cost > label[other]:
                continue
            companion = label_companion[node] + up.companion[slot]
            if cost < label[other] or companion < label_companion[other]:
                reached[count] = other
                count += label[other] == UNREACHED
                label[other], label_companion[other], parent[other], arc[other] = (
                    cost,
                    companion,
                    node,
                    up.arc[slot],
                )
                push(keys, items, size, cost, other)
                size += 1
    return count


@njit(cache=True, nogil=True, locals=_COUNTERS)
def summits(up: Adjacency, down: Adjacency, seeds: Labels, climb: Climb, stops: Integers) -> Integers:
    """Rows (stop, node, cost, companion): where each stop's best paths may turn downward."""
    found, count, reached = np.empty((1024, 4), np.int64), 0, 0
    for stop in stops:
        reached = _climb(up, seeds, stop, climb, reached)
        if count + reached > len(found):
            found = _enlarged(found, count, 2 * count + reached)
        for node in climb.reached[:reached]:
            # A node that is cheaper to reach from above lies on no best path.
            for slot in range(down.starts[node], down.starts[node + 1]):
                if climb.cost[down.other[slot]] + down.cost[slot] < climb.cost[node]:
                    break
            else:
                found[count, 0], found[count, 1] = stop, node
                found[count, 2], found[count, 3] = climb.cost[node], climb.companion[node]
                count += 1
    return found[:count]


@njit(cache=True, nogil=True)
def _enlarged(table: Integers, used: int, rows: int) -> Integers:
    """Loops, as Numba takes long to compile a concatenation."""
    larger = np.empty((rows, table.shape[1]), np.int64)
    for row in range(used):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger


@njit(cache=True, nogil=True, locals=_COUNTERS)
def fill_rows(
    up: Adjacency,
    leaving: Labels,
    climb: Climb,
    descents: Labels,
    direct: Labels,
    costs: NDArray[np.int32],
    companions: NDArray[np.int32],
    origins: Integers,
) -> bool:
    """Joins each origin's climb with the summits of every stop (Knopp and others, 2007), in whole units.

    `direct` is by origin and `descents` by node. False if some pair has no path.
    """
    best, best_companion = np.empty(len(costs), np.int64), np.zeros(len(costs), np.int64)
    reached = 0
    for origin in origins:
        best.fill(UNREACHED)
        for row in range(direct.starts[origin], direct.starts[origin + 1]):
            best[direct.rows[row, 0]], best_companion[direct.rows[row, 0]] = (
                direct.rows[row, 1],
                direct.rows[row, 2],
            )
        reached = _climb(up, leaving, origin, climb, reached)
        for node in climb.reached[:reached]:
            cost, companion = climb.cost[node], climb.companion[node]
            for entry in range(descents.starts[node], descents.starts[node + 1]):
                stop, total = descents.rows[entry, 0], cost + descents.rows[entry, 1]
                if total <= best[stop]:
                    both = companion + descents.rows[entry, 2]
                    if total < best[stop] or both < best_companion[stop]:
                        best[stop], best_companion[stop] = total, both
        best[origin] = best_companion[origin] = 0
        for stop in range(len(costs)):
            if best[stop] == UNREACHED:
                return False
            costs[origin, stop] = (best[stop] % LOCAL_ENTRY + 500) // 1000
            companions[origin, stop] = (best_companion[stop] + 500) // 1000
    return True


class Path(NamedTuple):
    cost: int
    companion: int
    # Rows of the seeds at its two ends.
    departure: int
    arrival: int
    # The states between those seeds: from the departure's own, up to but not with the arrival's.
    states: list[int]


class PathFinder:
    """For one thread."""

    def __init__(
        self, up: Adjacency, down: Adjacency, halves: NDArray[np.int32], leaving: Labels, entering: Labels
    ):
        self._sides = [(up, leaving, new_climb(up, leaving)), (down, entering, new_climb(down, entering))]
        self._reached, self._halves = [0, 0], halves

    def between(self, origin: int, destination: int) -> Path:
        for side, stop in enumerate((origin, destination)):
            arcs, seeds, climb = self._sides[side]
            self._reached[side] = _climb(arcs, seeds, stop, climb, self._reached[side])
        forward, backward = (climb for _, _, climb in self._sides)
        nodes = forward.reached[: self._reached[0]]
        nodes = nodes[backward.cost[nodes] < UNREACHED]
        if not len(nodes):
            return Path(UNREACHED, 0, -1, -1, [])
        costs = forward.cost[nodes] + backward.cost[nodes]
        nodes = nodes[costs == costs.min()]
        companions = forward.companion[nodes] + backward.companion[nodes]
        summit = nodes[companions.argmin()]
        (departure, ascent), (arrival, descent) = _trace(forward, summit), _trace(backward, summit)
        states = _unpack(self._halves, np.array(ascent[::-1] + descent, np.int64))
        return Path(int(costs.min()), int(companions.min()), departure, arrival, states)


def _trace(climb: Climb, node: int) -> tuple[int, list[int]]:
    """The seed's row, and the arcs from the node down to it."""
    arcs = []
    while climb.parent[node] >= 0:
        arcs.append(climb.arc[node])
        node = climb.parent[node]
    return int(climb.arc[node]), arcs


@njit(cache=True, nogil=True)
def _unpack(halves: NDArray[np.int32], arcs: Integers) -> list[int]:
    states = []
    pending = [arc for arc in arcs[::-1]]  # noqa: C416 (Numba cannot call list on an array)
    while pending:
        arc = pending.pop()
        if halves[arc, 0] < 0:
            states.append(halves[arc, 1] + 0)
        else:
            pending.append(halves[arc, 1] + 0)
            pending.append(halves[arc, 0] + 0)
    return states
