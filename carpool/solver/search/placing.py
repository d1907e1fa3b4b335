"""Chooses the route for a waiting site, or for its whole group, and puts it there."""

import math

from carpool.solver.compiled import stage, step
from carpool.solver.search.chain import insert, is_stranger, new_call, undo_to, unused_route
from carpool.solver.search.chance import below, uniform
from carpool.solver.search.insertion import call_may_pay, try_pair, try_site
from carpool.solver.search.ledger import absence_price, group_size
from carpool.solver.search.lookup import barred, leg, listed, near
from carpool.solver.search.nearby import LONG, try_pair_nearby, try_site_nearby
from carpool.solver.search.repair import drop_strays
from carpool.solver.search.rules.assessment import assess, refresh
from carpool.solver.search.rules.loads import fits_everywhere
from carpool.solver.search.rules.order import allowed_stretch, leads
from carpool.solver.search.state import COLLECTS, DELIVERS, OUT, WAITING, State

NEAR_SITES, NEAR_ROUTES, NEW_ROUTES = 20, 3, 3


@step
def partner_of(state: State, node: int) -> int:
    """The site's mate, if that waits too."""
    mate = state.visits[node].mate
    return (
        mate
        if mate != OUT and state.visits[mate].route == OUT and state.visits[mate].fate == WAITING
        else OUT
    )


@stage
def place(state: State, node: int, route_id: int, limit: float) -> bool:
    """Puts in the site and its partner for less than the limit: on a given route, or with OUT on any."""
    partner = partner_of(state, node)
    if partner != OUT and not leads(state.visits[node]):
        node, partner = partner, node
    offer = state.offer
    offer.cost, offer.first = limit, OUT
    if route_id != OUT:
        _try_route(state, route_id, node, partner)
    else:
        _try_routes(state, node, partner)
    if offer.first == OUT:
        return False

    route, mark = state.routes[state.visits[offer.first_after].route], state.journal_count
    first = offer.first if offer.first < state.sites else new_call(state, offer.first)
    insert(state, first, offer.first_after, OUT)
    if offer.second != OUT:
        second = offer.second if offer.second < state.sites else new_call(state, offer.second)
        insert(
            state,
            second,
            first if offer.second_after == offer.first else offer.second_after,
            OUT,
        )
        if max(first, second) >= state.sites:
            # The new call may have taken over all the work of another.
            drop_strays(state, route)
    if assess(state, route) == OUT:
        return True
    undo_to(state, mark)
    assess(state, route)
    return False


@stage
def _try_routes(state: State, node: int, partner: int) -> None:
    """The routes of the nearest sites and a new one of each kind; the others only if those are dear."""
    state.stamp += 1
    visit_stamp, farthest = state.stamp, node
    for rank in range(min(NEAR_SITES, state.width)):
        farthest = near(state, node, rank)
        for other in (farthest, farthest if partner == OUT else near(state, partner, rank)):
            route_id = state.visits[other].route
            if route_id != OUT and state.routes[route_id].seen_in != visit_stamp:
                state.routes[route_id].seen_in = visit_stamp
                _try_route(state, route_id, node, partner)
    for kind in range(state.kinds):
        truck = state.trucks[kind]
        if state.offer.cost > truck.weight_cost * leg(truck, node, farthest):
            for slot in range(truck.first_slot, truck.first_slot + truck.in_use):
                if state.routes[state.slots[slot]].seen_in != visit_stamp:
                    _try_route(state, state.slots[slot], node, partner)
    for kind in range(state.kinds):
        truck, route_id = state.trucks[kind], unused_route(state, kind)
        if route_id != OUT and truck.fixed_cost < state.offer.cost:
            start = state.visits[state.routes[route_id].start].place
            if truck.weight_cost * leg(truck, start, node) < state.offer.cost:
                _try_route(state, route_id, node, partner)


@stage
def _try_route(state: State, route_id: int, node: int, partner: int) -> None:
    route, site = state.routes[route_id], state.visits[node]
    truck = state.trucks[route.truck]
    if state.barring and (barred(truck, node) or (partner != OUT and barred(truck, partner))):
        return
    if state.one_load and not fits_everywhere(state, route, site):
        return
    refresh(state, route)
    state.toll_due = state.toll * is_stranger(site, route_id) * (1 if partner == OUT else 2)
    first, last = allowed_stretch(state, route, site)
    if not state.assessed and route.stops > LONG:
        if partner != OUT:
            try_pair_nearby(state, route_id, node, partner, first)
            return
        if try_site_nearby(state, route_id, node, first, last):
            return
    if partner != OUT:
        try_pair(state, route, node, partner, node, first)
        return
    try_site(state, route, node, first, last)
    if not state.one_load and (site.handling == DELIVERS or site.handling == COLLECTS):
        for index in range(state.goods[site.goods].stores_from, state.goods[site.goods].stores_to):
            store = listed(state, index)
            if not barred(truck, store) and call_may_pay(state, route, store):
                loading, unloading = (store, node) if site.handling == DELIVERS else (node, store)
                try_pair(state, route, loading, unloading, node, route.start)


@stage
def route_for_group(state: State, node: int) -> int:
    """For a group that is wholly out: tries it on a few near routes and new ones. OUT if there is none."""
    count = _list_candidates(state, node)
    if count <= 1 or (not state.assessed and not state.barring and uniform(state.dice) < 0.2):
        return state.candidates[below(state.dice, count)] if count else OUT
    # Each trial meets the same chances, as the winner will when it is filled for good.
    best, least, seed = OUT, math.inf, state.dice[0]
    for index in range(count):
        route_id, mark = state.candidates[index], state.journal_count
        state.dice[0] = seed
        before, absences = state.now.cost, 0.0
        for turn in range(state.waiting_count):
            member = state.waiting[turn]
            site = state.visits[member]
            if site.group == state.visits[node].group and site.route == OUT and site.fate == WAITING:
                if state.now.cost - before + absences >= least:
                    break
                if not place(state, member, route_id, math.inf):
                    absences += absence_price(state, site)
        if state.now.cost - before + absences < least:
            best, least = route_id, state.now.cost - before + absences
        undo_to(state, mark)
        refresh(state, state.routes[route_id])
    state.dice[0] = seed
    return best


@stage
def _list_candidates(state: State, node: int) -> int:
    state.stamp += 1
    count = 0
    for rank in range(state.width):
        other = near(state, node, rank)
        route_id = state.visits[other].route
        if route_id != OUT and count < NEAR_ROUTES and state.routes[route_id].seen_in != state.stamp:
            state.routes[route_id].seen_in, state.candidates[count] = state.stamp, route_id
            count += 1
    close, offset = count, below(state.dice, state.kinds)
    for turn in range(state.kinds):
        kind = (offset + turn) % state.kinds
        truck, route_id = state.trucks[kind], unused_route(state, kind)
        if route_id == OUT and truck.in_use:
            route_id = state.slots[truck.first_slot + below(state.dice, truck.in_use)]
        if route_id != OUT and count < close + NEW_ROUTES and not barred(truck, node):
            state.candidates[count] = route_id
            count += 1
    return count


@step
def moves_alone(state: State, node: int) -> bool:
    """Whether the site, with its mate if it has one, is a whole group."""
    site = state.visits[node]
    return group_size(state, site) == 1 + (site.mate != OUT)
