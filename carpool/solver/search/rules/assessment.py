"""Checks a route against every rule, and prices it."""

import math

from carpool.solver.compiled import inline, subroutine
from carpool.solver.search.rules.duration import assess_duration
from carpool.solver.search.rules.loads import assess_loads
from carpool.solver.search.rules.terms import assess_rivals, lateness, time_price
from carpool.solver.search.rules.windows import assess_windows
from carpool.solver.search.state.records import NONE, RouteRecord, StateRecord

# A route counts as filling at least this share of its truck's day.
LEAST_FILLED = 0.05


@subroutine
def assess(state: StateRecord, route: RouteRecord) -> int:
    """Updates a route's loads, times and cost. Returns a visit that breaks a rule, or NONE.

    The visit returned is the route's end if a further stop might mend the route, or if no one visit is to
    blame. Only a route that keeps the rules has its cost updated, and the plan's with it.
    """
    truck, route.cached = state.trucks[route.truck], 0
    rival = assess_rivals(state, route) if state.has_rivals else NONE
    if rival != NONE:
        return rival
    culprit = assess_loads(state, route) if state.has_loads else NONE
    if state.timed and (culprit == NONE or (culprit == route.end and not state.one_load)):
        late = assess_windows(state, route)
        culprit = culprit if late == NONE else late
    if culprit != NONE:
        return culprit
    if state.timed:
        route.duration = route.estimate = route.least_duration
        if route.stops and (truck.duration_counts or truck.longest_without < math.inf):
            assess_duration(state, route)
        if route.duration > truck.max_duration:
            return route.end
        if state.has_due:
            route.late_cost, latest_start = lateness(state, route)
            if route.stops and truck.duration_counts and latest_start < math.inf:
                # Setting out early, so as to be no later than need be, may mean waiting further on.
                earliest_end = state.visits[route.start].earliest_end
                route.duration = min(max(route.duration, earliest_end - latest_start), truck.max_duration)
    cost = (
        truck.opening_cost
        + truck.weight_cost * route.weight
        + time_price(truck, route.duration)
        + route.late_cost
    )
    route.weight_cost = truck.weight_cost
    if truck.day_cost:
        filled = max((state.pace * route.weight + route.service) / truck.working_time, LEAST_FILLED)
        charge = truck.day_cost * math.sqrt(filled)
        route.work_cost = charge * (0.5 if route.stops else 1.0) / (filled * truck.working_time)
        route.weight_cost += state.pace * route.work_cost
        cost += charge
        route.surcharge = truck.opening_cost + charge - truck.fixed_cost if route.stops else 0.0
    cost = cost + state.reassignment_penalty * route.reassigned if route.stops else 0.0
    state.now.cost += cost - route.cost
    route.cost, route.stale = cost, False
    return NONE


@inline
def refresh(state: StateRecord, route: RouteRecord) -> None:
    """Updates a route's loads, times and cost if they are stale. The route must keep the rules."""
    if route.stale:
        assess(state, route)
