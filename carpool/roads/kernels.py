"""The compiled inner loops. They release the GIL, so threads run them on all cores."""

import numpy as np
from numba import njit

from carpool.roads.network import Flags, Integers

# Added for each entry into local access. It outweighs any drive, so entries are minimised first,
# and the remainder of a cost by it is the true length or time.
LOCAL_ENTRY = 1 << 40
UNREACHED = 1 << 62


@njit(cache=True, nogil=True, inline="always")
def _push(keys: Integers, items: np.ndarray, size: int, key: int, item: int) -> None:
    while size and keys[(size - 1) >> 2] > key:
        above = (size - 1) >> 2
        keys[size], items[size] = keys[above], items[above]
        size = above
    keys[size], items[size] = key, item


@njit(cache=True, nogil=True, inline="always")
def _drop_first(keys: Integers, items: np.ndarray, size: int) -> None:
    """`size` is that of the four-way heap afterwards."""
    key, hole = keys[size], 0
    while 4 * hole + 1 < size:
        least = 4 * hole + 1
        for child in range(least + 1, min(least + 4, size)):
            if keys[child] < keys[least]:
                least = child
        if keys[least] >= key:
            break
        keys[hole], items[hole] = keys[least], items[least]
        hole = least
    keys[hole], items[hole] = key, items[size]


@njit(cache=True, nogil=True)
def search(
    turn_starts: Integers,
    turn_targets: np.ndarray,
    enters_local: Flags,
    weights: Integers,
    seeds: Integers,
    goals: Integers,
) -> tuple[Integers, np.ndarray]:
    """Dijkstra over turns, until the best arrival at every stop is known.

    `seeds` has rows (edge, cost at its end); `goals` has rows (edge, cost from its start, stop).
    Returns the cost at the start of each edge, and the edge before it: `~row` after a seed.
    """
    costs = np.full(len(weights), UNREACHED, np.int64)
    previous = np.empty(len(weights), np.int32)
    first_goal = np.full(len(weights), -1, np.int32)
    next_goal = np.empty(len(goals), np.int32)
    wanted = np.zeros(goals[:, 2].max() + 1, np.bool_)
    for row in range(len(goals)):
        next_goal[row], first_goal[goals[row, 0]] = first_goal[goals[row, 0]], row
        wanted[goals[row, 2]] = True
    pending, horizon = wanted.sum(), 0

    # A turn is relaxed once from its edge, and at most once more from a seed.
    keys = np.empty(2 * len(turn_targets) + 1, np.int64)
    items = np.empty(len(keys), np.int32)
    size, seeded = 0, 0
    while seeded < len(seeds) or (size and (pending or keys[0] < horizon)):
        if seeded < len(seeds):
            edge, at_end, origin = seeds[seeded, 0], seeds[seeded, 1], ~seeded
            seeded += 1
        else:
            cost, edge = keys[0], items[0]
            size -= 1
            _drop_first(keys, items, size)
            if cost > costs[edge]:
                continue
            row = first_goal[edge]
            while row >= 0:
                if wanted[goals[row, 2]]:
                    wanted[goals[row, 2]] = False
                    pending -= 1
                    horizon = max(horizon, cost + goals[row, 1])
                row = next_goal[row]
            at_end, origin = cost + weights[edge], edge
        for turn in range(turn_starts[edge], turn_starts[edge + 1]):
            target, cost = turn_targets[turn], at_end + LOCAL_ENTRY * enters_local[turn]
            if cost < costs[target]:
                costs[target], previous[target] = cost, origin
                _push(keys, items, size, cost, target)
                size += 1
    return costs, previous


@njit(cache=True, nogil=True)
def close_under_triangles(costs: np.ndarray) -> None:
    """Floyd and Warshall's algorithm, in place."""
    for via in range(len(costs)):
        onward = costs[via].copy()
        for origin in range(len(costs)):
            row, first = costs[origin], costs[origin, via]
            for target in range(len(row)):
                row[target] = min(row[target], first + onward[target])
