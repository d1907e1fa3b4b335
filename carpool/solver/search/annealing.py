"""Simulated annealing: the compiled steps, at a temperature that falls."""

from collections.abc import Callable

from carpool.solver.clock import Clock
from carpool.solver.fleet import Trip
from carpool.solver.instance import Instance
from carpool.solver.search.workbench import Workbench

# The temperature falls in at least this many stages, and the clock is looked at this often.
STAGES, GLANCE_S = 30, 0.02

Passing = Callable[[list[tuple[Trip, float]]], None]


def step_seconds(instance: Instance) -> float:
    """About what a step takes, erring on the slow side."""
    return (12 + min(instance.size, 300) / 12 if instance.ruled else 10 + instance.size / 300) * 1e-6


def heat_at(progress: float, hot: float, cold: float) -> float:
    """A plan takes its shape while it is warm, so it cools faster towards the end."""
    progress = min(1.0, progress)
    return float(hot * (cold / hot) ** (0.7 * progress + 0.3 * progress**6))


def cool(
    bench: Workbench,
    steps: int,
    hot: float,
    cold: float,
    clock: Clock,
    passing: Passing | None = None,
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
