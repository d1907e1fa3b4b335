"""VROOM on one group: a single vehicle, the deepest exploration, every core, afresh for each limit."""

import os
from collections.abc import Sequence
from datetime import timedelta

import vroom

from benchmarks.answer import Answer, Stopwatch
from benchmarks.instance import Instance

DEEPEST_EXPLORATION = 5


def run(instance: Instance, limits: Sequence[float]) -> list[Answer]:
    return [_solve(instance, limit) for limit in limits]


def _solve(instance: Instance, limit: float) -> Answer:
    base, *others = instance.groups[0]
    problem = vroom.Input()
    problem.set_durations_matrix("car", instance.whole_weights())
    # With pyvroom's default limits, VROOM misses that this is a plain tour and does several times worse.
    problem.add_vehicle(vroom.Vehicle(0, start=base, end=base, max_tasks=None, max_distance=None))
    problem.add_job([vroom.Job(site, location=site) for site in others])
    watch = Stopwatch()
    solution = problem.solve(DEEPEST_EXPLORATION, os.cpu_count() or 1, timedelta(seconds=limit))
    wall_s, cores = watch.wall_s(), watch.cores()
    steps = solution.routes
    tour = [base, *map(int, steps.loc[steps["type"] == "job", "location_index"])]
    return Answer(limit, [tour], wall_s, cores)
