"""The compiled loop of the search: exchanges, then ruin and recreate, at one temperature."""

import math
from typing import Annotated

import numpy as np
from numba import int64
from numpy.typing import NDArray

from carpool.solver.compiled import kernel, stage
from carpool.solver.search import reshape, ruin
from carpool.solver.search.chain import LAST_RANK, insert, new_call
from carpool.solver.search.chance import below, exponential, uniform
from carpool.solver.search.exchange import try_exchanges
from carpool.solver.search.ledger import raise_pressure
from carpool.solver.search.lookup import near
from carpool.solver.search.recreate import settle
from carpool.solver.search.state import OUT, State

# In place of a number of steps: the plan is only loaded, less what breaks a rule.
AS_GIVEN = -1
# A move of a whole route takes as long as the route is, so beyond this length it is made more rarely.
WHOLE_ROUTE_STOPS = 100


@kernel
def advance(states: NDArray[np.void], start: NDArray[np.int64], steps: int, temperature: float) -> None:
    """A new state is first given the rows (route, place) of `start`, and then the sites that those lack."""
    state, done, exchanges = states[0], 0, 0
    while state.step == 0 or done < steps:
        if state.step == 0:
            _load(state, start)
            allowance = math.inf
        elif exchanges < state.exchanges:
            tried, allowance = try_exchanges(state, state.exchanges - exchanges, temperature)
            exchanges += tried
            if not state.journal_count:
                continue
        else:
            _shake(state)
            done, exchanges, allowance = done + 1, 0, temperature * exponential(state.dice)
        settle(state, allowance, steps != AS_GIVEN)
        if state.pressure_rise and not exchanges:
            if not state.now.missing:
                return
            raise_pressure(state)


@stage
def _load(state: State, start: Annotated[NDArray[np.int64], int64[:, ::1]]) -> None:
    state.step, state.pioneer = 1, OUT
    for index in range(len(start)):
        route, place = state.routes[start[index, 0]], start[index, 1]
        node = place if place < state.sites else new_call(state, place)
        rank = LAST_RANK // (len(start) + 1) * (index + 1)
        insert(state, node, state.visits[route.end].previous, rank)
        state.buffer[index] = node
    state.buffered = len(start)
    reshape.tidy(state)


@stage
def _shake(state: State) -> None:
    seed, choice = below(state.dice, state.sites), uniform(state.dice)
    if state.now.missing and below(state.dice, 2):
        seed = state.absent[below(state.dice, state.absent_count)]
    other = near(state, seed, below(state.dice, state.width))
    if below(state.dice, 4) == 0:
        other = below(state.dice, state.sites)
    route_id, other_route = state.visits[seed].route, state.visits[other].route
    if route_id != OUT:
        choice *= max(1.0, state.routes[route_id].stops / WHOLE_ROUTE_STOPS)
    shares, visit = state.shares, state.visits[seed]
    # A site that follows another cannot be the first.
    futile = choice < shares.restart and visit.earlier_from < visit.later_from
    if route_id == OUT or other_route == OUT or choice > shares.opening or futile:
        ruin.remove_strings(state, seed)
    elif choice < shares.restart:
        reshape.restart_at(state, seed)
    elif choice < shares.merge:
        if route_id == other_route:
            reshape.split_route(state, seed, other)
        else:
            reshape.merge_routes(state, seed, other)
    elif choice < shares.groups:
        ruin.remove_groups(state, seed)
    elif choice < shares.truck:
        reshape.change_truck(state, route_id)
    elif choice < shares.route:
        ruin.remove_route(state, route_id)
    else:
        if below(state.dice, 2):
            ruin.remove_route(state, route_id)
        ruin.remove_strings(state, seed)
        state.pioneer = seed
    if state.absent_count:
        ruin.recall_absent(state, seed)
