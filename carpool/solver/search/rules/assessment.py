"""Holds a route to every rule, and prices it."""

from carpool.solver.compiled import stage, step
from carpool.solver.search.rules.duration import needs_labels, shortest_duration
from carpool.solver.search.rules.loads import assess_loads
from carpool.solver.search.rules.windows import assess_windows
from carpool.solver.search.state import OUT, Route, State


@stage
def assess(state: State, route: Route) -> int:
    """Renews what the rules know of the route, and its cost. Returns a visit that breaks one, or OUT.

    That is its end if a further stop might mend it, or if no one visit is to blame.
    """
    truck, route.quoted = state.trucks[route.truck], 0
    culprit = assess_loads(state, route) if state.loaded else OUT
    if state.timed and (culprit == OUT or (culprit == route.end and not state.one_load)):
        late = assess_windows(state, route)
        culprit = culprit if late == OUT else late
    if culprit != OUT:
        return culprit
    if state.timed:
        exact = route.stops > 0 and needs_labels(state, truck)
        route.duration = shortest_duration(state, route) if exact else route.least_duration
        if route.duration > truck.max_duration:
            return route.end
    cost = truck.fixed_cost + truck.weight_cost * route.weight + truck.time_cost * route.duration
    cost = cost + state.toll * route.strangers if route.stops else 0.0
    state.now.cost += cost - route.cost
    route.cost, route.stale = cost, False
    return OUT


@step
def refresh(state: State, route: Route) -> None:
    """For a route that is known to keep the rules."""
    if route.stale:
        assess(state, route)
