"""What a path holds, and the solvers that can be tried on it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import islice
from pathlib import Path

from benchmarks.answer import WARM_UP_S, Priced
from benchmarks.instance import Instance, Reference, read_instance, read_reference
from benchmarks.runners import SOLVERS, Solver
from benchmarks.verification import WrongAnswerError, verified_cost

# From time limits to a verified cost for each.
Entrant = Callable[[Sequence[float]], Iterator[Priced]]


@dataclass(frozen=True)
class Contest:
    sites: int
    reference: Reference
    entrants: Mapping[str, Entrant]


def read_contest(path: Path) -> Contest:
    """Modules that need a peer are imported late, so that the rest works without it."""
    reference = read_reference(path)
    if path.is_dir():
        from benchmarks.days import WorkingDay

        day = WorkingDay(path)
        with_vroom = partial(_afresh, lambda limit: import_module("benchmarks.vroom_day").run(day, limit))
        return Contest(len(day.sites), reference, {"carpool": _warmed(day.by_carpool), "vroom": with_vroom})
    if path.suffix == ".vrp":
        from benchmarks.vrplib_file import VrplibFile

        file = VrplibFile(path)
        entrants = {"carpool": _warmed(file.by_carpool), "pyvrp": partial(_afresh, file.by_pyvrp)}
        return Contest(file.data.num_locations, reference, entrants)
    instance = read_instance(path)
    able = {name: solver for name, solver in SOLVERS.items() if solver.takes(instance)}
    entrants = {name: partial(_verified, solver, instance, reference) for name, solver in able.items()}
    return Contest(len(instance.weights), reference, entrants)


def _afresh(run: Callable[[float], Priced], limits: Sequence[float]) -> Iterator[Priced]:
    for limit in limits:
        try:
            yield run(limit)
        except (WrongAnswerError, ChildProcessError) as error:
            yield Priced(limit, error=" ".join(str(error).split()))


def _warmed(run: Callable[[float], Priced]) -> Entrant:
    """A first run, which is not counted, fills Carpool's caches."""
    return lambda limits: islice(_afresh(run, [WARM_UP_S, *limits]), 1, None)


def _verified(
    solver: Solver, instance: Instance, reference: Reference, limits: Sequence[float]
) -> Iterator[Priced]:
    for answer in solver.run(instance, limits):
        timed = partial(Priced, answer.limit_s, wall_s=answer.wall_s, cores=answer.cores)
        try:
            cost = verified_cost(instance, answer, reference)
        except WrongAnswerError as error:
            yield timed(error=str(error))
        else:
            yield timed(cost, lower_bound=answer.lower_bound, proven=answer.proven)
