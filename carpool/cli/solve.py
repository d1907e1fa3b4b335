"""carpool solve."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from carpool import solver
from carpool.cli import flags
from carpool.cli.console import progress_display, show, warn
from carpool.cli.instance_file import read_instance
from carpool.errors import InputError
from carpool.formatting import counted


def solve(
    instance: Annotated[Path, Argument(metavar="INSTANCE.json", help="Groups, and weights or points.")],
    as_json: flags.Json = False,
    **given: Any,
) -> None:
    """Solve a bare Steiner multicycle instance."""
    algorithm = given["algorithm"]
    if problems := solver.option_problems(algorithm, given["time_limit"], given["seed"]):
        raise InputError(problems)
    try:
        with progress_display() as progress:
            solution = solver.solve(**read_instance(instance), **given, progress=progress)
    except InputError as error:
        raise InputError(replace(problem, file=str(instance)) for problem in error.problems) from None
    warn(solution.notes)
    if as_json:
        print(json.dumps(asdict(solution)))
        return
    show(f"{counted(len(solution.cycles), 'cycle')} of total cost {solution.cost:.10g}.")
    if quality := solver.nearness(solution.cost, solution.lower_bound, solution.optimal):
        show(f"That is {quality}.")
    elif solution.lower_bound:
        show("No useful bound is known on how near that is to the best possible.")
    if solution.approximation not in (None, algorithm):
        show(f"The approximation alone ({solution.approximation}) gave {solution.approximation_cost:.10g}.")
    if solution.guarantee:
        show(f"{algorithm} guarantees at most {solution.guarantee:.3g} times the best possible.")
    for cycle in solution.cycles:
        show(" ".join(map(str, cycle)))
