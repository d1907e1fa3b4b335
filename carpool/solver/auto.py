"""The default: the better approximation, improved by local search."""

from carpool.solver.approximation.named import run_approximation
from carpool.solver.clock import Clock, OutOfTime
from carpool.solver.instance import Cycles, Instance
from carpool.solver.search.annealing import anneal
from carpool.solver.search.chance import new_dice
from carpool.solver.search.routes import problem_of
from carpool.solver.solution import Solution


def solve_auto(instance: Instance, seed: int, clock: Clock, start: Cycles | None) -> Solution:
    starts = [start] if start else []
    try:
        for name in ("asymmetric", "matching"):
            starts.append(run_approximation(name, instance, clock.part(0.5))[0])
    except OutOfTime:
        pass
    best = min(starts, key=instance.cost, default=[])
    leg = instance.cost(best or instance.groups) / instance.size + 1e-9
    steps = 400 * instance.size
    cycles = anneal(
        instance,
        problem_of(instance),
        best,
        new_dice(seed),
        steps=steps,
        hot=leg / 2,
        cold=leg / 50,
        clock=clock,
    )
    return Solution(cycles=cycles, cost=instance.cost(cycles))
