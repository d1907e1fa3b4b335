"""Time windows, shifts and breaks, as segments that join in constant time."""

import math
from typing import NamedTuple

from carpool.solver.compiled import rule_stage, step
from carpool.solver.search.state import OUT, Route, State, Vehicle, Visit


class Head(NamedTuple):
    """A route from its start until a visit is left. Durations leave out breaks and closures."""

    # The earliest that the visit can be left, without the break and with it behind; infinite if too late.
    ready: float
    ready_rested: float
    duration: float
    latest_start: float


class Tail(NamedTuple):
    """A route from the arrival at a visit until its end."""

    # The latest arrival from which the rest can be driven, with the break behind and with it still owed.
    deadline: float
    deadline_unrested: float
    duration: float
    earliest_end: float


@step
def head_at(visit: Visit) -> Head:
    return Head(visit.ready, visit.ready_rested, visit.head_duration, visit.latest_start)


@step
def tail_at(visit: Visit) -> Tail:
    return Tail(visit.deadline, visit.deadline_unrested, visit.tail_duration, visit.earliest_end)


@step
def head_through(state: State, truck: Vehicle, head: Head, drive: float, visit: Visit) -> Head:
    rested = math.inf
    if truck.break_length:
        rested = _leaving(state, visit, min(head.ready_rested + drive, _with_break(truck, head.ready, drive)))
    busy = head.duration + drive
    return Head(
        _leaving(state, visit, head.ready + drive),
        rested,
        max(busy, max(visit.opens, visit.released) - head.latest_start) + visit.service,
        min(head.latest_start, visit.closes - busy),
    )


@step
def tail_from(state: State, truck: Vehicle, visit: Visit, drive: float, tail: Tail) -> Tail:
    unrested = -math.inf
    if truck.break_length:
        unrested = tail.deadline_unrested - drive
        if truck.break_earliest + truck.break_length <= tail.deadline:
            unrested = max(unrested, min(truck.break_latest, tail.deadline - drive - truck.break_length))
        unrested = _arriving(state, visit, unrested)
    busy = visit.service + drive + tail.duration
    return Tail(
        _arriving(state, visit, tail.deadline - drive),
        unrested,
        max(busy, tail.earliest_end - visit.closes),
        max(tail.earliest_end, max(visit.opens, visit.released) + busy),
    )


@step
def feasible(truck: Vehicle, head: Head, drive: float, tail: Tail) -> bool:
    if not truck.break_length:
        return head.ready + drive <= tail.deadline
    rested = min(head.ready_rested + drive, _with_break(truck, head.ready, drive))
    return rested <= tail.deadline or head.ready + drive <= tail.deadline_unrested


@step
def has_spare_time(truck: Vehicle, before: Visit, visit: Visit, following: Visit) -> bool:
    """A first look, which needs no table, at a stop between two visits: as if it lay right on the way."""
    if following.deadline < visit.opens + visit.service:
        return False
    spare = following.deadline - before.ready
    if truck.break_length:
        rested = max(spare - truck.break_length, following.deadline - before.ready_rested)
        spare = max(rested, following.deadline_unrested - before.ready)
    return spare + following.setup - following.drive >= visit.service * (1 - 1e-9) - 1e-6


@step
def joined_duration(head: Head, drive: float, tail: Tail) -> float:
    return max(head.duration + drive + tail.duration, tail.earliest_end - head.latest_start)


@step
def _with_break(truck: Vehicle, departure: float, drive: float) -> float:
    """The arrival, if the break is taken on this drive."""
    if departure > truck.break_latest:
        return math.inf
    return max(departure + drive, truck.break_earliest) + truck.break_length


@step
def _leaving(state: State, visit: Visit, arrival: float) -> float:
    begins = max(arrival, visit.opens, visit.released)
    for index in range(visit.closures_from, visit.closures_to):
        if state.closures[index].begins < begins < state.closures[index].ends:
            begins = state.closures[index].ends
    return begins + visit.service if begins <= visit.closes else math.inf


@step
def _arriving(state: State, visit: Visit, departure: float) -> float:
    begins = min(departure - visit.service, visit.closes)
    for index in range(visit.closures_from, visit.closures_to):
        if state.closures[index].begins < begins < state.closures[index].ends:
            begins = state.closures[index].begins
    return begins if begins >= max(visit.opens, visit.released) else -math.inf


@rule_stage
def assess_windows(state: State, route: Route) -> int:
    """Renews the heads and tails that a change reaches. Returns the first visit that is too late, or OUT."""
    if state.releasing:
        route.changed_from, route.changed_to = route.start, route.end
    if route.changed_from == route.end:
        return OUT
    truck = state.trucks[route.truck]
    late = _renew_heads(state, truck, route)
    if late != OUT:
        if state.visits[late].rank > state.visits[route.changed_to].rank:
            route.changed_to = late
        return late
    _renew_tails(state, truck, route)
    visit = state.visits[route.changed_to]
    head, tail = head_at(state.visits[visit.previous]), tail_at(visit)
    if route.stops and not feasible(truck, head, visit.drive, tail):
        return route.end
    route.least_duration = joined_duration(head, visit.drive, tail) if route.stops else 0.0
    route.changed_from, route.changed_to = route.end, route.start
    return OUT


@step
def _renew_heads(state: State, truck: Vehicle, route: Route) -> int:
    """Waiting soon absorbs a change, but for the durations, which only a clocked truck needs."""
    visit, unchanged = state.visits[route.changed_from], state.visits[route.changed_to].rank
    head = head_at(visit)
    if route.changed_from == route.start:
        sets_out = max(visit.opens, visit.released)
        # A trip that starts once the break's window has opened owes none.
        head = Head(sets_out, max(sets_out, truck.break_earliest), 0.0, visit.closes)
    while True:
        visit.ready, visit.ready_rested, visit.head_duration, visit.latest_start = head
        node = visit.next
        if node == route.end:
            return OUT
        visit = state.visits[node]
        head = head_through(state, truck, head, visit.drive, visit)
        if head.ready == math.inf:
            return node
        same = head.ready == visit.ready and head.ready_rested == visit.ready_rested
        if same and visit.rank >= unchanged and not truck.clocked:
            return OUT


@step
def _renew_tails(state: State, truck: Vehicle, route: Route) -> None:
    visit, unchanged = state.visits[route.changed_to], state.visits[route.changed_from].rank
    tail = tail_at(visit)
    while visit.previous != OUT:
        drive, visit = visit.drive, state.visits[visit.previous]
        tail = tail_from(state, truck, visit, drive, tail)
        same = tail.deadline == visit.deadline and tail.deadline_unrested == visit.deadline_unrested
        if same and visit.rank <= unchanged and not truck.clocked:
            return
        visit.deadline, visit.deadline_unrested, visit.tail_duration, visit.earliest_end = tail
