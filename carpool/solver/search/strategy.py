"""What the search tries in each round: independent runs, each fixed by the seed and the earlier rounds."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from carpool.machine import cores
from carpool.solver.clock import Clock
from carpool.solver.fleet import Trip, Trips, as_trips
from carpool.solver.instance import Cycles, Instance
from carpool.solver.search.annealing import Passing, cool, step_seconds
from carpool.solver.search.chance import Dice, new_dice
from carpool.solver.search.crossover.evolution import evolve, graph_of
from carpool.solver.search.recombination import TripPool
from carpool.solver.search.regions import RegionalCooling, has_regions
from carpool.solver.search.squeezing import thrifty, with_cheaper_trucks
from carpool.solver.search.workbench import Scored, Terrain, Workbench, loaded

STEPS_PER_SITE = 60
# Each round tries this many times as hard as the one before.
GROWTH = 1.5
# The temperatures between which annealing cools, in typical legs.
HOT, COLD = 1.8, 0.03
SQUEEZES = 8

# Gives None if it has no plan to show.
Run = Callable[[], Trips | None]


class Strategy(ABC):
    """Keeps the best plan of all rounds, and tells when more of them are unlikely to help."""

    # Rounds without a better plan before the search counts as stalled.
    patience = 2

    def __init__(self, instance: Instance, seed: int, start: Trips | None = None) -> None:
        self.instance, self.seed, self.terrain = instance, seed, Terrain(instance)
        self.best = Workbench(self.terrain, [], new_dice(seed)).best
        self.stalled = False
        # The clock, and not the seed alone, has shaped the search.
        self.hurried = False
        # Ways to share the groups out among trucks that are worth a try, each as lists of sites.
        self.clusterings: list[Cycles] = []
        self.pool = TripPool(instance)
        # For each run of the round, the trips that it came by.
        self._passed: list[dict[Trip, float]] = []
        self._round = self._idle_rounds = 0
        if start:
            self.offer(Workbench(self.terrain, start, new_dice(seed)).best.trips)
        if instance.constrained:
            self.terrain.measure_leg(self.best.trips)

    @abstractmethod
    def runs(self, clock: Clock) -> list[Run]: ...

    def offer(self, trips: Trips) -> Scored:
        bench = loaded(self.instance, trips)
        self.pool.add(bench.priced_trips())
        if (plan := bench.present).beats(self.best):
            self.best, self._idle_rounds = plan, -1
        return plan

    def end_round(self, plans: list[Trips], clock: Clock) -> list[Scored]:
        scores = [self.offer(plan) for plan in plans]
        for passed in self._passed:
            self.pool.add(passed.items())
        self._passed.clear()
        worthwhile = len(self.best.trips) > 1 and not self.best.missing
        if worthwhile and (recombined := self.pool.best_partition(self.best.trips, clock)):
            self.offer(recombined)
        self._round += 1
        self._idle_rounds += 1
        self.stalled = self._idle_rounds >= self.patience
        return scores

    def dice(self, run: int) -> Dice:
        return new_dice(self.seed, self._round, run)

    def _cooling(self, run: int, start: Trips, steps: int, heat: float, clock: Clock) -> Run:
        dice, passed = self.dice(run), dict[Trip, float]()
        self._passed.append(passed)

        def cooled() -> Trips | None:
            if clock.expired:
                return None
            bench = Workbench(self.terrain, start, dice)
            passing = passed.update if self.instance.ruled else None
            if self.terrain.has_day_prices:
                bench = self._with_fewer_trucks(bench, dice, steps, heat * HOT / 2, clock.part(0.4), passing)
            cool(bench, steps, heat * HOT, COLD, clock, passing)
            return bench.best.trips

        return cooled

    def _with_fewer_trucks(
        self, bench: Workbench, dice: Dice, steps: int, heat: float, clock: Clock, passing: Passing | None
    ) -> Workbench:
        """Turn about, the routes are improved and a truck is given up."""
        terrain = thrifty(self.terrain)
        if terrain is not self.terrain:
            # The pool takes only real prices.
            bench, passing = Workbench(terrain, bench.best.trips, dice), None
        for left in range(SQUEEZES, 0, -1):
            cool(bench, steps // (4 * SQUEEZES), heat, heat, clock.part(0.5 / left), passing)
            plan = with_cheaper_trucks(
                terrain, bench.best, dice, steps // (2 * SQUEEZES), heat, clock.part(1 / left)
            )
            bench = Workbench(terrain if left > 1 else self.terrain, plan.trips, dice)
        return bench

    @property
    def _steps(self) -> int:
        return int(STEPS_PER_SITE * self.instance.size * GROWTH**self._round)


class Annealing(Strategy):
    """For plans with an order or rules to keep: half the runs start afresh, and half reheat the best plan."""

    REHEATS = (0.25, 0.5, 1.0, 2.0)

    def runs(self, clock: Clock) -> list[Run]:
        count, size = len(self.REHEATS), self.instance.size
        # Short coolings pay only if there is time for the longer ones that a large plan under rules needs.
        rounds = 1 if self._round else max(3, size / 15 * self.instance.ruled)
        if rounds * count * self._steps * step_seconds(self.instance) > clock.remaining:
            return self._hurried_runs(clock)
        starts = [[], *map(as_trips, self.clusterings)]
        tries = [(starts[run % len(starts)], 1.0) for run in range(count)]
        tries += [(self.best.trips, heat) for heat in self.REHEATS]
        return [
            self._cooling(run, start, self._steps, heat, clock) for run, (start, heat) in enumerate(tries)
        ]

    def _hurried_runs(self, clock: Clock) -> list[Run]:
        """Too little time for a full round: a single cooling on each core takes all of it."""
        self.hurried = True
        heats = (0.25, 0.5) if self._round else (1.0, 1.0)
        if has_regions(self.best, self.instance.size):
            hot = (heats[0] if clock.remaining > 0.1 * clock.seconds else 0.05) * HOT
            regions = RegionalCooling(
                self.terrain, self.best, self.seed + self._round, hot, COLD, clock.part(0.995)
            )
            return [lambda: (plan := regions.work()) and plan.trips] * cores()
        # Under rules there are many short routes, and recombining them is worth some of the time.
        clock = (
            clock.part(0.9) if len(self.best.trips) > 3 and clock.remaining > 0.1 * clock.seconds else clock
        )
        steps = int(10 * clock.remaining / step_seconds(self.instance))
        return [self._cooling(run, self.best.trips, steps, heats[run % 2], clock) for run in range(cores())]

    def end_round(self, plans: list[Trips], clock: Clock) -> list[Scored]:
        scores = super().end_round(plans, clock)
        agreeing = sum(not self.best.beats(plan._replace(cost=plan.cost * (1 - 1e-9))) for plan in scores)
        self.stalled |= not self.best.missing and agreeing >= 2 * len(self.REHEATS) - 1
        return scores


class Evolution(Strategy):
    """For the paper's model: populations that grow from round to round, founded on several clusterings."""

    RUNS = 4
    MOST_SITES_TO_REHEAT = 250

    def __init__(self, instance: Instance, seed: int, start: Trips | None = None) -> None:
        super().__init__(instance, seed, start)
        self.graph = graph_of(instance)
        self._elite: list[Trips] = []

    def runs(self, clock: Clock) -> list[Run]:
        # A member costs about this much of a core, from its making until the population settles.
        affordable = int(0.3 * clock.seconds / (0.04 * (self.instance.size / 1000) ** 1.8))
        members = max(6, min(int(20 * GROWTH**self._round), 300, affordable))
        best = [list(trip.stops) for trip in self.best.trips]
        clusterings = (
            [[], [list(range(self.instance.size))]] if self._round == 0 else [best, *self.clusterings]
        )
        molds = [(self._regrouped(each), as_trips(part[:1] for part in each)) for each in clusterings]
        runs: list[Run] = [partial(self._evolve, molds, members, self._elite, self.dice(0), clock)]
        for run in range(1, self.RUNS if self._round else 2):
            runs.append(
                partial(
                    self._evolve,
                    [molds[(run + self._round) % len(molds)]],
                    members,
                    [],
                    self.dice(run),
                    clock,
                )
            )
        if self.graph.directed and self._round and self.instance.size <= self.MOST_SITES_TO_REHEAT:
            # Crossover never drives a stretch the other way round, which most roads allow.
            runs += [
                self._cooling(len(runs) + run, self.best.trips, self._steps, 1.0, clock)
                for run in range(self.RUNS)
            ]
        return runs

    def end_round(self, plans: list[Trips], clock: Clock) -> list[Scored]:
        scores = super().end_round(plans, clock)
        self._elite = [self.best.trips, *(plan.trips for plan in scores if plan is not self.best)]
        return scores

    def _regrouped(self, clusters: Cycles) -> Terrain:
        """With each cluster, a union of groups, as one group. No clusters leave the groups as they are."""
        if not clusters:
            return self.terrain
        return Terrain(self.instance.regrouped(clusters), self.terrain.leg, self.terrain.near)

    def _evolve(
        self, molds: list[tuple[Terrain, Trips]], members: int, elite: list[Trips], dice: Dice, clock: Clock
    ) -> Trips | None:
        """A founder is made by random insertion into a mold's trucks, and a brief cold annealing."""

        def settled(terrain: Terrain, start: Trips, steps: int) -> Trips:
            bench = Workbench(terrain, start, dice)
            bench.run(steps, 0.7 * COLD)
            return bench.best.trips

        plans = list(elite)
        while len(plans) < members + len(elite) and not clock.expired:
            plans.append(settled(*molds[len(plans) % len(molds)], min(self.instance.size // 2, 1000)))
        if not plans:
            return None
        cycles = [[list(trip.stops) for trip in plan] for plan in plans]
        evolved = as_trips(evolve(self.instance, self.graph, cycles, dice, clock))
        return evolved if clock.expired else settled(self.terrain, evolved, min(5 * self.instance.size, 3000))
