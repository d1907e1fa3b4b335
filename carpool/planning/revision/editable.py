"""A day's routes while they are being edited: the problem is built once, and each trip evaluated once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from carpool.model import Day, GivenRoute, Route, Street
from carpool.planning.evaluation.evaluate import AtNode, evaluate, find_conflicts
from carpool.planning.problem.build import build_problem
from carpool.planning.revision.resolving import RouteResolver, TripsById
from carpool.progress import silent
from carpool.roads import RoadSource
from carpool.solver import Trip

# Beyond those of the plan itself, enough for a long series of edits to be undone.
SPARE_ROUTES = 100


@dataclass(frozen=True, eq=False)
class EvaluatedTrip:
    """A trip and its route, which has straight legs. It is the same object for as long as it is cached."""

    trip: Trip
    route: Route
    # Where the route's stops begin among the trip's: calls at the truck's own start are no stops.
    first: int


class EditableRoutes:
    """A plan's routes as trips on the problem that was planned, with all that an editor shows of them.

    Making it raises InputError if the routes name something that the day lacks.
    """

    def __init__(self, day: Day, roads: RoadSource, routes: Sequence[GivenRoute]) -> None:
        self.data = data = build_problem(day, roads, silent)
        self.resolver = RouteResolver(data)
        self.day, self.nodes, self.groups, self.base_and_end = (
            data.day,
            data.nodes,
            data.groups,
            data.base_and_end,
        )
        # The trips of the plan as it is stored.
        self.stored = self.resolver.trips(routes)
        self.evaluated_trip = lru_cache(len(self.stored) + SPARE_ROUTES)(self._evaluated_trip)

    def evaluated(self, trips: TripsById) -> dict[int, EvaluatedTrip]:
        """The route of each of a whole plan's trips, with the rules that it breaks."""
        conflicts = find_conflicts(self.data, trips)
        return {n: self.evaluated_trip(n, trip, conflicts.get(n, ())) for n, trip in trips.items()}

    def unserved(self, trips: TripsById) -> list[int]:
        """The nodes of the tasks that are on none of the trips."""
        return self.data.instance.left_out(trips.values())

    def usable_types(self) -> list[int]:
        """The vehicle types that can get to their own base and end."""
        stranded = self.data.reachability.stranded
        return [index for index in range(len(self.day.vehicle_types)) if index not in stranded]

    def can_drive(self, trip: Trip) -> bool:
        """Whether the trip's truck and nodes are this day's, and it serves a task and reaches its stops."""
        if trip.truck not in self.usable_types() or not all(
            0 <= stop < len(self.nodes) for stop in trip.stops
        ):
            return False
        unreached, nodes = self.data.roads_of(trip.truck).unreached, [self.nodes[stop] for stop in trip.stops]
        return any(node.kind == "site" for node in nodes) and not any(
            node.place in unreached for node in nodes
        )

    def paths(self, trips: TripsById) -> list[NDArray[np.float64]]:
        """Each trip's line through every road vertex that it drives, as (lon, lat)."""
        return [route.path for route in evaluate(self.data, trips, conflicts={})]

    def backdrop(self) -> tuple[Street, ...]:
        """The streets to draw behind the routes."""
        return self.data.reachability.backdrop()

    def _evaluated_trip(self, number: int, trip: Trip, conflicts: tuple[AtNode, ...]) -> EvaluatedTrip:
        (route,) = evaluate(self.data, {number: trip}, traced=False, conflicts={number: conflicts})
        in_trip = next(at for at, node in enumerate(trip.stops) if self.nodes[node].kind != "base")
        in_route = next(at for at, stop in enumerate(route.stops) if stop.kind != "base")
        return EvaluatedTrip(trip, route, in_trip - in_route)
