"""What an approximation returns."""

from typing import NamedTuple

from carpool.solver.instance import Cycles


class Approximation(NamedTuple):
    cycles: Cycles
    # The cycles cost at most this many times the optimum, if the algorithm's premises hold.
    factor: float
