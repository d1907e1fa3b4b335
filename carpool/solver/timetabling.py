"""When a trip sets out, reaches each stop and takes its break."""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from carpool.solver.fleet import Break, Trip
from carpool.solver.instance import Instance


class Stay(NamedTuple):
    # After any break that is taken on the way or on arriving.
    arrival: float
    setup: float
    wait: float
    service: float

    @property
    def departure(self) -> float:
        return self.arrival + self.setup + self.wait + self.service


class Rest(NamedTuple):
    start: float
    # The stop whose service comes next; one past the last for the way home.
    before: int


class Timetable(NamedTuple):
    start: float
    end: float
    stays: list[Stay]
    rest: Rest | None


class _Stop(NamedTuple):
    # The way there.
    drive: float
    setup: float
    # The earliest and latest start of service, in order.
    windows: list[tuple[float, float]]
    service: float


class _Day(NamedTuple):
    """One trip with no rules but those of time, in plain numbers, which are quickest for so few."""

    stops: list[_Stop]
    drive_home: float
    shift: tuple[float, float]
    rest: Break | None


# For one choice of windows and break so far: the earliest finish, the least duration and the latest start.
_Label = tuple[float, float, float]
# At a stop: the arrival, the wait, how late the service begins, and the departure.
_Passage = tuple[float, float, float, float]


def timetable(instance: Instance, trip: Trip, preferred_start: float) -> Timetable:
    """Of the starts that make the trip shortest, the nearest to the preferred.

    A trip that cannot keep its windows or its shift is as little late as it can be.
    """
    day = _by_itself(instance, trip)
    if not (spans := _best_starts(day)):
        day = _with_time_enough(day)
        spans = _best_starts(day) or [(day.shift[0],) * 2]
    starts = (min(max(preferred_start, earliest), latest) for earliest, latest in spans)
    return _best_way(day, min(starts, key=lambda start: (abs(start - preferred_start), start)))


def _by_itself(instance: Instance, trip: Trip) -> _Day:
    truck, timing, rows = instance.fleet[trip.truck], instance.timing, np.array(trip.stops)
    assert timing
    path = np.array(truck.path(trip.stops))
    times = timing.times.reshape(instance.matrices.shape)[truck.matrix]
    drives = [0.0] * (truck.start is None) + times[path[:-1], path[1:]].tolist() + [0.0]
    setups = (timing.setup[rows] * (np.diff(timing.doors[rows], prepend=-1) != 0)).tolist()
    sets_out, *released = _releases(instance, trip)
    windows = map(_open_from, timing.windows[rows].tolist(), released)
    stops = list(map(_Stop, drives, setups, windows, timing.service[rows].tolist()))
    return _Day(stops, drives[len(stops)], (max(truck.shift[0], sets_out), truck.shift[1]), truck.rest)


def _open_from(windows: list[list[float]], release: float) -> list[tuple[float, float]]:
    """Each once. If all have closed by then, the last stays to tell how late it is."""
    still = [window for window in windows if window[1] >= release] or windows[-1:]
    return list(dict.fromkeys((max(opens, release), closes) for opens, closes in still))


def _best_starts(day: _Day) -> list[tuple[float, float]]:
    """The spans of time in which to set out for the shortest trip; none if it is late from any."""
    (opens, closes), (length, earliest, latest) = day.shift, day.rest or (0.0, 0.0, 0.0)
    # A trip owes no break if it sets out once the break's window has opened, or ends before that closes.
    rested: list[_Label] = [(max(opens, earliest), 0.0, closes)] if max(opens, earliest) <= closes else []
    unrested: list[_Label] = [(opens, 0.0, closes)] if length else []
    home = _Stop(day.drive_home, 0.0, [(0.0, closes)], 0.0)
    for stop in [*day.stops, home]:
        way = stop.drive + stop.setup
        unrested = [label for label in unrested if label[0] <= latest]
        arrivals = [(finish + way, spent + way, start) for finish, spent, start in rested]
        for finish, spent, start in unrested:
            start = min(start, latest - spent)
            arrivals.append(
                (max(finish + way, earliest) + length, max(spent + way, earliest - start) + length, start)
            )
        rested = _served(arrivals, stop)
        stop = home._replace(windows=[(0.0, min(closes, latest))]) if stop is home else stop
        unrested = _served([(finish + way, spent + way, start) for finish, spent, start in unrested], stop)
    least = min((spent for _, spent, _ in rested + unrested), default=0.0)
    return [(finish - spent, start) for finish, spent, start in rested + unrested if spent <= least + 1e-6]


def _served(arrivals: list[_Label], stop: _Stop) -> list[_Label]:
    """A label for each window that is still open, less those that another beats in all three."""
    _, _, windows, service = stop
    labels = [
        (max(arrival, opens) + service, max(spent, opens - start) + service, min(start, closes - spent))
        for arrival, spent, start in arrivals
        for opens, closes in windows
        if arrival <= closes >= opens
    ]
    if len(labels) < 2:
        return labels
    kept: list[_Label] = []
    for label in sorted(labels, key=lambda label: (label[0], label[1], -label[2])):
        for _, spent, start in kept:
            if spent <= label[1] and start >= label[2]:
                break
        else:
            kept.append(label)
    return kept


def _with_time_enough(day: _Day) -> _Day:
    """Each window that is missed even from the earliest start closes when the truck gets there."""
    way, stops = _best_way(day, day.shift[0]), []
    for stop, stay in zip(day.stops, way.stays, strict=True):
        *earlier, (opens, closes) = stop.windows
        begins = stay.departure - stay.service
        stops.append(stop._replace(windows=[*earlier, (opens, begins)]) if begins > closes else stop)
    return day._replace(stops=stops, shift=(day.shift[0], max(day.shift[1], way.end)))


def _best_way(day: _Day, start: float) -> Timetable:
    """The break goes where it makes the trip least late, then shortest, then nearest to its own middle."""
    _, rest, passages = min(_ways(day, start), key=lambda way: way[0])
    stays = [
        Stay(arrival, stop.setup, wait, stop.service)
        for stop, (arrival, wait, _, _) in zip(day.stops, passages, strict=False)
    ]
    return Timetable(start, passages[-1][0], stays, rest)


def _ways(day: _Day, start: float) -> Iterator[tuple[tuple[float, ...], Rest | None, list[_Passage]]]:
    """Each with what it is judged by. The last passage is the way home."""
    stops = [*day.stops, _Stop(day.drive_home, 0.0, [(0.0, math.inf)], 0.0)]
    plain = _driven(stops, start + stops[0].drive)
    leaves = [start, *(departure for *_, departure in plain[:-1])]
    late = [0.0, *accumulate(passage[2] for passage in plain)]
    rest, end = day.rest, plain[-1][0]
    if not rest or start >= rest.earliest or end <= rest.latest:
        yield (late[-1], round(end, 6), -1), None, plain
    for leg, now in enumerate(leaves):
        if not rest or now > rest.latest:
            break
        (length, earliest, latest), arrival, setup = rest, now + stops[leg].drive, stops[leg].setup
        # At a kerb for choice: before leaving, or else on arriving.
        begins = now if now >= earliest else max(earliest, arrival if arrival <= latest else 0.0)
        after = _driven(stops[leg:], max(arrival + setup, earliest) + length - setup)
        lateness = sum([passage[2] for passage in after], late[leg])
        off_middle = abs(begins - (earliest + latest) / 2)
        yield (lateness, round(after[-1][0], 6), off_middle), Rest(begins, leg), plain[:leg] + after


def _driven(stops: list[_Stop], first_arrival: float) -> list[_Passage]:
    passages: list[_Passage] = []
    now = 0.0
    for drive, setup, windows, service in stops:
        arrival = now + drive if passages else first_arrival
        begins, late = arrival + setup, 0.0
        for opens, closes in windows:
            if begins <= closes + 1e-9:
                begins = begins if begins > opens else opens
                break
        else:
            late = begins - closes
        now = begins + service
        passages.append((arrival, begins - arrival - setup, late, now))
    return passages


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
