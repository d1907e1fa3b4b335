"""The terms of a pool: guaranteed hours and overtime, rivals that never share a trip, and priced lateness."""

import math

from carpool.solver.compiled import inline, rule_subroutine
from carpool.solver.search.rules.windows import head_at, head_through
from carpool.solver.search.state.records import NEVER, NONE, RouteRecord, StateRecord, VehicleTypeRecord
from carpool.solver.search.state.tables import way_to


@inline
def time_price(truck: VehicleTypeRecord, duration: float) -> float:
    """What a trip's duration costs."""
    if not truck.has_time_terms:
        return truck.time_cost * duration
    paid = max(duration, truck.least_paid)
    overtime, uneven = max(0.0, paid - truck.overtime_from), max(0.0, duration - truck.even_from)
    return truck.time_cost * paid + truck.overtime_cost * overtime + truck.even_cost * uneven * uneven


@inline
def added_time_price(truck: VehicleTypeRecord, route: RouteRecord, added: float) -> float:
    """What so much more duration costs on a route. An empty one has no guaranteed hours to use up."""
    if not truck.has_time_terms:
        return truck.time_cost * added
    before = time_price(truck, route.duration) if route.stops else truck.time_cost * route.duration
    return time_price(truck, route.duration + added) - before


@rule_subroutine
def assess_rivals(state: StateRecord, route: RouteRecord) -> int:
    """Renews what a route has and shuns. Returns the first site that has a rival before it, or NONE."""
    route.kinds = route.shuns = 0
    node = state.visits[route.start].next
    while node != route.end:
        if node < state.sites:
            if has_rival(state, route, node):
                return node
            route.kinds |= state.visits[node].kind
            route.shuns |= state.visits[node].shuns
        node = state.visits[node].next
    return NONE


@inline
def has_rival(state: StateRecord, route: RouteRecord, node: int) -> bool:
    """Whether a site may not join a route, which must have been assessed."""
    site = state.visits[node]
    return (site.kind & route.shuns) | (site.shuns & route.kinds) != 0


@rule_subroutine
def lateness(state: StateRecord, route: RouteRecord) -> tuple[float, float]:
    """The cost of the services that start after they are due, and the latest start that adds none to it.

    It drives the route's earliest schedule, with the break as late as may be. It needs no fresh segments.
    """
    truck, visit = state.trucks[route.truck], state.visits[route.start]
    head, cost, latest_start = head_at(visit), 0.0, math.inf
    while visit.next != route.end:
        visit = state.visits[visit.next]
        before, head = head, head_through(state, truck, head, way_to(visit), visit)
        if head.ready == math.inf:
            break
        if visit.due < NEVER:
            is_after_break = head.ready > truck.break_latest and head.ready_after_break < math.inf
            begins = (head.ready_after_break if is_after_break else head.ready) - visit.service
            cost += visit.late_cost * max(0.0, begins - visit.due)
            latest_start = min(latest_start, max(begins, visit.due) - before.duration - visit.way_time)
    return cost, latest_start
