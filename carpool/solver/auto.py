"""`auto` and `exact`: approximations, search, the bound and proof, side by side in rounds.

Tasks share nothing within a round, and their results are taken in a fixed order. So the plan depends on the
seed alone, not on the number of cores or their speed, unless the clock runs out.
"""

from collections.abc import Callable
from dataclasses import replace

from carpool.solver.clock import Clock
from carpool.solver.enumeration import enumerate_optimum
from carpool.solver.evidence import Evidence, gather_evidence, with_approximations
from carpool.solver.fleet import Trips, as_trips
from carpool.solver.instance import Instance
from carpool.solver.relaxation.bound import raise_bound
from carpool.solver.relaxation.branch_and_cut import BranchAndCut
from carpool.solver.search.strategy import Annealing, Evolution, Strategy
from carpool.solver.search.workbench import Scored, scored
from carpool.solver.solution import Solution, certified, meets
from carpool.solver.ties import shortest_day, with_time_priced
from carpool.solver.workers import run_all

# Beyond this, `auto` leaves all cores to the search: a single node of the proof takes seconds.
MOST_SITES_TO_PROVE = 700
# Farther above the bound than this, a plan pays for its order, and no proof without order can reach it.
WIDEST_ORDERED_GAP = 0.015
# Beyond this many sites under an order or rules, the search needs every second and the bound says little.
MOST_SITES_TO_BOUND_AT_LEISURE, BRIEF_SHARE = 300, 0.05
RULED_SHARE = 0.15
# Branching under an order or rules goes on while a round closes this much of the gap. Where the gap is
# too wide for comfort, but not beyond help, the lesser part is enough.
BRISK, STEADY = 0.4, 0.015
WIDE_GAP, HOPELESS_GAP = 0.05, 0.3
# Beyond this, branching will not end in a proof, so a narrow gap is left as it is.
MOST_SITES_TO_PROVE_IN_ORDER = 50


class Auto:
    def __init__(
        self,
        instance: Instance,
        seed: int,
        clock: Clock,
        tick: Callable[[], None],
        *,
        persistent: bool = False,
    ) -> None:
        """If `persistent`, the proof is never given up."""
        self.instance, self.clock, self.tick, self.persistent = instance, clock, tick, persistent
        self.seed = seed
        self.evidence = Evidence()
        self.prover: BranchAndCut | None = None
        # The part of the gap that the last round of branching closed.
        self._closed = 1.0

    def solve(self, start: Trips | None = None, *, with_evidence: bool = True) -> Solution:
        instance = self.instance
        if (trips := enumerate_optimum(with_time_priced(instance))) is not None:
            if with_evidence and not instance.ruled:
                self.evidence.approximations = with_approximations(instance, self.clock).approximations
            plan = scored(instance, trips)
            return self._solution(plan, plan.cost)

        whole, self.clock = self.clock, self.clock.part(0.98 if instance.timing else 1.0)
        self.search: Strategy = (Annealing if instance.constrained else Evolution)(instance, self.seed, start)
        self._round(self._gather if with_evidence else None)
        if self._goes_on() and self._worth_proving():
            self._round(self._tighten)
        while self._goes_on() and (self._side_task() or not self.search.stalled):
            self._round(self._side_task())
        hurried, plan = self.clock.expired or self.search.hurried, self.search.best
        plan = shortest_day(self.search.terrain, plan, self.seed, whole)
        # The bound is for plans that serve every site.
        solution = self._solution(plan, None if plan.missing else self._bound(), hurried)
        return replace(solution, settled=not plan.missing)

    def _round(self, side_task: Callable[[Clock], None] | None) -> None:
        clock = Clock(self.clock.seconds, within=self.clock)
        runs = [] if self.search.stalled else self.search.runs(clock)
        results = run_all([lambda: side_task(clock), *runs] if side_task else runs, clock, self.tick)
        # Branch and cut knows no order and no rules: where there are any, it gives a bound but no plan.
        proven = [self.prover.cycles] if self.prover and not self.instance.constrained else []
        for cycles in [*self.evidence.approximations.values(), *proven]:
            self.search.offer(as_trips(cycles))
        if clock.stopped:
            # The proof stopped the other runs at no fixed point, so what they found must not count.
            return
        self.search.clusterings = self.evidence.clusterings
        if runs:
            self.search.end_round([plan for plan in results if plan], self.clock)

    def _gather(self, clock: Clock) -> None:
        large = self.instance.constrained and self.instance.size > MOST_SITES_TO_BOUND_AT_LEISURE
        share = BRIEF_SHARE if large else RULED_SHARE if self.instance.ruled else 0.85
        self.evidence = gather_evidence(self.instance, clock.part(0.85 if self.persistent else share))

    def _side_task(self) -> Callable[[Clock], None] | None:
        return self._prove if self._worth_proving() else self._branch if self._worth_branching() else None

    def _tighten(self, clock: Clock) -> None:
        assert self.evidence.program
        finished = raise_bound(self.evidence.program, clock)
        self.evidence.cycle_bound = self.evidence.program.bound
        if not finished:
            self.evidence.program = None
        if self._settled():
            clock.stop()

    def _prove(self, clock: Clock) -> None:
        assert self.evidence.program
        best = [list(trip.stops) for trip in self.search.best.trips]
        self.prover = self.prover or BranchAndCut(self.evidence.program, best)
        self.prover.offer(best)
        self.prover.explore(max(8, self.prover.nodes), clock)
        if meets(
            self.instance,
            self.search.best.cost if self.instance.constrained else self.prover.cost,
            self.prover.bound,
        ):
            clock.stop()

    def _branch(self, clock: Clock) -> None:
        trips, cost = self.evidence.trips, self.search.best.cost
        assert trips
        before = trips.bound
        # A step takes time by the square of the sites, and this many take about a second.
        steps = min(80, max(4, 800_000 // self.instance.size**2))
        trips.explore(steps, clock.part(0.9), until=self._settled)
        self._closed = 0.0 if trips.cut_short else (trips.bound - before) / (cost - before)
        if self._settled():
            clock.stop()

    def _bound(self) -> float | None:
        return max(self.prover.bound if self.prover else 0.0, self.evidence.bound or 0.0) or None

    def _settled(self) -> bool:
        best = self.search.best
        return not best.missing and meets(self.instance, best.cost, self._bound() or 0.0)

    def _goes_on(self) -> bool:
        return not self.clock.expired and not self._settled()

    def _worth_branching(self) -> bool:
        trips, best = self.evidence.trips, self.search.best
        if best.missing or not trips or trips.finished:
            return False
        if self.persistent:
            return True
        if self.search.hurried or best.cost > trips.bound * (1 + HOPELESS_GAP):
            return False
        if best.cost > trips.bound * (1 + WIDE_GAP):
            return self._closed >= STEADY
        return self._closed >= BRISK and self.instance.size <= MOST_SITES_TO_PROVE_IN_ORDER

    def _worth_proving(self) -> bool:
        if self.search.best.missing or not self.evidence.program or (self.prover and self.prover.finished):
            return False
        if self.persistent:
            return True
        if not self.prover:
            near = self.search.best.cost <= self.evidence.program.bound * (1 + WIDEST_ORDERED_GAP)
            return self.instance.size <= MOST_SITES_TO_PROVE and (near or not self.instance.constrained)
        # A proof that ends in reasonable time closes its gap about as fast as it adds nodes.
        return self.prover.gap_left * self.prover.nodes <= 16

    def _solution(self, plan: Scored, bound: float | None, hurried: bool = False) -> Solution:
        solution = certified(self.instance, plan.trips, plan.cost, bound, self.evidence.notes)
        costs = {name: self.instance.cost(cycles) for name, cycles in self.evidence.approximations.items()}
        name = min(costs, key=costs.__getitem__, default=None)
        cut_short = hurried and not solution.optimal
        return replace(
            solution, approximation=name, approximation_cost=costs.get(name or ""), cut_short=cut_short
        )
