"""When a trip sets out, reaches each stop and takes its breaks. It is timed by the search's own rules."""

import math
import threading
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import Floats, inline, kernel
from carpool.solver.compiled.processes import load_subroutines
from carpool.solver.problem.fleet import Trip
from carpool.solver.problem.instance import Instance, no_precedences
from carpool.solver.search.rules.duration import shortest_duration
from carpool.solver.search.rules.labels import break_start, drive_route
from carpool.solver.search.rules.traffic import end_of_drive, start_of_drive
from carpool.solver.search.rules.windows import assess_windows, latest_arrival, service_start
from carpool.solver.search.state.building import build_state
from carpool.solver.search.state.records import MOST_BREAKS, NEVER, NONE, RouteRecord, StateRecord
from carpool.solver.search.state.routes import join

# A trip that cannot keep the whole margin keeps the first of these shares of it that it can.
MARGIN_SHARES = (1.0, 0.75, 0.5, 0.25, 0.0)
# A stop that cannot be reached within so long after it is due keeps its window open.
LATEST_S = 2.0**18


class StopTimes(NamedTuple):
    """A truck's times on the way to one stop, and there."""

    drive: float
    setup: float
    # The start and the end of the service.
    begins: float
    departure: float
    # How much later the service could be ready to begin with no window missed from here on; maybe infinite.
    slack: float
    # The class of the leg in the traffic.
    leg_class: float


class ScheduledBreak(NamedTuple):
    """When and where on a trip a break is taken."""

    start: float
    length: float
    # The stop whose service comes next; one past the last for the way home.
    before: int
    # Whether it is the truck's own `driver_break`, rather than one that only the law asks for.
    is_trucks_own: bool


class Timetable(NamedTuple):
    """A trip's schedule: when it starts and ends, its times at each stop and at its end, and its breaks."""

    start: float
    end: float
    stop_times: list[StopTimes]
    breaks: list[ScheduledBreak]
    # The share of the instance's margin that it keeps.
    margin_kept: float


def timetable(instance: Instance, trip: Trip) -> Timetable:
    """The schedule of a trip. Of the starts that make it shortest, it takes the nearest to the preferred.

    A trip that cannot keep its windows or its shift is scheduled all the same, with the least lateness
    possible.
    """
    return _scheduler(instance).timetable(instance, trip, polished=True)


def trip_duration(instance: Instance, trip: Trip) -> float:
    """The duration that `timetable` gives a trip."""
    times = _scheduler(instance).timetable(instance, trip, polished=False)
    return times.end - times.start


class _Scheduler:
    """A search state for one instance, with an empty route of each vehicle type on which to time trips."""

    def __init__(self, instance: Instance) -> None:
        assert instance.timing
        bare = Instance(
            instance.weights,
            instance.groups,
            no_precedences(),
            tuple(replace(truck, count=1) for truck in instance.fleet),
            timing=instance.timing,
        )
        self._arrays = build_state(bare, np.zeros((instance.size, 1), np.int64), 0, always_timed=True)
        traffic = instance.timing.traffic
        self._margin = traffic.margin if traffic else 0.0
        self._arrays.states[0]["labelling"]["exact_starts"] = bool(traffic and not traffic.whole_seconds)
        self._lock = threading.Lock()
        load_subroutines(rules=True)

    def timetable(self, instance: Instance, trip: Trip, *, polished: bool) -> Timetable:
        """A trip's schedule. Unless `polished`, its breaks may be awkward, though it takes no longer."""
        stops, released = np.array(trip.stops, np.int64), np.array(_releases(instance, trip))
        times, breaks = np.zeros((len(stops) + 2, 6)), np.zeros((len(stops) + 200, 4))
        with self._lock:
            count, margin_kept = _schedule(
                self._arrays.states, trip.truck, stops, released, self._margin, polished, times, breaks
            )
        start, *rows = map(StopTimes._make, times.tolist())
        taken = [
            ScheduledBreak(at, length, int(leg), bool(own))
            for at, length, leg, own in breaks[:count].tolist()
        ]
        return Timetable(start.begins, rows[-1].begins, rows, taken, margin_kept)


_SCHEDULERS: WeakKeyDictionary[Instance, _Scheduler] = WeakKeyDictionary()


def _scheduler(instance: Instance) -> _Scheduler:
    if instance not in _SCHEDULERS:
        _SCHEDULERS[instance] = _Scheduler(instance)
    return _SCHEDULERS[instance]


@kernel
def _schedule(
    states: NDArray[np.void],
    route_id: int,
    stops: NDArray[np.int64],
    released: Floats,
    margin: float,
    polished: bool,
    times: Floats,
    breaks: Floats,
) -> tuple[int, float]:
    """Times the stops on a route. Returns how many breaks it has, and the share of the margin that it keeps.

    It fills `times` with a row of StopTimes for the start, each stop and the end, and `breaks` with a row of
    ScheduledBreak for each break.
    """
    state = states[0]
    route, labelling = state.routes[route_id], state.labelling
    start, end = state.visits[route.start], state.visits[route.end]
    _link(state, route, stops, released)
    shift_end, least, kept = end.closes, math.inf, 0.0
    for share in MARGIN_SHARES:
        state.traffic.caution, kept = 1 + margin * share, share
        least = _least_duration(state, route)
        if not margin or least <= state.trucks[route.truck].max_duration:
            break
    if state.has_due and least < math.inf:
        _close_when_due(state, route, max(least, state.trucks[route.truck].max_duration))
    if least == math.inf:
        # Each window and the shift are extended just enough for the earliest schedule.
        labelling.lenient, first = True, max(start.opens, start.released)
        if first + start.service > state.trucks[route.truck].break_latest:
            first = max(first, state.trucks[route.truck].break_earliest)
        _lay_out(state, route, first, first, times, breaks)
        for index in range(len(stops)):
            visit = state.visits[state.pool_from + index]
            visit.closes = max(visit.closes, times[index + 1, 2])
        _close_shift(state, route, max(shift_end, times[-1, 2]))
        labelling.lenient = False
        if _least_duration(state, route) == math.inf:
            labelling.lenient, labelling.start = True, first
    sets_out = labelling.start
    if state.has_traffic or labelling.lenient:
        count = _lay_out(state, route, sets_out, sets_out, times, breaks)
    else:
        count = _lay_out(state, route, max(start.opens, start.released), start.closes, times, breaks)
    if polished and count:
        labelling.polished = labelling.notes_breaks = True
        duration = drive_route(state, route, sets_out, sets_out)
        if duration <= times[-1, 2] - sets_out and labelling.break_count < MOST_BREAKS:
            count = _lay_out(state, route, sets_out, sets_out, times, breaks)
    labelling.lenient = labelling.polished = labelling.notes_breaks = False
    _close_shift(state, route, shift_end)
    for index in range(len(stops)):
        state.visits[state.pool_from + index].closes = state.visits[stops[index]].closes
    _add_slack(state, route, times, breaks[:count])
    return count, kept


@inline
def _link(state: StateRecord, route: RouteRecord, stops: NDArray[np.int64], released: Floats) -> None:
    """Makes copies of the places' visits the route's only stops."""
    start, end, last = state.visits[route.start], state.visits[route.end], route.start
    start.released, route.stops = released[0], len(stops)
    if state.trucks[route.truck].loops:
        end.place = stops[0]
    for index in range(len(stops)):
        node = state.pool_from + index
        state.visits[node] = state.visits[stops[index]]
        visit = state.visits[node]
        visit.route, visit.rank, visit.released = start.route, index + 1, released[index + 1]
        join(state, last, node)
        last = node
    join(state, last, route.end)


@inline
def _close_when_due(state: StateRecord, route: RouteRecord, longest: float) -> None:
    """Closes each open window, in driving order, when it is due or as soon after as the route allows."""
    for index in range(route.stops):
        visit = state.visits[state.pool_from + index]
        if visit.due < NEVER:
            too_early, late_enough, visit.closes = visit.due, visit.due + LATEST_S, visit.due
            while late_enough - too_early >= 1:
                if _least_duration(state, route) <= longest:
                    late_enough = visit.closes
                else:
                    too_early = visit.closes
                visit.closes = math.ceil((too_early + late_enough) / 2)
                if visit.closes >= late_enough:
                    break
            visit.closes = late_enough if late_enough < visit.due + LATEST_S else NEVER
    _least_duration(state, route)


@inline
def _close_shift(state: StateRecord, route: RouteRecord, closes: float) -> None:
    """Sets when the route's shift ends."""
    start, end = state.visits[route.start], state.visits[route.end]
    start.closes = end.closes = end.deadline = closes
    end.deadline_before_break = min(closes, state.trucks[route.truck].break_latest)


@inline
def _least_duration(state: StateRecord, route: RouteRecord) -> float:
    """The route's duration from its best start, with its segments made anew; infinite if it is late."""
    node = route.start
    while node != route.end:
        # Values that differ from any true one, so that none is kept.
        state.visits[node].ready, state.visits[node].deadline = -1.0, math.nan
        node = state.visits[node].next
    route.changed_from, route.changed_to = route.start, route.end
    return shortest_duration(state, route) if assess_windows(state, route) == NONE else math.inf


@inline
def _lay_out(
    state: StateRecord, route: RouteRecord, earliest: float, latest: float, times: Floats, breaks: Floats
) -> int:
    """Fills in the best schedule that starts between two times, without slack. Returns how many breaks."""
    labelling, truck = state.labelling, state.trucks[route.truck]
    labelling.notes_breaks = True
    drive_route(state, route, earliest, latest)
    labelling.notes_breaks, state.buffered, noted = False, 0, labelling.chosen.last_break
    while noted != NONE and state.buffered < len(breaks):
        state.buffer[state.buffered], noted = noted, labelling.breaks[noted].earlier
        state.buffered += 1
    visit, count, row = state.visits[route.start], 0, 0
    times[0, 2], now = labelling.start, labelling.start + visit.service
    times[0, 3] = now
    while visit.next != NONE:
        node, row = visit.next, row + 1
        visit = state.visits[node]
        driving, setup = visit.way_time - visit.way_setup, visit.way_setup
        if state.has_traffic:
            driving = end_of_drive(state, visit.way_class, driving, now) - now
        times[row, 0], times[row, 1], times[row, 5] = driving, setup, visit.way_class
        while (
            count < state.buffered
            and labelling.breaks[state.buffer[state.buffered - 1 - count]].visit == node
        ):
            pause = labelling.breaks[state.buffer[state.buffered - 1 - count]]
            now += driving - pause.driving_left
            breaks[count, 0] = break_start(pause.opens, truck.break_latest, now, pause.stretch)
            breaks[count, 1], breaks[count, 2], breaks[count, 3] = pause.length, row - 1, pause.is_trucks_own
            now = max(now + pause.stretch + pause.setup, pause.opens) + pause.length
            driving, setup, count = pause.driving_left - pause.stretch, setup - pause.setup, count + 1
        times[row, 2] = service_start(state, visit, now + driving + setup)
        times[row, 3] = now = times[row, 2] + visit.service
    return count


@inline
def _add_slack(state: StateRecord, route: RouteRecord, times: Floats, breaks: Floats) -> None:
    """Fills in each stop's slack, from the last back to the first. Breaks stay on their legs."""
    visit, by = state.visits[route.end], NEVER
    times[-1, 4] = math.inf
    for row in range(len(times) - 2, 0, -1):
        driving = visit.way_time - visit.way_setup
        by -= visit.way_setup + _breaks_on(breaks, row)
        leaves = start_of_drive(state, visit.way_class, driving, by) if state.has_traffic else by - driving
        visit = state.visits[visit.previous]
        by = latest_arrival(state, visit, leaves)
        ready = times[row - 1, 3] + times[row, 0] + times[row, 1] + _breaks_on(breaks, row - 1)
        for index in range(len(breaks)):
            if breaks[index, 2] == row - 1:
                ready = max(ready, breaks[index, 0] + breaks[index, 1])
        times[row, 4] = math.inf if by > NEVER / 2 else max(by - ready, 0.0)


@inline
def _breaks_on(breaks: Floats, leg: int) -> float:
    """The time spent in breaks on one leg."""
    total = 0.0
    for index in range(len(breaks)):
        total += breaks[index, 1] if breaks[index, 2] == leg else 0.0
    return total


def _releases(instance: Instance, trip: Trip) -> list[float]:
    """When the goods to be loaded are ready: at the trip's start, and then at each stop."""
    assert instance.timing
    if not instance.timing.release.any():
        return [0.0] * (len(trip.stops) + 1)
    released, pending, start = [], dict[int, float](), instance.fleet[trip.truck].start
    for stop in reversed(trip.stops):
        goods = int(instance.goods[stop])
        released.append(pending.pop(goods, 0.0) if stop >= instance.size else 0.0)
        if stop < instance.size:
            pending[goods] = max(pending.get(goods, 0.0), float(instance.timing.release[stop]))
    return [0.0 if start is None else pending.get(int(instance.goods[start]), 0.0), *released[::-1]]
