"""A plan near to an earlier one: a site changes truck only where that saves enough to be worth the call."""

from collections.abc import Callable
from functools import partial

from carpool.solver.auto import Auto
from carpool.solver.clock import Clock
from carpool.solver.fleet import Trip, Trips
from carpool.solver.instance import Instance
from carpool.solver.search.annealing import cool
from carpool.solver.search.chance import new_dice
from carpool.solver.search.strategy import COLD
from carpool.solver.search.workbench import Scored, Terrain, Workbench, scored
from carpool.solver.solution import Solution, certified
from carpool.solver.workers import run_all

# In typical legs: what a site's change of truck must save, and the heats of the runs.
TOLL, HEATS = 2.0, (0.5, 1.5)
STEPS_PER_SITE = 1000


def replanned(
    instance: Instance, seed: int, clock: Clock, tick: Callable[[], None], earlier: Trips
) -> Solution:
    """`earlier` may lack sites and break rules. Serving every site counts for more than staying near it."""
    terrain = Terrain(instance)
    terrain.measure_leg(earlier)
    near, toll = clock.part(0.85), TOLL * terrain.leg

    def run(number: int, heat: float) -> Scored:
        bench = Workbench(terrain, earlier, new_dice(seed, number), toll=toll)
        cool(bench, STEPS_PER_SITE // 20 * instance.size, COLD, COLD, near.part(0.1))
        cool(bench, STEPS_PER_SITE * instance.size, heat, COLD, near)
        return bench.best

    plans = run_all([partial(run, *each) for each in enumerate(HEATS)], clock, tick)
    plan = scored(instance, _undisturbed(instance, min(plans).trips, earlier, toll))
    if plan.missing:
        wider = Auto(instance, seed, clock, tick).solve(plan.trips, with_evidence=False)
        if scored(instance, wider.trips).missing < plan.missing:
            return wider
    return certified(instance, plan.trips, plan.cost, None, ())


def _undisturbed(instance: Instance, trips: Trips, earlier: Trips, toll: float) -> Trips:
    """A trip that keeps its sites keeps their order too, unless another saves more than the toll."""

    def sites(trip: Trip) -> frozenset[int]:
        return frozenset(stop for stop in trip.stops if stop < instance.size)

    def kept(trip: Trip) -> Trip:
        old = before.get((trip.truck, sites(trip)), trip)
        if old == trip:
            return trip
        part = instance.part(sites(trip))
        then, now = (scored(part.instance, part.inward([each])) for each in (old, trip))
        return part.outward(then.trips)[0] if not then.missing and then.cost <= now.cost + toll else trip

    before = {(trip.truck, sites(trip)): trip for trip in earlier}
    return list(map(kept, trips))
