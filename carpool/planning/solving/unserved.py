"""The sites that a plan does not call at."""

from collections.abc import Iterator

from carpool.errors import Problem
from carpool.planning.plan_data import Unserved
from carpool.planning.problem.commission import Commission, Row
from carpool.planning.solving.no_plan import reasons
from carpool.solver import Instance, Solution


def unserved(
    commission: Commission, instance: Instance, solution: Solution, reason: str | None = None
) -> Iterator[Unserved]:
    """The orders left out; and the other end of those that have one of their own, if no truck goes there."""
    known = reason is not None or not solution.left_out
    why = dict.fromkeys(solution.left_out, reason or "") if known else reasons(commission, instance, solution)
    rows = commission.rows
    yield from (Unserved(rows[row].site, why[row], rows[row].portion) for row in solution.left_out)
    of_goods = {rows[row].goods: why[row] for row in reversed(solution.left_out)}
    for store in _idle_warehouses(commission, solution):
        if store.site.has_load or store.site.shipment:
            yield from [Unserved(store.site, of_goods[store.goods])] if store.goods in of_goods else []


def idle_warehouse_warnings(commission: Commission, solution: Solution) -> Iterator[Problem]:
    moved = {commission.rows[stop].goods for trip in solution.trips for stop in trip.stops}
    for store in _idle_warehouses(commission, solution):
        if store.goods in moved:
            message = (
                f"no truck calls at {store.site.label}: it has no load, so it counts as one of several "
                "warehouses, and another serves better. If it must be visited, give it a load or a shipment."
            )
            yield Problem(message, store.site.file, store.site.row)


def _idle_warehouses(commission: Commission, solution: Solution) -> list[Row]:
    called = {stop for trip in solution.trips for stop in trip.stops}
    return [
        row for index, row in enumerate(commission.rows) if row.kind == "warehouse" and index not in called
    ]
