"""Gives trips their timeline, loads, cost and violations, whether searched, given or edited."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from carpool.games import whole_shares
from carpool.model import Route
from carpool.model.route import doors_called_at
from carpool.planning.evaluation.legs import legs_of
from carpool.planning.evaluation.timeline import route_of, with_earlier_times
from carpool.planning.evaluation.violations import (
    AtNode,
    Conflicts,
    find_conflicts,
    with_violations,
    with_violations_under_way,
)
from carpool.planning.problem.data import ProblemData
from carpool.solver import Trip

__all__ = ["AtNode", "evaluate", "find_conflicts", "judged", "metres_and_cents"]


def evaluate(
    data: ProblemData,
    trips: Mapping[int, Trip],
    *,
    traced: bool = True,
    conflicts: Conflicts | None = None,
    locked: Sequence[Route] = (),
) -> list[Route]:
    """A route for each trip, with the rules that it breaks. The keys of `trips` become the routes' ids.

    Unless `traced`, legs have their true figures and a straight line, which is much quicker. Where the trips
    are only part of a plan, pass the `conflicts` that `find_conflicts` finds in the whole plan.
    A route that is one of the `locked` routes of an earlier version keeps that one's times, where they hold.
    """
    conflicts = find_conflicts(data, trips) if conflicts is None else conflicts
    legs = legs_of(data, list(trips.values()), traced=traced)
    routes, earlier = [], {route.id: route for route in locked}
    for (number, trip), own in zip(trips.items(), legs, strict=True):
        route = route_of(data, number, trip, own)
        route = with_earlier_times(route, earlier[number]) if number in earlier else route
        routes.append(with_violations(data, trip, route, conflicts.get(number, ())))
    return _with_prices(routes) if data.day.priced and routes else routes


def judged(data: ProblemData, routes: Sequence[Route]) -> list[Route]:
    """Routes that have their timelines and goods already, with their costs and the rules that they break."""
    found = with_violations_under_way(data, routes)
    return _with_prices(found) if data.day.priced and found else found


def metres_and_cents(data: ProblemData, trip: Trip) -> tuple[int, float]:
    """The distance and the exact cost that `evaluate` gives a trip, without building its route.

    A split by coalitions prices hundreds of thousands of stops, and needs nothing else of them.
    """
    roads, truck, instance = data.roads_of(trip.truck), data.vehicle_types[trip.truck], data.instance
    path = roads.numbers[[data.nodes[node].place for node in instance.fleet[trip.truck].path(trip.stops)]]
    metres, seconds = int(roads.travel.metres[path[:-1], path[1:]].sum()), 0.0
    is_paid_by_time = truck.cost_per_hour or truck.cost_per_overtime_hour
    if is_paid_by_time and instance.timing:
        from carpool.solver import trip_duration

        seconds = trip_duration(instance, trip)
    elif is_paid_by_time:
        seconds = roads.travel.seconds[path[:-1], path[1:]].sum()
    doors = 0
    if truck.cost_per_stop:
        kerbs = [data.nodes[node].door(roads) for node in trip.stops]
        doors = doors_called_at(kerbs, loops=instance.fleet[trip.truck].loops)
    return metres, truck.price_cents(metres, float(seconds), doors)


def _with_prices(routes: Sequence[Route]) -> list[Route]:
    """The routes with their costs in whole cents, which add up to the exact total rounded."""
    exact = [route.exact_cents for route in routes]
    whole = whole_shares(exact, round(sum(exact)), [-1] * len(exact))
    return [replace(route, cost_cents=cost) for route, cost in zip(routes, whole, strict=True)]
