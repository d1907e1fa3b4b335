"""Runs an approximation by name, as published, on any weights."""

import importlib

from carpool.solver.algorithms import APPROXIMATIONS
from carpool.solver.clock import Clock
from carpool.solver.instance import Cycles, Instance
from carpool.solver.ordering import in_cheaper_direction, pickups_first


def run_approximation(name: str, instance: Instance, clock: Clock) -> tuple[Cycles, float | None]:
    """The cycles, and the factor that holds for them if the weights obey the triangle inequality."""
    method = APPROXIMATIONS[name]
    module = importlib.import_module(f"carpool.solver.approximation.{method.module}")
    if method.directed or instance.symmetric:
        cycles, factor = module.approximate(instance.unordered(), clock)
    else:
        # The factor does not carry over: on a one-way ring, all tours tie on the mean.
        cycles, factor = (
            in_cheaper_direction(instance, module.approximate(instance.undirected(), clock).cycles),
            None,
        )
    return pickups_first(instance, cycles), None if instance.ordered else factor
