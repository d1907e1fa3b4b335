"""Simulated annealing over exchanges and ruin and recreate."""

from collections.abc import Callable

import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.compiled import kernel, step
from carpool.solver.instance import Cycles, Instance
from carpool.solver.rules import Rules
from carpool.solver.search import ruin
from carpool.solver.search.chance import Dice, below, exponential, uniform
from carpool.solver.search.exchange import best_rejoining, draw_cuts, keeps_order, rejoin
from carpool.solver.search.limits import Limits, assess_changed, limits_of, total_breach
from carpool.solver.search.recreate import recreate
from carpool.solver.search.routes import Problem, Routes, close_gaps, commit, empty_routes, roll_back

EXCHANGES_PER_STEP = 40
# Under rules an exchange takes longer to judge, and fewer pass.
EXCHANGES_UNDER_RULES = 6
MOST_REMOVED_UNDER_RULES = 16
# The chance of making a gainful exchange that breaks the order, and mending that.
MENDING = 0.1
# The price of a breach, in typical weights, and how it moves after each few steps with and without one.
LEAST_PRICE, FIRST_PRICE, MOST_PRICE = 1.0, 100.0, 1e5
STEPS_PER_PRICE, PRICE_RISE, PRICE_FALL = 20, 1.5, 0.95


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
    passing: Callable[[Cycles], None] | None = None,
) -> Cycles:
    """The best cycles seen while cooling from `hot` to `cold`; if all broke a rule, those that did so least.

    Sites missing from the start are inserted. `passing` is shown routes that keep the rules along the way.
    """
    routes, limits = _load(instance, start), limits_of(instance)
    unit = float(instance.weights[0].mean()) / instance.size**0.5 or 1.0
    # The first plan keeps the rules wherever it can, in case there is no time for a second.
    routes.tally["price"] = MOST_PRICE * unit
    _run(problem, routes, limits, dice, 0, 0.0, unit)
    if not routes.tally["best_breach"][0]:
        routes.tally["price"] = FIRST_PRICE * unit
        routes.tally["cost"] = routes.tally["saved_cost"] = routes.tally["best_cost"]
    slice_steps = max(50, 300_000 // max(instance.size, 200)) // (4 if limits else 1)
    began, available = Clock.now(), clock.remaining
    done = 0
    while done < steps and not clock.expired:
        count = min(slice_steps, steps - done, max(100, steps // 30))
        # A run that falls well behind the clock cools by the clock, so that it still ends cold.
        cooled = max(done / steps, ((Clock.now() - began) / available - 0.1) / 0.9)
        _run(problem, routes, limits, dice, count, hot * (cold / hot) ** cooled if hot else 0.0, unit)
        done += count
        if passing and limits and cooled > 0.3:
            sound = np.flatnonzero(routes.length * (limits.breach[: len(routes.length)] == 0))
            passing([routes.stops[route, : routes.length[route]].tolist() for route in sound])
    order = np.lexsort((routes.best_position, routes.best_route_of))
    breaks = np.flatnonzero(np.diff(routes.best_route_of[order])) + 1
    return [cycle.tolist() for cycle in np.split(order, breaks)]


def step_seconds(sites: int, rules: Rules | None) -> float:
    """About what a step takes, erring on the slow side."""
    return (15 + min(sites, 500) / 5 if rules else 8 + sites / 35) * 1e-6


def _load(instance: Instance, start: Cycles) -> Routes:
    """Of more cycles than there are trucks, the shortest are left out."""
    routes = empty_routes(instance)
    start = sorted(start, key=len, reverse=True)[: len(routes.length)]
    for route, cycle in enumerate(start):
        routes.stops[route, : len(cycle)] = cycle
        routes.length[route] = len(cycle)
        routes.route_of[cycle] = route
        routes.position[cycle] = np.arange(len(cycle))
        routes.changed[route], routes.saved_length[route] = route, 0
    missing = np.flatnonzero(routes.route_of < 0)
    routes.out[: len(missing)] = missing
    routes.tally["cost"] = instance.cost(start)
    routes.tally["changed"], routes.tally["out"] = len(start), len(missing)
    return routes


@kernel
def _run(
    problem: Problem,
    routes: Routes,
    limits: Limits | None,
    dice: Dice,
    steps: int,
    temperature: float,
    unit: float,
) -> None:
    # Routes just loaded may lack sites, or have some out of order.
    for index in range(routes.tally[0]["changed"]):
        ruin.remove_out_of_order(problem, routes, routes.changed[index], below(dice, 2) == 0)
    _mend(problem, routes, limits, dice, np.inf)
    for number in range(steps):
        _exchange(problem, routes, limits, dice, temperature)
        ceiling = routes.tally[0]["cost"] + temperature * exponential(dice)
        _ruin(problem, routes, limits, dice)
        _mend(problem, routes, limits, dice, ceiling)
        if limits is not None:  # noqa: SIM102 (Numba drops the branch only if it is a test of its own)
            if number % STEPS_PER_PRICE == 0:
                _reprice(routes, total_breach(limits), unit)


@step
def _reprice(routes: Routes, breach: float, unit: float) -> None:
    tally = routes.tally[0]
    price = tally["price"] * (PRICE_RISE if breach else PRICE_FALL)
    price = min(max(price, LEAST_PRICE * unit), MOST_PRICE * unit)
    tally["cost"] = tally["saved_cost"] = tally["cost"] + (price - tally["price"]) * breach
    tally["price"] = price


@step
def _mend(problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, ceiling: float) -> None:
    """Puts back what is out, and keeps the result if it costs no more than the ceiling."""
    tally, breach = routes.tally[0], 0.0
    close_gaps(problem, routes)
    if limits is not None:
        assess_changed(problem, routes, limits, tally["changed"])
    if recreate(problem, routes, limits, dice, ceiling) and tally["cost"] <= ceiling:
        if limits is not None:
            breach = total_breach(limits)
        commit(problem, routes, breach)
        return
    changed = tally["changed"]
    roll_back(routes)
    if limits is not None:
        assess_changed(problem, routes, limits, changed)
        tally["cost"] = tally["saved_cost"]


@step
def _exchange(
    problem: Problem, routes: Routes, limits: Limits | None, dice: Dice, temperature: float
) -> None:
    for _ in range(EXCHANGES_PER_STEP if limits is None else EXCHANGES_UNDER_RULES):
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
        in_order = keeps_order(problem, routes, route, a, b, c, way)
        if in_order and limits is None:
            rejoin(routes, route, a, b, c, way, change)
            commit(problem, routes, 0.0)
        elif in_order or uniform(dice) < MENDING:
            ceiling = routes.tally[0]["cost"] + allowance
            rejoin(routes, route, a, b, c, way, change)
            ruin.remove_out_of_order(problem, routes, route, below(dice, 2) == 0)
            _mend(problem, routes, limits, dice, ceiling)


@step
def _ruin(problem: Problem, routes: Routes, limits: Limits | None, dice: Dice) -> None:
    seed = below(dice, len(routes.route_of))
    choice = uniform(dice)
    several_groups = len(problem.members_from) > 2
    if choice < 0.02 and (len(problem.later) or limits is not None):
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
        ruin.remove_strings(
            problem, routes, dice, seed, ruin.MOST_REMOVED if limits is None else MOST_REMOVED_UNDER_RULES
        )
    if limits is not None:
        ruin.remove_other_halves(problem, routes)
