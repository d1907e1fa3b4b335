"""Simulated annealing: the compiled steps, at a temperature that falls."""

from collections.abc import Callable

from carpool.solver.clock import Clock
from carpool.solver.fleet import Trip
from carpool.solver.instance import Instance
from carpool.solver.search.chance import Dice, below, new_dice
from carpool.solver.search.workbench import Scored, T, Terrain, Workbench

# The temperature falls in at least this many stages, and the clock is looked at this often.
STAGES, GLANCE_S = 30, 0.02


def step_seconds(instance: Instance) -> float:
    """About what a step takes, erring on the slow side."""
    return (12 + min(instance.size, 300) / 12 if instance.ruled else 10 + instance.size / 300) * 1e-6


def heat_at(progress: float, hot: float, cold: float) -> float:
    """A plan takes its shape while it is warm, so it cools faster towards the end."""
    progress = min(1.0, progress)
    return float(hot * (cold / hot) ** (progress * (1 - T.get("bend", 0)) + T.get("bend", 0) * progress**T.get("pw", 6)))


def cool(
    bench: Workbench,
    steps: int,
    hot: float,
    cold: float,
    clock: Clock,
    passing: Callable[[list[tuple[Trip, float]]], None] | None = None,
) -> None:
    """Heats are in typical legs. `passing` is shown the trips and their costs along the way."""
    began, available = Clock.now(), clock.remaining
    stage = max(50, min(steps // STAGES, int(GLANCE_S / step_seconds(bench.instance))))
    done = bench.squeeze(steps // 3, cold, clock) if bench.instance.priorities is None else 0
    while done < steps and not clock.expired:
        # A run that falls well behind the clock cools by the clock, so that it still ends cold.
        cooled = max(done / steps, ((Clock.now() - began) / available - 0.05) / 0.95)
        bench.run(min(stage, steps - done), heat_at(cooled, hot, cold))
        done += stage
        if passing and cooled > 0.3:
            passing(bench.priced_trips())


def with_cheaper_trucks(
    terrain: Terrain, plan: Scored, dice: Dice, steps: int, heat: float, clock: Clock
) -> Scored:
    """Tries to do without a truck, or with a cheaper one: a gain that no single step can reach."""
    instance, fleet = terrain.instance, terrain.instance.fleet
    # The fewer stops a truck makes for its price, the likelier it is to go.
    trips = sorted(plan.trips, key=lambda trip: -fleet[trip.truck].fixed_cost / len(trip.stops))
    dropped = trips.pop(min(below(dice, len(trips)) for _ in range(3)))
    counts = [sum(trip.truck == kind for trip in trips) for kind in range(len(fleet))]
    cheaper = [
        kind
        for kind, truck in enumerate(fleet)
        if truck.fixed_cost < fleet[dropped.truck].fixed_cost and counts[kind] != truck.count
    ]
    if cheaper and (not trips or below(dice, 2)):
        counts[cheaper[below(dice, len(cheaper))]] += 1
    budget = sum(count * truck.fixed_cost for count, truck in zip(counts, fleet, strict=True))
    if not fleet[dropped.truck].fixed_cost or not any(counts):
        return plan
    # Trucks of one price stand in for each other, so the search may still choose among their bases.
    bench = Workbench(terrain, trips, new_dice(below(dice, 2**30)), budget=budget)
    used = bench.squeeze(steps, heat, clock)
    if bench.state.now.missing > plan.missing:
        return plan
    bench.run(min(steps // 2, max(used, 20 * instance.size)), heat)
    found = bench.present
    return found if found.beats(plan) else plan
