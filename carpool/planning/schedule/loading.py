"""What a truck takes on and puts down, where."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from carpool.planning.problem.commission import Commission
from carpool.planning.route import Amounts, Consignment, Route
from carpool.solver import NO_GOODS, Trip


def with_loads(route: Route, trip: Trip, commission: Commission) -> Route:
    """The route's stops are the trip's."""
    units = commission.outline.goods.units
    # By position: -1 is the start, and the number of stops the end.
    on: dict[int, list[Consignment]] = defaultdict(list)
    off: dict[int, list[Consignment]] = defaultdict(list)
    for begins, ends, order in sorted(_rides(trip, commission), key=lambda ride: ride[:2]):
        consignment = replace(order, amounts=_total([order], units))
        on[begins].append(consignment)
        off[ends].append(consignment)
    on_board, stops = _total(on[-1], units), []
    for position, stop in enumerate(route.stops):
        loaded, unloaded = _total(on[position], units), _total(off[position], units)
        on_board = {unit: on_board[unit] + loaded[unit] - unloaded[unit] for unit in units}
        # Rounded, so that an empty truck shows no crumbs of floating point.
        shown = {unit: abs(round(load, 6)) for unit, load in on_board.items()}
        listed = replace(stop, to_load=tuple(on[position]), to_unload=tuple(off[position]))
        stops.append(replace(listed, load=shown.get(""), on_board=shown, loaded=loaded, unloaded=unloaded))
    return replace(route, stops=tuple(stops), to_load=tuple(on[-1]), to_unload=tuple(off[len(stops)]))


def _rides(trip: Trip, commission: Commission) -> Iterable[tuple[int, int, Consignment]]:
    """Goods are loaded at the last call before a delivery, and unloaded at the first after a pickup.

    On a given route that has no such call, or has a delivery before its pickup, the goods do not ride.
    """
    rows, (start, end) = commission.rows, commission.ends[trip.truck]
    end = start if end is None and commission.trucks[trip.truck].returns else end
    path = [(position, row) for position, row in enumerate([start, *trip.stops, end], -1) if row is not None]
    for role, way in (("delivery", path), ("pickup", path[::-1])):
        calls = {}
        for position, row in ((position, rows[row]) for position, row in way):
            if row.kind != "site":
                calls[row.goods] = position
            elif row.goods != NO_GOODS and row.site.role == role and row.goods in calls:
                first, last = sorted((calls[row.goods], position))
                yield first, last, Consignment(row.site, row.amounts, row.portion)
    positions = {row: position for position, row in enumerate(trip.stops)}
    for pickup, position in positions.items():
        for delivery, amounts in commission.flows_from.get(pickup, ()):
            if positions.get(delivery, -1) > position:
                yield position, positions[delivery], Consignment(rows[delivery].site, amounts)


def _total(consignments: Iterable[Consignment], units: Iterable[str]) -> Amounts:
    listed = list(consignments)
    return {unit: round(float(sum(each.amounts.get(unit, 0) for each in listed)), 9) for unit in units}
