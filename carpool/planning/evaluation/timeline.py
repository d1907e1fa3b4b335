"""Lays one trip out as a route: its stops, each with its activities and what is on board."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from carpool.model import Amounts, Break, Consignment, Kerb, LatLon, Leg, Route, Service, Stop
from carpool.model.activities import stop_activities
from carpool.model.order import total_amounts
from carpool.planning.evaluation.legs import turns_around
from carpool.planning.problem.calls import calls_of_trip
from carpool.planning.problem.data import ProblemData
from carpool.planning.problem.traffic import LEG_CLASSES
from carpool.solver import Trip


@dataclass
class _PendingStop:
    """A stop, the start or the end, while its times and goods are being filled in."""

    # None for the start and the end.
    node: int | None
    leg: Leg
    turn_around: bool = False
    service: Service = Service(0, 0)
    setup_s: int = 0
    slack_s: int | None = None
    breaks: list[Break] = field(default_factory=list)
    unload: list[Consignment] = field(default_factory=list)
    load: list[Consignment] = field(default_factory=list)


def route_of(data: ProblemData, number: int, trip: Trip, legs: Sequence[Leg]) -> Route:
    """The trip's route, as yet without its cost and violations. `legs` lead to its stops and to its end."""
    pending = [
        _PendingStop(None, Leg(0, 0, legs[0].path[:1])),
        *map(_PendingStop, trip.stops, legs, turns_around(legs)[1:]),
        _PendingStop(None, legs[-1]),
    ]
    margin_kept = _add_times(data, trip, pending)
    _add_consignments(data, trip, pending)
    start, end = _start_and_end(data, trip)
    _merge_calls_at_the_ends(data, pending, start, end)

    stops: list[Stop | None] = []
    leaves_s = pending[0].service.start_s
    next_lap = _served_from_the_last_lap(data, trip)
    for each, on_board in zip(pending, _loads_on_leaving(pending, data.day.units), strict=True):
        activities = stop_activities(
            leaves_s,
            _with_off_hours_cautions(data, trip, each, leaves_s),
            each.service,
            setup_s=each.setup_s,
            breaks=each.breaks,
            unload=tuple(each.unload),
            load=tuple(each.load),
        )
        place = end if stops else start
        if each.node is not None:
            place = _stop_at(
                data, trip, each.node, turn_around=each.turn_around, next_lap=each.node in next_lap
            )
        stops.append(
            place
            and replace(
                place, activities=activities, on_board=on_board, slack_s=each.slack_s, timed=data.times.shown
            )
        )
        leaves_s = each.service.end_s
    first, *between, last = stops
    assert last
    truck = data.vehicle_types[trip.truck]
    return Route(
        id=number,
        truck=truck,
        start=first,
        stops=tuple(filter(None, between)),
        end=last,
        margin_kept=margin_kept,
    )


def with_earlier_times(route: Route, earlier: Route) -> Route:
    """The route with the times that it had in an earlier version; unchanged if it cannot be driven so."""

    def work(each: Route) -> list[object]:
        truck = each.truck
        breaks = truck.break_s, truck.break_earliest_s, truck.break_latest_s, truck.driver_hours or "none"
        return [breaks, *((s.kerb.position, s.leg.metres, s.setup_s, s.service_s) for s in each.all_stops)]

    if not (route.end.timed and earlier.end.timed) or work(route) != work(earlier):
        return route
    stops = []
    for new, old in zip(route.all_stops, earlier.all_stops, strict=True):
        # A later start moves a morning's window to the next day, but not for a truck that has left.
        windows, begins_s = (
            old.windows if new.site.windows == old.site.windows else new.windows,
            old.service.start_s,
        )
        begun = [closes for opens, closes in windows if opens <= begins_s]
        if len(begun) < len(windows) and not any(closes is None or begins_s <= closes for closes in begun):
            return route
        stop = new.with_activities(
            leaves_s=old.activities[0].start_s,
            service=old.service,
            leg=replace(new.leg, seconds=old.leg.seconds),
            setup_s=old.setup_s,
            breaks=old.activities_of(Break),
        )
        stops.append(replace(stop, windows=windows, slack_s=old.slack_s))
    return replace(route.with_all_stops(stops), margin_kept=earlier.margin_kept, fixed_stops=len(stops))


def _add_times(data: ProblemData, trip: Trip, pending: list[_PendingStop]) -> float:
    """Fills in each drive, service, setup and break, and returns the share of the margin that they keep.

    In a plan without times of day, only driving takes time.
    """
    if not data.times.shown:
        for each, now in zip(pending, accumulate(each.leg.seconds for each in pending), strict=True):
            each.service = Service(now, now)
        return 1.0
    from carpool.solver import timetable

    times = timetable(data.instance, trip)
    loading_s = data.instance.fleet[trip.truck].loading
    pending[0].service = Service(round(times.start), round(times.start + loading_s))
    for each, stay in zip(pending[1:], times.stop_times, strict=True):
        if data.day.speeds:
            built_up = stay.leg_class / (LEG_CLASSES - 1)
            each.leg = replace(
                each.leg, seconds=round(stay.drive), midday_s=each.leg.seconds, built_up=built_up
            )
        each.service, each.setup_s = Service(round(stay.begins), round(stay.departure)), round(stay.setup)
        each.slack_s = None if math.isinf(stay.slack) else round(stay.slack)
    for start, length, before, is_trucks_own in times.breaks:
        pending[1 + before].breaks.append(Break(round(start), round(start + length), not is_trucks_own))
    return times.margin_kept


def _add_consignments(data: ProblemData, trip: Trip, pending: list[_PendingStop]) -> None:
    """Fills in what is loaded and unloaded at each stop."""
    for loaded_at, unloaded_at, consignment in sorted(_rides(data, trip), key=lambda ride: ride[:2]):
        in_units = replace(consignment, amounts=total_amounts([consignment], data.day.units))
        pending[1 + loaded_at].load.append(in_units)
        pending[1 + unloaded_at].unload.append(in_units)


def _rides(data: ProblemData, trip: Trip) -> Iterator[tuple[int, int, Consignment]]:
    """Each consignment with the positions at which it comes on board and leaves, -1 being the start.

    On a given route, goods that lack their call, or are delivered before their pickup, do not ride.
    """
    for position, call in calls_of_trip(data, trip).items():
        if call is not None:
            node = data.nodes[trip.stops[position]]
            consignment = Consignment(node.order_id or "", node.site, node.amounts, node.portion)
            yield min(call, position), max(call, position), consignment
    positions = {node: position for position, node in enumerate(trip.stops)}
    for pickup, position in positions.items():
        for delivery, order in data.direct_orders_from.get(pickup, ()):
            if positions.get(delivery, -1) > position:
                yield position, positions[delivery], Consignment(order.id, order.site, order.amounts)


def _loads_on_leaving(pending: Sequence[_PendingStop], units: Sequence[str]) -> Iterator[Amounts]:
    """What is on board as the truck leaves each stop, by unit."""
    on_board = dict.fromkeys(units, 0.0)
    for each in pending:
        loaded, unloaded = total_amounts(each.load, units), total_amounts(each.unload, units)
        on_board = {unit: on_board[unit] + loaded[unit] - unloaded[unit] for unit in units}
        # Rounded, so that an empty truck shows no crumbs of floating point.
        yield {unit: abs(round(load, 6)) for unit, load in on_board.items()}


def _start_and_end(data: ProblemData, trip: Trip) -> tuple[Stop | None, Stop]:
    """Where the route starts, if at a base, and where it ends; both as yet without activities."""
    truck, (start, end) = data.vehicle_types[trip.truck], data.start_and_end(trip.truck)

    def at_base(node: int, position: LatLon) -> Stop:
        stop = _stop_at(data, trip, node)
        return replace(stop, site=replace(stop.site, site_id="", lat=position[0], lon=position[1]))

    first = at_base(start, truck.base) if start is not None and truck.base else None
    if end is not None and (position := truck.end or truck.base):
        return first, at_base(end, position)
    # With no base to end at, it ends at one of its stops. The site's work and window belong to that stop.
    stop = _stop_at(data, trip, trip.stops[0 if truck.returns else -1])
    return first, Stop(site=stop.site.bare(), kerb=stop.kerb, activities=())


def _stop_at(
    data: ProblemData, trip: Trip, index: int, *, turn_around: bool = False, next_lap: bool = False
) -> Stop:
    """The stop at a node, as yet without activities."""
    node = data.nodes[index]
    return Stop(
        site=node.site,
        kerb=_as_stored(data.roads_of(trip.truck).kerb(node.place)),
        activities=(),
        kind=node.kind,
        windows=() if node.kind == "base" else data.times.windows[node.place],
        order_id=node.order_id,
        portion=node.portion,
        part_loads=node.amounts if node.portion else {},
        turn_around=turn_around,
        next_lap=next_lap,
    )


def _as_stored(kerb: Kerb) -> Kerb:
    """The kerb rounded as a plan folder keeps it, so that a plan is the same when it is read back."""
    return replace(kerb, lat=round(kerb.lat, 7), lon=round(kerb.lon, 7), snap_m=round(kerb.snap_m))


def _merge_calls_at_the_ends(
    data: ProblemData, pending: list[_PendingStop], start: Stop | None, end: Stop
) -> None:
    """Removes from `pending` the first calls if they lie at the start, and the last if at the end.

    Their goods and any break pass to that start or end. A call that takes time stays, and so does a last call
    that loads goods. Owners that share a yard have a node each there, but to a driver it is one place.
    """

    def is_at(each: _PendingStop, place: Stop | None) -> bool:
        if each.service.duration_s:
            return False
        if each.node is None or place is None or {data.nodes[each.node].kind, place.kind} != {"base"}:
            return False
        site = data.nodes[each.node].site
        return (site.lat, site.lon) == (place.site.lat, place.site.lon)

    while is_at(pending[1], start) and not pending[1].breaks:
        pending[0].load += pending.pop(1).load
    while is_at(pending[-2], end) and not pending[-2].load:
        call, last = pending.pop(-2), pending[-1]
        last.leg, last.unload = call.leg, call.unload + last.unload
        last.breaks[:0] = call.breaks


def _served_from_the_last_lap(data: ProblemData, trip: Trip) -> set[int]:
    """With `repeating`, the nodes of the deliveries that come before one of their pickups."""
    if not data.settings.repeating:
        return set()
    position = np.zeros(len(data.nodes), np.int64)
    position[list(trip.stops)] = np.arange(len(trip.stops))
    pickups, deliveries = data.precedences.T
    return set(deliveries[position[deliveries] < position[pickups]].tolist())


def _with_off_hours_cautions(data: ProblemData, trip: Trip, stop: _PendingStop, leaves_s: int) -> Leg:
    """The leg to a stop, with its `off_hours` cautions added if they apply.

    They apply if the leg is driven outside the hours that its roads were chosen for.
    """
    leg, hours = stop.leg, data.roads_of(trip.truck).options.hours
    arrives_s = leaves_s + leg.seconds + sum(pause.duration_s for pause in stop.breaks)
    within = not data.times.shown or (hours.from_s <= leaves_s and arrives_s <= hours.until_s)
    return leg if within or not leg.off_hours else replace(leg, cautions=leg.cautions + leg.off_hours)
