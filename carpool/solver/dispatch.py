"""One entry point for every algorithm."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from carpool.errors import InputError
from carpool.progress import Progress, silent
from carpool.solver.algorithms import DEFAULT_TIME_LIMIT, option_problems
from carpool.solver.clock import Clock
from carpool.solver.instance import Cycles, Instance
from carpool.solver.solution import Solution
from carpool.solver.validation import build_instance


def solve(
    weights: ArrayLike,
    groups: Sequence[Sequence[int]],
    *,
    shipments: Sequence[Mapping[str, Any]] = (),
    algorithm: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    progress: Progress = silent,
) -> Solution:
    """Cycles of least total weight that keep each group on one cycle: the Steiner multicycle problem.

    `weights` is a square matrix, row = from. Sites in no group are not visited. Each shipment,
    `{"pickup": a, "delivery": b}`, puts a before b on one cycle. Raises InputError for bad input.
    """
    if problems := option_problems(algorithm, time_limit, seed):
        raise InputError(problems)
    instance, sites = build_instance(weights, groups, shipments)
    with solving(time_limit, progress) as clock:
        solution = solve_instance(instance, algorithm, seed, clock)
    return replace(solution, cycles=[sites[cycle].tolist() for cycle in solution.cycles])


@contextmanager
def solving(time_limit: float, progress: Progress) -> Iterator[Clock]:
    """The clock for one or more solves. Compiling does not count against it."""
    from carpool.solver.compiled import compiling_announced

    with compiling_announced(progress):
        yield Clock(time_limit)


def solve_instance(
    instance: Instance, algorithm: str, seed: int, clock: Clock, start: Cycles | None = None
) -> Solution:
    """`auto` returns nothing worse than `start`."""
    from carpool.solver.approximation.named import run_approximation
    from carpool.solver.approximation.premises import obeys_triangle_inequality
    from carpool.solver.auto import solve_auto

    if algorithm == "auto":
        return solve_auto(instance, seed, clock, start)
    cycles, factor = run_approximation(algorithm, instance, Clock())
    guarantee = factor if factor and obeys_triangle_inequality(instance) else None
    return Solution(cycles=cycles, cost=instance.cost(cycles), guarantee=guarantee)
