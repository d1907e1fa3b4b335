"""Blossom inequalities: cycles cross every set an even number of times, which the LP alone does not know."""

import numpy as np
from numpy.typing import NDArray

from carpool.array_types import Floats
from carpool.solver.compiled import kernel, step
from carpool.solver.relaxation.cuts import MOST_CUTS, Cut, distinct
from carpool.solver.relaxation.flows import FlowGraph, flow_graph, maximum_flow

VIOLATION = 0.02


def blossom_cuts(size: int, ends: NDArray[np.int64], values: Floats, limits: Floats) -> list[Cut]:
    """If the teeth's limits sum to an odd number, a tooth is below its limit or another edge crosses.

    The handles tried are the minimum cuts of Gusfield's method, with each edge weighing its distance from
    its nearer limit (after Letchford, Reinelt and Theis, 2008).
    """
    slack = np.minimum(values, limits - values)
    fractional = slack > 1e-6
    graph = flow_graph(size, ends[fractional], slack[fractional])
    handles = np.zeros((MOST_CUTS, size), np.bool_)
    teeth = np.zeros((MOST_CUTS, len(ends)), np.bool_)
    count = _separate(graph, ends, values, limits, np.full(size, -1), handles, teeth)
    found = zip(handles[:count], teeth[:count], strict=True)
    return distinct([Cut(handle.copy(), 1 - limits[tooth].sum(), ends[tooth]) for handle, tooth in found])


@kernel
def _separate(
    graph: FlowGraph,
    ends: NDArray[np.int64],
    values: Floats,
    limits: Floats,
    parent: NDArray[np.int64],
    handles: NDArray[np.bool_],
    teeth: NDArray[np.bool_],
) -> int:
    count = 0
    for site in range(len(parent)):
        if graph.first[site] == graph.first[site + 1] or count == len(handles):
            continue
        # The first site of a component has no parent, and its cut is the whole component.
        sink = parent[site]
        if maximum_flow(graph, site, sink, 1 - VIOLATION) >= 1 - VIOLATION:
            continue
        for other in range(len(parent)):
            handles[count, other] = graph.reached[other]
            if other > site and graph.reached[other] and parent[other] == sink:
                parent[other] = site
        count += _choose_teeth(graph.reached, ends, values, limits, teeth[count]) < 1 - VIOLATION
    return count


@step
def _choose_teeth(
    inside: NDArray[np.bool_],
    ends: NDArray[np.int64],
    values: Floats,
    limits: Floats,
    teeth: NDArray[np.bool_],
) -> float:
    """Marks the best teeth for a handle, and returns its inequality's left side, which should reach 1."""
    total, parity, flipped, flip_cost = 0.0, 0, -1, np.inf
    for edge in range(len(ends)):
        crosses = inside[ends[edge, 0]] != inside[ends[edge, 1]]
        teeth[edge] = crosses and 2 * values[edge] > limits[edge]
        if crosses:
            total += min(values[edge], limits[edge] - values[edge])
            if limits[edge] == 1:
                parity ^= teeth[edge]
                if abs(1 - 2 * values[edge]) < flip_cost:
                    flipped, flip_cost = edge, abs(1 - 2 * values[edge])
    if parity:
        return total
    if flipped >= 0:
        teeth[flipped] = not teeth[flipped]
    return total + flip_cost
