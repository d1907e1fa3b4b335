"""By how much trips go beyond the limits, and the instance whose limits are moved that far."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from carpool.solver.fleet import Trip, Trips, Truck
from carpool.solver.instance import Instance
from carpool.solver.timetabling import timetable

Rule = Literal["trips", "trucks", "capacity", "duration", "shift_end", "shift_start", "windows", "access"]
NONE = -1


class Excess(NamedTuple):
    """A limit, and the value that it would have to have."""

    rule: Rule
    # The kind of truck, where the limit is one's own or only one was tried.
    truck: int
    # The unit of a capacity; the row whose last window closes, or that is barred.
    at: int
    needed: float
    allowed: float

    @property
    def amount(self) -> float:
        return abs(self.needed - self.allowed)

    @property
    def real(self) -> bool:
        """Whether the limit is passed, by more than rounding."""
        beyond = self.allowed - self.needed if self.rule == "shift_start" else self.needed - self.allowed
        return beyond > 1e-9 * (abs(self.allowed) + 1)

    def by(self, amount: float) -> "Excess":
        earlier = self.rule == "shift_start"
        return self._replace(needed=max(0.0, self.allowed - amount) if earlier else self.allowed + amount)


def lifted(instance: Instance, rows: Collection[int]) -> list[Excess]:
    """Every limit that there is, moved out of the way. Of windows and bars, only those of `rows`."""
    limits: list[tuple[Rule, int, int, float | None]] = [("trips", NONE, NONE, instance.max_trips)]
    for kind, truck in enumerate(instance.fleet):
        limits.append(("trucks", kind, NONE, truck.count))
        limits += [("capacity", kind, unit, room) for unit, room in enumerate(truck.capacity)]
        limits += [("access", kind, row, 0) for row in sorted(truck.barred.intersection(rows))]
        if instance.timed:
            limits.append(("duration", kind, NONE, truck.max_duration))
            limits.append(("shift_end", kind, NONE, truck.shift[1]))
            limits.append(("shift_start", kind, NONE, truck.shift[0] or None))
    if instance.timing:
        limits += [("windows", NONE, row, float(instance.timing.windows[row, -1, 1])) for row in sorted(rows)]
    return [
        Excess(rule, kind, at, limit, limit).by(math.inf)
        for rule, kind, at, limit in limits
        if limit is not None and limit < math.inf
    ]


def loosened(instance: Instance, excesses: Iterable[Excess]) -> Instance:
    max_trips, timing, of_kind = instance.max_trips, instance.timing, defaultdict(list)
    if timing:
        timing = replace(timing, windows=timing.windows.copy())
    for excess in excesses:
        if excess.rule == "trips":
            max_trips = _count(excess.needed)
        elif excess.rule == "windows" and timing:
            opens, closes = timing.windows[excess.at].T
            closes[opens == opens[-1]] = excess.needed
        else:
            of_kind[excess.truck].append(excess)
    fleet = tuple(_loosened_truck(truck, of_kind[kind]) for kind, truck in enumerate(instance.fleet))
    return replace(instance, fleet=fleet, max_trips=max_trips, timing=timing)


def _loosened_truck(truck: Truck, excesses: list[Excess]) -> Truck:
    needed = {(excess.rule, excess.at): excess.needed for excess in excesses}
    return replace(
        truck,
        count=_count(needed["trucks", NONE]) if ("trucks", NONE) in needed else truck.count,
        capacity=tuple(needed.get(("capacity", unit), room) for unit, room in enumerate(truck.capacity)),
        barred=truck.barred - {excess.at for excess in excesses if excess.rule == "access"},
        shift=(
            needed.get(("shift_start", NONE), truck.shift[0]),
            needed.get(("shift_end", NONE), truck.shift[1]),
        ),
        max_duration=needed.get(("duration", NONE), truck.max_duration),
    )


def _count(needed: float) -> int | None:
    return None if needed == math.inf else int(needed)


def measured(instance: Instance, loose: Instance, trips: Trips, sound: Collection[Trip]) -> list[Excess]:
    """How far trips that keep the rules of `loose` go beyond those of `instance`, which the `sound` keep."""
    new = [trip for trip in trips if trip not in sound]
    found = [*_counts(instance, trips), *_peaks(instance, loose, new)]
    for trip in new:
        barred = instance.fleet[trip.truck].barred.intersection(trip.stops)
        found += [Excess("access", trip.truck, row, 1, 0) for row in barred]
        found += _times(instance, loose, trip) if instance.timed else ()
    real = sorted((excess for excess in found if excess.real), key=lambda excess: excess.amount)
    return sorted({excess[:3]: excess for excess in real}.values())


def _counts(instance: Instance, trips: Trips) -> Iterator[Excess]:
    if instance.max_trips is not None:
        yield Excess("trips", NONE, NONE, len(trips), instance.max_trips)
    for kind, used in Counter(trip.truck for trip in trips).items():
        if (count := instance.fleet[kind].count) is not None:
            yield Excess("trucks", kind, NONE, used, count)


def _peaks(instance: Instance, loose: Instance, trips: Trips) -> Iterator[Excess]:
    from carpool.solver.search.workbench import loaded

    if instance.cargo:
        routes = loaded(loose, trips).state["routes"]
        used = routes[routes["stops"] > 0]
        for kind, peaks in zip(used["truck"].tolist(), used["peak"].tolist(), strict=True):
            for unit, room in enumerate(instance.fleet[kind].capacity):
                yield Excess("capacity", kind, unit, peaks[unit], room)


def _times(instance: Instance, loose: Instance, trip: Trip) -> Iterator[Excess]:
    assert instance.timing
    truck = instance.fleet[trip.truck]
    start, end, stays, _ = timetable(loose, trip, truck.shift[0])
    yield Excess("shift_start", trip.truck, NONE, start, truck.shift[0])
    yield Excess("shift_end", trip.truck, NONE, end, truck.shift[1])
    yield Excess("duration", trip.truck, NONE, end - start, truck.max_duration)
    for stop, stay in zip(trip.stops, stays, strict=True):
        closes = float(instance.timing.windows[stop, -1, 1])
        yield Excess("windows", NONE, stop, stay.departure - stay.service, closes)
