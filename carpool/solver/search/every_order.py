"""The best trip through each set of a few sites under the rules, by depth-first search."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import Floats, kernel, step
from carpool.solver.instance import Cycle, Instance
from carpool.solver.search.chain import attach, detach, new_call
from carpool.solver.search.lookup import barred
from carpool.solver.search.rules.assessment import assess
from carpool.solver.search.state import CALLS, COLLECTS, DELIVERS, OUT, Route, State
from carpool.solver.search.workbench import loaded

Whole = NDArray[np.int64]


def best_orders(
    instance: Instance, needs: Whole, most: int
) -> list[tuple[Floats, Callable[[int], Cycle]]] | None:
    """For each kind of truck and set of sites: the least cost, infinite if no order will do, and that order.

    None if more than `most` orders would have to be tried.
    """
    bench, size, tours = loaded(instance, []), instance.size, []
    for truck in bench.state["trucks"][: len(instance.fleet)]:
        costs, orders = np.full(1 << size, np.inf), np.full((1 << size, 2 * size + 1), OUT)
        if truck["count"]:
            most = _search(
                bench.states,
                int(truck["first_slot"]),
                needs,
                most,
                costs,
                orders,
                np.zeros(2 * size + 2, np.int64),
            )
        if most < 0:
            return None
        tours.append(
            (costs, lambda sites, orders=orders: [stop for stop in orders[sites].tolist() if stop != OUT])
        )
    return tours  # type: ignore[return-value]


@kernel
def _search(
    states: NDArray[np.void],
    route_id: int,
    needs: Whole,
    most: int,
    costs: Floats,
    orders: Whole,
    path: Whole,
) -> int:
    """Returns what is left of `most`."""
    state = states[0]
    route = state.routes[route_id]
    end, rows = state.visits[route.end], state.rows
    depth = visited = 0
    path[0] = OUT
    while most >= 0:
        path[depth] += 1
        place = path[depth]
        if place == rows:
            if depth == 0:
                break
            depth -= 1
            visited &= ~(1 << path[depth]) if path[depth] < state.sites else -1
            detach(state, end.previous)
        elif not barred(state.trucks[route.truck], place) and _may_follow(
            state, route, place, visited, needs
        ):
            most -= 1
            node = place if place < state.sites else new_call(state, place)
            attach(state, node, end.previous, OUT)
            culprit = assess(state, route)
            if culprit not in (OUT, route.end):
                detach(state, node)
                continue
            visited |= 1 << place if place < state.sites else 0
            depth += 1
            path[depth] = OUT
            if culprit == OUT and route.cost < costs[visited]:
                costs[visited] = route.cost
                for index in range(orders.shape[1]):
                    orders[visited, index] = path[index] if index < depth else OUT
    return most


@step
def _may_follow(state: State, route: Route, place: int, visited: int, needs: Whole) -> bool:
    """A call must have goods to unload or a site still to load for, and leave no earlier call idle."""
    if place < state.sites:
        return not visited >> place & 1 and not needs[place] & ~visited
    goods = state.visits[place].goods
    if state.visits[place].handling != CALLS or route.stops >= 2 * state.sites:
        return False
    work = False
    for site in range(state.sites):
        visit = state.visits[site]
        work = work or (visit.goods == goods and visit.handling == DELIVERS and visit.route == OUT)
    node, used, unloads = state.visits[route.end].previous, False, False
    while node != route.start:
        visit = state.visits[node]
        if visit.goods == goods and visit.handling == CALLS:
            return (work or unloads) and (used or _unloads(state, route, node))
        used = used or (visit.goods == goods and visit.handling == DELIVERS)
        unloads = unloads or (visit.goods == goods and visit.handling == COLLECTS)
        node = visit.previous
    return work or unloads


@step
def _unloads(state: State, route: Route, call: int) -> bool:
    visits = state.visits
    node = visits[call].previous
    while node != route.start and not (
        visits[node].goods == visits[call].goods and visits[node].handling != DELIVERS
    ):
        node = visits[node].previous
    return visits[node].handling == COLLECTS
