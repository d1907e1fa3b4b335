"""The shortest that a route can take, where a break or a choice of windows keeps segments from telling.

A label stands for one choice of windows so far: the earliest finish, the least duration, and the latest
start. Labels that another beats in all three are dropped, which leaves a handful.
"""

import math

from carpool.solver.compiled import rule_stage, step
from carpool.solver.search.state import MOST_LABELS, NEVER, Route, State, Vehicle, Visit

# Rows of `state.labels`. The two after them take the labels of the next visit.
UNRESTED, RESTED, NEXT = 0, 1, 2


@step
def needs_labels(state: State, truck: Vehicle) -> bool:
    return truck.clocked and (state.closing or truck.break_length > 0)


@rule_stage
def shortest_duration(state: State, route: Route) -> float:
    """Infinite if the route cannot be driven in time."""
    truck, visit = state.trucks[route.truck], state.visits[route.start]
    sets_out = max(visit.opens, visit.released)
    for row in range(4):
        state.label_count[row] = 0
    if max(sets_out, truck.break_earliest) <= visit.closes:
        _add(state, NEXT + RESTED, max(sets_out, truck.break_earliest), 0.0, visit.closes)
    if truck.break_length:
        _add(state, NEXT + UNRESTED, sets_out, 0.0, visit.closes)
    _advance(state)
    while True:
        node = visit.next
        visit = state.visits[node]
        for row in (UNRESTED, RESTED):
            for index in range(state.label_count[row]):
                label = state.labels[row, index]
                finish, duration, latest = label.finish, label.duration, label.latest_start
                if row == UNRESTED and finish > truck.break_latest:
                    continue
                if row == UNRESTED:
                    # The break is taken on this drive, or before the service.
                    start = min(latest, truck.break_latest - duration)
                    rested = max(finish + visit.drive, truck.break_earliest) + truck.break_length
                    spent = max(duration + visit.drive, truck.break_earliest - start) + truck.break_length
                    _serve(state, RESTED, visit, NEVER, rested, spent, start)
                arrival, spent = finish + visit.drive, duration + visit.drive
                if row == UNRESTED and node == route.end:
                    _serve(state, RESTED, visit, truck.break_latest, arrival, spent, latest)
                else:
                    _serve(state, row, visit, NEVER, arrival, spent, latest)
        _advance(state)
        if node == route.end:
            break
    least = math.inf
    for index in range(state.label_count[RESTED]):
        least = min(least, state.labels[RESTED, index].duration)
    return least


@step
def _serve(
    state: State, row: int, visit: Visit, by: float, arrival: float, duration: float, latest: float
) -> None:
    """Adds a label for each of the visit's windows that is still open."""
    opens = visit.opens
    for index in range(visit.closures_from, visit.closures_to + 1):
        closes = min(by, visit.closes if index == visit.closures_to else state.closures[index].begins)
        opens = max(opens, visit.released)
        if max(arrival, opens) <= closes:
            spent = max(duration, opens - latest) + visit.service
            _add(
                state, NEXT + row, max(arrival, opens) + visit.service, spent, min(latest, closes - duration)
            )
        opens = state.closures[index].ends


@step
def _add(state: State, row: int, finish: float, duration: float, latest: float) -> None:
    count = 0
    for index in range(state.label_count[row]):
        other = state.labels[row, index]
        if other.finish <= finish and other.duration <= duration and other.latest_start >= latest:
            return
        if other.finish < finish or other.duration < duration or other.latest_start > latest:
            state.labels[row, count] = other
            count += 1
    if count < MOST_LABELS:
        label = state.labels[row, count]
        label.finish, label.duration, label.latest_start = finish, duration, latest
        count += 1
    state.label_count[row] = count


@step
def _advance(state: State) -> None:
    for row in (UNRESTED, RESTED):
        for index in range(state.label_count[NEXT + row]):
            state.labels[row, index] = state.labels[NEXT + row, index]
        state.label_count[row], state.label_count[NEXT + row] = state.label_count[NEXT + row], 0
