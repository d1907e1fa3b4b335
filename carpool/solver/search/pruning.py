"""The least that a stop can add to a route, by which most places for a pair of visits need no closer look."""

import math

from carpool.solver.compiled import rule_stage, step
from carpool.solver.search.lookup import drive, leg, leg_into
from carpool.solver.search.rules.windows import feasible, has_spare_time, head_at, head_through, tail_at
from carpool.solver.search.state import MOST_QUOTES, OUT, Route, State, Vehicle, Visit


@step
def detour_between(truck: Vehicle, before: Visit, place: int, following: Visit) -> float:
    return leg_into(truck, before.place, place) + leg(truck, place, following.place) - following.leg


@step
def has_time_between(state: State, truck: Vehicle, before: Visit, visit: Visit, following: Visit) -> bool:
    head = head_through(state, truck, head_at(before), drive(truck, before, visit), visit)
    return feasible(truck, head, drive(truck, visit, following), tail_at(following))


@step
def survey_detours(state: State, route: Route, node: int, first: int) -> None:
    """Sets `least_detour` from the route's end back to `first`."""
    truck, site, following = state.trucks[route.truck], state.visits[node], state.visits[route.end]
    following.least_detour, at = math.inf, route.end
    while at != first:
        at = following.previous
        before, least = state.visits[at], following.least_detour
        if before.ready <= site.closes and has_spare_time(truck, before, site, following):
            least = min(least, detour_between(truck, before, node, following))
        before.least_detour, following = least, before


@rule_stage
def call_detour(state: State, route: Route, store: int) -> float:
    """Of a further call at the store; infinite if there is no time for one. Kept until the route changes."""
    quote, bit = route.quotes[store % MOST_QUOTES], 1 << store % MOST_QUOTES
    if route.quoted & bit and quote.store == store:
        return quote.detour
    truck, call, least = state.trucks[route.truck], state.visits[store], math.inf
    before = state.visits[route.start]
    while before.next != OUT and before.ready <= call.closes:
        following = state.visits[before.next]
        if has_spare_time(truck, before, call, following):
            detour = detour_between(truck, before, store, following)
            if detour < least and (
                not state.timed or has_time_between(state, truck, before, call, following)
            ):
                least = detour
        before = following
    route.quoted, quote.store, quote.detour = route.quoted | bit, store, least
    return least
