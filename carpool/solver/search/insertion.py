"""Prices the places on one route for a visit, or for two, and keeps the cheapest as the offer."""

import math

from carpool.solver.compiled import rule_stage, stage, step
from carpool.solver.search.chain import attach, detach
from carpool.solver.search.chance import uniform
from carpool.solver.search.lookup import drive, leg, leg_into
from carpool.solver.search.pruning import call_detour, detour_between, survey_detours
from carpool.solver.search.rules.duration import needs_labels, shortest_duration
from carpool.solver.search.rules.loads import (
    EVERYWHERE,
    NOWHERE,
    SOME,
    UNKNOWN,
    assign_calls,
    fits,
    fits_everywhere,
    is_stocked_for,
    room_for,
)
from carpool.solver.search.rules.windows import (
    feasible,
    has_spare_time,
    head_at,
    head_through,
    joined_duration,
    tail_at,
)
from carpool.solver.search.state import OUT, Route, State


@step
def opening_cost(state: State, route: Route) -> float:
    """What a route costs for being driven at all."""
    truck = state.trucks[route.truck]
    return 0.0 if route.stops else truck.fixed_cost + truck.weight_cost * route.weight


@step
def make_offer(
    state: State, cost: float, first: int, first_after: int, second: int, second_after: int
) -> None:
    """Now and then a place is overlooked, which keeps greedy insertion from repeating itself."""
    offer, cost = state.offer, cost + state.toll_due
    if cost < offer.cost and uniform(state.dice) >= state.blink:
        offer.cost, offer.first, offer.first_after = cost, first, first_after
        offer.second, offer.second_after = second, second_after


@stage
def try_site(state: State, route: Route, node: int, first: int, last: int) -> None:
    """After each visit from `first` to `last`."""
    site, truck = state.visits[node], state.trucks[route.truck]
    if not is_stocked_for(state, route, site):
        return
    room, opening = UNKNOWN if state.loaded else EVERYWHERE, opening_cost(state, route)
    following_node, stop = first, state.visits[last].next
    while following_node != stop:
        after, before = following_node, state.visits[following_node]
        following_node, following = before.next, state.visits[before.next]
        if before.ready > site.closes:
            return
        if (room == SOME and not before.has_room) or not has_spare_time(truck, before, site, following):
            continue
        cost, duration = opening + truck.weight_cost * detour_between(truck, before, node, following), 0.0
        if cost >= state.offer.cost:
            continue
        if state.timed:
            head = head_through(state, truck, head_at(before), drive(truck, before, site), site)
            onward, tail = drive(truck, site, following), tail_at(following)
            if not feasible(truck, head, onward, tail):
                continue
            duration = joined_duration(head, onward, tail)
        if room == UNKNOWN:
            room = room_for(state, route, site)
        if room == NOWHERE:
            return
        if room == SOME and not before.has_room:
            continue
        if state.timed:
            _offer_in_time(state, route, cost, duration, node, after, OUT, OUT)
        else:
            make_offer(state, cost, node, after, OUT, OUT)


@stage
def try_pair(state: State, route: Route, first: int, second: int, cargo: int, after: int) -> None:
    """Two visits anywhere after `after`, with the load of `cargo` between them. Either may be a store's."""
    pickup, delivery, load = state.visits[first], state.visits[second], state.visits[cargo]
    truck, offer = state.trucks[route.truck], state.offer
    roomy = not state.loaded or fits_everywhere(state, route, load)
    opening, done, surveyed = opening_cost(state, route), delivery.opens + delivery.service, False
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
        to_pickup = opening + truck.weight_cost * (
            leg_into(truck, before.place, first) + onward - following.leg
        )
        if to_pickup >= offer.cost:
            continue
        if not surveyed:
            survey_detours(state, route, second, after)
            surveyed = True
        # A new first stop moves the end of a loop, so the survey says nothing of it.
        wraps = truck.loops and first_after == route.start
        at_once = leg(truck, first, second) + leg(truck, second, following.place) - onward
        if not wraps and to_pickup + truck.weight_cost * min(at_once, following.least_detour) >= offer.cost:
            continue
        head = head_at(before)
        if state.timed:
            head = head_through(state, truck, head, drive(truck, before, pickup), pickup)
            if not wraps and not feasible(truck, head, drive(truck, pickup, following), tail_at(following)):
                continue
        last, second_after = pickup, first
        while head.ready <= delivery.closes and to_pickup < offer.cost:
            ends = following.next == OUT
            place = following.place
            if ends and wraps:
                place, onward = first, leg_into(truck, last.place, first)
                if not route.stops:
                    onward = 0.0
            if following.deadline >= done:
                detour = leg_into(truck, last.place, second) + leg(truck, second, place) - onward
                cost = to_pickup + truck.weight_cost * detour
                if cost < offer.cost:
                    if state.timed:
                        whole = head_through(state, truck, head, drive(truck, last, delivery), delivery)
                        rest, tail = drive(truck, delivery, following), tail_at(following)
                        if feasible(truck, whole, rest, tail):
                            duration = joined_duration(whole, rest, tail)
                            _offer_in_time(
                                state, route, cost, duration, first, first_after, second, second_after
                            )
                    else:
                        make_offer(state, cost, first, first_after, second, second_after)
            if ends or not (roomy or fits(state, truck, following, load)):
                break
            if not wraps and to_pickup + truck.weight_cost * following.least_detour >= offer.cost:
                break
            if state.timed:
                way = drive(truck, pickup, following) if second_after == first else following.drive
                if head.ready + way > following.deadline:
                    break
                head = head_through(state, truck, head, way, following)
            second_after = after if second_after == first else last.next
            last, following = following, state.visits[following.next]
            onward = following.leg


@step
def call_may_pay(state: State, route: Route, store: int) -> bool:
    """Whether a further call at the store is, by itself, in time and cheaper than the offer."""
    truck = state.trucks[route.truck]
    if truck.loops:
        return True
    detour = call_detour(state, route, store)
    return detour < math.inf and opening_cost(state, route) + truck.weight_cost * detour < state.offer.cost


@rule_stage
def _offer_in_time(
    state: State,
    route: Route,
    cost: float,
    duration: float,
    first: int,
    first_after: int,
    second: int,
    second_after: int,
) -> None:
    """For an insertion that the segments allow. Where they cannot tell all, it is tried out."""
    truck = state.trucks[route.truck]
    if duration > truck.max_duration:
        return
    extra = truck.time_cost * (duration - route.least_duration)
    # A new first stop moves the end of a loop, and a release delays the call that is behind.
    unsure = state.releasing or needs_labels(state, truck) or (truck.loops and first_after == route.start)
    if unsure and cost + extra < state.offer.cost:
        attach(state, first, first_after, OUT)
        if second != OUT:
            attach(state, second, second_after, OUT)
        if state.releasing:
            assign_calls(state, route)
        duration = shortest_duration(state, route)
        if second != OUT:
            detach(state, second)
        detach(state, first)
        if state.releasing:
            assign_calls(state, route)
        extra = math.inf if duration > truck.max_duration else truck.time_cost * (duration - route.duration)
    make_offer(state, cost + extra, first, first_after, second, second_after)
