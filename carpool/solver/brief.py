"""A short search on one thread, for solving many related instances. It depends on no clock."""

from carpool.solver.clock import Clock
from carpool.solver.enumeration import enumerable, enumerate_optimum
from carpool.solver.instance import Cycles, Instance
from carpool.solver.search.annealing import anneal
from carpool.solver.search.chance import new_dice
from carpool.solver.search.routes import problem_of
from carpool.solver.trips import breach

# With fewer steps a site than this, a plan that is heated through does not cool to as good as it was.
STEPS_TO_REHEAT = 40


def brief_search(instance: Instance, starts: list[Cycles], seed: int, steps_per_site: float) -> Cycles:
    """No worse than any start that keeps the rules, of which there must be one."""
    if enumerable(instance) and (optimum := enumerate_optimum(instance)):
        return optimum
    best, problem = best_sound(instance, starts), problem_of(instance)
    leg = instance.cost(best) / instance.size
    heats = (1.0, 0.4) if steps_per_site >= STEPS_TO_REHEAT else (0.1,)
    steps = int(instance.size * steps_per_site / len(heats))
    for run, heat in enumerate(heats):
        found = anneal(
            instance,
            problem,
            best,
            new_dice(seed, run),
            steps=steps,
            hot=heat * leg,
            cold=0.03 * leg,
            clock=Clock(),
        )
        best = best_sound(instance, [best, found])
    return best


def best_sound(instance: Instance, plans: list[Cycles]) -> Cycles:
    """The cheapest of the plans that keep the rules; the first among equals."""
    return next(plan for plan in sorted(plans, key=instance.cost) if not breach(instance, plan))
