"""Carpool with its defaults, afresh for each limit."""

from collections.abc import Sequence

from numba.core import event

import carpool
from benchmarks.answer import WARM_UP_S, Answer, Stopwatch
from benchmarks.instance import Instance
from carpool.errors import NoPlanError


def run(instance: Instance, limits: Sequence[float]) -> list[Answer]:
    _solve(instance, WARM_UP_S)
    return [_solve_warm(instance, limit) for limit in limits]


def _solve_warm(instance: Instance, limit: float) -> Answer:
    """A longer run may reach kernels that the warm-up did not; it is then run again."""
    with event.install_recorder("numba:compile") as compilations:
        answer = _solve(instance, limit)
    return _solve(instance, limit) if compilations.buffer else answer


def _solve(instance: Instance, limit: float) -> Answer:
    solve = carpool.solve  # Imported on first use, which is not to be timed.
    watch = Stopwatch()
    try:
        solution = solve(instance.weights, instance.groups, time_limit=limit, **instance.rules)
    except NoPlanError:  # A miss in the warm-up, or at one limit, must not cost the other limits.
        return Answer(limit, None, watch.wall_s(), watch.cores())
    cycles = [[int(site) for site in cycle] for cycle in solution.cycles]
    return Answer(
        limit, cycles, watch.wall_s(), watch.cores(), solution.cost, solution.lower_bound, solution.optimal
    )
