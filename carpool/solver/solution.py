"""The solver's answer."""

from dataclasses import dataclass

from carpool.solver.instance import Cycles


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Costs are in the instance's own units. Each cycle is listed from where its truck starts."""

    cycles: Cycles
    cost: float
    lower_bound: float | None = None
    optimal: bool = False
    # The cost is at most this many times the optimum; None where the proof's premises do not hold.
    guarantee: float | None = None
    # What was skipped or cut short.
    notes: tuple[str, ...] = ()
