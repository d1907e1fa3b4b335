"""What the search tries in each round: independent runs, each fixed by the seed and the earlier rounds."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from carpool.machine import cores
from carpool.solver.clock import Clock
from carpool.solver.instance import Cycles, Instance
from carpool.solver.search.annealing import anneal, step_seconds
from carpool.solver.search.chance import Dice, new_dice
from carpool.solver.search.crossover import evolve, graph_of
from carpool.solver.search.recombination import RoutePool
from carpool.solver.search.routes import Problem, problem_of, regrouped
from carpool.solver.trips import breach

STEPS_PER_SITE = 60
# Each round tries this many times as hard as the one before.
GROWTH = 1.5
# The temperature at which annealing ends, in typical legs.
COLD = 0.03

# Gives None if time ran out before it began.
Run = Callable[[], Cycles | None]


class Strategy(ABC):
    """Keeps the best plan of all rounds, and tells when more of them are unlikely to help."""

    # Rounds without a better plan before the search counts as stalled.
    patience = 2

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self.seed = instance, seed
        self.problem = problem_of(instance)
        self.best = anneal(instance, self.problem, [], new_dice(seed), steps=0, hot=0, cold=0, clock=Clock())
        self.breach, self.cost = breach(instance, self.best), instance.cost(self.best)
        self.stalled = False
        # The clock, and not the seed alone, has shaped the search.
        self.hurried = False
        # Ways to share the groups out among trucks that are worth a try, each as lists of sites.
        self.clusterings: list[Cycles] = []
        self.pool = RoutePool(instance)
        # For each run of the round, the sound routes that it came by.
        self._passed: list[Cycles] = []
        self._round = self._idle_rounds = 0

    @abstractmethod
    def runs(self, clock: Clock) -> list[Run]: ...

    def offer(self, cycles: Cycles) -> None:
        offered, cost = breach(self.instance, cycles), self.instance.cost(cycles)
        if not offered:
            self.pool.add(cycles)
        if (offered, cost) < (self.breach, self.cost * (1 - 1e-10)):
            self.best, self.breach, self.cost = cycles, offered, cost
            self._idle_rounds = -1

    def end_round(self, plans: list[Cycles], clock: Clock) -> None:
        for plan in plans:
            self.offer(plan)
        for passed in self._passed:
            self.pool.add(passed)
        self._passed.clear()
        if len(self.best) > 1 and (recombined := self.pool.best_partition(self.best, clock)):
            self.offer(recombined)
        self._round += 1
        self._idle_rounds += 1
        self.stalled = self._idle_rounds >= self.patience

    @property
    def typical_leg(self) -> float:
        return self.cost / self.instance.size

    def dice(self, run: int) -> Dice:
        return new_dice(self.seed, self._round, run)

    def _cooling(self, run: int, start: Cycles, steps: int, heat: float, clock: Clock) -> Run:
        """An annealing run; its heat is in typical legs."""
        hot, cold, dice = heat * self.typical_leg, COLD * self.typical_leg, self.dice(run)
        if self.instance.rules:
            # A step under rules is dear, and these few are best spent where the plan takes shape.
            hot, cold = 0.6 * hot, 2 * cold
        cool = partial(anneal, self.instance, self.problem, start, dice, steps=steps, hot=hot, cold=cold)
        passed: Cycles = []
        self._passed.append(passed)
        return lambda: None if clock.expired else cool(clock=clock, passing=passed.extend)

    @property
    def _steps(self) -> int:
        return int(STEPS_PER_SITE * self.instance.size * GROWTH**self._round)


class Annealing(Strategy):
    """For plans with an order or rules to keep: half the runs start afresh, and half reheat the best plan."""

    REHEATS = (0.25, 0.5, 1.0, 2.0)

    def runs(self, clock: Clock) -> list[Run]:
        count = len(self.REHEATS)
        rules = self.instance.rules
        step_s = step_seconds(self.instance.size, rules)
        if count * self._steps * step_s > clock.remaining:
            # Too little time for a full round: a single cooling on each core takes all of it.
            self.hurried = True
            heats = (0.25, 0.5) if self._round else (1.5, 1.0)
            # Under rules there are many short routes, and recombining them is worth some of the time.
            clock = clock.part(0.85) if rules and clock.remaining > 0.1 * clock.seconds else clock
            return [
                self._cooling(run, self.best, 10 * self._steps, heats[run % 2], clock)
                for run in range(cores())
            ]
        starts = [[], *self.clusterings]
        tries = [(starts[run % len(starts)], 1.0) for run in range(count)]
        tries += [(self.best, heat) for heat in self.REHEATS]
        return [
            self._cooling(run, start, self._steps, heat, clock) for run, (start, heat) in enumerate(tries)
        ]

    def end_round(self, plans: list[Cycles], clock: Clock) -> None:
        super().end_round(plans, clock)
        agreeing = sum(self.instance.cost(plan) <= self.cost * (1 + 1e-9) for plan in plans)
        self.stalled |= not self.breach and agreeing >= 2 * len(self.REHEATS) - 1


class Evolution(Strategy):
    """For the paper's model: populations that grow from round to round, founded on several clusterings."""

    RUNS = 4
    MOST_SITES_TO_REHEAT = 250

    def __init__(self, instance: Instance, seed: int) -> None:
        super().__init__(instance, seed)
        self.graph = graph_of(instance)
        self._elite: list[Cycles] = []

    def runs(self, clock: Clock) -> list[Run]:
        # A member costs about this much of a core, from its making until the population settles.
        affordable = int(0.3 * clock.seconds / (0.04 * (self.instance.size / 1000) ** 1.8))
        members = max(6, min(int(20 * GROWTH**self._round), 300, affordable))
        clusterings = (
            [[], [list(range(self.instance.size))]] if self._round == 0 else [self.best, *self.clusterings]
        )
        molds = [(regrouped(self.problem, each), [part[:1] for part in each]) for each in clusterings]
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
                self._cooling(len(runs) + run, self.best, self._steps, 1.0, clock) for run in range(self.RUNS)
            ]
        return runs

    def end_round(self, plans: list[Cycles], clock: Clock) -> None:
        super().end_round(plans, clock)
        self._elite = [self.best, *(plan for plan in plans if plan is not self.best)]

    def _evolve(
        self, molds: list[tuple[Problem, Cycles]], members: int, elite: list[Cycles], dice: Dice, clock: Clock
    ) -> Cycles | None:
        """A founder is made by random insertion into a mold's trucks, and a brief cold annealing."""
        cold = COLD * self.typical_leg
        settle = partial(anneal, self.instance, dice=dice, hot=cold, cold=cold / 2, clock=clock)
        plans = list(elite)
        while len(plans) < members + len(elite) and not clock.expired:
            plans.append(settle(*molds[len(plans) % len(molds)], steps=min(self.instance.size // 2, 1000)))
        if not plans:
            return None
        evolved = evolve(self.instance, self.graph, plans, dice, clock)
        return (
            evolved
            if clock.expired
            else settle(self.problem, evolved, steps=min(5 * self.instance.size, 3000))
        )
