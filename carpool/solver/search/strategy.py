"""What the search tries in each round: independent runs, each fixed by the seed and the earlier rounds."""

from collections.abc import Callable
from functools import partial

from carpool.solver.clock import Clock
from carpool.solver.instance import Cycles, Instance
from carpool.solver.search.annealing import anneal
from carpool.solver.search.chance import Dice, new_dice
from carpool.solver.search.crossover import evolve, graph_of
from carpool.solver.search.recombination import RoutePool
from carpool.solver.search.routes import Problem, problem_of, regrouped
from carpool.solver.workers import cores

# Gives None if time ran out before it began.
Run = Callable[[], Cycles | None]


class Strategy:
    """Keeps the best plan of all rounds, and tells when more of them are unlikely to help."""

    # Rounds without a better plan before the search counts as stalled.
    patience = 2

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self.seed = instance, seed
        self.problem = problem_of(instance)
        self.best = anneal(instance, self.problem, [], new_dice(seed), steps=0, hot=0, cold=0, clock=Clock())
        self.cost = instance.cost(self.best)
        self.stalled = False
        # Ways to share the groups out among trucks that are worth a try, each as lists of sites.
        self.clusterings: list[Cycles] = []
        self.pool = RoutePool(instance)
        self._round = self._idle_rounds = 0

    def runs(self, clock: Clock) -> list[Run]:
        raise NotImplementedError

    def offer(self, cycles: Cycles) -> None:
        self.pool.add(cycles)
        if (cost := self.instance.cost(cycles)) < self.cost * (1 - 1e-10):
            self.best, self.cost = cycles, cost
            self._idle_rounds = -1

    def end_round(self, plans: list[Cycles], clock: Clock) -> None:
        for plan in plans:
            self.offer(plan)
        if len(self.best) > 1 and not clock.expired and (recombined := self.pool.best_partition(clock)):
            self.offer(recombined)
        self._round += 1
        self._idle_rounds += 1
        self.stalled = self._idle_rounds >= self.patience

    @property
    def typical_leg(self) -> float:
        return self.cost / self.instance.size

    def dice(self, run: int) -> Dice:
        return new_dice(self.seed, self._round, run)


class Annealing(Strategy):
    """For plans with an order to keep: half the runs start afresh, and half reheat the best plan."""

    RUNS = 8
    STEPS_PER_SITE = 60

    def runs(self, clock: Clock) -> list[Run]:
        steps = int(self.STEPS_PER_SITE * self.instance.size * 1.5**self._round)
        if self.RUNS * steps * (8 + self.instance.size / 35) * 1e-6 > 1.5 * clock.remaining:
            # Too little time for a full round: a single cooling on each core takes all of it.
            affordable = clock.remaining / ((8 + self.instance.size / 35) * 1e-6) / self.instance.size
            heat = min(0.8, 0.1 + affordable / 500)
            return [self._run(run, self.best, 4 * steps, heat, clock) for run in range(cores())]
        starts = [[], *self.clusterings]
        fresh = [self._run(run, starts[run % len(starts)], steps, 1.0, clock) for run in range(0, self.RUNS // 2)]
        heats = (0.25, 0.5, 1.0, 2.0)
        return fresh + [self._run(len(fresh) + run, self.best, steps, heat, clock) for run, heat in enumerate(heats)]

    def end_round(self, plans: list[Cycles], clock: Clock) -> None:
        super().end_round(plans, clock)
        self.stalled |= sum(self.instance.cost(plan) <= self.cost * (1 + 1e-9) for plan in plans) >= self.RUNS - 1

    def _run(self, run: int, start: Cycles, steps: int, heat: float, clock: Clock) -> Run:
        hot, cold, dice = heat * self.typical_leg, 0.02 * self.typical_leg, self.dice(run)
        cool = partial(anneal, self.instance, self.problem, start, dice, steps=steps, hot=hot, cold=cold)
        return lambda: None if clock.expired else cool(clock=clock)


class Evolution(Strategy):
    """For the paper's model: populations that grow from round to round, founded on several clusterings."""

    RUNS = 4

    def __init__(self, instance: Instance, seed: int) -> None:
        super().__init__(instance, seed)
        self.graph = graph_of(instance)
        self._elite: list[Cycles] = []

    def runs(self, clock: Clock) -> list[Run]:
        # A member costs about this much of a core, from its making until the population settles.
        affordable = int(0.3 * clock.seconds / (0.04 * (self.instance.size / 1000) ** 1.8))
        members = max(6, min(int(20 * 1.6**self._round), 300, affordable))
        clusterings = [[], [list(range(self.instance.size))]] if self._round == 0 else [self.best, *self.clusterings]
        molds = [(regrouped(self.problem, each), [part[:1] for part in each]) for each in clusterings]
        first = [partial(self._evolve, molds, members, self._elite, self.dice(0), clock)]
        others = range(1, 2 if self._round == 0 else self.RUNS)
        return first + [
            partial(self._evolve, [molds[(run + self._round) % len(molds)]], members, [], self.dice(run), clock)
            for run in others
        ]

    def end_round(self, plans: list[Cycles], clock: Clock) -> None:
        super().end_round(plans, clock)
        self._elite = [self.best, *(plan for plan in plans if plan is not self.best)]

    def _evolve(
        self, molds: list[tuple[Problem, Cycles]], members: int, elite: list[Cycles], dice: Dice, clock: Clock
    ) -> Cycles | None:
        """A founder is made by random insertion into a mold's trucks, and a brief cold annealing."""
        settle = partial(anneal, self.instance, dice=dice, hot=self._cold, cold=self._cold / 2, clock=clock)
        plans = list(elite)
        while len(plans) < members + len(elite) and not clock.expired:
            plans.append(settle(*molds[len(plans) % len(molds)], steps=min(self.instance.size // 2, 1000)))
        if not plans:
            return None
        evolved = evolve(self.instance, self.graph, plans, dice, clock)
        return evolved if clock.expired else settle(self.problem, evolved, steps=min(5 * self.instance.size, 3000))

    @property
    def _cold(self) -> float:
        return 0.03 * self.typical_leg
