"""The drives between places on a network held in memory."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from carpool.progress import Progress
from carpool.roads.anchors import Anchors, anchor
from carpool.roads.backdrop import streets_around
from carpool.roads.legs import trace_leg, whole
from carpool.roads.model import Leg, Place, RoadOptions, Street
from carpool.roads.network import Network
from carpool.roads.router import Router
from carpool.roads.snapping import snap, snap_warnings

Result = TypeVar("Result")


class NetworkTravel:
    """Implements `Travel`. Places that share a kerb are one stop, searched from once."""

    def __init__(
        self, network: Network, places: Sequence[Place], options: RoadOptions, progress: Progress
    ) -> None:
        progress("Finding each site's road", None)
        spots = snap(network, places, options)
        self.kerbs = [spot.kerb for spot in spots]
        self.warnings = snap_warnings(places, spots, options)

        stops: dict[Anchors, int] = {}
        self._stop_of = [stops.setdefault(anchor(network, spot), len(stops)) for spot in spots]
        self._network = network
        self._router = Router(network, network.weights(options.optimize), list(stops))

        stage = "Measuring the drives between sites"
        progress(stage, 0)
        between_stops = np.empty((len(stops), len(stops)), dtype=np.int32)
        for stop, row in enumerate(_on_all_cores(self._router.costs_from, range(len(stops)))):
            between_stops[stop] = whole(row)
            progress(stage, (stop + 1) / len(stops))
        self.costs = between_stops[np.ix_(self._stop_of, self._stop_of)]

    def legs(self, pairs: Sequence[tuple[int, int]]) -> list[Leg]:
        ends_of = defaultdict(list)
        for start, end in dict.fromkeys(pairs):
            if self._stop_of[start] != self._stop_of[end]:
                ends_of[start].append(end)

        def legs_from(start: int) -> dict[tuple[int, int], Leg]:
            ends = ends_of[start]
            drives = self._router.drives_from(self._stop_of[start], [self._stop_of[end] for end in ends])
            return {
                (start, end): trace_leg(self._network, drive, self.kerbs[start], self.kerbs[end])
                for end, drive in zip(ends, drives, strict=True)
            }

        driven = {pair: leg for legs in _on_all_cores(legs_from, ends_of) for pair, leg in legs.items()}
        return [driven.get(pair) or self._standing_at(pair[0]) for pair in pairs]

    def backdrop(self) -> list[Street]:
        return streets_around(self._network, self.kerbs)

    def _standing_at(self, place: int) -> Leg:
        return Leg(0, 0, np.array([(self.kerbs[place].lon, self.kerbs[place].lat)]))


def _on_all_cores(work: Callable[[int], Result], items: Iterable[int]) -> Iterator[Result]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(cores)
    try:
        yield from pool.map(work, items)
    finally:
        # So that Ctrl-C does not wait for the rest of the matrix.
        pool.shutdown(cancel_futures=True)
