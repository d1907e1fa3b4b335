"""PyVRP with its defaults, afresh for each limit. It uses one core, so each core runs a seed of its own."""

import multiprocessing
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from threading import Barrier
from typing import Any

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.answer import Answer, Stopwatch
from benchmarks.deliveries import Deliveries, deliveries_of
from benchmarks.instance import Instance
from benchmarks.verification import cost_of

# So that a seed that fails does not leave the others waiting for good.
START_TIMEOUT_S = 120


def run(instance: Instance, limits: Sequence[float]) -> list[Answer]:
    seeds, context = os.cpu_count() or 1, multiprocessing.get_context("spawn")
    deliveries, answers = deliveries_of(instance), []
    with context.Manager() as manager, ProcessPoolExecutor(seeds, mp_context=context) as pool:
        start = manager.Barrier(seeds)
        for limit in limits:
            runs = [pool.submit(_solve, deliveries, limit, seed, start) for seed in range(seeds)]
            answers.append(_best(instance, [run.result() for run in runs]))
    return answers


def _best(instance: Instance, answers: list[Answer]) -> Answer:
    found = (answer.cycles for answer in answers if answer.cycles is not None)
    cycles = min(found, key=lambda cycles: cost_of(instance, cycles), default=None)
    wall_s = max(answer.wall_s for answer in answers)
    cpu_s = sum(answer.cores * answer.wall_s for answer in answers)
    return replace(answers[0], cycles=cycles, wall_s=wall_s, cores=cpu_s / wall_s)


def _solve(deliveries: Deliveries, limit: float, seed: int, start: Barrier) -> Answer:
    data = _model(deliveries)
    start.wait(START_TIMEOUT_S)
    watch = Stopwatch()
    best = pyvrp.solve(data, MaxRuntime(limit), seed, collect_stats=False).best
    wall_s, cores = watch.wall_s(), watch.cores()
    if not best.is_feasible():
        return Answer(limit, None, wall_s, cores)
    cycles = []
    for route in best.routes():
        stops = (stop for stop in route if stop.is_shipment())
        sites = (deliveries.shipments[stop.idx][0 if stop.is_pickup() else 1] for stop in stops)
        cycles.append([deliveries.depot, *sites])
    return Answer(limit, cycles, wall_s, cores)


def _model(deliveries: Deliveries) -> pyvrp.ProblemData:
    windows, service, (leaves, returns) = deliveries.windows, deliveries.service, deliveries.shift
    shipments = [
        pyvrp.Shipment(
            pickup, delivery, *windows[pickup], service[pickup], *windows[delivery], service[delivery], [load]
        )
        for pickup, delivery, load in deliveries.shipments
    ]
    trucks = pyvrp.VehicleType(len(shipments), [deliveries.capacity], tw_early=leaves, tw_late=returns)
    # PyVRP's stubs misstate the type of a matrix.
    matrices: list[Any] = [deliveries.travel]
    return pyvrp.ProblemData(
        # Only the matrices count; positions are for plots.
        locations=[pyvrp.Location(0, 0) for _ in windows],
        clients=[],
        depots=[pyvrp.Depot(deliveries.depot, leaves, returns)],
        vehicle_types=[trucks],
        distance_matrices=matrices,
        duration_matrices=matrices,
        shipments=shipments,
    )
