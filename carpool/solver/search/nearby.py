"""Insertion on a long route that has no rules but an order: a good place is next to a near site."""

from carpool.solver.compiled import stage
from carpool.solver.search.insertion import make_offer
from carpool.solver.search.lookup import leg, leg_into, near
from carpool.solver.search.pruning import detour_between
from carpool.solver.search.state import OUT, State

# A route of more stops than this is not searched whole.
LONG = 24
NEIGHBOURS_TRIED = 10


@stage
def try_site_nearby(state: State, route_id: int, node: int, first: int, last: int) -> bool:
    """False if too few near sites are in the stretch that it may go in."""
    count = _list_gaps(state, route_id, node, first, last, 0)
    for index in range(count):
        make_offer(state, state.gaps[0, index].cost, node, state.gaps[0, index].after, OUT, OUT)
    return count > 4


@stage
def try_pair_nearby(state: State, route_id: int, first: int, second: int, after: int) -> None:
    route = state.routes[route_id]
    truck, last = state.trucks[route.truck], state.visits[route.end].previous
    firsts = _list_gaps(state, route_id, first, after, last, 0)
    seconds = _list_gaps(state, route_id, second, after, last, 1)
    for index in range(firsts + seconds):
        gap = state.gaps[0, index] if index < firsts else state.gaps[1, index - firsts]
        if gap.cost >= state.offer.cost:
            continue
        before = state.visits[gap.after]
        following = state.visits[before.next]
        detour = leg_into(truck, before.place, first) + leg(truck, first, second) - following.leg
        cost = truck.weight_cost * (detour + leg(truck, second, following.place))
        make_offer(state, cost, first, gap.after, second, first)
        for other in range(seconds if index < firsts else 0):
            later = state.gaps[1, other]
            # A loop's two ends are one gap, which two visits cannot each take as if alone.
            wraps = truck.loops and gap.after == route.start and later.after == last
            if state.visits[later.after].rank > before.rank and not wraps:
                make_offer(state, gap.cost + later.cost, first, gap.after, second, later.after)


@stage
def _list_gaps(state: State, route_id: int, node: int, first: int, last: int, row: int) -> int:
    """Fills a row of `state.gaps` with the two ends of a stretch, and the places in it beside near sites."""
    truck = state.trucks[state.routes[route_id].truck]
    low, high = state.visits[first].rank, state.visits[last].rank
    state.gaps[row, 0].after, state.gaps[row, 1].after = first, last
    count = 2
    for rank in range(state.width):
        other = near(state, node, rank)
        visit = state.visits[other]
        if visit.route == route_id and low < visit.rank <= high:
            state.gaps[row, count].after, state.gaps[row, count + 1].after = other, visit.previous
            count += 2
            if count > 2 * NEIGHBOURS_TRIED:
                break
    for index in range(count):
        before = state.visits[state.gaps[row, index].after]
        following = state.visits[before.next]
        state.gaps[row, index].cost = truck.weight_cost * detour_between(truck, before, node, following)
    return count
