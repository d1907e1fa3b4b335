"""Evens out the durations of a plan's trips, at a limited extra cost."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import mean

from carpool.solver.clock import Clock
from carpool.solver.problem.fleet import Trips
from carpool.solver.problem.instance import Instance
from carpool.solver.search.search_state import ScoredTrips, SearchData, SearchState, score_trips
from carpool.solver.search.state.rng import new_rng
from carpool.solver.search.strategy.annealing import anneal, step_seconds
from carpool.solver.search.timetable import trip_duration
from carpool.solver.workers import run_all

ROUNDS, MOST_STEPS_PER_SITE = 4, 500
# In mean legs.
START_TEMPERATURE, END_TEMPERATURE = 0.4, 0.02


def balanced(
    instance: Instance, trips: Trips, most_cost: float, seed: int, clock: Clock, tick: Callable[[], None]
) -> ScoredTrips:
    """Trips that serve the same sites for at most `most_cost`, with the least gap between their durations.

    It searches with a price on the square of each duration. Each round tries two prices, and the next
    raises them while the cost allows, or else lowers them.
    """
    best, left_out = score_trips(instance, trips), instance.left_out(trips)
    durations = [trip_duration(instance, trip) for trip in trips]
    spread = sum((each - mean(durations)) ** 2 for each in durations)
    if not spread or (best.trips != trips and instance.left_out(best.trips) != left_out):
        return best._replace(trips=trips)
    data = SearchData(instance)

    def gap(plan: ScoredTrips) -> tuple[float, float]:
        own = [trip_duration(instance, trip) for trip in plan.trips]
        return round(max(own) - min(own)), plan.cost

    def run(price: float, start: Trips, time: Clock, number: int) -> ScoredTrips:
        fleet = tuple(replace(truck, even_from=min(durations), even_cost=price) for truck in instance.fleet)
        priced = replace(instance, fleet=fleet, max_trips=len(trips))
        search = SearchState(SearchData(priced, data.mean_leg, data.near), start, new_rng(seed, number))
        steps = min(MOST_STEPS_PER_SITE * instance.size, int(time.remaining / step_seconds(instance)))
        anneal(search, max(steps, 1), START_TEMPERATURE, END_TEMPERATURE, time)
        return score_trips(instance, search.best.trips)

    # At this price, wholly even trips would be worth all that may be spent.
    price = max(most_cost - best.cost, 1e-6 * best.cost, 1e-9) / spread
    for number in range(ROUNDS):
        time = clock.part(1 / (ROUNDS - number))
        runs = [
            partial(run, price * factor, best.trips, time, 2 * number + side)
            for side, factor in enumerate((1, 4))
        ]
        fitting = [
            plan
            for plan in run_all(runs, clock, tick)
            if plan.cost <= most_cost
            and instance.left_out(plan.trips) == left_out
            and len(plan.trips) == len(trips)
        ]
        best, price = min([best, *fitting], key=gap), price * (1 / 6, 1.5, 12)[len(fitting)]
    return best
