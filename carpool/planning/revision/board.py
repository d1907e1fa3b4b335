"""Measures a day's trips while they are being edited, each only once."""

from dataclasses import dataclass
from functools import lru_cache

from carpool.planning.problem.commission import Commission
from carpool.planning.revision.naming import Numbered
from carpool.planning.revision.violations import Breach, between_routes, marked_route
from carpool.planning.route import Route
from carpool.planning.schedule.tracing import build_routes
from carpool.solver import Instance, Trip

# Beyond those of the plan itself, enough for a long series of edits to be undone.
SPARE_ROUTES = 100


@dataclass(frozen=True, eq=False)
class Measured:
    """A route with straight legs and its broken rules. It is the same object for as long as it is cached."""

    trip: Trip
    route: Route
    # Where the route's stops begin among the trip's: calls at the truck's own start are no stops.
    first: int


class Board:
    def __init__(self, commission: Commission, instance: Instance, routes: int) -> None:
        """`routes` is about how many the plan has."""
        self.commission, self.instance = commission, instance
        self._built = lru_cache(routes + SPARE_ROUTES)(self._build)
        self.measure = lru_cache(routes + SPARE_ROUTES)(self._measure)

    def routes(self, trips: Numbered) -> dict[int, Measured]:
        between = between_routes(trips, self.commission)
        return {number: self.measure(number, trip, between.get(number, ())) for number, trip in trips.items()}

    def _measure(self, number: int, trip: Trip, between: tuple[Breach, ...]) -> Measured:
        route, rows = self._built(number, trip), self.commission.rows
        in_trip = next(at for at, row in enumerate(trip.stops) if rows[row].kind != "base")
        in_route = next(at for at, stop in enumerate(route.stops) if stop.kind != "base")
        return Measured(trip, marked_route(route, trip, self.commission, between), in_trip - in_route)

    def _build(self, number: int, trip: Trip) -> Route:
        return build_routes({number: trip}, self.commission, self.instance, traced=False)[0]
