"""Goods are loaded at the last call for them before a delivery, and unloaded at the first after a pickup."""

from collections.abc import Sequence

from carpool.planning.problem.commission import Commission
from carpool.solver import NO_GOODS, Trip


def serving_calls(commission: Commission, stops: Sequence[int | None]) -> dict[int, int | None]:
    """By the position of each order whose goods are stored, that of its call; None if it has none.

    The deliveries come first, in driving order, and then the pickups from the last.
    """
    path = [(at, commission.rows[stop]) for at, stop in enumerate(stops) if stop is not None]
    serving = {}
    for role, way in (("delivery", path), ("pickup", path[::-1])):
        calls: dict[int, int] = {}
        for at, row in way:
            if row.kind != "site":
                calls[row.goods] = at
            elif row.goods != NO_GOODS and row.site.role == role:
                serving[at] = calls.get(row.goods)
    return serving


def calls_of_trip(commission: Commission, trip: Trip) -> dict[int, int | None]:
    """The truck's two ends are calls too, at -1 and at the number of stops."""
    start, end = commission.termini(trip.truck)
    serving = serving_calls(commission, [start, *trip.stops, end])
    return {order - 1: None if call is None else call - 1 for order, call in serving.items()}


def without_call(commission: Commission, trip: Trip) -> list[int]:
    """The orders whose goods the truck has not fetched before, or does not put down afterwards."""
    return [trip.stops[order] for order, call in calls_of_trip(commission, trip).items() if call is None]
