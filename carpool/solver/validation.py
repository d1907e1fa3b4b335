"""Builds an instance from what a caller gives, listing everything that is wrong with it."""

import numbers
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from carpool.errors import InputError
from carpool.solver.instance import Instance, Weights, no_precedences

# Beyond this, adding a weight to a total loses whole units.
LARGEST_WEIGHT = 1e15


def build_instance(
    weights: ArrayLike, groups: Sequence[Sequence[int]], shipments: Sequence[Mapping[str, Any]] = ()
) -> tuple[Instance, NDArray[np.int64]]:
    """The instance on the sites that are in a group, and the caller's number for each of its sites."""
    matrix = _matrix(weights)
    members = _groups(groups, len(matrix))
    sites = np.sort(np.concatenate(members))
    renumbered = {site: index for index, site in enumerate(sites.tolist())}
    pairs = [(renumbered[a], renumbered[b]) for a, b in _shipments(shipments, renumbered)]
    members = [[renumbered[site] for site in group] for group in members]
    if len(sites) < len(matrix):
        matrix = matrix[np.ix_(sites, sites)]
    if not pairs:
        return Instance(matrix, members, no_precedences()), sites
    return Instance(matrix, _joined(members, pairs), _closure(pairs)), sites


def _matrix(weights: ArrayLike) -> Weights:
    shape = "weights must be a square table of numbers, with a row and a column per site."
    try:
        given = np.asarray(weights)
    except ValueError:
        raise InputError(shape) from None
    if given.dtype.kind not in "iuf" or given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise InputError(shape)
    matrix = np.array(given, np.float64, order="C")
    np.fill_diagonal(matrix, 0)
    bad = np.argwhere(~((matrix >= 0) & (matrix <= LARGEST_WEIGHT)))
    if len(bad):
        row, column = bad[0]
        raise InputError(
            f"weights[{row}][{column}] is {matrix[row, column]:g}, the first of {len(bad)} out of range. "
            f"Give every pair a weight from 0 to {LARGEST_WEIGHT:g}."
        )
    return matrix


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range | set | frozenset) or np.ndim(value) > 0  # type: ignore[arg-type]


def _is_index(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _groups(groups: Sequence[Sequence[int]], size: int) -> list[list[int]]:
    if not _is_list(groups) or not len(groups) or not all(map(_is_list, groups)):
        raise InputError("groups must be a list of lists of site numbers, such as [[0, 3], [1, 2, 4]].")
    problems = []
    for index, group in enumerate(groups):
        strangers = [site for site in group if not _is_index(site) or not 0 <= site < size]
        if strangers:
            problems.append(f"groups[{index}] has {strangers[0]!r:.40}; sites are numbered 0 to {size - 1}.")
        elif len(group) < 2:
            problems.append(
                f"groups[{index}] has fewer than two sites. A cycle needs two: add one or drop it."
            )
    if not problems:
        counts = Counter(site for group in groups for site in group)
        problems = [
            f"Site {site} is in groups {n} times. List it once." for site, n in counts.items() if n > 1
        ]
    if problems:
        raise InputError(problems)
    return [[int(site) for site in group] for group in groups]


def _shipments(shipments: Sequence[Mapping[str, Any]], sites: Mapping[int, int]) -> list[tuple[int, int]]:
    if not _is_list(shipments) or not all(isinstance(shipment, Mapping) for shipment in shipments):
        raise InputError('shipments must be a list such as [{"pickup": 0, "delivery": 3}].')
    problems = [
        f'shipments[{index}] needs a "{end}" that is a site of a group, not {shipment.get(end)!r:.40}.'
        for index, shipment in enumerate(shipments)
        for end in ("pickup", "delivery")
        if not _is_index(shipment.get(end)) or shipment[end] not in sites
    ]
    if problems:
        raise InputError(problems)
    return [(int(shipment["pickup"]), int(shipment["delivery"])) for shipment in shipments]


def _joined(groups: list[list[int]], pairs: list[tuple[int, int]]) -> list[list[int]]:
    """Goods stay on their truck, so a shipment between two groups makes them one."""
    group_of = {site: group for group in groups for site in group}
    for a, b in pairs:
        if (kept := group_of[a]) is not (emptied := group_of[b]):
            group_of.update(dict.fromkeys(emptied, kept))
            kept += emptied
            emptied.clear()
    return [group for group in groups if group]


def _closure(pairs: list[tuple[int, int]]) -> NDArray[np.int32]:
    if {a for a, _ in pairs} & {b for _, b in pairs}:
        import networkx as nx

        graph = nx.DiGraph(pairs)
        if not nx.is_directed_acyclic_graph(graph):
            raise InputError(
                "The shipments form a loop, so no site of it can come first. Remove one of them."
            )
        pairs = list(nx.transitive_closure_dag(graph).edges)
    return np.array(sorted(set(pairs)), np.int32)
