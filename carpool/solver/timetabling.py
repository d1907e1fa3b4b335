"""When a trip sets out, reaches each stop and takes its break."""

import math
from itertools import pairwise
from typing import NamedTuple

from carpool.solver.fleet import Trip
from carpool.solver.instance import Instance


class Stay(NamedTuple):
    # After any break that is taken on the way or on arriving.
    arrival: float
    setup: float
    wait: float
    service: float

    @property
    def departure(self) -> float:
        return sum(self)


class Rest(NamedTuple):
    start: float
    # The stop whose service comes next; one past the last for the way home.
    before: int


class Timetable(NamedTuple):
    start: float
    end: float
    stays: list[Stay]
    rest: Rest | None


def timetable(instance: Instance, trip: Trip, preferred_start: float) -> Timetable:
    """For a trip that keeps the rules: of the starts that make it shortest, the nearest to the preferred."""
    truck = instance.fleet[trip.truck]
    starts = (
        min(max(preferred_start, earliest), latest) for earliest, latest in _best_starts(instance, trip)
    )
    start = min(starts, key=lambda start: abs(start - preferred_start))
    legs = [None, *(range(len(trip.stops) + 1) if truck.rest else ())]
    ways = [way for leg in legs if (way := _driven(instance, trip, start, leg))]
    middle = truck.rest and (truck.rest.earliest + truck.rest.latest) / 2
    return min(
        ways, key=lambda way: (round(way.end, 6), abs(way.rest.start - middle) if way.rest and middle else -1)
    )


def _best_starts(instance: Instance, trip: Trip) -> list[tuple[float, float]]:
    """The spans of time in which to set out for the shortest trip."""
    from carpool.solver.search.workbench import loaded

    if not instance.timed:
        return [(instance.fleet[trip.truck].shift[0], math.inf)]
    part = instance.part(stop for stop in trip.stops if stop < instance.size)
    bench = loaded(part.instance, part.inward([trip]))
    labels = bench.ways_to_end()
    least = min(duration for _, duration, _ in labels)
    return [(finish - duration, latest) for finish, duration, latest in labels if duration <= least + 1e-6]


def _driven(instance: Instance, trip: Trip, start: float, resting: int | None) -> Timetable | None:
    """With the break before one stop, or with none. None if that is against the rules."""
    truck, timing = instance.fleet[trip.truck], instance.timing
    assert timing
    times = timing.times.reshape(instance.matrices.shape)[truck.matrix]
    drives = (
        [0.0] * (truck.start is None)
        + [float(times[pair]) for pair in pairwise(truck.path(trip.stops))]
        + [0.0]
    )
    released = _releases(instance, trip)
    now, door, stays, rest = start, None, [], None
    for index, stop in enumerate([*trip.stops, None]):
        setup = 0.0 if stop is None or timing.doors[stop] == door else float(timing.setup[stop])
        arrival = now + drives[index]
        if truck.rest and index == resting:
            length, earliest, latest = truck.rest
            if now > latest:
                return None
            # At a kerb for choice: before leaving, or else on arriving.
            rest = Rest(
                now if now >= earliest else max(earliest, arrival if arrival <= latest else 0.0), index
            )
            arrival = max(arrival + setup, earliest) + length - setup
        if stop is None:
            break
        ready = max(arrival + setup, released[index])
        begins = next(
            (max(ready, opens) for opens, closes in timing.windows[stop].tolist() if ready <= closes + 1e-9),
            None,
        )
        if begins is None:
            return None
        stays.append(Stay(arrival, setup, begins - arrival - setup, float(timing.service[stop])))
        now, door = stays[-1].departure, timing.doors[stop]
    if truck.rest and not rest and start < truck.rest.earliest and arrival > truck.rest.latest:
        return None
    return Timetable(start, arrival, stays, rest)


def _releases(instance: Instance, trip: Trip) -> list[float]:
    """For each stop that is a call: when the goods that it loads are there."""
    assert instance.timing
    released, pending = [], dict[int, float]()
    for stop in reversed(trip.stops):
        goods = int(instance.goods[stop])
        released.append(pending.pop(goods, 0.0) if stop >= instance.size else 0.0)
        if stop < instance.size:
            pending[goods] = max(pending.get(goods, 0.0), float(instance.timing.release[stop]))
    return released[::-1]
