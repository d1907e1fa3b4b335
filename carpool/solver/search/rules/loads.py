"""Capacity, and the calls at which goods are loaded and unloaded."""

from carpool.solver.compiled import rule_stage, step
from carpool.solver.search.state import CALLS, COLLECTS, DELIVERS, OUT, Goods, Route, State, Vehicle, Visit

# Where on a route a site has room. With SOME, each visit's `has_room` says whether it has room next.
NOWHERE, SOME, EVERYWHERE, UNKNOWN = range(4)


@rule_stage
def assign_calls(state: State, route: Route) -> None:
    """Finds the call that serves each site, or OUT, and how many sites each call serves."""
    _assign(state, route.start, DELIVERS)
    if state.collecting:
        _assign(state, route.end, COLLECTS)


@step
def _assign(state: State, node: int, handling: int) -> None:
    """Forwards for the deliveries, and backwards for what is collected."""
    state.stamp += 1
    while node != OUT:
        visit = state.visits[node]
        if visit.handling == CALLS:
            state.goods[visit.goods].call, state.goods[visit.goods].seen_in = node, state.stamp
            if handling == DELIVERS:
                visit.served, visit.released = 0, 0.0
        elif visit.handling == handling:
            goods = state.goods[visit.goods]
            if goods.seen_in == state.stamp:
                visit.call, call = goods.call, state.visits[goods.call]
                call.served += 1
                call.released = max(call.released, visit.release)
            else:
                visit.call = OUT
        node = visit.next if handling == DELIVERS else visit.previous


@rule_stage
def assess_loads(state: State, route: Route) -> int:
    """Renews the load on leaving each visit, and the calls' releases. Returns a visit at fault, or OUT.

    Goods that are never unloaded, and a call that serves no site, are the fault of the route's end.
    """
    truck, culprit, strays, route.stocked = state.trucks[route.truck], OUT, 0, 0
    for unit in range(state.units):
        if state.one_load:
            # The peak is then the sum of the loads, which is kept as sites come and go.
            if route.peak[unit] > truck.capacity[unit]:
                return route.end
            continue
        if state.collecting:
            strays += _carry_collected(state, route, unit)
        state.stamp += 1
        node, load, peak, unloaded, orphan = state.visits[route.end].previous, 0.0, 0.0, 0, OUT
        while node != OUT:
            visit = state.visits[node]
            on_board = load + visit.load[unit] if state.collecting else load
            visit.load[unit], peak = on_board, max(peak, on_board)
            if on_board > truck.capacity[unit]:
                culprit = node
            if visit.handling == DELIVERS:
                goods = _tally(state, visit)
                goods.sites, goods.amount = goods.sites + 1, goods.amount + visit.amount[unit]
                goods.released = max(goods.released, visit.release)
                load, unloaded, orphan = load + visit.amount[unit], unloaded + 1, node
            elif visit.handling == CALLS:
                goods = _tally(state, visit)
                load, unloaded, visit.released = load - goods.amount, unloaded - goods.sites, goods.released
                strays += node != route.start and not goods.sites and not (state.collecting and visit.served)
                goods.seen_in, route.stocked = OUT, route.stocked | _bit(visit)
            for index in range(visit.flows_from, visit.flows_to):
                if state.visits[state.flows[index].partner].route != OUT:
                    load -= state.flows[index].amount[unit]
            node = visit.previous
        route.peak[unit] = peak
        if unloaded or culprit != OUT:
            return orphan if unloaded else culprit
    return route.end if strays else OUT


@step
def _carry_collected(state: State, route: Route, unit: int) -> int:
    """Sets each visit's load to the collected goods on board. Returns how many sites' goods stay there."""
    state.stamp += 1
    node, load, carried = route.start, 0.0, 0
    while node != OUT:
        visit = state.visits[node]
        if visit.handling == COLLECTS:
            goods = _tally(state, visit)
            goods.sites, goods.amount = goods.sites + 1, goods.amount + visit.amount[unit]
            load, carried = load + visit.amount[unit], carried + 1
        elif visit.handling == CALLS:
            goods = _tally(state, visit)
            load, carried, visit.served = load - goods.amount, carried - goods.sites, goods.sites
            goods.seen_in = OUT
        visit.load[unit], node = load, visit.next
    return carried


@step
def _tally(state: State, visit: Visit) -> Goods:
    """What this pass has counted of the visit's goods since their last call."""
    goods = state.goods[visit.goods]
    if goods.seen_in != state.stamp:
        goods.seen_in, goods.sites, goods.amount, goods.released = state.stamp, 0, 0.0, 0.0
    return goods


@step
def _bit(visit: Visit) -> int:
    return 1 << visit.goods % 63


@step
def fits(state: State, truck: Vehicle, visit: Visit, site: Visit) -> bool:
    """Whether the site's load can be on board too on leaving the visit."""
    unit = 0
    while visit.load[unit] + site.amount[unit] <= truck.capacity[unit]:
        unit += 1
        if unit >= state.units:
            return True
    return False


@step
def fits_everywhere(state: State, route: Route, site: Visit) -> bool:
    truck, unit = state.trucks[route.truck], 0
    while route.peak[unit] + site.amount[unit] <= truck.capacity[unit]:
        unit += 1
        if unit >= state.units:
            return True
    return False


@step
def is_stocked_for(state: State, route: Route, site: Visit) -> bool:
    """False if the site needs a call at a store, and the route surely makes none there."""
    if state.one_load or (site.handling != DELIVERS and site.handling != COLLECTS):
        return True
    return route.stocked & _bit(site) != 0 or state.visits[route.end].goods == site.goods


@rule_stage
def room_for(state: State, route: Route, site: Visit) -> int:
    """With no further call."""
    if state.one_load:
        return EVERYWHERE if fits_everywhere(state, route, site) else NOWHERE
    if site.handling != DELIVERS and site.handling != COLLECTS:
        everywhere = site.flows_from == site.flows_to or fits_everywhere(state, route, site)
        return EVERYWHERE if everywhere else _room_between_partners(state, route, site)
    base = state.visits[route.start if site.handling == DELIVERS else route.end]
    based = base.goods == site.goods and site.release <= base.deadline
    if based and fits_everywhere(state, route, site):
        return EVERYWHERE
    truck = state.trucks[route.truck]
    if not route.calls and not (based and (site.handling == COLLECTS or fits(state, truck, base, site))):
        return NOWHERE
    room, found = based, False
    node = route.start if site.handling == DELIVERS else base.previous
    while node != OUT:
        visit = state.visits[node]
        serves = visit.handling == CALLS and visit.goods == site.goods and site.release <= visit.deadline
        room = (room or (serves and site.handling == DELIVERS)) and fits(state, truck, visit, site)
        visit.has_room, found = room, found or (room and node != route.end)
        room = room or (serves and site.handling == COLLECTS)
        node = visit.next if site.handling == DELIVERS else visit.previous
    return SOME if found else NOWHERE


@step
def _room_between_partners(state: State, route: Route, site: Visit) -> int:
    """What the site receives rides from its partners up to it, and what it sends rides on from it to them."""
    capacity = state.trucks[route.truck].capacity
    for unit in range(state.units):
        node = route.start
        while node != OUT:
            visit = state.visits[node]
            visit.extra, visit.has_room = 0.0, unit == 0 or visit.has_room
            node = visit.next
        for index in range(site.flows_from, site.flows_to):
            state.visits[state.flows[index].partner].extra += state.flows[index].amount[unit]
        node, received, room = route.start, 0.0, True
        while node != route.end:
            visit = state.visits[node]
            received += max(-visit.extra, 0.0)
            room = room and visit.load[unit] + received <= capacity[unit]
            visit.has_room = visit.has_room and room
            node = visit.next
        node, sent, room = state.visits[route.end].previous, 0.0, True
        while node != OUT:
            visit = state.visits[node]
            room = room and visit.load[unit] + sent <= capacity[unit]
            visit.has_room = visit.has_room and room
            sent += max(visit.extra, 0.0)
            node = visit.previous
    return SOME
