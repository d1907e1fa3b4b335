"""Replanning: a plan near an earlier one, in which a site changes truck or time only if that pays."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial

import networkx as nx

from carpool.solver.auto import AutoSolver
from carpool.solver.clock import Clock
from carpool.solver.problem.fleet import Trip, Trips
from carpool.solver.problem.instance import Instance
from carpool.solver.problem.solution import Solution, make_solution
from carpool.solver.search.search_state import ScoredTrips, SearchData, SearchState, score_trips
from carpool.solver.search.state.rng import new_rng
from carpool.solver.search.strategy.annealing import anneal
from carpool.solver.search.strategy.strategies import END_TEMPERATURE
from carpool.solver.search.timetable import timetable
from carpool.solver.workers import run_all

# In mean legs: what a new order of stops must save, and the runs' start temperatures.
REORDERING_PENALTY, TEMPERATURES = 2.0, (0.5, 1.5)
# A change of truck must save that too, and this share of a site's mean cost, which may hold much of a truck's
# price. It is below 1, so that two half-empty trucks still become one.
REASSIGNMENT_SHARE = 2 / 3
# A site whose service moves by over so many seconds costs this share of the penalty for a change of truck.
SHIFT_S, SHIFT_PENALTY = 15 * 60, 0.25
STEPS_PER_SITE = 1000
# For the runs that make room on the earlier trucks, in mean legs: the penalty and the temperature of each.
# A high penalty finds the fewest changes, and a lower one finds room where many are needed.
MAKING_ROOM = ((4.0, 1.0), (12.0, 3.0))
# Room is sought only for so many sites, or this share of all. More would need a truck anyway.
MOST_TO_FIT_IN, MOST_TO_FIT_IN_SHARE = 8, 0.1


def replan(
    instance: Instance,
    seed: int,
    clock: Clock,
    tick: Callable[[], None],
    earlier: Trips,
    starts: Mapping[int, float] | None = None,
) -> Solution:
    """Improves and completes the `earlier` trips, with a penalty for each site that changes truck.

    `starts` has when the sites' service was to start, and a site that moves far from that is penalised too.
    `earlier` may lack sites and break rules. If sites are still left out, a search without the penalty
    follows. Its plan is returned if it leaves out less, however far that plan is from `earlier`.
    """
    data = SearchData(instance)
    data.measure_leg(earlier)
    near, kept = clock.part(0.85), score_trips(instance, earlier)
    served = instance.size - len(instance.left_out(kept.trips))
    reordering_penalty = REORDERING_PENALTY * data.mean_leg
    reassignment_penalty = max(reordering_penalty, REASSIGNMENT_SHARE * kept.cost / (served or math.inf))

    def run(number: int, temperature: float) -> ScoredTrips:
        search = SearchState(data, earlier, new_rng(seed, number), reassignment_penalty=reassignment_penalty)
        anneal(search, STEPS_PER_SITE // 20 * instance.size, END_TEMPERATURE, END_TEMPERATURE, near.part(0.1))
        anneal(search, STEPS_PER_SITE * instance.size, temperature, END_TEMPERATURE, near)
        return search.best

    least = SearchState(data, earlier, new_rng(seed), reassignment_penalty=reassignment_penalty).best
    plans = []
    if earlier and _fixed_costs(instance, least.trips) > _fixed_costs(instance, earlier):
        time = near.part(0.7)
        runs = [partial(_on_the_same_trucks, data, earlier, seed, *each, time) for each in MAKING_ROOM]
        plans += run_all(runs, clock, tick)
    plans += run_all([partial(run, *each) for each in enumerate(TEMPERATURES)], clock, tick)
    judge = _Disturbance(instance, earlier, starts or {}, reassignment_penalty, reordering_penalty)
    plan = score_trips(instance, min(least, *plans, key=lambda each: each.missing).trips)
    for other in sorted(each for each in plans if each.missing <= plan.missing):
        plan = judge.with_changes_that_pay(plan, other.trips)
    if plan.missing:
        wider = AutoSolver(instance, seed, clock, tick).solve(plan.trips, with_bounds=False)
        if score_trips(instance, wider.trips).missing < plan.missing:
            return wider
    return make_solution(instance, plan.trips, plan.cost, None, ())


def _on_the_same_trucks(
    data: SearchData, earlier: Trips, seed: int, penalty: float, temperature: float, clock: Clock
) -> ScoredTrips:
    """The plan of a run that may take no further truck, and no dearer one, and so must make room.

    An ordinary run takes one at once, and no single step gets rid of it again.
    """
    instance, steps = data.instance, STEPS_PER_SITE * data.instance.size
    search = SearchState(
        data,
        earlier,
        new_rng(seed),
        budget=_fixed_costs(instance, earlier),
        reassignment_penalty=penalty * data.mean_leg,
    )
    if search.state.unassigned_count <= max(MOST_TO_FIT_IN, MOST_TO_FIT_IN_SHARE * instance.size):
        search.force_insertion(steps, temperature, clock.part(0.8))
    if not search.state.now.missing:
        anneal(search, steps // 5, temperature, END_TEMPERATURE, clock)
    return search.best


def _fixed_costs(instance: Instance, trips: Trips) -> float:
    return sum(instance.fleet[trip.truck].fixed_cost for trip in trips)


class _Disturbance:
    """Prices trips with a penalty for each site whose truck, neighbours' order or time they change."""

    def __init__(
        self,
        instance: Instance,
        earlier: Trips,
        starts: Mapping[int, float],
        moving: float,
        reordering: float,
    ) -> None:
        self._instance, self._earlier, self._starts = instance, earlier, starts
        self._moving, self._reordering = moving, reordering
        self._home = {site: index for index, trip in enumerate(earlier) for site in self._sites(trip)}

    def with_changes_that_pay(self, plan: ScoredTrips, other: Trips) -> ScoredTrips:
        """The plan with trips replaced by another plan's, wherever that saves more than its penalties.

        A part is some trips of each plan that serve the same sites. Parts that need one another's trucks
        can only be taken together, so the whole other plan is tried too.
        """
        for old, new in self._parts(plan.trips, other):
            plan = self._cheaper(plan, [trip for trip in plan.trips if trip not in old] + new)
        return self._cheaper(plan, other)

    def _cheaper(self, plan: ScoredTrips, trips: Trips) -> ScoredTrips:
        """The plan, or these trips if they miss less, or miss as much and cost less with their penalties."""
        found = score_trips(self._instance, trips)
        then, now = set(plan.trips), set(found.trips)
        extra = (
            found.cost
            - plan.cost
            + sum(map(self._penalty_of, now - then))
            - sum(map(self._penalty_of, then - now))
        )
        return found if (found.missing, extra) < (plan.missing, 0) else plan

    def _parts(self, trips: Trips, others: Trips) -> Iterator[tuple[Trips, Trips]]:
        """The smallest sets of the trips and of the others that serve the same sites, where they differ."""
        graph = nx.Graph()
        for side, own in enumerate((trips, others)):
            graph.add_edges_from(((side, trip), site) for trip in own for site in self._sites(trip))
        for nodes in nx.connected_components(graph):
            old, new = (
                [trip for trip in own if (side, trip) in nodes] for side, own in enumerate((trips, others))
            )
            if old != new:
                yield old, new

    def _penalty_of(self, trip: Trip) -> float:
        """The penalty for a trip's sites that were on others, a new order of stops, and new times."""
        known = [site for site in self._sites(trip) if site in self._home]
        alike = Counter(self._home[s] for s in known if self._earlier[self._home[s]].truck == trip.truck)
        home = max(alike, key=alike.__getitem__, default=None)
        staying = [site for site in known if self._home[site] == home]
        is_reordered = home is not None and staying != [s for s in self._earlier[home].stops if s in staying]
        # A trip that takes in a site is laid out anew anyway.
        is_reordered &= len(staying) == len(self._sites(trip))
        shifted = 0
        if self._starts and self._instance.timing:
            begins = dict(zip(trip.stops, timetable(self._instance, trip).stop_times, strict=False))
            shifted = sum(
                abs(begins[s].begins - self._starts[s]) > SHIFT_S for s in staying if s in self._starts
            )
        moved = len(known) - len(staying)
        return self._moving * (moved + SHIFT_PENALTY * shifted) + self._reordering * is_reordered

    def _sites(self, trip: Trip) -> list[int]:
        return [stop for stop in trip.stops if stop < self._instance.size]
