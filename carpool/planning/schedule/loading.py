"""What a truck takes on and puts down, where."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from carpool.planning.problem.calls import calls_of_trip
from carpool.planning.problem.commission import Commission
from carpool.planning.route import Amounts, Consignment, Route
from carpool.solver import Trip


def with_loads(route: Route, trip: Trip, commission: Commission) -> Route:
    """The route's stops are the trip's."""
    units = commission.outline.goods.units
    # By position: -1 is the start, and the number of stops the end.
    on: dict[int, list[Consignment]] = defaultdict(list)
    off: dict[int, list[Consignment]] = defaultdict(list)
    for begins, ends, order in sorted(_rides(trip, commission), key=lambda ride: ride[:2]):
        consignment = Consignment(order.site, _total([order], units), order.portion)
        on[begins].append(consignment)
        off[ends].append(consignment)
    on_board, stops = _total(on[-1], units), []
    for position, stop in enumerate(route.stops):
        loaded, unloaded = _total(on[position], units), _total(off[position], units)
        on_board = {unit: on_board[unit] + loaded[unit] - unloaded[unit] for unit in units}
        # Rounded, so that an empty truck shows no crumbs of floating point.
        shown = {unit: abs(round(load, 6)) for unit, load in on_board.items()}
        stops.append(
            replace(
                stop,
                load=shown.get(""),
                on_board=shown,
                loaded=loaded,
                unloaded=unloaded,
                to_load=tuple(on[position]),
                to_unload=tuple(off[position]),
            )
        )
    return replace(route, stops=tuple(stops), to_load=tuple(on[-1]), to_unload=tuple(off[len(stops)]))


def _rides(trip: Trip, commission: Commission) -> Iterable[tuple[int, int, Consignment]]:
    """On a given route, goods that lack their call, or are delivered before their pickup, do not ride."""
    rows = commission.rows
    for position, call in calls_of_trip(commission, trip).items():
        if call is not None:
            row = rows[trip.stops[position]]
            yield min(call, position), max(call, position), Consignment(row.site, row.amounts, row.portion)
    positions = {row: position for position, row in enumerate(trip.stops)}
    for pickup, position in positions.items():
        for delivery, amounts in commission.flows_from.get(pickup, ()):
            if positions.get(delivery, -1) > position:
                yield position, positions[delivery], Consignment(rows[delivery].site, amounts)


def _total(listed: Sequence[Consignment], units: Iterable[str]) -> Amounts:
    if not listed:
        return dict.fromkeys(units, 0.0)
    return {unit: round(float(sum([each.amounts.get(unit, 0) for each in listed])), 9) for unit in units}
