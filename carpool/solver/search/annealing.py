"""Simulated annealing over exchanges and ruin and recreate."""

import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.compiled import kernel, step
from carpool.solver.instance import Cycles, Instance
from carpool.solver.search import ruin
from carpool.solver.search.chance import Dice, below, exponential, uniform
from carpool.solver.search.exchange import best_rejoining, draw_cuts, keeps_order, rejoin
from carpool.solver.search.recreate import recreate
from carpool.solver.search.routes import Problem, Routes, close_gaps, commit, empty_routes, roll_back

EXCHANGES_PER_STEP = 40
# The chance of making a gainful exchange that breaks the order, and mending that.
MENDING = 0.1


def anneal(
    instance: Instance,
    problem: Problem,
    start: Cycles,
    dice: Dice,
    *,
    steps: int,
    hot: float,
    cold: float,
    clock: Clock,
) -> Cycles:
    """The best cycles seen while cooling from `hot` to `cold`. Sites missing from the start are inserted."""
    routes = _load(instance, start)
    _run(problem, routes, dice, 0, 0.0)
    slice_steps = max(50, 300_000 // max(instance.size, 200))
    began, available = Clock.now(), clock.remaining
    done = 0
    while done < steps and not clock.expired:
        count = min(slice_steps, steps - done, max(100, steps // 30))
        # A run that falls well behind the clock cools by the clock, so that it still ends cold.
        cooled = max(done / steps, ((Clock.now() - began) / available - 0.1) / 0.9)
        _run(problem, routes, dice, count, hot * (cold / hot) ** cooled if hot else 0.0)
        done += count
    order = np.lexsort((routes.best_position, routes.best_route_of))
    breaks = np.flatnonzero(np.diff(routes.best_route_of[order])) + 1
    return [cycle.tolist() for cycle in np.split(order, breaks)]


def _load(instance: Instance, start: Cycles) -> Routes:
    routes = empty_routes(instance)
    for route, cycle in enumerate(start):
        routes.stops[route, : len(cycle)] = cycle
        routes.length[route] = len(cycle)
        routes.route_of[cycle] = route
        routes.position[cycle] = np.arange(len(cycle))
        routes.changed[route], routes.saved_length[route] = route, 0
    missing = np.flatnonzero(routes.route_of < 0)
    routes.out[: len(missing)] = missing
    routes.tally["cost"], routes.tally["changed"], routes.tally["out"] = (
        instance.cost(start),
        len(start),
        len(missing),
    )
    return routes


@kernel
def _run(problem: Problem, routes: Routes, dice: Dice, steps: int, temperature: float) -> None:
    # Routes just loaded may lack sites, or have some out of order.
    for index in range(routes.tally[0]["changed"]):
        ruin.remove_out_of_order(problem, routes, routes.changed[index], below(dice, 2) == 0)
    _mend(problem, routes, dice, np.inf)
    for _ in range(steps):
        _exchange(problem, routes, dice, temperature)
        ceiling = routes.tally[0]["cost"] + temperature * exponential(dice)
        _ruin(problem, routes, dice)
        _mend(problem, routes, dice, ceiling)


@step
def _mend(problem: Problem, routes: Routes, dice: Dice, ceiling: float) -> None:
    close_gaps(problem, routes)
    if recreate(problem, routes, dice, ceiling) and routes.tally[0]["cost"] <= ceiling:
        commit(problem, routes)
    else:
        roll_back(routes)


@step
def _exchange(problem: Problem, routes: Routes, dice: Dice, temperature: float) -> None:
    for _ in range(EXCHANGES_PER_STEP):
        site = below(dice, len(routes.route_of))
        route = routes.route_of[site]
        a, b, c = draw_cuts(problem, routes, dice, site)
        if a == b:
            continue
        way, change = best_rejoining(problem, routes, route, a, b, c)
        if change > 8 * temperature:
            continue
        allowance = temperature * exponential(dice)
        if change > allowance:
            continue
        if keeps_order(problem, routes, route, a, b, c, way):
            rejoin(routes, route, a, b, c, way, change)
            commit(problem, routes)
        elif uniform(dice) < MENDING:
            ceiling = routes.tally[0]["cost"] + allowance
            rejoin(routes, route, a, b, c, way, change)
            ruin.remove_out_of_order(problem, routes, route, below(dice, 2) == 0)
            _mend(problem, routes, dice, ceiling)


@step
def _ruin(problem: Problem, routes: Routes, dice: Dice) -> None:
    seed = below(dice, len(routes.route_of))
    choice = uniform(dice)
    several_groups = len(problem.members_from) > 2
    if choice < 0.02 and len(problem.later):
        ruin.restart_at(problem, routes, dice, seed)
    elif 0.02 <= choice < 0.07 and several_groups:
        other = problem.near[seed, below(dice, problem.near.shape[1])]
        if below(dice, 4) == 0:
            other = below(dice, len(routes.route_of))
        if routes.route_of[other] == routes.route_of[seed]:
            ruin.split_route(problem, routes, seed, other)
        else:
            ruin.merge_routes(problem, routes, dice, seed, other)
    elif 0.07 <= choice < 0.17 and several_groups:
        ruin.remove_groups(problem, routes, dice, seed)
    else:
        ruin.remove_strings(problem, routes, dice, seed)
