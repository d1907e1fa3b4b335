"""The compiled loop of the search: exchanges, then ruin and recreate, at one temperature."""

import math

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import kernel, step
from carpool.solver.search import reshape, ruin
from carpool.solver.search.chain import LAST_RANK, insert, new_call
from carpool.solver.search.chance import below, exponential, uniform
from carpool.solver.search.exchange import try_exchanges
from carpool.solver.search.ledger import raise_pressure
from carpool.solver.search.recreate import settle
from carpool.solver.search.state import OUT, Packed, Search

# In place of a number of steps: the plan is only loaded, less what breaks a rule.
AS_GIVEN = -1


@kernel
def advance(packed: Packed, start: NDArray[np.int64], steps: int, temperature: float) -> None:
    """A new state is first given the rows (route, place) of `start`, and then the sites that those lack."""
    search = Search(packed[0][0], *packed[1:])
    state, done, exchanges = search.state, 0, 0
    # Each kind of move only begins a step, and one call ends them all: every call is compiled anew.
    while state.step == 0 or done < steps:
        if state.step == 0:
            _load(search, start)
            allowance = math.inf
        elif exchanges < state.tuning[9]:
            tried, allowance = try_exchanges(search, int(state.tuning[9]) - exchanges, temperature)
            exchanges += tried
            if not state.journal_count:
                continue
        else:
            _shake(search)
            done, exchanges, allowance = done + 1, 0, temperature * exponential(state.dice)
        settle(search, allowance, steps != AS_GIVEN)
        if state.pressure_rise and not exchanges:
            if not state.now.missing:
                return
            raise_pressure(state)


@step
def _load(search: Search, start: NDArray[np.int64]) -> None:
    state = search.state
    state.step, state.pioneer = 1, OUT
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
        state.pioneer = seed
    if state.absent_count:
        ruin.recall_absent(search, seed)
