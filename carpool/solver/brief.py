"""A short search on one thread, for solving many related instances. It depends on no clock."""

from carpool.solver.clock import Clock
from carpool.solver.enumeration import enumerate_optimum
from carpool.solver.fleet import Trips
from carpool.solver.instance import Instance
from carpool.solver.search.annealing import cool
from carpool.solver.search.chance import new_dice
from carpool.solver.search.workbench import Scored, Terrain, Workbench, scored

# With fewer steps a site than this, a plan that is heated through does not cool to as good as it was.
STEPS_TO_REHEAT = 40
# Trying an order takes about this part of a step.
ORDERS_PER_STEP = 50


def brief_search(instance: Instance, starts: list[Trips], seed: int, steps_per_site: float) -> Scored:
    """No worse than any start."""
    steps = int(instance.size * steps_per_site)
    if (optimum := enumerate_optimum(instance, ORDERS_PER_STEP * steps)) is not None:
        return scored(instance, optimum)
    terrain, dice = Terrain(instance), new_dice(seed)
    best = min((Workbench(terrain, start, dice).best for start in starts or [[]]), key=lambda plan: plan[:2])
    heats = (1.0, 0.4) if steps_per_site >= STEPS_TO_REHEAT else (0.1,)
    for heat in heats:
        bench = Workbench(terrain, best.trips, dice)
        cool(bench, steps // len(heats), heat, 0.03, Clock())
        best = bench.best
    return best
