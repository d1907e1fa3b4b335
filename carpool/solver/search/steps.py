"""The compiled loop of the search: exchanges, then ruin and recreate, at one temperature."""

import math

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel, step
from carpool.solver.search import reshape, ruin
from carpool.solver.search.chain import LAST_RANK, insert, new_call
from carpool.solver.search.chance import below, exponential, uniform
from carpool.solver.search.exchange import try_exchange
from carpool.solver.search.ledger import commit, raise_pressure
from carpool.solver.search.recreate import leave_out_the_rest, settle
from carpool.solver.search.repair import repair_changed
from carpool.solver.search.state import OUT, Search

# In place of a number of steps: the plan is only loaded, less what breaks a rule.
AS_GIVEN = -1


@kernel
def advance(search: Search, start: NDArray[np.int64], steps: int, temperature: float) -> None:
    """A new state is first given the rows (route, place) of `start`, and then the sites that those lack."""
    state = search.state
    if state.step == 0:
        _load(search, start)
        if steps == AS_GIVEN:
            repair_changed(search)
            leave_out_the_rest(search)
            commit(state)
        else:
            settle(search, math.inf)
    for _ in range(steps):
        for _ in range(int(state.tuning[9])):
            try_exchange(search, temperature)
        _shake(search)
        settle(search, temperature * exponential(state.dice))
        if state.pressure_rise:
            if not state.now.missing:
                return
            raise_pressure(state)


@step
def _load(search: Search, start: NDArray[np.int64]) -> None:
    state = search.state
    state.step = 1
    for index in range(len(start)):
        route, place = state.routes[start[index, 0]], start[index, 1]
        node = place if place < state.sites else new_call(state, place)
        rank = LAST_RANK // (len(start) + 1) * (index + 1)
        insert(search, node, state.visits[route.end].previous, rank)


@step
def _shake(search: Search) -> None:
    state = search.state
    seed, choice = below(state.dice, state.sites), uniform(state.dice)
    if state.now.missing and below(state.dice, 2):
        seed = state.absent[below(state.dice, state.absent_count)]
    other = search.near[seed, below(state.dice, search.near.shape[1])]
    if below(state.dice, 4) == 0:
        other = below(state.dice, state.sites)
    route_id, other_route = state.visits[seed].route, state.visits[other].route
    # A move of a whole route takes as long as the route is, so it is made that much more rarely.
    if route_id != OUT:
        choice *= max(1.0, state.routes[route_id].stops / state.tuning[16])
    tuning = state.tuning
    if route_id == OUT or other_route == OUT or choice > tuning[22]:
        ruin.remove_strings(search, seed)
    elif choice < tuning[17]:
        reshape.restart_at(search, seed)
    elif choice < tuning[18]:
        if route_id == other_route:
            reshape.split_route(search, seed, other)
        else:
            reshape.merge_routes(search, seed, other)
    elif choice < tuning[19]:
        ruin.remove_groups(search, seed)
    elif choice < tuning[20]:
        reshape.change_truck(search, route_id)
    elif choice < tuning[21]:
        ruin.remove_route(search, route_id)
    else:
        if below(state.dice, 2):
            ruin.remove_route(search, route_id)
        ruin.remove_strings(search, seed)
        repair_changed(search)
        if state.visits[seed].route == OUT:
            reshape.open_route(search, seed)
    if state.absent_count:
        ruin.recall_absent(search, seed)
