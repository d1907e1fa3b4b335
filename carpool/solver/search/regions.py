"""Cools a large plan a region at a time: a few trips that lie together, as an instance of their own.

A step then costs the same however large the plan is, and each core works on a region of its own.
"""

import threading
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.fleet import Trips
from carpool.solver.search.annealing import cool, heat_at
from carpool.solver.search.chance import new_dice
from carpool.solver.search.squeezing import thrifty, with_cheaper_trucks
from carpool.solver.search.workbench import Scored, Terrain, Workbench, scored

REGION_SITES = 200
FEWEST_TRIPS = 4
# Each stay in a region takes this part of the whole time.
STAY = 0.03
# Between these parts of the time, half of each stay goes to doing without a truck.
SQUEEZING = (0.05, 0.6)


class Region(NamedTuple):
    trips: Trips
    absent: list[int]
    # The trucks that it may bring into use, by kind, and how many trips it may add.
    spare: Counter[int]
    spare_trips: int


def has_regions(plan: Scored, sites: int) -> bool:
    return len(plan.trips) >= 2 * FEWEST_TRIPS and sites >= 1.5 * REGION_SITES


class RegionalCooling:
    """Any number of threads may `work`, from any moment on."""

    def __init__(
        self, terrain: Terrain, start: Scored, seed: int, hot: float, cold: float, clock: Clock
    ) -> None:
        self._terrain, self._hot, self._cold, self._clock = terrain, hot, cold, clock
        self._instance = instance = terrain.instance
        self._lock, self._chance = threading.Lock(), np.random.default_rng(seed % 2**64)
        # What no thread holds at the moment.
        self._trips, self._absent = list(start.trips), set(instance.left_out(start.trips))
        used, plenty = Counter(trip.truck for trip in start.trips), len(instance.groups)
        self._spare = Counter(
            {
                kind: plenty if truck.count is None else truck.count - used[kind]
                for kind, truck in enumerate(instance.fleet)
            }
        )
        self._spare_trips = plenty if instance.max_trips is None else instance.max_trips - len(start.trips)
        self._stays = np.zeros(instance.size)
        self._workers = 0

    def work(self) -> Scored | None:
        """Until the clock runs out. The last thread to finish returns the plan."""
        with self._lock:
            self._workers += 1
        while not self._clock.expired and (region := self._take()):
            self._put_back(region, self._cooled(region))
        with self._lock:
            self._workers -= 1
            return None if self._workers else scored(self._instance, self._trips)

    def _take(self) -> Region | None:
        instance = self._instance
        with self._lock:
            if not self._trips:
                return None
            sites = [np.array([stop for stop in trip.stops if stop < instance.size]) for trip in self._trips]
            free, sizes = np.concatenate(sites), np.array([len(each) for each in sites])
            centre = free[(self._stays[free] + 2 * self._chance.random(len(free))).argmin()]
            away, firsts = instance.matrices[0][centre, free], sizes.cumsum() - sizes
            blend = self._chance.random()
            order = np.argsort(
                blend * np.minimum.reduceat(away, firsts)
                + (1 - blend) * np.add.reduceat(away, firsts) / sizes
            )
            wanted = min(
                REGION_SITES * self._chance.uniform(0.7, 1.3),
                0.42 * (instance.size - len(self._absent)),
            )
            chosen = order[
                : max(FEWEST_TRIPS, int(np.searchsorted(sizes[order].cumsum(), wanted)) + 1)
            ].tolist()
            served = np.concatenate([sites[index] for index in chosen])
            self._stays[served] += 1
            trips = [self._trips.pop(index) for index in sorted(chosen, reverse=True)]
            absent = self._absent_near(served, free)
            spare = Counter(
                {
                    kind: min((count + int(self._chance.integers(2))) // 2, len(trips))
                    for kind, count in self._spare.items()
                }
            )
            spare_trips = (self._spare_trips + 1) // 2
            self._absent -= set(absent)
            self._spare.subtract(spare)
            self._spare_trips -= spare_trips
            return Region(trips, absent, spare, spare_trips)

    def _absent_near(self, served: np.ndarray, free: np.ndarray) -> list[int]:
        """The absent sites of the region's groups, and the absent groups that lie nearest to it."""
        if not self._absent:
            return []
        instance, absent = self._instance, np.array(sorted(self._absent))
        group_of, weights = instance.group_of, instance.matrices[0]
        whole = np.bincount(group_of[absent], minlength=len(instance.groups)) == np.bincount(group_of)
        leads = absent[whole[group_of[absent]]]
        nearest = np.argsort(weights[np.ix_(leads, served)].min(axis=1))
        share = int(len(leads) * len(served) / (instance.size - len(absent))) + 4
        groups = group_of[np.r_[served, leads[nearest[:share]]]]
        return absent[np.isin(group_of[absent], groups)].tolist()

    def _cooled(self, region: Region) -> tuple[Trips, list[int]]:
        instance, clock = self._instance, self._clock
        counts = Counter(trip.truck for trip in region.trips) + region.spare
        part = instance.part(
            [stop for trip in region.trips for stop in trip.stops if stop < instance.size] + region.absent,
            fleet=tuple(
                replace(truck, count=counts[kind]) if truck.count is not None else truck
                for kind, truck in enumerate(instance.fleet)
            ),
            max_trips=None if instance.max_trips is None else len(region.trips) + region.spare_trips,
        )
        terrain = Terrain(part.instance, self._terrain.leg)
        dice = new_dice(int(self._chance.integers(2**62)))
        begins = clock.fraction_used
        if terrain.has_day_prices and begins < SQUEEZING[1]:
            terrain = thrifty(terrain)
        hot, cold = (heat_at(at, self._hot, self._cold) for at in (begins, begins + STAY))
        stay = Clock(max(STAY * clock.seconds, 0.03), within=clock)
        bench = Workbench(terrain, part.inward(region.trips), dice)
        if terrain.has_day_prices and SQUEEZING[0] < begins < SQUEEZING[1]:
            plan, half = bench.present, stay.part(0.5)
            while half.remaining > 0.4 * half.seconds:
                plan = with_cheaper_trucks(terrain, plan, dice, 10**9, hot, half)
            bench = Workbench(terrain, plan.trips, dice)
        cool(bench, 10**9, hot, cold, stay)
        # While it is hot, going back to the best plan would undo the annealing.
        found = (
            bench.present
            if begins < 0.9 and bench.state.now.missing <= bench.state.best.missing
            else bench.best
        )
        return part.outward(found.trips), [part.rows[site] for site in part.instance.left_out(found.trips)]

    def _put_back(self, region: Region, outcome: tuple[Trips, list[int]]) -> None:
        trips, absent = outcome
        with self._lock:
            self._trips += trips
            self._absent.update(absent)
            self._spare.update(region.spare)
            self._spare.update(trip.truck for trip in region.trips)
            self._spare.subtract(trip.truck for trip in trips)
            self._spare_trips += region.spare_trips + len(region.trips) - len(trips)
