"""Capacity, and the calls at which goods are loaded and unloaded."""

from carpool.solver.compiled import step
from carpool.solver.search.state import CALLS, COLLECTS, DELIVERS, OUT, Route, State, Vehicle, Visit

# Where on a route a site has room. With SOME, each visit's `has_room` says whether it has room next.
NOWHERE, SOME, EVERYWHERE = range(3)


@step
def assign_calls(state: State, route: Route) -> int:
    """Finds the call that serves each site. Returns a site that has none, a delivery for choice, or OUT."""
    orphan = _assign(state, route.start, DELIVERS)
    if state.collecting:
        other = _assign(state, route.end, COLLECTS)
        return other if orphan == OUT else orphan
    return orphan


@step
def _assign(state: State, node: int, handling: int) -> int:
    """Forwards for the deliveries, and backwards for what is collected."""
    state.stamp += 1
    orphan = OUT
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
                visit.call, orphan = OUT, node
        node = visit.next if handling == DELIVERS else visit.previous
    return orphan


@step
def assess_loads(state: State, route: Route) -> int:
    """Renews the load on leaving each visit. Returns the first at which it is too much, or OUT."""
    truck = state.trucks[route.truck]
    for unit in range(state.units):
        node = route.start
        while node != OUT:
            visit = state.visits[node]
            change = 0.0
            if visit.handling == DELIVERS:
                change = -visit.amount[unit]
                state.visits[visit.call].load[unit] -= change
            elif visit.handling == COLLECTS:
                change = visit.amount[unit]
            for index in range(visit.flows_from, visit.flows_to):
                if state.visits[state.flows[index].partner].route != OUT:
                    change += state.flows[index].amount[unit]
            visit.load[unit] = change
            node = visit.next
        node, load, peak = route.start, 0.0, 0.0
        while node != route.end:
            visit = state.visits[node]
            if visit.handling == COLLECTS and visit.call != OUT:
                state.visits[visit.call].load[unit] -= visit.amount[unit]
            load += visit.load[unit]
            if load > truck.capacity[unit]:
                return node
            visit.load[unit], peak = load, max(peak, load)
            node = visit.next
        route.peak[unit] = peak
    return OUT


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
def room_for(state: State, route: Route, site: Visit) -> int:
    """With no further call."""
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
