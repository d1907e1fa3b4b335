"""Shortest paths on a full matrix."""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True)
def close_under_triangles(costs: np.ndarray) -> None:
    """Floyd and Warshall's algorithm, in place."""
    for via in range(len(costs)):
        onward = costs[via].copy()
        for origin in range(len(costs)):
            row, first = costs[origin], costs[origin, via]
            for target in range(len(row)):
                row[target] = min(row[target], first + onward[target])
