"""What the relaxation and the approximations tell of an instance, within the time there is."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import networkx as nx

from carpool.solver.approximation.named import run_approximation
from carpool.solver.clock import Clock, OutOfTime
from carpool.solver.instance import Cycles, Instance
from carpool.solver.relaxation.program import CutProgram

if TYPE_CHECKING:
    from carpool.solver.relaxation.trip_bound import TripBound

CUT_SHORT = "The check of how near the plan is to the best was cut short. A longer time limit tells more."
NO_TIME = "There was no time to see how near the plan is to the best. A longer time limit tells."
# The trip LP holds a few tables of all the legs, which beyond this take hundreds of megabytes.
MOST_SITES_FOR_TRIPS = 1500


@dataclass
class Evidence:
    # In the paper's model.
    cycle_bound: float | None = None
    # Present only if it was solved to the end.
    program: CutProgram | None = None
    # Under an order or rules.
    trips: "TripBound | None" = None
    # What the time limit did to a bound.
    shortfall: str | None = None
    approximations: dict[str, Cycles] = field(default_factory=dict)
    clusterings: list[Cycles] = field(default_factory=list)
    skipped: bool = False

    @property
    def bound(self) -> float | None:
        """For the plans that serve every site. Where it shows that there are none, it claims nothing."""
        known = self.trips.bound if self.trips and math.isfinite(self.trips.bound) else 0.0
        return max(self.cycle_bound or 0.0, known) or None

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.shortfall or (self.trips and self.trips.cut_short):
            notes.append(CUT_SHORT if self.bound else self.shortfall or CUT_SHORT)
        if self.skipped:
            notes.append("Skipped, as too slow for the time limit: a first draft to compare the plan with.")
        return notes


def find_bound(instance: Instance, clock: Clock) -> Evidence:
    return _with_trips(_cycle_bound(instance, clock), instance, clock)


def _too_hurried(instance: Instance, clock: Clock) -> bool:
    """The first LP and one pass over all edges take about this long, and less gives no bound at all."""
    return clock.remaining < 1e-7 * instance.size**2


def _cycle_bound(instance: Instance, clock: Clock) -> Evidence:
    """Where every plan is one of the paper's model too, and costs no less."""
    if _too_hurried(instance, clock):
        return Evidence(shortfall=NO_TIME)
    plain = all(truck.loops and truck.weight_cost == 1 for truck in instance.fleet)
    bare = instance.weights.shape == (instance.size, instance.size) and instance.prizes is None
    if not plain or not bare or min(map(len, instance.groups)) < 2:
        return Evidence()
    program = CutProgram(Instance(instance.weights, instance.groups))
    try:
        program.optimize(clock)
    except OutOfTime:
        if len(program.values):
            program.price()
        return Evidence(program.bound, shortfall=CUT_SHORT)
    return Evidence(
        program.bound, program, clusterings=[_clustering(program, least) for least in (0.0, 0.51)]
    )


def _with_trips(evidence: Evidence, instance: Instance, clock: Clock) -> Evidence:
    if not instance.constrained or instance.prizes is not None or instance.size > MOST_SITES_FOR_TRIPS:
        return evidence
    if evidence.shortfall or _too_hurried(instance, clock):
        return replace(evidence, shortfall=evidence.shortfall or NO_TIME)
    # Only these plans wait for SciPy to load.
    from carpool.solver.relaxation.trip_bound import TripBound

    try:
        trips = TripBound.of(instance, clock)
    except OutOfTime:
        return replace(evidence, shortfall=NO_TIME)
    trips.cut(clock)
    return replace(evidence, trips=trips)


def gather_evidence(instance: Instance, clock: Clock) -> Evidence:
    if instance.ruled:
        # The approximations know no rules, and trucks shared out as if there were none are no good start.
        return replace(find_bound(instance, clock), clusterings=[])
    return _with_trips(with_approximations(instance, clock), instance, clock.part(0.3))


def with_approximations(instance: Instance, clock: Clock) -> Evidence:
    """The paper's bound comes first, as it also tells whether Jain's LP, which is like it, can finish."""
    began = Clock.now()
    evidence = _cycle_bound(instance, clock.part(0.85))
    needed = {"matching": 1.5 * (Clock.now() - began) if evidence.program else float("inf")}
    if not instance.symmetric or not evidence.program:
        needed["asymmetric"] = 3e-7 * instance.size**2
    for name, seconds in needed.items():
        try:
            if seconds > clock.remaining:
                raise OutOfTime
            evidence.approximations[name] = run_approximation(name, instance, clock)[0]
        except OutOfTime:
            evidence.skipped = True
    if "matching" in evidence.approximations:
        evidence.clusterings.append(evidence.approximations["matching"])
    return evidence


def _clustering(program: CutProgram, least: float) -> Cycles:
    """The sites that are tied together by their groups and by edges that the LP uses more than `least`."""
    ends, values = program.support()
    graph = nx.Graph(ends[values > least].tolist())
    for group in program.instance.groups:
        nx.add_path(graph, group)
    return [sorted(part) for part in nx.connected_components(graph)]
