"""Moves of whole routes and their parts. What then breaks a rule is taken out, and put back elsewhere."""

from carpool.solver.compiled import stage, step
from carpool.solver.search.chain import gather, lay, lift, unused_route
from carpool.solver.search.chance import below, uniform
from carpool.solver.search.ledger import group_size, take_out
from carpool.solver.search.lookup import barred, drive, leg, listed
from carpool.solver.search.rules.assessment import refresh
from carpool.solver.search.rules.order import ordered_with
from carpool.solver.search.state import OUT, Route, State


@stage
def restart_at(state: State, node: int) -> None:
    """Starts the site's route at the site, at times the other way round."""
    route = state.routes[state.visits[node].route]
    _gather_from(state, route, node)
    lift(state)
    lay(state, 0, state.buffered, route.start)
    tidy(state)


@stage
def merge_routes(state: State, host: int, guest: int) -> None:
    """Splices the guest's route into the host's, right after the host."""
    route = state.routes[state.visits[guest].route]
    _gather_from(state, route, guest if below(state.dice, 2) else state.visits[route.start].next)
    lift(state)
    lay(state, 0, state.buffered, host)
    tidy(state)


@step
def _gather_from(state: State, route: Route, node: int) -> None:
    state.buffered, first, backwards = 0, state.visits[route.start].next, uniform(state.dice) < 0.3
    gather(state, first if backwards else node, node if backwards else route.end, backwards)
    gather(state, node if backwards else first, route.end if backwards else node, backwards)


@stage
def split_route(state: State, one: int, other: int) -> None:
    """Gives the stretch between two sites of a route to a truck of its own."""
    new = unused_route(state, below(state.dice, state.kinds))
    if new == OUT:
        return
    if state.visits[one].rank > state.visits[other].rank:
        one, other = other, one
    state.buffered = 0
    gather(state, one, other, False)
    lift(state)
    lay(state, 0, state.buffered, state.routes[new].start)
    tidy(state)


@step
def tails_are_worth_trading(state: State, last: int, first: int, allowance: float) -> bool:
    """A quick guess at driving on from the site `last` to the site `first`, of another route."""
    one, other = state.visits[last], state.visits[first]
    following, before = state.visits[one.next], state.visits[other.previous]
    truck = state.trucks[state.routes[one.route].truck]
    change = leg(truck, last, first) + leg(truck, before.place, following.place) - following.leg - other.leg
    if truck.weight_cost * change > allowance:
        return False
    refresh(state, state.routes[one.route])
    refresh(state, state.routes[other.route])
    if one.ready + drive(truck, one, other) > other.deadline:
        return False
    return before.ready + drive(truck, before, following) <= following.deadline


@stage
def trade_tails(state: State, one: int, other: int) -> None:
    """Each of two visits, on different routes, gets all that came after the other."""
    state.buffered = 0
    gather(state, state.visits[one].next, state.routes[state.visits[one].route].end, False)
    middle = state.buffered
    gather(state, state.visits[other].next, state.routes[state.visits[other].route].end, False)
    lift(state)
    lay(state, 0, middle, other)
    lay(state, middle, state.buffered, one)
    tidy(state)


@stage
def change_truck(state: State, route_id: int) -> None:
    """Gives the route to a truck of another kind: one that is free, or else in exchange for its own."""
    route = state.routes[route_id]
    kind = (route.truck + 1 + below(state.dice, state.kinds - 1)) % state.kinds
    truck = state.trucks[kind]
    slot = below(state.dice, truck.in_use + 1)
    if truck.in_use < truck.count and below(state.dice, 2):
        slot = truck.in_use
    dearer = truck.fixed_cost - state.trucks[route.truck].fixed_cost
    if slot < truck.in_use or (slot < truck.count and state.day_prices + dearer <= state.budget):
        trade_tails(state, route.start, state.routes[state.slots[truck.first_slot + slot]].start)


@stage
def tidy(state: State) -> None:
    """Takes out the buffer's visits that are barred, apart from their group, or out of order."""
    state.stamp += 1
    pickups = below(state.dice, 2) == 0
    for index in range(state.buffered):
        node = state.buffer[index]
        visit = state.visits[node]
        if visit.route != OUT and barred(state.trucks[state.routes[visit.route].truck], visit.place):
            take_out(state, node)
        if (
            node < state.sites
            and group_size(state, visit) > 1
            and state.groups[visit.group].seen_in != state.stamp
        ):
            state.groups[visit.group].seen_in = state.stamp
            _unite(state, visit.group)
    for index in range(state.buffered if state.ordered else 0):
        node = state.buffer[index]
        visit = state.visits[node]
        while visit.route != OUT:
            later = ordered_with(state, visit.later_from, visit.later_to, 0, visit.rank)
            if later == OUT:
                break
            take_out(state, node if pickups else later)


@step
def _unite(state: State, group_id: int) -> None:
    """A group that is on two routes stays where most of it is."""
    group = state.groups[group_id]
    route_id, lead = OUT, 0
    for index in range(group.members_from, group.members_to):
        on = state.visits[listed(state, index)].route
        if on != OUT:
            route_id = route_id if lead else on
            lead += 1 if on == route_id else -1
    for index in range(group.members_from, group.members_to):
        if state.visits[listed(state, index)].route != route_id:
            take_out(state, listed(state, index))
    group.route = route_id
