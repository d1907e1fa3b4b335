"""The parts of a network within which a vehicle can get from anywhere to anywhere."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from carpool.roads.network import Flags, Integers, Network

_LARGEST_TRIED, _NEAREST_TRIED = 3, 8


def connected_parts(network: Network, nearest_links: Integers) -> Iterator[Flags]:
    """The links of the largest parts, largest first, and then of the parts that most places lie on.

    A part is a strongly connected core of the turn graph with every link that can be reached from it and
    left for it. That is more than the core itself, since a truck may turn back where it stops.
    """
    turns, size = network.turns, len(network.tail)
    onward = csr_array(
        (np.ones(len(turns.targets)), turns.targets, turns.starts.astype(np.int32)), (size, size)
    )
    backward = onward.T.tocsr()
    _, core_of = connected_components(onward, connection="strong")
    core_length = np.bincount(core_of, network.length_mm * network.is_open)
    # A lone edge is no core unless it is a loop.
    core_length[(np.bincount(core_of) == 1) & (np.bincount(core_of, onward.diagonal()) == 0)] = 0
    votes = np.bincount(core_of.reshape(-1, 2)[nearest_links].ravel(), minlength=len(core_length))
    votes[core_length == 0] = 0

    for core in dict.fromkeys([*_highest(core_length, _LARGEST_TRIED), *_highest(votes, _NEAREST_TRIED)]):
        root = int(np.argmax(core_of == core))
        yield _links_reached(onward, root) & _links_reached(backward, root)


def _highest(scores: np.ndarray, count: int) -> list[int]:
    return [int(index) for index in np.argsort(-scores, kind="stable")[:count] if scores[index] > 0]


def _links_reached(graph: csr_array, root: int) -> Flags:
    reached = np.zeros(graph.shape[0] // 2, dtype=bool)
    reached[breadth_first_order(graph, root, return_predecessors=False) // 2] = True
    return reached
