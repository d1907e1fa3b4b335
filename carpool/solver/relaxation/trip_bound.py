"""The lower bound under an order or rules: cuts on the trip LP, then branching, lowest bound first."""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from carpool.solver.clock import Clock, OutOfTime
from carpool.solver.instance import Instance, Weights
from carpool.solver.relaxation.clusters import cluster_cuts
from carpool.solver.relaxation.cuts import group_cuts
from carpool.solver.relaxation.fleet_needs import capacities, fleet_needs
from carpool.solver.relaxation.grown_sets import GrownSets
from carpool.solver.relaxation.legs import Legs, Mask, legs_of
from carpool.solver.relaxation.order_cuts import OrderCuts
from carpool.solver.relaxation.program import Unsolved
from carpool.solver.relaxation.rival_cuts import rival_cuts
from carpool.solver.relaxation.tallies import Tallies, crossings, trips, visits
from carpool.solver.relaxation.trip_program import TripProgram, Usage

# Cutting ends when this many rounds gain less than this fraction of the bound: at the root, and below it.
ROOT_TAILING_OFF, TAILING_OFF = (4, 5e-4), (2, 2e-3)
MOST_ROUNDS, ROUNDS_FOR_HOURS = 30, 10
# This many sets are tried both ways before one is branched on.
TRIALS = 4
# A tally this near to a whole number is not worth a branch, while there are others.
NEARLY_WHOLE = 0.1
# Open nodes times sites: a limit on memory.
MOST_OPEN_SITES = 200_000


@dataclass
class Node:
    program: TripProgram
    # One for each round of cuts so far.
    objectives: list[float] = field(default_factory=list)
    ripe: bool = False


class TripBound:
    """`bound` holds at any moment, for the plans that serve every site."""

    def __init__(self, legs: Legs, fewest_trips: int = 1, surcharge: float = 0.0) -> None:
        self.legs, self._surcharge, instance = legs, surcharge, legs.instance
        counts = [math.inf if truck.count is None else truck.count for truck in instance.fleet]
        most = min(sum(counts), instance.max_trips or math.inf, len(instance.groups))
        rules = Tallies.joined([trips(legs).at_least(fewest_trips), trips(legs).at_most(most)])
        self._order_cuts, self._turns = OrderCuts(legs), itertools.count()
        # Whatever has no load fits a truck with no room.
        self._room = capacities(instance).max(axis=0).clip(1e-9)
        # Where every site has its place in an order, the order's cuts keep the groups together.
        self._loose = len(np.unique(instance.precedences)) < instance.size
        self._numbers = itertools.count()
        self._open: list[tuple[float, int, Node]] = []
        self._root = Node(TripProgram(legs, rules, cluster_cuts(legs), legs.cheapest(fewest_trips)))
        self._push(self._root)
        # Time ran out in the last call.
        self.cut_short = False
        # More work would not raise the bound.
        self.finished = not math.isfinite(self.bound)

    @classmethod
    def of(cls, instance: Instance, clock: Clock) -> "TripBound":
        cheapest = min(truck.fixed_cost for truck in instance.fleet)
        legs = legs_of(instance, [replace(truck, fixed_cost=cheapest) for truck in instance.fleet], clock)
        if not instance.ruled:
            return cls(legs)
        return cls(legs, *fleet_needs(instance, _least_work(instance, clock.part(0.3)), clock))

    @property
    def bound(self) -> float:
        return self._open[0][0] + self._surcharge

    def cut(self, clock: Clock, rounds: int = MOST_ROUNDS) -> None:
        """What can be done without branching."""
        self.explore(rounds, clock, until=lambda: self._root.ripe)

    def explore(self, steps: int, clock: Clock, until: Callable[[], bool]) -> None:
        self.cut_short = False
        try:
            for _ in range(steps):
                if self.finished or until():
                    return
                self._step(clock)
        except OutOfTime:
            self.cut_short = True

    def _step(self, clock: Clock) -> None:
        """A round of cuts on the lowest node, or a branching. It stays open in case time runs out."""
        node = self._open[0][2]
        try:
            nodes = self._children(node.program, clock) if node.ripe else [self._after_round(node, clock)]
        except Unsolved:
            nodes = []
        if nodes:
            heapq.heappop(self._open)
        for each in nodes:
            self._push(each)
        self.finished = not nodes or len(self._open) * self.legs.instance.size > MOST_OPEN_SITES

    def _push(self, node: Node) -> None:
        heapq.heappush(self._open, (node.program.bound, next(self._numbers), node))

    def _after_round(self, node: Node, clock: Clock) -> Node:
        program, objectives = node.program, node.objectives
        priced = program.solve(clock)
        objectives.append(program.objective)
        rounds, gain = ROOT_TAILING_OFF if node is self._root else TAILING_OFF
        recent = [*objectives[-1 - rounds :], program.bound]
        tailing_off = len(objectives) > rounds and max(recent) <= min(recent) * (1 + gain)
        cut = len(program.usage.values) > 0 and program.add_violated(self._cuts(program.usage)) > 0
        whole = np.allclose(program.usage.values, 1)
        node.ripe = (priced and not cut) or (tailing_off and not whole) or len(objectives) >= MOST_ROUNDS
        return node

    def _cuts(self, usage: Usage) -> Tallies:
        legs, instance = self.legs, self.legs.instance
        cuts = self._order_cuts.find(usage)
        if legs.loops:
            pairs = np.column_stack([usage.ends[:, 0], legs.site[usage.ends[:, 1]]])
            if self._loose and (splitting := group_cuts(instance, pairs, usage.values, exact=False)):
                cuts.append(crossings(legs, np.array([cut.inside for cut in splitting])))
            if usage.totals(trips(legs))[0] > 1.02:
                cuts += self._grown(usage, np.ones_like(legs.direct)).start_cuts()
        limited = np.isfinite(self._room).any()
        if instance.ordered or limited:
            runs = self._grown(usage, legs.direct)
            if instance.ordered:
                cuts.append(rival_cuts(runs))
            if limited:
                cuts.append(runs.capacity_cuts(self._room))
        return Tallies.joined(cuts)

    def _grown(self, usage: Usage, counted: Mask) -> GrownSets:
        return GrownSets(self.legs, usage, counted, next(self._turns))

    def _children(self, program: TripProgram, clock: Clock) -> list[Node]:
        """There are none if the solution is whole."""
        choices = self._choices(program.usage)
        pairs = []
        for index, total in enumerate(np.floor(program.usage.totals(choices))):
            tally = choices[index : index + 1]
            pairs.append([program.under(tally.at_most(total)), program.under(tally.at_least(total + 1))])

        def promise(pair: list[TripProgram]) -> float:
            for child in pair:
                child.solve(clock)
            return math.prod(
                max(child.objective - program.objective, 1e-6 * program.objective) for child in pair
            )

        chosen = max(pairs, key=promise) if len(pairs) > 1 else itertools.chain(*pairs)
        return [Node(child) for child in chosen]

    def _choices(self, usage: Usage) -> Tallies:
        """The number of trips, else a loop's start, else the visits to a set, else a leg."""
        legs, (ends, values) = self.legs, usage
        total = usage.totals(trips(legs))[0]
        if _fraction(total) > 0.02 and (total < 2 or not legs.loops):
            return trips(legs)
        arrivals = np.arange(len(legs.site))
        starts = np.bincount(ends[:, 1], values, len(arrivals)).astype(float) * legs.closing
        if legs.loops and legs.instance.ordered and _fraction(starts).max() > NEARLY_WHOLE:
            return Tallies.of(legs, 1, (1, arrivals == np.where(starts < 0.98, starts, 0).argmax()))
        if len(sets := self._half_visited(usage)):
            return visits(legs, sets)
        doubtful = np.argsort(-_fraction(values), kind="stable")[:TRIALS]
        site, arrival = ends[doubtful[_fraction(values[doubtful]) > 1e-4]].T[..., None]
        return Tallies.of(legs, 1, (site == np.arange(legs.instance.size), arrival == arrivals))

    def _half_visited(self, usage: Usage) -> Mask:
        """A few sets whose visits are far from a whole number, and that lie far from the other sites."""
        grown = self._grown(usage, self.legs.direct)
        sets, entries = grown.distinct(_fraction(grown.entries) > 0.25)
        # What the legs across a set's edge cost is about what one visit more or less does.
        tails, heads = usage.ends[:, 0], self.legs.site[usage.ends[:, 1]]
        across = (sets[:, tails] != sets[:, heads]) * usage.values
        lengths = (across * self.legs.costs[tuple(usage.ends.T)]).sum(axis=1) / (across.sum(axis=1) + 1e-9)
        return sets[np.argsort(-lengths * _fraction(entries), kind="stable")[:TRIALS]]


def _least_work(instance: Instance, clock: Clock) -> float:
    """On driving and service, by all trips together. Zero where no limit on hours makes it matter."""
    if not instance.timed or all(truck.working_time == math.inf for truck in instance.fleet):
        return 0.0
    by_time = [replace(truck, fixed_cost=0.0, weight_cost=0.0, time_cost=1.0) for truck in instance.fleet]
    try:
        clock.check()
        quickest = TripBound(legs_of(instance, by_time, clock))
    except OutOfTime:
        return 0.0
    quickest.cut(clock, ROUNDS_FOR_HOURS)
    return quickest.bound if math.isfinite(quickest.bound) else 0.0


def _fraction(values: Weights) -> Weights:
    """The distance to the nearest whole number."""
    return np.abs(values - np.rint(values))
