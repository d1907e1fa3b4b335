"""The roads around the stops as few, long lines, for a map without tiles."""

from collections.abc import Sequence

import numpy as np
import shapely

from carpool.roads.boundary import Kerb, Street
from carpool.roads.network.arrays import Network
from carpool.roads.profile.tags import FERRY_RANK
from carpool.roads.sources.area import METRES_PER_DEGREE, box_around, inside, padded, sides_m, unwrapped

_LEAST_MARGIN_M = 2000
_TOLERANCE_M = 1.5


def streets_around(network: Network, kerbs: Sequence[Kerb]) -> list[Street]:
    """Minor roads first, so that main roads are drawn over them."""
    box = box_around(np.array([(kerb.lon, kerb.lat) for kerb in kerbs]))
    box = padded(box, max(_LEAST_MARGIN_M, 0.25 * max(sides_m(box))))
    link_of = network.link_of_points()
    shown = (np.bincount(link_of, inside(box, network.lonlat)) > 0) & (network.rank != FERRY_RANK)

    lonlat = unwrapped(network.lonlat, (box.west + box.east) / 2)
    streets = []
    for rank in np.unique(network.rank[shown])[::-1].tolist():
        links = np.flatnonzero(shown & (network.rank == rank)).tolist()
        lines = [shapely.linestrings(_join(network, lonlat, chain)) for chain in _chains(network, links)]
        simple = shapely.simplify(lines, _TOLERANCE_M / METRES_PER_DEGREE)
        streets += [Street(rank, unwrapped(shapely.get_coordinates(line), 0)) for line in simple]
    return streets


def _chains(network: Network, links: list[int]) -> list[list[int]]:
    """Cover the links with trails of edges. They run on through junctions, where a line merge would stop."""
    tail = network.tail.tolist()
    exits: dict[int, list[int]] = {}
    for link in links:
        for edge in (2 * link, 2 * link + 1):
            exits.setdefault(tail[edge], []).append(edge)
    unused = set(links)

    def follow(edge: int) -> list[int]:
        trail = []
        while onward := [step for step in exits[tail[edge ^ 1]] if step // 2 in unused]:
            # The links of a way are numbered in a row, so the nearest number stays on the street.
            edge = min((abs(step - edge), step) for step in onward)[1]
            unused.remove(edge // 2)
            trail.append(edge)
        return trail

    chains = []
    for link in links:
        if link in unused:
            unused.remove(link)
            ahead, behind = follow(2 * link), follow(2 * link + 1)
            chains.append([*(edge ^ 1 for edge in reversed(behind)), 2 * link, *ahead])
    return chains


def _join(network: Network, lonlat: np.ndarray, edges: list[int]) -> np.ndarray:
    starts = network.link_starts
    pieces = [lonlat[starts[edge // 2] : starts[edge // 2 + 1]][:: -1 if edge % 2 else 1] for edge in edges]
    return np.concatenate([pieces[0], *(piece[1:] for piece in pieces[1:])])
