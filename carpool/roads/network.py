"""One vehicle's road network, as flat arrays.

A *link* is a stretch of one way from junction to junction. Link k has the two *edges* 2k (as drawn) and
2k + 1 (against it), so `edge ^ 1` is the way back. Searches move from edge to edge along *turns*.
Lengths and times are whole millimetres and milliseconds, so that sums are exact in any order.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from carpool.roads.model import Objective

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Turns:
    """State s leads on to the states `targets[starts[s]:starts[s + 1]]`.

    A state is an edge as driven. The first states are the edges themselves. Any others are copies, for a
    truck that is part-way through a restriction over several ways, and so has fewer ways on.
    """

    edge_of: Integers
    starts: Integers
    targets: NDArray[np.int32]
    # The turn leads from public roads into local access, or through a private gate.
    enters_local: Flags


@dataclass(frozen=True, eq=False)
class Network:
    # By point. Link k is the points `link_starts[k]:link_starts[k + 1]`.
    lonlat: NDArray[np.float64]
    along_mm: Integers
    at_data_edge: Flags
    # By link.
    link_starts: Integers
    rank: NDArray[np.int8]
    may_stop: Flags
    name_index: Integers
    # By edge.
    tail: Integers
    is_open: Flags
    is_local: Flags
    length_mm: Integers
    time_ms: Integers

    names: list[str]
    turns: Turns
    # What could not be read of the map's limits and restrictions.
    warnings: tuple[str, ...] = ()

    def weights(self, objective: Objective) -> Integers:
        return self.time_ms if objective == "time" else self.length_mm

    def portion(self, values: Integers, edge: int, offset_mm: int) -> int:
        """The part of an edge's length or time that lies before an offset along it."""
        return int(values[edge]) * offset_mm // int(self.length_mm[edge])

    def link_of_points(self) -> Integers:
        return np.repeat(np.arange(len(self.rank)), np.diff(self.link_starts))


def ranges(starts: Integers, counts: Integers) -> Integers:
    """`range(start, start + count)` for each pair, end to end."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
