"""The solvers compared. Each has a module here with `run(instance, limits) -> list[Answer]`."""

import importlib
import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from benchmarks.answer import Answer
from benchmarks.deliveries import is_deliveries
from benchmarks.instance import Instance


@dataclass(frozen=True)
class Solver:
    label: str
    package: str
    module: str
    takes: Callable[[Instance], bool]

    def run(self, instance: Instance, limits: Sequence[float]) -> list[Answer]:
        """An answer per limit, from a fresh process: OR-Tools and highspy each bring their own HiGHS."""
        with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as child:
            return child.submit(_run, self.module, instance, limits).result()


def _is_tour(instance: Instance) -> bool:
    return not instance.rules and len(instance.groups) == 1


SOLVERS = {
    "carpool": Solver("Carpool", "carpool", "with_carpool", lambda _: True),
    "ortools": Solver("OR-Tools", "ortools", "with_ortools", lambda it: it.rules.keys() <= {"shipments"}),
    "vroom": Solver("VROOM", "pyvroom", "with_vroom", lambda it: _is_tour(it) or is_deliveries(it)),
    "pyvrp": Solver("PyVRP", "pyvrp", "with_pyvrp", is_deliveries),
}


def _run(module: str, instance: Instance, limits: Sequence[float]) -> list[Answer]:
    return importlib.import_module(f"{__name__}.{module}").run(instance, limits)
