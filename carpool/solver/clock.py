"""The time limit, and the ways to end it early."""

import math
import time


class OutOfTime(Exception):
    """Raised by a step that has no partial result to give."""


class Clock:
    """Shared between threads. A part of a clock runs out no later than the whole."""

    # All clocks stand still together, as compiling holds up the whole process.
    _pauses = 0
    # Seconds spent in earlier pauses, and when the present one began.
    _paused: tuple[float, float] = (0.0, math.inf)

    @classmethod
    def now(cls) -> float:
        earlier, since = cls._paused
        return min(time.monotonic(), since) - earlier

    @classmethod
    def pause(cls) -> None:
        cls._pauses += 1
        if cls._pauses == 1:
            cls._paused = cls._paused[0], time.monotonic()

    @classmethod
    def resume(cls) -> None:
        cls._pauses -= 1
        if cls._pauses == 0:
            cls._paused = time.monotonic() - cls.now(), math.inf

    def __init__(self, seconds: float = math.inf, within: "Clock | None" = None) -> None:
        self.seconds = seconds
        self._end = self.now() + seconds
        self._within = within
        self.stopped = False

    @property
    def remaining(self) -> float:
        own = 0.0 if self.stopped else max(0.0, self._end - self.now())
        return min(own, self._within.remaining) if self._within else own

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    @property
    def interrupted(self) -> bool:
        """This clock was stopped, or one that it is part of."""
        return self.stopped or (self._within is not None and self._within.interrupted)

    @property
    def fraction_used(self) -> float:
        return 1 - self.remaining / self.seconds if 0 < self.seconds < math.inf else 0.0

    def part(self, fraction: float = 1.0) -> "Clock":
        """A share of the time that is left."""
        return Clock(self.remaining * fraction, self)

    def unlimited(self) -> "Clock":
        """A clock that only stopping this one runs out."""
        return _Unlimited(within=self)

    def stop(self) -> None:
        self.stopped = True

    def check(self) -> None:
        if self.expired:
            raise OutOfTime


class _Unlimited(Clock):
    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else math.inf
