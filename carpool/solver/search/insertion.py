"""Prices the places on one route for a visit, or for two, and keeps the cheapest as the offer."""

import math

from carpool.solver.compiled import step
from carpool.solver.search.chain import attach, detach, drive, leg
from carpool.solver.search.chance import uniform
from carpool.solver.search.rules.duration import needs_labels, shortest_duration
from carpool.solver.search.rules.loads import (
    EVERYWHERE,
    NOWHERE,
    assign_calls,
    fits,
    fits_everywhere,
    room_for,
)
from carpool.solver.search.rules.windows import feasible, head_at, head_through, joined_duration, tail_at
from carpool.solver.search.state import OUT, Route, Search, State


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
    offer = state.offer
    if cost < offer.cost and uniform(state.dice) >= state.blink:
        offer.cost, offer.first, offer.first_after = cost, first, first_after
        offer.second, offer.second_after = second, second_after


@step
def try_site(search: Search, route: Route, node: int, first: int, last: int) -> None:
    """After each visit from `first` to `last`."""
    state = search.state
    site, truck = state.visits[node], state.trucks[route.truck]
    room = room_for(state, route, site) if state.loaded else EVERYWHERE
    if room == NOWHERE:
        return
    weights, times = search.weights[truck.matrix], search.times[truck.matrix]
    opening, done = opening_cost(state, route), site.opens + site.service
    after, stop = first, state.visits[last].next
    while after != stop:
        before = state.visits[after]
        following = state.visits[before.next]
        if before.ready > site.closes:
            return
        if following.deadline >= done and (room == EVERYWHERE or before.has_room):
            detour = leg(weights, before.place, node) + leg(weights, node, following.place) - following.leg
            cost = opening + truck.weight_cost * detour
            if cost < state.offer.cost:
                if state.timed:
                    head = head_through(state, truck, head_at(before), drive(times, before, site), site)
                    onward, tail = drive(times, site, following), tail_at(following)
                    if feasible(truck, head, onward, tail):
                        duration = joined_duration(head, onward, tail)
                        _offer_in_time(search, route, cost, duration, node, after, OUT, OUT)
                else:
                    make_offer(state, cost, node, after, OUT, OUT)
        after = before.next


@step
def try_pair(search: Search, route: Route, first: int, second: int, cargo: int) -> None:
    """Two visits, between which the load of the site `cargo` rides. Either may be a store's own visit."""
    state = search.state
    pickup, delivery, load = state.visits[first], state.visits[second], state.visits[cargo]
    truck, offer = state.trucks[route.truck], state.offer
    weights, times = search.weights[truck.matrix], search.times[truck.matrix]
    roomy = not state.loaded or fits_everywhere(state, route, load)
    opening, done = opening_cost(state, route), delivery.opens + delivery.service
    after = route.start
    while after != route.end:
        first_after, before = after, state.visits[after]
        after, following = before.next, state.visits[before.next]
        if before.ready > pickup.closes:
            return
        if following.deadline < pickup.opens + pickup.service or not (
            roomy or fits(state, truck, before, load)
        ):
            continue
        onward = leg(weights, first, following.place)
        to_pickup = opening + truck.weight_cost * (leg(weights, before.place, first) + onward - following.leg)
        if to_pickup >= offer.cost:
            continue
        head = head_at(before)
        if state.timed:
            head = head_through(state, truck, head, drive(times, before, pickup), pickup)
        last, second_after = pickup, first
        while head.ready <= delivery.closes and to_pickup < offer.cost:
            ends = following.next == OUT
            place = following.place
            if ends and truck.loops and first_after == route.start:
                place, onward = first, leg(weights, last.place, first)
                if not route.stops:
                    onward = 0.0
            if following.deadline >= done:
                detour = leg(weights, last.place, second) + leg(weights, second, place) - onward
                cost = to_pickup + truck.weight_cost * detour
                if cost < offer.cost:
                    if state.timed:
                        whole = head_through(state, truck, head, drive(times, last, delivery), delivery)
                        rest, tail = drive(times, delivery, following), tail_at(following)
                        if feasible(truck, whole, rest, tail):
                            duration = joined_duration(whole, rest, tail)
                            _offer_in_time(
                                search, route, cost, duration, first, first_after, second, second_after
                            )
                    else:
                        make_offer(state, cost, first, first_after, second, second_after)
            if ends or not (roomy or fits(state, truck, following, load)):
                break
            if state.timed:
                way = drive(times, pickup, following) if second_after == first else following.drive
                if head.ready + way > following.deadline:
                    break
                head = head_through(state, truck, head, way, following)
            second_after = after if second_after == first else last.next
            last, following = following, state.visits[following.next]
            onward = following.leg


@step
def _offer_in_time(
    search: Search,
    route: Route,
    cost: float,
    duration: float,
    first: int,
    first_after: int,
    second: int,
    second_after: int,
) -> None:
    """For an insertion that the segments allow. Where they cannot tell all, it is tried out."""
    state = search.state
    truck = state.trucks[route.truck]
    if duration > truck.max_duration:
        return
    extra = truck.time_cost * (duration - route.least_duration)
    # A new first stop moves the end of a loop, and a release delays the call that is behind.
    unsure = state.releasing or needs_labels(state, truck) or (truck.loops and first_after == route.start)
    if unsure and cost + extra < state.offer.cost:
        attach(search, first, first_after, OUT)
        if second != OUT:
            attach(search, second, second_after, OUT)
        if state.releasing:
            assign_calls(state, route)
        duration = shortest_duration(state, route)
        if second != OUT:
            detach(search, second)
        detach(search, first)
        if state.releasing:
            assign_calls(state, route)
        extra = math.inf if duration > truck.max_duration else truck.time_cost * (duration - route.duration)
    make_offer(state, cost + extra, first, first_after, second, second_after)
