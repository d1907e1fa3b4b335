"""What the relaxation and the approximations tell of an instance, within the time there is."""

from dataclasses import dataclass, field, replace

import networkx as nx
import numpy as np

from carpool.solver.approximation.named import run_approximation
from carpool.solver.clock import Clock, OutOfTime
from carpool.solver.instance import Cycles, Instance
from carpool.solver.relaxation.program import CutProgram


@dataclass
class Evidence:
    bound: float | None = None
    # Present only if it was solved to the end.
    program: CutProgram | None = None
    approximations: dict[str, Cycles] = field(default_factory=dict)
    clusterings: list[Cycles] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def find_bound(instance: Instance, clock: Clock) -> Evidence:
    # The first LP and one pass over all edges take about this long, and less gives no bound at all.
    if clock.remaining < 1e-7 * instance.size**2:
        return Evidence(
            notes=["There was no time to see how near the plan is to the best. A longer time limit tells."]
        )
    relaxed, hub = _relaxed(instance)
    if instance.prizes is not None or relaxed.size < 2:
        return Evidence()
    program = CutProgram(relaxed, hub=hub)
    try:
        program.optimize(clock)
    except OutOfTime:
        if len(program.values):
            program.price()
        return Evidence(
            program.bound or None,
            notes=["The plan may be nearer to the best than stated. A longer time limit tells."],
        )
    if hub is not None or relaxed.weights is not instance.weights:
        # Branch and cut, and the hints, take a site to have two neighbours.
        return Evidence(program.bound)
    return Evidence(
        program.bound, program, clusterings=[_clustering(program, least) for least in (0.0, 0.51)]
    )


def _relaxed(instance: Instance) -> tuple[Instance, int | None]:
    """The paper's model at the cheapest truck's prices, and the hub that stands for all bases and stores."""
    size, fleet = instance.size, instance.fleet
    prices = {(truck.matrix, truck.weight_cost) for truck in fleet}
    weights = instance.weights
    if prices != {(0, 1.0)} or weights.ndim > 2:
        weights = np.minimum.reduce([price * instance.matrices[matrix] for matrix, price in prices])
    if instance.rows == size and all(truck.loops for truck in fleet) and min(map(len, instance.groups)) > 1:
        return Instance(weights, instance.groups), None
    merged = np.zeros((size + 1, size + 1))
    merged[:size, :size] = weights[:size, :size]
    if all(truck.start is not None for truck in fleet):
        merged[size, :size] = weights[size:, :size].min(axis=0)
    if all(truck.finish is not None for truck in fleet):
        merged[:size, size] = weights[:size, size:].min(axis=1)
    return Instance(merged, [list(range(size + 1))]), size


def gather_evidence(instance: Instance, clock: Clock) -> Evidence:
    """The bound comes first, as it also tells whether Jain's LP, which is like it, can finish."""
    began = Clock.now()
    evidence = find_bound(instance, clock.part(0.85))
    if instance.ruled:
        # The approximations know no rules, and trucks shared out as if there were none are no good start.
        return replace(evidence, clusterings=[])
    needed = {"matching": 1.5 * (Clock.now() - began) if evidence.program else float("inf")}
    if not instance.symmetric or not evidence.program:
        needed["asymmetric"] = 3e-7 * instance.size**2
    skipped = []
    for name, seconds in needed.items():
        try:
            if seconds > clock.remaining:
                raise OutOfTime
            evidence.approximations[name] = run_approximation(name, instance, clock)[0]
        except OutOfTime:
            skipped.append(name)
    if "matching" in evidence.approximations:
        evidence.clusterings.append(evidence.approximations["matching"])
    if skipped:
        evidence.notes.append(
            f"Skipped, as too slow for the time limit: a first draft by the method {' and '.join(skipped)}."
        )
    return evidence


def _clustering(program: CutProgram, least: float) -> Cycles:
    """The sites that are tied together by their groups and by edges that the LP uses more than `least`."""
    ends, values = program.support()
    graph = nx.Graph(ends[values > least].tolist())
    for group in program.instance.groups:
        nx.add_path(graph, group)
    return [sorted(part) for part in nx.connected_components(graph)]
