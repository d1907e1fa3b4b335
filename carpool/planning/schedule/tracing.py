"""Turns the solver's cycles into routes that a driver can follow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from carpool.planning.problem.commission import Commission
from carpool.planning.route import Depot, Route, Stop
from carpool.roads import Hours, Leg, Travel, short_way
from carpool.solver import Cycle, Cycles

# The cosine between the way in and the way out, below which the truck has turned back.
TURNED_BACK = -0.995


def build_routes(cycles: Cycles, commission: Commission, travel: Travel) -> list[Route]:
    """Numbered from 1 in the order given."""
    pairs = [pair for cycle in cycles for pair in commission.drives(cycle)]
    legs = dict(zip(pairs, travel.legs(pairs), strict=True))
    position = np.zeros(len(commission.sites), np.int64)
    for cycle in cycles:
        position[cycle] = np.arange(len(cycle))
    pickups, deliveries = commission.precedences.T
    waiting = set(deliveries[position[deliveries] < position[pickups]].tolist())
    routes = []
    for number, cycle in enumerate(cycles, 1):
        route = _route(number, cycle, commission, travel, legs, waiting)
        routes.append(_with_loads(_with_times(route, cycle, commission), cycle, commission))
    return routes


def _route(
    number: int,
    cycle: Cycle,
    commission: Commission,
    travel: Travel,
    legs: Mapping[tuple[int, int], Leg],
    waiting: set[int],
) -> Route:
    driven = [legs[pair] for pair in commission.drives(cycle)]
    position = commission.settings.depot_position
    if position is None:
        driven.insert(0, Leg(0, 0, driven[0].path[:1]))
    stops = tuple(
        Stop(commission.sites[site], travel.kerbs[site], leg, turn_around=turned, next_lap=site in waiting)
        for site, leg, turned in zip(cycle, driven[:-1], _turns_around(driven)[1:], strict=True)
    )
    return Route(number, stops, driven[-1], Depot(*position, travel.kerbs[-1]) if position else None)


def _with_times(route: Route, cycle: Cycle, commission: Commission) -> Route:
    if not commission.timetable.shown:
        return route
    visits = commission.timetable.visits(cycle, [stop.leg.seconds for stop in route.stops])
    hours = commission.timetable.hours
    stops = tuple(
        replace(stop, leg=_driven_by(stop.leg, visit.arrival_s, hours), **visit._asdict())
        for stop, visit in zip(route.stops, visits, strict=True)
    )
    back = _driven_by(route.return_leg, sum(visits[-1]) + route.return_leg.seconds, hours)
    return replace(route, stops=stops, return_leg=back)


def _driven_by(leg: Leg, arrival_s: int, hours: Hours) -> Leg:
    """Outside the hours that its roads were chosen for, their other bans may be in force."""
    within = hours.from_s <= arrival_s - leg.seconds and arrival_s <= hours.until_s
    return leg if within else replace(leg, cautions=leg.cautions + leg.off_hours)


def _with_loads(route: Route, cycle: Cycle, commission: Commission) -> Route:
    if commission.flows is None:
        return route
    on_board = accumulate(commission.load_changes[site] for site in cycle)
    # Rounded, so that an empty truck shows no crumbs of floating point.
    loads = (abs(round(load, 6)) for load in on_board)
    stops = (replace(stop, load=load) for stop, load in zip(route.stops, loads, strict=True))
    return replace(route, stops=tuple(stops))


def _turns_around(leaving: Sequence[Leg]) -> list[bool]:
    """Of several stops at one kerb, the last is where the truck turns."""
    turns, heading = [], None
    for leg in leaving:
        moves = short_way(np.diff(leg.path, axis=0)) * (math.cos(math.radians(leg.path[0, 1])), 1)
        moves = moves[moves.any(axis=1)]
        moves /= np.hypot(*moves.T)[:, None]
        reverses = heading is not None and len(moves) and heading @ moves[0] < TURNED_BACK
        turns.append(bool(reverses) and not leg.straight)
        heading = moves[-1] if len(moves) else heading
    return turns
