"""When a trip sets out, reaches each stop and takes its break."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from carpool.solver.fleet import Break, Trip, Truck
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
    """Of the starts that make the trip shortest, the nearest to the preferred.

    A trip that cannot keep its windows or its shift is as little late as it can be.
    """
    day = _by_itself(instance, trip)
    spans = _best_starts(day) if instance.timed else [(day.fleet[0].shift[0], math.inf)]
    if not spans:
        day = _with_time_enough(day)
        spans = _best_starts(day) or [(day.fleet[0].shift[0],) * 2]
    starts = (min(max(preferred_start, earliest), latest) for earliest, latest in spans)
    return _best_way(day, min(starts, key=lambda start: abs(start - preferred_start)))


def _by_itself(instance: Instance, trip: Trip) -> Instance:
    """The trip's stops as the sites, in its order, with no rules but those of time."""
    truck, size = instance.fleet[trip.truck], len(trip.stops)
    assert instance.timing
    bases = [base for base in (truck.start, truck.end) if base is not None]
    rows = np.array([*trip.stops, *bases])
    times = instance.timing.times.reshape(instance.matrices.shape)[truck.matrix][np.ix_(rows, rows)]
    timing = instance.timing.of_rows(rows, times)
    sets_out, *released = _releases(instance, trip)
    for windows, release in zip(timing.windows, released, strict=False):
        if release:
            windows[windows[:, 1] < release] = windows[min(len(windows) - 1, (windows[:, 1] < release).sum())]
            windows[:, 0] = windows[:, 0].clip(min=release)
    alone = Truck(
        start=None if truck.start is None else size,
        end=None if truck.end is None else len(rows) - 1,
        returns=truck.returns,
        shift=(max(truck.shift[0], sets_out), truck.shift[1]),
        rest=truck.rest,
    )
    timing = replace(timing, release=np.zeros(len(rows)))
    return Instance(times, [[stop] for stop in range(size)], fleet=(alone,), timing=timing)


def _best_starts(day: Instance) -> list[tuple[float, float]]:
    """The spans of time in which to set out for the shortest trip; none if it is late from any."""
    from carpool.solver.search.workbench import loaded

    if not day.timed:
        return [(day.fleet[0].shift[0], math.inf)]
    bench = loaded(day, [Trip(0, tuple(range(day.size)))])
    labels = [] if bench.state.absent_count else bench.ways_to_end()
    least = min((duration for _, duration, _ in labels), default=0.0)
    return [(finish - duration, latest) for finish, duration, latest in labels if duration <= least + 1e-6]


def _with_time_enough(day: Instance) -> Instance:
    """Each window that is missed even from the earliest start closes when the truck gets there."""
    (truck,), timing = day.fleet, day.timing
    assert timing
    way, windows = _best_way(day, truck.shift[0]), timing.windows.copy()
    for own, stay in zip(windows, way.stays, strict=False):
        own[own[:, 1] == own[-1, 1], 1] = max(own[-1, 1], stay.departure - stay.service)
    shift = truck.shift[0], max(truck.shift[1], way.end)
    return replace(day, fleet=(replace(truck, shift=shift),), timing=replace(timing, windows=windows))


def _best_way(day: Instance, start: float) -> Timetable:
    """The break goes where it makes the trip least late, then shortest, then nearest to its own middle."""
    (truck,), timing = day.fleet, day.timing
    assert timing
    path = np.array(truck.path(range(day.size)))
    drives = [0.0] * (truck.start is None) + timing.times[path[:-1], path[1:]].tolist() + [0.0]
    setups = timing.setup[: day.size] * (np.diff(timing.doors[: day.size], prepend=-1) != 0)
    stops = list(zip(setups.tolist(), timing.windows.tolist(), timing.service.tolist(), strict=False))
    ways = [unrested := _driven(stops, drives, start, None, 0)]
    if rest := truck.rest:
        _, plain = unrested
        owed = start < rest.earliest and plain.end > rest.latest
        leaves = [start, *(stay.departure for stay in plain.stays)]
        ways = ways[owed:] + [
            _driven(stops, drives, start, rest, leg) for leg, now in enumerate(leaves) if now <= rest.latest
        ]
    middle = (rest.earliest + rest.latest) / 2 if rest else 0
    return min(
        ways,
        key=lambda way: (
            way[0],
            round(way[1].end, 6),
            abs(way[1].rest.start - middle) if way[1].rest else -1,
        ),
    )[1]


def _driven(
    stops: list[tuple[float, list[list[float]], float]],
    drives: list[float],
    start: float,
    rest: Break | None,
    resting: int,
) -> tuple[float, Timetable]:
    """How late it is in all, and its times, with any break before the stop `resting`."""
    now, late, stays, taken = start, 0.0, [], None
    for index, (setup, windows, service) in enumerate([*stops, (0.0, [], 0.0)]):
        arrival = now + drives[index]
        if rest and index == resting:
            length, earliest, latest = rest
            # At a kerb for choice: before leaving, or else on arriving.
            taken = Rest(
                now if now >= earliest else max(earliest, arrival if arrival <= latest else 0.0), index
            )
            arrival = max(arrival + setup, earliest) + length - setup
        if not windows:
            break
        begins = arrival + setup
        for opens, closes in windows:
            if begins <= closes + 1e-9:
                begins = max(begins, opens)
                break
        else:
            late += begins - closes
        stays.append(Stay(arrival, setup, begins - arrival - setup, service))
        now = begins + service
    return late, Timetable(start, arrival, stays, taken)


def _releases(instance: Instance, trip: Trip) -> list[float]:
    """For the start, and each stop that is a call: when the goods that it loads are there."""
    assert instance.timing
    released, pending, start = [], dict[int, float](), instance.fleet[trip.truck].start
    for stop in reversed(trip.stops):
        goods = int(instance.goods[stop])
        released.append(pending.pop(goods, 0.0) if stop >= instance.size else 0.0)
        if stop < instance.size:
            pending[goods] = max(pending.get(goods, 0.0), float(instance.timing.release[stop]))
    return [0.0 if start is None else pending.get(int(instance.goods[start]), 0.0), *released[::-1]]
