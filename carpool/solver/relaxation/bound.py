"""The lower bound: the cut LP, tightened with blossoms."""

import contextlib

from carpool.solver.clock import Clock, OutOfTime
from carpool.solver.relaxation.blossoms import blossom_cuts
from carpool.solver.relaxation.cuts import Cut, group_cuts
from carpool.solver.relaxation.program import CutProgram

MOST_ROUNDS = 40
# Blossom rounds end when three of them gain less than this fraction of the bound.
TAILING_OFF = 1e-4


def raise_bound(program: CutProgram, clock: Clock) -> bool:
    """Tightens an optimal program. False if time ran out first; `program.bound` is valid either way."""
    with contextlib.suppress(OutOfTime):
        objectives = [program.objective]
        while len(objectives) <= MOST_ROUNDS and (blossoms := violated_blossoms(program)):
            program.add_cuts(blossoms + group_cuts(program.instance, *program.support(), exact=False))
            program.resolve(clock)
            program.read_solution()
            if len(objectives) % 4 == 0 and program.price():
                program.resolve(clock)
                program.read_solution()
            objectives.append(program.objective)
            if len(objectives) > 3 and objectives[-1] <= objectives[-4] * (1 + TAILING_OFF):
                break
        program.optimize(clock)
        return True
    return False


def violated_blossoms(program: CutProgram) -> list[Cut]:
    ends, values = program.support()
    return blossom_cuts(program.instance.size, ends, values, program.pair_limit(ends))
