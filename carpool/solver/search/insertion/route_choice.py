"""Chooses the route for a waiting site, or for its whole group, and puts it there."""

import math

from carpool.solver.compiled import inline, subroutine
from carpool.solver.search.insertion.granular import LONG, try_pair_nearby, try_site_nearby
from carpool.solver.search.insertion.positions import call_may_pay, try_pair, try_site
from carpool.solver.search.rules.assessment import assess, refresh
from carpool.solver.search.rules.loads import fits_everywhere
from carpool.solver.search.rules.precedences import allowed_stretch, has_successors
from carpool.solver.search.rules.repair import drop_unmatched
from carpool.solver.search.rules.terms import has_rival
from carpool.solver.search.state.records import COLLECTS, DELIVERS, NONE, WAITING, RouteRecord, StateRecord
from carpool.solver.search.state.rng import below, uniform
from carpool.solver.search.state.routes import insert, is_reassigned, new_call, undo_to, unused_route
from carpool.solver.search.state.tables import barred, leg, list_item, near
from carpool.solver.search.state.transaction import group_size, unassigned_cost

NEAR_SITES, NEAR_ROUTES, NEW_ROUTES = 20, 3, 3
MANY_ROUTES = 100


@inline
def partner_of(state: StateRecord, node: int) -> int:
    """The site's mate if that also waits for insertion, or else NONE."""
    mate = state.visits[node].mate
    return (
        mate
        if mate != NONE and state.visits[mate].route == NONE and state.visits[mate].status == WAITING
        else NONE
    )


@subroutine
def place(state: StateRecord, node: int, route_id: int, limit: float) -> bool:
    """Inserts a site, and its mate if that waits too, where they cost least. Returns whether it did.

    The insertion must cost less than `limit`, and may add a call at a store. Only the route `route_id` is
    tried, or any route if that is NONE.
    """
    partner = partner_of(state, node)
    if partner != NONE and not has_successors(state.visits[node]):
        node, partner = partner, node
    cheapest = state.cheapest
    # Trials are slow and seldom change the choice, so they are made only after an unpleasant surprise.
    for makes_trials in (False, True):
        cheapest.cost, cheapest.first = limit, NONE
        state.makes_trials, state.skipped_trial = makes_trials, False
        # New calls are slow to try and seldom best, so they come last, when there is a cost to beat.
        for with_call in (False, True):
            if not (_may_need_call(state, node, partner) if with_call else node != state.calling_site):
                continue
            state.with_call = with_call
            if route_id != NONE:
                _try_route(state, route_id, node, partner)
            else:
                _try_routes(state, node, partner)
        if cheapest.first == NONE:
            break
        route, mark = state.routes[state.visits[cheapest.first_after].route], state.journal_count
        foreseen = state.now.cost + cheapest.cost
        _insert_cheapest(state, route)
        if assess(state, route) == NONE and (state.now.cost <= foreseen + 1e-6 or not state.skipped_trial):
            return True
        undo_to(state, mark)
        assess(state, route)
        if not state.skipped_trial:
            break
    return False


@inline
def _may_need_call(state: StateRecord, node: int, partner: int) -> bool:
    """Whether a further call at a store can help to insert a site."""
    return partner == NONE and not state.one_load and state.visits[node].handling in (DELIVERS, COLLECTS)


@inline
def _insert_cheapest(state: StateRecord, route: RouteRecord) -> None:
    """Makes the insertion that `state.cheapest` holds, on its route."""
    cheapest = state.cheapest
    first = cheapest.first if cheapest.first < state.sites else new_call(state, cheapest.first)
    insert(state, first, cheapest.first_after, NONE)
    if cheapest.second != NONE:
        second = cheapest.second if cheapest.second < state.sites else new_call(state, cheapest.second)
        after = first if cheapest.second_after == cheapest.first else cheapest.second_after
        insert(state, second, after, NONE)
        if max(first, second) >= state.sites:
            # The new call may have taken over all the work of another.
            drop_unmatched(state, route)


@subroutine
def _try_routes(state: StateRecord, node: int, partner: int) -> None:
    """Considers a site on its neighbours' routes and on an empty route of each vehicle type.

    The other routes in use are tried only if the best insertion on the neighbours' routes costs more than the
    leg to the farthest neighbour tried; among many routes, only if there is none.
    """
    state.stamp += 1
    visit_stamp, farthest = state.stamp, node
    for rank in range(min(NEAR_SITES, state.neighbour_count)):
        farthest = near(state, node, rank)
        for other in (farthest, farthest if partner == NONE else near(state, partner, rank)):
            route_id = state.visits[other].route
            if route_id != NONE and state.routes[route_id].seen_in != visit_stamp:
                state.routes[route_id].seen_in = visit_stamp
                _try_route(state, route_id, node, partner)
    for vehicle_type in range(state.type_count):
        truck, route_id = state.trucks[vehicle_type], unused_route(state, vehicle_type)
        if route_id != NONE and truck.opening_cost < state.cheapest.cost:
            start = state.visits[state.routes[route_id].start].place
            if truck.weight_cost * leg(truck, start, node) < state.cheapest.cost:
                _try_route(state, route_id, node, partner)
    if state.in_use > MANY_ROUTES and state.cheapest.first != NONE:
        return
    for vehicle_type in range(state.type_count):
        truck = state.trucks[vehicle_type]
        if truck.in_use and state.cheapest.cost > truck.weight_cost * leg(truck, node, farthest):
            for slot in range(truck.first_slot, truck.first_slot + truck.in_use):
                if state.routes[state.slots[slot]].seen_in != visit_stamp:
                    _try_route(state, state.slots[slot], node, partner)


@subroutine
def _try_route(state: StateRecord, route_id: int, node: int, partner: int) -> None:
    """Considers every way to insert a site on one route: with its partner, or if `with_call` a new call."""
    route, site = state.routes[route_id], state.visits[node]
    truck = state.trucks[route.truck]
    if state.has_barred and (barred(truck, node) or (partner != NONE and barred(truck, partner))):
        return
    if state.one_load and not fits_everywhere(state, route, site):
        return
    refresh(state, route)
    if state.has_rivals and (
        has_rival(state, route, node) or (partner != NONE and has_rival(state, route, partner))
    ):
        return
    state.penalty_due = (
        state.reassignment_penalty * is_reassigned(site, route_id) * (1 if partner == NONE else 2)
    )
    if state.with_call:
        for index in range(state.goods[site.goods].stores_from, state.goods[site.goods].stores_to):
            store = list_item(state, index)
            if not barred(truck, store) and call_may_pay(state, route, store, site.service):
                loading, unloading = (store, node) if site.handling == DELIVERS else (node, store)
                try_pair(state, route, loading, unloading, node, route.start)
        return
    first, last = allowed_stretch(state, route, site)
    if route.stops > LONG and not state.timed and (state.one_load or not state.has_loads):
        if partner != NONE:
            try_pair_nearby(state, route_id, node, partner, first)
            return
        if try_site_nearby(state, route_id, node, first, last):
            return
    if partner != NONE:
        try_pair(state, route, node, partner, node, first)
    else:
        try_site(state, route, node, first, last)


@subroutine
def route_for_group(state: StateRecord, node: int) -> int:
    """Chooses a route for the site's group, none of which is assigned yet; NONE if no route will do.

    The group is inserted into a few routes on trial, and each trial is undone. Where there are no times,
    loads or barred sites, one of those routes is sometimes drawn at random instead.
    """
    count = _list_candidates(state, node)
    if count <= 1 or (not state.timed_or_loaded and not state.has_barred and uniform(state.rng) < 0.2):
        return state.candidates[below(state.rng, count)] if count else NONE
    # Each trial meets the same chances, as the winner will when it is filled for good.
    best, least, seed = NONE, math.inf, state.rng[0]
    for index in range(count):
        route_id, mark = state.candidates[index], state.journal_count
        state.rng[0] = seed
        before, absences = state.now.cost, 0.0
        for turn in range(state.waiting_count):
            member = state.waiting[turn]
            site = state.visits[member]
            if site.group == state.visits[node].group and site.route == NONE and site.status == WAITING:
                if state.now.cost - before + absences >= least:
                    break
                if not place(state, member, route_id, math.inf):
                    absences += unassigned_cost(state, site)
        if state.now.cost - before + absences < least:
            best, least = route_id, state.now.cost - before + absences
        undo_to(state, mark)
        refresh(state, state.routes[route_id])
    state.rng[0] = seed
    return best


@subroutine
def _list_candidates(state: StateRecord, node: int) -> int:
    """Fills `state.candidates` with a few near routes and empty ones for a site. Returns how many.

    A vehicle type with no empty route to spare offers a random one of its routes in use.
    """
    state.stamp += 1
    count = 0
    for rank in range(state.neighbour_count):
        other = near(state, node, rank)
        route_id = state.visits[other].route
        if route_id != NONE and count < NEAR_ROUTES and state.routes[route_id].seen_in != state.stamp:
            state.routes[route_id].seen_in, state.candidates[count] = state.stamp, route_id
            count += 1
    close, offset = count, below(state.rng, state.type_count)
    for turn in range(state.type_count):
        vehicle_type = (offset + turn) % state.type_count
        truck, route_id = state.trucks[vehicle_type], unused_route(state, vehicle_type)
        if route_id == NONE and truck.in_use:
            route_id = state.slots[truck.first_slot + below(state.rng, truck.in_use)]
        if route_id != NONE and count < close + NEW_ROUTES and not barred(truck, node):
            state.candidates[count] = route_id
            count += 1
    return count


@inline
def moves_alone(state: StateRecord, node: int) -> bool:
    """Whether the site, with its mate if it has one, is a whole group."""
    site = state.visits[node]
    return group_size(state, site) == 1 + (site.mate != NONE)
