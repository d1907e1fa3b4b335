"""Chooses the route for a waiting site, or for its whole group, and puts it there."""

import math

from carpool.solver.compiled import inlined, step
from carpool.solver.search.chain import insert, leg, new_call, undo_to, unused_route
from carpool.solver.search.chance import below, uniform
from carpool.solver.search.insertion import try_pair, try_site
from carpool.solver.search.ledger import absence_price, group_size
from carpool.solver.search.nearby import LONG, try_pair_nearby, try_site_nearby
from carpool.solver.search.repair import drop_strays
from carpool.solver.search.rules.assessment import assess, refresh
from carpool.solver.search.rules.order import allowed_stretch, leads
from carpool.solver.search.state import COLLECTS, DELIVERS, OUT, WAITING, Search, State

NEAR_ROUTES, NEW_ROUTES = 3, 3


@step
def partner_of(state: State, node: int) -> int:
    """The site's mate, if that waits too."""
    mate = state.visits[node].mate
    return (
        mate
        if mate != OUT and state.visits[mate].route == OUT and state.visits[mate].fate == WAITING
        else OUT
    )


@step
def place(search: Search, node: int, route_id: int, limit: float) -> bool:
    """Puts in the site and its partner for less than the limit: on a given route, or with OUT on any."""
    state = search.state
    partner = partner_of(state, node)
    if partner != OUT and not leads(state.visits[node]):
        node, partner = partner, node
    offer = state.offer
    offer.cost, offer.first = limit, OUT
    if route_id != OUT:
        _try_route(search, route_id, node, partner)
    else:
        _try_routes(search, node, partner)
    if offer.first == OUT:
        return False

    route, mark = state.routes[state.visits[offer.first_after].route], state.journal_count
    first = offer.first if offer.first < state.sites else new_call(state, offer.first)
    insert(search, first, offer.first_after, OUT)
    if offer.second != OUT:
        second = offer.second if offer.second < state.sites else new_call(state, offer.second)
        insert(
            search,
            second,
            first if offer.second_after == offer.first else offer.second_after,
            OUT,
        )
        if max(first, second) >= state.sites:
            # The new call may have taken over all the work of another.
            drop_strays(search, route)
    if assess(state, route) == OUT:
        return True
    undo_to(search, mark)
    assess(state, route)
    return False


@inlined
def _try_routes(search: Search, node: int, partner: int) -> None:
    """The routes of the nearest sites and a new one of each kind; all others only if none of those is cheap."""
    state = search.state
    state.stamp += 1
    visit_stamp, farthest = state.stamp, node
    for rank in range(min(int(state.tuning[0]), search.near.shape[1])):
        farthest = search.near[node, rank]
        for other in (farthest, farthest if partner == OUT else search.near[partner, rank]):
            route_id = state.visits[other].route
            if route_id != OUT and state.routes[route_id].seen_in != visit_stamp:
                state.routes[route_id].seen_in = visit_stamp
                _try_route(search, route_id, node, partner)
    for kind in range(state.kinds):
        truck = state.trucks[kind]
        weights = search.weights[truck.matrix]
        if state.offer.cost > state.tuning[1] * truck.weight_cost * weights[node, farthest]:
            for slot in range(truck.first_slot, truck.first_slot + truck.in_use):
                if state.routes[state.slots[slot]].seen_in != visit_stamp:
                    _try_route(search, state.slots[slot], node, partner)
    for kind in range(state.kinds):
        truck, route_id = state.trucks[kind], unused_route(state, kind)
        if route_id != OUT and truck.fixed_cost < state.offer.cost:
            start = state.visits[state.routes[route_id].start].place
            if truck.weight_cost * leg(search.weights[truck.matrix], start, node) < state.offer.cost:
                _try_route(search, route_id, node, partner)


@step
def _try_route(search: Search, route_id: int, node: int, partner: int) -> None:
    state = search.state
    route, site = state.routes[route_id], state.visits[node]
    barred = search.barred[route.truck]
    if state.barring and (barred[node] or (partner != OUT and barred[partner])):
        return
    refresh(state, route)
    if not state.assessed and route.stops > LONG:
        if partner != OUT:
            try_pair_nearby(search, route_id, node, partner)
            return
        if try_site_nearby(search, route_id, node):
            return
    if partner != OUT:
        try_pair(search, route, node, partner, node)
        return
    first, last = allowed_stretch(search, route, site)
    try_site(search, route, node, first, last)
    if site.handling in (DELIVERS, COLLECTS):
        for index in range(state.goods[site.goods].stores_from, state.goods[site.goods].stores_to):
            store = search.lists[index]
            if not barred[store]:
                first, second = (store, node) if site.handling == DELIVERS else (node, store)
                try_pair(search, route, first, second, node)


@step
def route_for_group(search: Search, node: int) -> int:
    """For a group that is wholly out: tries it on a few near routes and new ones. OUT if there is none."""
    state = search.state
    count = _list_candidates(search, node)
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
                if not place(search, member, route_id, math.inf):
                    absences += absence_price(state, site)
        if state.now.cost - before + absences < least:
            best, least = route_id, state.now.cost - before + absences
        undo_to(search, mark)
        refresh(state, state.routes[route_id])
    state.dice[0] = seed
    return best


@step
def _list_candidates(search: Search, node: int) -> int:
    state = search.state
    state.stamp += 1
    count = 0
    for other in search.near[node]:
        route_id = state.visits[other].route
        if route_id != OUT and count < NEAR_ROUTES and state.routes[route_id].seen_in != state.stamp:
            state.routes[route_id].seen_in, state.candidates[count] = state.stamp, route_id
            count += 1
    near, offset = count, below(state.dice, state.kinds)
    for turn in range(state.kinds):
        kind = (offset + turn) % state.kinds
        truck, route_id = state.trucks[kind], unused_route(state, kind)
        if route_id == OUT and truck.in_use:
            route_id = state.slots[truck.first_slot + below(state.dice, truck.in_use)]
        if route_id != OUT and count < near + NEW_ROUTES and not search.barred[kind, node]:
            state.candidates[count] = route_id
            count += 1
    return count


@step
def moves_alone(state: State, node: int) -> bool:
    """Whether the site, with its mate if it has one, is a whole group."""
    site = state.visits[node]
    return group_size(state, site) == 1 + (site.mate != OUT)
