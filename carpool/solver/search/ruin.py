"""Ways to take sites out of a plan."""

from carpool.solver.compiled import stage
from carpool.solver.search.chance import below, uniform
from carpool.solver.search.ledger import recall, take_out
from carpool.solver.search.lookup import listed, near
from carpool.solver.search.state import OUT, State

LONGEST_STRING, MOST_SPARED, MOST_RECALLED = 10, 5, 8
# Among many routes, one of up to so many stops loses a single string.
ONE_STRING_STOPS = 48
# The share of steps in which a site takes its mate along.
WITH_MATES = 0.8


@stage
def remove_strings(state: State, seed: int) -> None:
    """Runs of consecutive stops that pass near the seed (after Christiaens and Vanden Berghe, 2020)."""
    wanted = 2 + below(state.dice, state.most_removed)
    with_mates = uniform(state.dice) < WITH_MATES
    for rank in range(-1, state.width):
        node = seed if rank < 0 else near(state, seed, rank)
        if state.visits[node].route == OUT:
            continue
        route = state.routes[state.visits[node].route]
        if route.changed and route.stops <= ONE_STRING_STOPS and state.in_use > 3:
            continue
        count = 1 + below(state.dice, min(route.stops, LONGEST_STRING))
        # Half the strings leave a few stops standing in their middle.
        spared = 0
        if 1 < count < route.stops and uniform(state.dice) < 0.5:
            spared = 1 + below(state.dice, min(route.stops - count, MOST_SPARED))
        _remove_string(state, node, count, spared, with_mates)
        if state.waiting_count >= wanted:
            return


@stage
def _remove_string(state: State, node: int, count: int, spared: int, with_mates: bool) -> None:
    route = state.routes[state.visits[node].route]
    for _ in range(below(state.dice, count + spared)):
        if state.visits[node].previous != route.start:
            node = state.visits[node].previous
    cut, with_calls = 1 + below(state.dice, max(count - 1, 1)), below(state.dice, 2) == 0
    state.buffered = 0
    for offset in range(count + spared):
        if not cut <= offset < cut + spared and (node < state.sites or with_calls):
            state.buffer[state.buffered] = node
            state.buffered += 1
        node = state.visits[node].next
        if node == route.end:
            if not state.trucks[route.truck].loops:
                break
            node = state.visits[route.start].next
    for index in range(state.buffered):
        take_out(state, state.buffer[index])
        if with_mates and state.visits[state.buffer[index]].mate != OUT:
            take_out(state, state.visits[state.buffer[index]].mate)


@stage
def remove_groups(state: State, seed: int) -> None:
    """The seed's group and some near it, whole, so that they can change routes."""
    wanted = 1 + below(state.dice, state.most_removed)
    for rank in range(-1, state.width):
        group = state.groups[state.visits[seed if rank < 0 else near(state, seed, rank)].group]
        for index in range(group.members_from, group.members_to):
            take_out(state, listed(state, index))
        if state.waiting_count >= wanted:
            return


@stage
def remove_route(state: State, route_id: int) -> None:
    route = state.routes[route_id]
    while route.stops:
        take_out(state, state.visits[route.start].next)


@stage
def recall_absent(state: State, seed: int) -> None:
    """The absent sites near the seed, and a few others."""
    most = state.waiting_count + MOST_RECALLED
    for rank in range(-1, state.width + 2):
        if rank < state.width:
            node = seed if rank < 0 else near(state, seed, rank)
        else:
            node = state.absent[below(state.dice, state.absent_count)]
        if state.visits[node].absent_at != OUT and (state.waiting_count < most or rank >= state.width):
            recall(state, node)
