"""Of plans that cost the same, the one with the shorter working day."""

from dataclasses import replace

from carpool.solver.clock import Clock
from carpool.solver.instance import Instance
from carpool.solver.search.annealing import cool
from carpool.solver.search.chance import new_dice
from carpool.solver.search.workbench import Scored, Terrain, Workbench, scored

STEPS_PER_SITE = 30
# All the time of a plan then costs at most this part of a typical weight.
SLIGHT = 1e-5


def with_time_priced(instance: Instance) -> Instance:
    """So slightly that it only settles ties. As it is, where no order of stops can add waiting or setups."""
    timing, fleet = instance.timing, instance.fleet
    if not timing or not (timing.binding or timing.setup.any() or any(truck.rest for truck in fleet)):
        return instance
    weight = instance.matrices[0][0].mean() * min(truck.weight_cost for truck in fleet) or 1.0
    time = (
        timing.windows[:, -1, 0].max() + (timing.service + timing.setup).sum() + timing.times[..., 0, :].sum()
    )
    price = float(SLIGHT * weight / (time or 1.0))
    return replace(
        instance, fleet=tuple(replace(truck, time_cost=truck.time_cost + price) for truck in fleet)
    )


def shortest_day(terrain: Terrain, plan: Scored, seed: int, clock: Clock) -> Scored:
    instance = terrain.instance
    if (priced := with_time_priced(instance)) is instance or not plan.trips:
        return plan
    bench = Workbench(Terrain(priced, terrain.leg, terrain.near), plan.trips, new_dice(seed))
    cool(bench, STEPS_PER_SITE * instance.size, 1e-12, 1e-12, clock)
    found = scored(instance, bench.best.trips)
    return plan if plan.beats(found) else found
