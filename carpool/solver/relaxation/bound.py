"""The lower bound: the cut LP, tightened with blossoms."""

import contextlib

from carpool.solver.clock import Clock, OutOfTime
from carpool.solver.relaxation.blossoms import blossom_cuts
from carpool.solver.relaxation.cuts import Cut
from carpool.solver.relaxation.program import CutProgram

MOST_ROUNDS = 30
# Blossom rounds end when three of them gain less than this fraction of the bound.
TAILING_OFF = 5e-5


def raise_bound(program: CutProgram, clock: Clock) -> bool:
    """False if time ran out first; `program.bound` is valid either way."""
    with contextlib.suppress(OutOfTime):
        bounds: list[float] = []
        while True:
            program.optimize(clock)
            bounds.append(program.bound)
            tailing_off = len(bounds) > 3 and bounds[-1] <= bounds[-4] * (1 + TAILING_OFF)
            if tailing_off or len(bounds) > MOST_ROUNDS or not (cuts := violated_blossoms(program)):
                return True
            program.add_cuts(cuts)
    return False


def violated_blossoms(program: CutProgram) -> list[Cut]:
    ends, values = program.support()
    return blossom_cuts(program.instance.size, ends, values, program.pair_limit(ends))
