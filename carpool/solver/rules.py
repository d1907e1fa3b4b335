"""Operating rules, and what stands in their way when no plan meets them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
RuleName = Literal["capacity", "windows", "duration", "routes"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Rules:
    """Arrays by site have an entry per row of the weights.

    A truck sets out empty, whenever makes its trip shortest. The trip lasts from leaving the depot, or
    from the start of service at its first stop, until it is back there.
    """

    # Row = from.
    times: Floats
    service: Floats
    # Rows (earliest, latest) start of service; finite and infinite. The depot's bound leaving and returning.
    windows: Floats
    # The weights' last row is a depot, in no group, that begins and ends every cycle without being listed.
    depot: bool = False
    # Rows (pickup, delivery), each among the precedences, and the load that rides between the two.
    flows: NDArray[np.int32] = field(default_factory=lambda: np.empty((0, 2), np.int32))
    loads: Floats = field(default_factory=lambda: np.empty(0))
    capacity: float = math.inf
    max_duration: float = math.inf
    max_routes: int | None = None


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """Some sites need more than a rule allows.

    `needed` and `allowed` are a load for "capacity", a trip's duration for "duration", a number of trucks for
    "routes", and for "windows" the arrival at `sites[-1]` (the depot, maybe) and its latest start.
    """

    rule: RuleName
    # The group that cannot fit even alone; None if the trouble is with all together.
    group: int | None
    sites: tuple[int, ...]
    needed: float
    allowed: float
    # If so, no plan exists. If not, none was found in time.
    proven: bool
    # Whether every plan needs at least `needed`; otherwise it is what the nearest plan found needs.
    at_least: bool


class Infeasible(Exception):
    def __init__(self, obstacles: Sequence[Obstacle]) -> None:
        super().__init__(obstacles)
        self.obstacles = tuple(obstacles)
