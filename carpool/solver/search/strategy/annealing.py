"""Simulated annealing: runs the compiled steps at a falling temperature."""

from collections.abc import Callable

from carpool.machine import cores
from carpool.solver.clock import Clock
from carpool.solver.problem.fleet import Trip
from carpool.solver.problem.instance import Instance
from carpool.solver.search.search_state import SearchState
from carpool.solver.search.state.building import has_calls

# The temperature falls in at least this many levels, and the clock is looked at this often.
LEVELS, CLOCK_CHECK_S = 30, 0.02

# For each site.
STEPS_TO_SETTLE = 2000
# As a number of steps.
UNTIL_TIME_IS_UP = 10**12
TripCallback = Callable[[list[tuple[Trip, float]]], None]


def step_seconds(instance: Instance, size: int | None = None) -> float:
    """About how many seconds one step of the search takes on this instance, or on so many of its sites."""
    size = instance.size if size is None else size
    if not instance.has_side_constraints:
        return (10 + size / 300) * 1e-6
    size = min(size, 300)
    return (50 + size / 5 if has_calls(instance) else 12 + size / 12) * 1e-6


def settling_seconds(instance: Instance) -> float:
    """About how long all cores must search before a longer search gains little."""
    return STEPS_TO_SETTLE * instance.size * step_seconds(instance) / cores()


def part_of(steps: int, share: float) -> int:
    """A share of so many steps. Any share of `UNTIL_TIME_IS_UP` is that again."""
    return steps if steps >= UNTIL_TIME_IS_UP else int(steps * share)


def temperature_at(progress: float, start_temperature: float, end_temperature: float) -> float:
    """The temperature at a fraction `progress` of a run.

    It falls faster than geometrically towards the end, as a plan takes its shape while it is warm.
    """
    progress = min(1.0, progress)
    return float(
        start_temperature * (end_temperature / start_temperature) ** (0.7 * progress + 0.3 * progress**6)
    )


def anneal(
    search: SearchState,
    steps: int,
    start_temperature: float,
    end_temperature: float,
    clock: Clock,
    on_trips: TripCallback | None = None,
) -> None:
    """Anneals the search's plan for so many steps, or until the clock runs out.

    Unless the instance has priorities, up to a third of the steps first go to forcing unassigned sites in.
    Temperatures are in mean legs. `on_trips` is called now and then with the current trips and their costs.
    """
    began, available = Clock.now(), clock.remaining
    # Only a run that the clock must end is paced by it, so that the others depend on the seed alone.
    check_s = min(CLOCK_CHECK_S, available / LEVELS) if steps >= UNTIL_TIME_IS_UP else CLOCK_CHECK_S
    batch = max(20, min(steps // LEVELS, int(check_s / step_seconds(search.instance))))
    done = (
        search.force_insertion(steps // 3, end_temperature, clock.part(0.7))
        if search.instance.priorities is None
        else 0
    )
    while done < steps and not clock.expired:
        # A run that falls well behind the clock cools by the clock, so that it still ends cold.
        cooled = max(done / steps, ((Clock.now() - began) / available - 0.05) / 0.95)
        search.run(min(batch, steps - done), temperature_at(cooled, start_temperature, end_temperature))
        done += batch
        if on_trips and cooled > 0.3:
            on_trips(search.priced_trips())
