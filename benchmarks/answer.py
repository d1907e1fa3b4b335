"""What a solver hands back, and how it is timed."""

import time
from dataclasses import dataclass

Cycles = list[list[int]]


@dataclass(frozen=True)
class Answer:
    limit_s: float
    # None if the solver had found nothing by the limit.
    cycles: Cycles | None
    wall_s: float
    cores: float
    claimed_cost: float | None = None
    lower_bound: float | None = None
    proven: bool = False


class Stopwatch:
    def __init__(self) -> None:
        self._wall = time.perf_counter()
        self._cpu = time.process_time()

    def wall_s(self) -> float:
        return time.perf_counter() - self._wall

    def cores(self) -> float:
        """How many cores the process has kept busy, on average."""
        return (time.process_time() - self._cpu) / self.wall_s()
