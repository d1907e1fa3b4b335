"""Prices the positions on one route for a visit or a pair, and keeps the best in `state.cheapest`."""

import math

from carpool.solver.compiled import inline, rule_subroutine, subroutine
from carpool.solver.search.insertion.pruning import call_detour, detour_between, survey_detours
from carpool.solver.search.rules.duration import estimated_duration, needs_trial
from carpool.solver.search.rules.loads import (
    EVERYWHERE,
    NOWHERE,
    SOME,
    UNKNOWN,
    assign_calls,
    fits,
    fits_everywhere,
    is_stocked_for,
    positions_with_room,
)
from carpool.solver.search.rules.terms import added_time_price, lateness
from carpool.solver.search.rules.windows import (
    has_spare_time,
    head_at,
    head_through,
    joined_duration,
    tail_at,
)
from carpool.solver.search.state.records import NONE, RouteRecord, StateRecord
from carpool.solver.search.state.rng import uniform
from carpool.solver.search.state.routes import attach, detach
from carpool.solver.search.state.tables import leg, leg_into, way_between, way_to


@inline
def least_cost(state: StateRecord, route: RouteRecord, service: float) -> float:
    """What an insertion with so much service costs before any detour, opening an empty route included."""
    opening = (
        0.0 if route.stops else state.trucks[route.truck].opening_cost + route.weight_cost * route.weight
    )
    return opening + route.work_cost * service


@inline
def consider_insertion(
    state: StateRecord, cost: float, first: int, first_after: int, second: int, second_after: int
) -> None:
    """Records an insertion in `state.cheapest`, if its cost plus `state.penalty_due` is the least so far.

    The visit `first` would follow `first_after`. The visit `second`, unless it is NONE, would follow
    `second_after`. Now and then an insertion is skipped (a "blink"), which keeps greedy insertion from
    repeating itself.
    """
    cheapest, cost = state.cheapest, cost + state.penalty_due
    if cost < cheapest.cost and uniform(state.rng) >= state.blink:
        cheapest.cost, cheapest.first, cheapest.first_after = cost, first, first_after
        cheapest.second, cheapest.second_after = second, second_after


@subroutine
def try_site(state: StateRecord, route: RouteRecord, node: int, first: int, last: int) -> None:
    """Considers inserting a site after each visit of a route from `first` to `last`."""
    site, truck = state.visits[node], state.trucks[route.truck]
    if not is_stocked_for(state, route, site):
        return
    room, opening = UNKNOWN if state.has_loads else EVERYWHERE, least_cost(state, route, site.service)
    if opening >= state.cheapest.cost:
        return
    following_node, stop = first, state.visits[last].next
    while following_node != stop:
        after, before = following_node, state.visits[following_node]
        following_node, following = before.next, state.visits[before.next]
        if before.ready > site.closes:
            return
        if (room == SOME and not before.has_room) or not has_spare_time(truck, before, site, following):
            continue
        cost, duration = opening + route.weight_cost * detour_between(truck, before, node, following), 0.0
        if cost >= state.cheapest.cost:
            continue
        if state.timed:
            head = head_through(state, truck, head_at(before), way_between(truck, before, site), site)
            duration = joined_duration(
                state, truck, head, way_between(truck, site, following), tail_at(following)
            )
            if duration == math.inf:
                continue
        if room == UNKNOWN:
            room = positions_with_room(state, route, site)
        if room == NOWHERE:
            return
        if room == SOME and not before.has_room:
            continue
        if state.timed:
            _consider_timed_insertion(state, route, cost, duration, node, after, NONE, NONE)
        else:
            consider_insertion(state, cost, node, after, NONE, NONE)


@subroutine
def try_pair(state: StateRecord, route: RouteRecord, first: int, second: int, cargo: int, after: int) -> None:
    """Considers inserting the visits `first` and `second`, in that order, anywhere after the visit `after`.

    Either visit may be a call at a store. `cargo` is the site whose load rides between the two.
    """
    pickup, delivery, load = state.visits[first], state.visits[second], state.visits[cargo]
    truck, cheapest = state.trucks[route.truck], state.cheapest
    roomy = not state.has_loads or fits_everywhere(state, route, load)
    opening = least_cost(state, route, pickup.service + delivery.service)
    done, surveyed = delivery.opens + delivery.service, False
    while after != route.end:
        first_after, before = after, state.visits[after]
        after, following = before.next, state.visits[before.next]
        if before.ready > pickup.closes:
            return
        if not has_spare_time(truck, before, pickup, following):
            continue
        if not (roomy or fits(state, truck, before, load)):
            continue
        onward = leg(truck, first, following.place)
        to_pickup = opening + route.weight_cost * (
            leg_into(truck, before.place, first) + onward - following.leg
        )
        if to_pickup >= cheapest.cost:
            continue
        if not surveyed:
            survey_detours(state, route, second, after)
            surveyed = True
        # A new first stop moves the end of a loop, so the survey says nothing of it.
        wraps = truck.loops and first_after == route.start
        at_once = leg(truck, first, second) + leg(truck, second, following.place) - onward
        if (
            not wraps
            and to_pickup + route.weight_cost * min(at_once, following.least_detour) >= cheapest.cost
        ):
            continue
        head = head_at(before)
        if state.timed:
            head = head_through(state, truck, head, way_between(truck, before, pickup), pickup)
            way = way_between(truck, pickup, following)
            if not wraps and joined_duration(state, truck, head, way, tail_at(following)) == math.inf:
                continue
        last, second_after = pickup, first
        while head.ready <= delivery.closes and to_pickup < cheapest.cost:
            ends = following.next == NONE
            place = following.place
            if ends and wraps:
                place, onward = first, leg_into(truck, last.place, first)
                if not route.stops:
                    onward = 0.0
            if following.deadline >= done:
                detour = leg_into(truck, last.place, second) + leg(truck, second, place) - onward
                cost = to_pickup + route.weight_cost * detour
                if cost < cheapest.cost:
                    if state.timed:
                        whole = head_through(state, truck, head, way_between(truck, last, delivery), delivery)
                        to_next, tail = way_between(truck, delivery, following), tail_at(following)
                        duration = joined_duration(state, truck, whole, to_next, tail)
                        if duration < math.inf:
                            _consider_timed_insertion(
                                state, route, cost, duration, first, first_after, second, second_after
                            )
                    else:
                        consider_insertion(state, cost, first, first_after, second, second_after)
            if ends or not (roomy or fits(state, truck, following, load)):
                break
            if not wraps and to_pickup + route.weight_cost * following.least_detour >= cheapest.cost:
                break
            if state.timed:
                way = way_between(truck, pickup, following) if second_after == first else way_to(following)
                head = head_through(state, truck, head, way, following)
                if head.ready - following.service > following.deadline + 1e-6:
                    break
            second_after = after if second_after == first else last.next
            last, following = following, state.visits[following.next]
            onward = following.leg


@inline
def call_may_pay(state: StateRecord, route: RouteRecord, store: int, service: float) -> bool:
    """Whether a further call at the store, with a site's service, is in time and beats the best insertion.

    Always true for a truck that drives a loop.
    """
    truck = state.trucks[route.truck]
    if truck.loops:
        return True
    spare = state.cheapest.cost - least_cost(state, route, state.visits[store].service + service)
    if spare <= 0:
        return False
    detour = call_detour(state, route, store)
    return detour < math.inf and route.weight_cost * detour < spare


@rule_subroutine
def _consider_timed_insertion(
    state: StateRecord,
    route: RouteRecord,
    cost: float,
    duration: float,
    first: int,
    first_after: int,
    second: int,
    second_after: int,
) -> None:
    """Considers an insertion that the time segments allow, adding the cost of its duration.

    Where segments cannot tell the duration, the insertion is tried out and undone.
    """
    truck = state.trucks[route.truck]
    added = duration - route.least_duration
    if (route.duration + added if state.has_traffic else duration) > truck.max_duration:
        return
    extra = added_time_price(truck, route, added)
    # A release delays the call that is behind, and a new first stop moves the end of a loop.
    unsure = state.has_releases or (truck.loops and first_after == route.start)
    if not unsure and needs_trial(state, truck):
        unsure, state.skipped_trial = state.makes_trials, not state.makes_trials
    if unsure and cost + extra < state.cheapest.cost:
        attach(state, first, first_after, NONE)
        if second != NONE:
            attach(state, second, second_after, NONE)
        if state.has_releases:
            assign_calls(state, route)
        added = estimated_duration(state, route) - route.estimate
        if second != NONE:
            detach(state, second)
        detach(state, first)
        if state.has_releases:
            assign_calls(state, route)
        extra = (
            math.inf if route.duration + added > truck.max_duration else added_time_price(truck, route, added)
        )
    if state.has_due and cost + extra < state.cheapest.cost:
        attach(state, first, first_after, NONE)
        if second != NONE:
            attach(state, second, second_after, NONE)
        extra += lateness(state, route)[0] - route.late_cost
        if second != NONE:
            detach(state, second)
        detach(state, first)
    consider_insertion(state, cost + extra, first, first_after, second, second_after)
