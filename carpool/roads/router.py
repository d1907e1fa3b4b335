"""Best drives between anchored stops: the one place that knows how they are searched for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from carpool.roads.anchors import Anchor, Anchors
from carpool.roads.kernels import LOCAL_ENTRY, UNREACHED, search
from carpool.roads.network import Integers, Network


class Drive(NamedTuple):
    """Edges in driving order, from an offset on the first to an offset on the last."""

    edges: list[int]
    start_mm: int
    end_mm: int


class Router:
    """Stops are numbered as given and must all be reachable from one another. Safe to share among threads."""

    def __init__(self, network: Network, weights: Integers, stops: Sequence[Anchors]) -> None:
        self._network, self._weights, self._stops = network, weights, stops
        self._arrivals = [arrival for stop in stops for arrival in stop.arrivals]
        self._goal_starts = np.cumsum([0, *(len(stop.arrivals) for stop in stops)])
        self._goals = np.array(
            [
                (arrival.edge, self._before(arrival), number)
                for number, stop in enumerate(stops)
                for arrival in stop.arrivals
            ],
            dtype=np.int64,
        )

    def costs_from(self, origin: int) -> Integers:
        """To every stop, in the weights' units and without penalties."""
        costs, _, _ = self._search(origin, np.arange(len(self._goals)))
        best = np.minimum.reduceat(costs, self._goal_starts[:-1])
        best[origin] = 0
        assert best.max() < UNREACHED, "snapping chose stops that are not connected"
        return best % LOCAL_ENTRY

    def drives_from(self, origin: int, destinations: Sequence[int]) -> list[Drive]:
        """To stops other than the origin."""
        rows = np.concatenate([np.arange(*self._goal_starts[stop : stop + 2]) for stop in destinations])
        costs, direct, previous = self._search(origin, rows)
        drives = []
        for stop in destinations:
            choices = np.flatnonzero(self._goals[rows, 2] == stop)
            best = int(choices[costs[choices].argmin()])
            arrival = self._arrivals[rows[best]]
            edges, departure = [arrival.edge], direct.get(best)
            if departure is None:
                while (step := int(previous[edges[-1]])) >= 0:
                    edges.append(step)
                departure = self._stops[origin].departures[~step]
                edges.append(departure.edge)
            drives.append(Drive(edges[::-1], departure.offset_mm, arrival.offset_mm))
        return drives

    def _search(self, origin: int, rows: Integers) -> tuple[Integers, dict[int, Anchor], np.ndarray]:
        """Each goal's cost; the goals that lie straight ahead on a departure's edge; the tree of paths."""
        turns, goals, departures = self._network.turns, self._goals[rows], self._stops[origin].departures
        # What the cost would have been at the start of each departure's edge.
        leads = [LOCAL_ENTRY * side.enters_local - self._before(side) for side in departures]
        sides = list(zip(departures, leads, strict=True))
        seeds = np.array(
            [(side.edge, lead + self._weights[side.edge]) for side, lead in sides], dtype=np.int64
        )
        at_start, previous = search(
            turns.starts, turns.targets, turns.enters_local, self._weights, seeds, goals
        )

        costs = at_start[goals[:, 0]] + goals[:, 1]
        direct = {}
        for side, lead in sides:
            for goal in np.flatnonzero(goals[:, 0] == side.edge).tolist():
                if (
                    self._arrivals[rows[goal]].offset_mm >= side.offset_mm
                    and lead + goals[goal, 1] <= costs[goal]
                ):
                    costs[goal], direct[goal] = lead + goals[goal, 1], side
        return costs, direct, previous

    def _before(self, anchor: Anchor) -> int:
        return self._network.portion(self._weights, anchor.edge, anchor.offset_mm)
