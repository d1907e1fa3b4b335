"""Finds the sets that split a group and that an LP solution crosses less than twice."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel
from carpool.solver.instance import Instance
from carpool.solver.relaxation.flows import FlowGraph, flow_graph, maximum_flow

VIOLATION = 1e-6
MOST_CUTS = 400


@dataclass(frozen=True, eq=False)
class Cut:
    """The edges that leave `inside`, less twice those among them that are `teeth`, sum to `least` or more."""

    inside: NDArray[np.bool_]
    least: float = 2.0
    teeth: NDArray[np.int64] = field(default_factory=lambda: np.empty((0, 2), np.int64))


def group_cuts(instance: Instance, ends: NDArray[np.int64], values: NDArray[np.float64]) -> list[Cut]:
    """Exact: finds none only if there is none."""
    graph = flow_graph(instance.size, ends, values)
    members = np.argsort(instance.group_of, kind="stable")
    sides = np.zeros((MOST_CUTS, instance.size), np.bool_)
    count = _separate(graph, members, instance.group_of, sides)
    return distinct([Cut(side.copy()) for side in sides[:count]])


def distinct(cuts: list[Cut]) -> list[Cut]:
    """A set and its complement give the same cut."""
    return list({(cut.inside ^ cut.inside[0]).tobytes(): cut for cut in cuts}.values())


@kernel
def _separate(
    graph: FlowGraph, members: NDArray[np.int64], group_of: NDArray[np.int32], sides: NDArray[np.bool_]
) -> int:
    """A set that splits a group parts two consecutive members, so one flow per member is enough."""
    count = 0
    # Within one round, a site that a cut already encloses would mostly give that cut again.
    enclosed = np.zeros(len(members), np.bool_)
    for index in range(1, len(members)):
        source, sink = members[index - 1], members[index]
        if group_of[source] != group_of[sink]:
            continue
        for _ in range(2):
            source, sink = sink, source
            if enclosed[source] or count == len(sides):
                continue
            if maximum_flow(graph, source, sink, 2 - VIOLATION) >= 2 - VIOLATION:
                break
            small = 2 * graph.reached.sum() <= len(members)
            for site in range(len(members)):
                sides[count, site] = graph.reached[site]
                enclosed[site] |= small and graph.reached[site]
            count += 1
    return count
