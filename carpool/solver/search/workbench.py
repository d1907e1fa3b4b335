"""A plan under search, as Python sees it."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from carpool.solver.clock import Clock
from carpool.solver.compiled.helpers import load_stages
from carpool.solver.demands import NO_GOODS
from carpool.solver.fleet import Trip, Trips
from carpool.solver.instance import Instance
from carpool.solver.neighbours import nearest
from carpool.solver.search.chance import Dice, below, new_dice
from carpool.solver.search.layout import laid_out
from carpool.solver.search.state import PLACED
from carpool.solver.search.steps import AS_GIVEN, advance

NEIGHBOURS = 64
SQUEEZES = 200
NO_START = np.empty((0, 2), np.int64)
# In legs: what an absent site's price starts from in a squeeze, and what each step adds to it.
PRESSURE, PRESSURE_RISE = 10, 0.1
# A day's price of fewer legs than this is within the reach of ordinary steps.
DEAR_DAY = 3
# Insertion with calls at stores is slow, so beyond this, more steps of a smaller ruin do better.
MANY_SITES_WITH_CALLS = 130


class Scored(NamedTuple):
    """Plans compare as these tuples do."""

    # The importance of the sites that are left out, which counts before any cost.
    missing: float
    cost: float
    trips: Trips

    def beats(self, other: "Scored") -> bool:
        return (self.missing, self.cost) < (other.missing, other.cost * (1 - 1e-12))


class Terrain:
    """What all searches of one instance share."""

    def __init__(
        self, instance: Instance, leg: float | None = None, near: NDArray[np.int64] | None = None
    ) -> None:
        self.instance = instance
        sites = instance.matrices[0][: instance.size, : instance.size]
        if near is None:
            near = nearest(sites, NEIGHBOURS, either_way=not instance.symmetric).astype(np.int64)
        self.near = near
        # About what a stop adds to a good plan: the unit of the temperature.
        self.leg = leg or self._mean_cost((np.arange(instance.size)[:, None], near[:, :5]))
        self.has_day_prices = any(truck.fixed_cost > DEAR_DAY * self.leg for truck in instance.fleet)

    def measure_leg(self, trips: Trips) -> None:
        """Rules keep near sites apart, so a plan's own legs tell better than the nearest sites do."""
        if legs := [leg for trip in trips for leg in pairwise(trip.stops)]:
            self.leg = self._mean_cost(tuple(np.transpose(legs)))

    def _mean_cost(self, pairs: tuple[NDArray[np.int64], ...]) -> float:
        instance, fleet = self.instance, self.instance.fleet
        weights = instance.matrices[0]
        leg = np.mean([truck.weight_cost for truck in fleet]) * (weights[pairs].mean() or weights[0].mean())
        if instance.timing:
            times = instance.timing.times.reshape(instance.matrices.shape)[0]
            leg += np.mean([truck.time_cost for truck in fleet]) * times[pairs].mean()
        return float(leg) or 1.0


class Workbench:
    """Starts from some trips, less what breaks a rule. Unless `as_given`, the other sites are then put in.

    `budget` is the most that the trucks in use may cost for the day. A site on another trip than in
    `start` adds `toll` to the cost.
    """

    def __init__(
        self,
        terrain: Terrain,
        start: Trips,
        dice: Dice,
        *,
        as_given: bool = False,
        budget: float = math.inf,
        toll: float = 0.0,
    ) -> None:
        self.instance, self._leg = terrain.instance, terrain.leg
        calls = sum(stop >= self.instance.size for trip in start for stop in trip.stops)
        self.states, self._barred, self._tables = laid_out(self.instance, terrain.near, calls)
        self.state = state = self.states[0]
        state["dice"][0] = dice[0] + np.uint64(below(dice, 2**20))
        state.missing_price, state.budget = self._out_of_reach(), budget * (1 + 1e-9)
        self._choose_moves()
        load_stages(rules=state.assessed)
        rows = self._rows(start)
        homes, sites = rows[rows[:, 1] < self.instance.size].T
        state["visits"]["fate"][sites], state["visits"]["home"][sites], state.toll = PLACED, homes, toll
        advance(self.states, rows, AS_GIVEN if as_given else 0, 0.0)

    def run(self, steps: int, heat: float) -> None:
        temperature = float(heat * self._leg)
        if self.instance.prizes is not None:
            # Far sites pay only together, so they are hard to bring in; it is easy to drop them as it cools.
            self._press(np.isfinite(self.instance.prizes), temperature)
        advance(self.states, NO_START, steps, temperature)

    def _press(self, sites: NDArray[np.bool_], pressure: float) -> None:
        """Adds to the price of these sites' absence, though not to the plan's cost."""
        state, pressures = self.state, self.state["visits"]["pressure"][: self.instance.size]
        pressures[sites] = pressure
        state.now.pressure = state.saved.pressure = pressures[state["absent"][: state.absent_count]].sum()

    def squeeze(self, steps: int, heat: float, clock: Clock) -> int:
        """Lets absent sites push others out, ever harder, until all are in. Returns the steps taken."""
        state, sites = self.state, self.state["visits"][: self.instance.size]
        if not state.now.missing:
            return 0
        required = sites["importance"] > 0
        self._press(required, PRESSURE * self._leg)
        price = state.missing_price
        state.missing_price, state.pressure_rise = 0.0, PRESSURE_RISE * self._leg
        done = 0
        while done < steps and state.now.missing and not clock.expired:
            self.run(SQUEEZES, heat)
            done += SQUEEZES
        self._press(required, 0.0)
        state.missing_price, state.pressure_rise = price, 0.0
        return done

    @property
    def best(self) -> Scored:
        return self._scored(self.state.best, self.state["kept"])

    @property
    def present(self) -> Scored:
        return self._scored(self.state.now, self.state["visits"])

    def priced_trips(self) -> list[tuple[Trip, float]]:
        """Those of the present plan."""
        costs = self.state["routes"]["cost"]
        return [(trip, float(costs[route])) for route, trip in self._trips(self.state["visits"])]

    def _scored(self, score: np.record, visits: NDArray[np.void]) -> Scored:
        return Scored(float(score.missing), float(score.cost), [trip for _, trip in self._trips(visits)])

    def _trips(self, visits: NDArray[np.void]) -> list[tuple[int, Trip]]:
        rows, routes = self.instance.rows, (self.state.pool_from - self.instance.rows) // 2
        following, places = (visits[name][: self.state.pool_to] for name in ("next", "place"))
        starts = rows + 2 * np.arange(routes)
        used = np.flatnonzero(following[starts] != starts + 1)
        after, place, trips = following.tolist(), places.tolist(), []
        for route, truck in zip(used.tolist(), self.state["routes"]["truck"][used].tolist(), strict=True):
            stops, node = [], after[rows + 2 * route]
            while node != rows + 2 * route + 1:
                stops.append(place[node])
                node = after[node]
            trips.append((route, Trip(truck, tuple(stops))))
        return trips

    def _rows(self, start: Trips) -> NDArray[np.int64]:
        """Of more trips than there are trucks, the shortest are left out; so are stops that are barred."""
        trucks, barred = self.state["trucks"][: self.state.kinds], self._barred
        free = [
            list(range(first + count - 1, first - 1, -1))
            for first, count in trucks[["first_slot", "count"]].tolist()
        ]
        rows, allowed = [NO_START], int(self.state.max_routes)
        for trip in sorted(start, key=lambda trip: -len(trip.stops)):
            if free[trip.truck] and allowed:
                stops, allowed = np.array(trip.stops, np.int64), allowed - 1
                # The search would take a call at a place that holds no goods for a site.
                known = (stops < self.instance.size) | (self.instance.goods[stops] != NO_GOODS)
                stops = stops[known & (barred[trip.truck, stops] == 0)]
                rows.append(np.column_stack([np.full(len(stops), free[trip.truck].pop()), stops]))
        return np.concatenate(rows)

    def _out_of_reach(self) -> float:
        """A price that no saving can make up for."""
        instance, fleet = self.instance, self.instance.fleet
        weight, time = (float(each[:, :: max(1, instance.rows // 16)].max()) for each in self._tables[:2])
        if instance.timing:
            time += float(instance.timing.windows[:, -1, 0].max() + instance.timing.service.max())
        dearest = max(
            truck.fixed_cost + truck.weight_cost * weight + truck.time_cost * time for truck in fleet
        )
        return 2.0 ** math.ceil(math.log2(1e4 * (dearest + 1e-9)))

    def _choose_moves(self) -> None:
        """By what the instance has: a move that cannot help is never tried."""
        instance, state, fleet = self.instance, self.state, self.instance.fleet
        several, loops = len(instance.groups) > 1, any(truck.loops for truck in fleet)
        day_prices = any(truck.fixed_cost for truck in fleet)
        # Under rules, any step takes out a group of two whole.
        grouped = max(map(len, instance.groups)) > (2 if state.assessed else 1)
        shares = {
            "restart": (0.02 if loops else 0.003) * instance.constrained,
            "merge": (0.05 if loops else 0.003) * several,
            "groups": 0.1 * (grouped and several),
            "truck": 0.03 * (len(fleet) > 1),
            "route": 0.01 * (day_prices and several),
            "opening": 0.02 * ((day_prices or instance.prizes is not None) and several),
        }
        for name, share in zip(shares, accumulate(shares.values()), strict=True):
            state.shares[name] = share
        # Without rules an exchange is judged at once, and a long route bears a larger ruin.
        state.exchanges = 4 if state.assessed else 40
        state.most_removed = 28 if instance.ordered and not state.assessed else 16
        if state.stored and not state.one_load and instance.size > MANY_SITES_WITH_CALLS:
            state.most_removed = 10


def scored(instance: Instance, trips: Trips) -> Scored:
    """Less the stops that break a rule."""
    return loaded(instance, trips).present


def completed(instance: Instance, trips: Trips) -> Trips:
    """Less the stops that break a rule, and with every other site put where it costs least, if it fits."""
    return Workbench(Terrain(instance), trips, new_dice(0)).present.trips


def loaded(instance: Instance, trips: Trips) -> Workbench:
    """For a look at some trips, with no search to follow."""
    return Workbench(
        Terrain(instance, 1.0, np.zeros((instance.size, 1), np.int64)), trips, new_dice(0), as_given=True
    )
