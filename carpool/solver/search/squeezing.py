"""Doing without a truck, or with a cheaper one: a gain that no single step can reach."""

import math
from dataclasses import replace
from statistics import median

import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.fleet import Truck
from carpool.solver.search.chance import Dice, below, new_dice
from carpool.solver.search.workbench import Scored, Terrain, Workbench

# A squeeze leaves the routes in a disorder that cooling mends, so the truck it saves counts for more.
DAY_PRICE_FACTOR = 2.0
# A squeeze is given up if, after so many steps a site, half of the truck's stops are still out.
TRIAL_STEPS_PER_SITE = 2


def thrifty(terrain: Terrain) -> Terrain:
    """With prices under which the search frees trucks. The same, unless days are both limited and paid for.

    Time that costs nothing gets wasted, above all on calls at stores. So a leg costs the part of a day's
    price that it takes up as well, and on a dear truck the more.
    """
    instance = terrain.instance

    def weight_per_second(truck: Truck) -> float:
        limited = truck.weight_cost and 0 < truck.working_time < math.inf
        return truck.fixed_cost / truck.working_time / truck.weight_cost if limited else 0.0

    prices = list(filter(None, map(weight_per_second, instance.fleet)))
    if not instance.timing or not prices or instance.prizes is not None or not instance.weights.any():
        return terrain
    usual, calls = median(prices), instance.timing.service * (np.arange(instance.rows) >= instance.size)
    weights = instance.weights + usual * (instance.timing.times.reshape(instance.weights.shape) + calls)
    # The temperature is in legs of the real weights.
    weights *= instance.weights.mean() / weights.mean()
    fleet = tuple(
        replace(
            truck,
            fixed_cost=DAY_PRICE_FACTOR * truck.fixed_cost,
            weight_cost=truck.weight_cost * max(1.0, weight_per_second(truck) / usual),
        )
        for truck in instance.fleet
    )
    return Terrain(replace(instance, weights=weights, fleet=fleet), terrain.leg, terrain.near)


def with_cheaper_trucks(
    terrain: Terrain, plan: Scored, dice: Dice, steps: int, heat: float, clock: Clock
) -> Scored:
    """One try, at a truck chosen by chance. Gives the same plan if that fails."""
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
    used = bench.squeeze(min(steps, TRIAL_STEPS_PER_SITE * instance.size), heat, clock)
    if not plan.missing and 2 * bench.state.absent_count > sum(
        stop < instance.size for stop in dropped.stops
    ):
        return plan
    used += bench.squeeze(steps - used, heat, clock)
    if bench.state.now.missing > plan.missing:
        return plan
    bench.run(min(steps // 2, max(used, 20 * instance.size)), heat)
    found = bench.present
    return found if found.beats(plan) else plan
