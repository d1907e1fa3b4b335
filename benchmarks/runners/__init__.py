"""The solvers compared. Each has a module here with `run(instance, limits) -> list[Answer]`."""

import importlib
import multiprocessing
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from benchmarks.answer import Answer
from benchmarks.instance import Instance


@dataclass(frozen=True)
class Solver:
    label: str
    package: str
    module: str
    rules: frozenset[str] = frozenset()
    several_groups: bool = True

    def takes(self, instance: Instance) -> bool:
        return instance.rules.keys() <= self.rules and (self.several_groups or len(instance.groups) == 1)

    def run(self, instance: Instance, limits: Sequence[float]) -> list[Answer]:
        """An answer per limit, from a fresh process: OR-Tools and highspy each bring their own HiGHS."""
        with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as child:
            return child.submit(_run, self.module, instance, limits).result()


SOLVERS = {
    "carpool": Solver("Carpool", "carpool", "with_carpool", frozenset({"shipments"})),
    "ortools": Solver("OR-Tools", "ortools", "with_ortools", frozenset({"shipments"})),
    "vroom": Solver("VROOM", "pyvroom", "with_vroom", several_groups=False),
}


def _run(module: str, instance: Instance, limits: Sequence[float]) -> list[Answer]:
    return importlib.import_module(f"{__name__}.{module}").run(instance, limits)
