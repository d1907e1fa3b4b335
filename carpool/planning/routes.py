"""Turns the solver's cycles into routes that a driver can follow."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from carpool.planning.model import Route, Stop
from carpool.roads import Leg, Travel
from carpool.sites import SiteList
from carpool.solver import Cycle, Cycles

# The cosine between the way in and the way out, below which the truck has turned back.
TURNED_BACK = -0.995


def build_routes(
    cycles: Cycles, sites: SiteList, travel: Travel, precedences: NDArray[np.int32]
) -> list[Route]:
    """Numbered from 1 in the order given."""
    pairs = [pair for cycle in cycles for pair in _pairs(cycle)]
    legs = dict(zip(pairs, travel.legs(pairs), strict=True))
    position = np.zeros(len(sites), np.int64)
    for cycle in cycles:
        position[cycle] = np.arange(len(cycle))
    pickups, deliveries = precedences.T
    waiting = set(deliveries[position[deliveries] < position[pickups]].tolist())
    return [_route(number, cycle, sites, travel, legs, waiting) for number, cycle in enumerate(cycles, 1)]


def _pairs(cycle: Cycle) -> list[tuple[int, int]]:
    return list(zip(cycle, cycle[1:] + cycle[:1], strict=True))


def _route(
    number: int,
    cycle: Cycle,
    sites: SiteList,
    travel: Travel,
    legs: Mapping[tuple[int, int], Leg],
    waiting: set[int],
) -> Route:
    leaving = [legs[pair] for pair in _pairs(cycle)]
    arriving = [Leg(0, 0, leaving[0].path[:1]), *leaving[:-1]]
    stops = tuple(
        Stop(sites[site], travel.kerbs[site], leg, turn_around=turned, next_lap=site in waiting)
        for site, leg, turned in zip(cycle, arriving, _turns_around(leaving), strict=True)
    )
    return Route(number, stops, leaving[-1])


def _turns_around(leaving: Sequence[Leg]) -> list[bool]:
    """Of several stops at one kerb, the last is where the truck turns."""
    turns, heading = [], None
    for leg in leaving:
        moves = np.diff(leg.path, axis=0) * (math.cos(math.radians(leg.path[0, 1])), 1)
        moves = moves[moves.any(axis=1)]
        moves /= np.hypot(*moves.T)[:, None]
        reverses = heading is not None and len(moves) and heading @ moves[0] < TURNED_BACK
        turns.append(bool(reverses) and not leg.straight)
        heading = moves[-1] if len(moves) else heading
    return turns
