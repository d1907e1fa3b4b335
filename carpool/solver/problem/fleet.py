"""Vehicle types, and the trips that their trucks drive."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple


class BreakRule(NamedTuple):
    """A driver's break: it starts between `earliest` and `latest`, on any trip that spans both.

    Any other trip that would take longer than `longest_without` has it too, in the middle third of its work.
    """

    length: float
    earliest: float
    latest: float
    longest_without: float = math.inf


class DrivingLaw(NamedTuple):
    """A law on a driver's hours in one day. Driving, setup and service are work.

    The search adds the breaks that it asks for. A break is never taken during a service.
    """

    # After so much driving comes a full break. It may be taken as a short one, and later the rest.
    longest_drive: float
    full_break: float
    daily_driving: float
    short_break: float = math.inf
    # After so much work comes at least a short break. A day with more work needs breaks that add up to a
    # full one less a short one, and a day with more than `long_day` to a full one.
    longest_work: float = math.inf
    long_day: float = math.inf
    # Whether setup and service interrupt the driving just as a break does.
    work_interrupts: bool = False
    # For a driver who has set out already: the driving and the work since a break, the day's work and
    # breaks, and whether the last break was the short part of a full one.
    driven_before: float = 0.0
    worked_before: float = 0.0
    all_work_before: float = 0.0
    all_breaks_before: float = 0.0
    had_short_break: bool = False


@dataclass(frozen=True, kw_only=True)
class Truck:
    """A vehicle type. The default is the paper's: any number of trucks, with no base and no limits.

    Places are rows of the instance's matrices.
    """

    # None for as many as are wanted.
    count: int | None = None
    # Without a start, a trip begins at its first stop.
    start: int | None = None
    # Without an end, a trip ends where it began if the truck `returns`, and else at its last stop.
    end: int | None = None
    returns: bool = True
    # Which of the instance's matrices describes its roads.
    matrix: int = 0
    # By unit of load; empty for no limits.
    capacity: tuple[float, ...] = ()
    # The sites and stores at which it cannot stop.
    barred: frozenset[int] = field(default_factory=frozenset)
    # It sets out no earlier, and is back no later. Within that, it leaves when its trip is shortest.
    shift: tuple[float, float] = (0.0, math.inf)
    max_duration: float = math.inf
    # Of the starts that make its trip shortest, it takes the nearest to this.
    preferred_start: float = 0.0
    # Whether it may leave at another time only because the roads are quicker then.
    avoids_traffic: bool = True
    # Spent at its start, before it drives off.
    loading: float = 0.0
    driver_break: BreakRule | None = None
    law: DrivingLaw | None = None
    # A trip costs the first, the second for each unit of weight, and the third for each unit of its duration.
    fixed_cost: float = 0.0
    weight_cost: float = 1.0
    time_cost: float = 0.0
    # A trip is paid for at least so long. Beyond `overtime_from`, each unit costs `overtime_cost` more.
    least_paid: float = 0.0
    overtime_from: float = 0.0
    overtime_cost: float = 0.0
    # To even out the trips, the square of a duration beyond `even_from` costs this.
    even_from: float = 0.0
    even_cost: float = 0.0

    @property
    def is_paid_by_time(self) -> bool:
        """Whether a trip's cost depends on its duration."""
        return bool(self.time_cost or self.overtime_cost or self.even_cost)

    @property
    def finish(self) -> int | None:
        """The place at which every trip ends, if there is one."""
        return self.start if self.end is None and self.returns else self.end

    @property
    def loops(self) -> bool:
        """Whether a trip ends at its own first stop."""
        return self.returns and self.start is None and self.end is None

    @property
    def timed(self) -> bool:
        """Whether time matters to it: it is paid by time, or has a break, a shift end or a longest trip."""
        limited = min(self.shift[1], self.max_duration) < math.inf
        return limited or bool(self.is_paid_by_time or self.driver_break or self.law)

    @property
    def working_time(self) -> float:
        """The most time that one trip can spend on driving and service."""
        (begins, ends), driver_break = self.shift, self.driver_break
        day = min(self.max_duration, ends - begins)
        return (
            min(
                day,
                max(day - driver_break.length, ends - driver_break.earliest, driver_break.latest - begins),
            )
            if driver_break
            else day
        )

    def path(self, stops: Iterable[int]) -> list[int]:
        """Every place of a trip, from its start to its end."""
        places = [place for place in (self.start, *stops, self.finish) if place is not None]
        return places + places[:1] if self.loops else places


def with_count(truck: Truck, count: int) -> Truck:
    """The vehicle type with so many trucks. With none, it has no other feature, which is quicker."""
    return replace(truck, count=count) if count else _NO_TRUCK


_NO_TRUCK = Truck(count=0)


class Trip(NamedTuple):
    """One truck's route: the index of its vehicle type, and the sites and stores at which it stops."""

    truck: int
    stops: tuple[int, ...]


Trips = list[Trip]


def as_trips(cycles: Iterable[Iterable[int]]) -> Trips:
    """Cycles as trips of the first vehicle type, which is the only one in the paper's model."""
    return [Trip(0, tuple(cycle)) for cycle in cycles]
