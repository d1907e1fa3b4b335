"""A route's timeline has no gaps, takes as long as its drives and its work do, and has the driver's break."""

import math
from collections.abc import Iterator
from itertools import pairwise

from carpool.model import Break, Day, Drive, Leg, Route, Service, Setup, Stop

# In degrees, about 10 m: places nearer than this may count as one door.
NEXT_DOOR = 1e-4


def time_faults(day: Day, route: Route) -> Iterator[str]:
    """The faults in a route's timeline. Lateness is not among them: `rule_checks` finds that."""
    truck, activities = route.truck, route.activities
    gaps = any(earlier.end_s != later.start_s for earlier, later in pairwise(activities))
    if gaps or any(activity.duration_s < 0 for activity in activities):
        yield f"the timeline of route {route.id} has a gap or an overlap"
    # The fixed stops were checked in the version that gave them their times.
    for before, stop in list(pairwise((None, *route.all_stops)))[route.fixed_stops :]:
        assert stop
        if not _takes_its_time(day, stop, before, is_an_end=stop is route.start or stop is route.end):
            yield f"the times at {stop.site.label} do not add up"
        left_s = stop.activities[0].start_s + stop.idle_s
        if (
            day.speeds
            and stop.timed
            and stop is not route.start
            and not _suits_traffic(day, stop.leg, left_s)
        ):
            yield f"the drive to {stop.site.label} does not take the time of its hour"

    if route.start_s is None or route.end_s is None:
        rules = (truck.earliest_s, truck.max_hours, truck.latest_s, truck.break_s or None)
        if any(rule is not None for rule in rules) or any(stop.site.windows for stop in route.stops):
            yield f"route {route.id} lacks times"
        return
    if route.start_s < (truck.earliest_s or 0) and not route.fixed_stops:
        yield f"route {route.id} sets out too early"
    yield from _break_faults(route, route.start_s, route.end_s)


def _takes_its_time(day: Day, stop: Stop, before: Stop | None, *, is_an_end: bool) -> bool:
    """Whether the drive, the setup and the service come in that order, each as long as it should be."""
    drives, setups, services = (stop.activities_of(kind) for kind in (Drive, Setup, Service))
    work = [activity for activity in stop.activities if isinstance(activity, Drive | Setup | Service)]
    if work != [*drives, *setups, *services] or len(services) != 1:
        return False
    if sum(drive.duration_s for drive in drives) != stop.leg.seconds:
        return False
    site, settings = stop.site, day.settings
    if stop.is_at_breakdown:
        return not stop.setup_s
    if is_an_end or stop.kind == "base":
        loading_s = round(settings.loading_min * 60) if stop.kind == "base" else 0
        return not stop.setup_s and stop.service_s in (loading_s, loading_s if stop.to_load else 0)
    service_s = round(settings.service_min * 60) if site.service_s is None else site.service_s
    setup_s = round(settings.setup_min * 60) if site.setup_s is None else site.setup_s
    return stop.service_s == service_s and stop.setup_s in _right_setups(stop, before, setup_s)


def _suits_traffic(day: Day, leg: Leg, left_s: int) -> bool:
    """Whether a leg's time is that of driving it hour by hour from `left_s`, rounded up to a second."""
    assert day.speeds
    speeds, now, left = (
        day.speeds.by_hour(day.settings.day, leg.built_up),
        float(left_s),
        float(leg.midday_s or 0),
    )
    while left > 0:
        speed, hour_ends = speeds[min(int(now // 3600), len(speeds) - 1)], (now // 3600 + 1) * 3600
        if (hour_ends - now) * speed >= left:
            now, left = now + left / speed, 0
        else:
            now, left = hour_ends, left - (hour_ends - now) * speed
    return -1e-4 < left_s + leg.seconds - now < 1


def _right_setups(stop: Stop, before: Stop | None, setup_s: int) -> tuple[int, ...]:
    """The setup times that are right for a stop: 0 at the place of the stop before, and else `setup_s`.

    Either is right if the two stops are so near that they may count as one door.
    """
    if before is None:
        return (setup_s,)
    apart = max(abs(before.site.lat - stop.site.lat), abs(before.site.lon - stop.site.lon))
    if apart == 0 and before.kind != "base":
        return (0,)
    same_kerb = (before.kerb.lat, before.kerb.lon) == (stop.kerb.lat, stop.kerb.lon)
    return (0, setup_s) if apart < NEXT_DOOR or same_kerb else (setup_s,)


def _break_faults(route: Route, start_s: int, end_s: int) -> Iterator[str]:
    """The faults in the truck's own break: it is missing, starts outside its window, or is too short.

    A route needs it in the window if it sets out before that opens, and ends after it closes. Any other route
    needs it somewhere if it takes over six hours.
    """
    truck = route.truck
    own = [each for each in route.activities if isinstance(each, Break) and not each.for_law]
    opens = truck.break_earliest_s or 0
    closes = math.inf if truck.break_latest_s is None else truck.break_latest_s
    # It may be lengthened to serve as the law's too.
    longest_lawful_s = {"eu": 45 * 60, "us": 30 * 60}.get(truck.driver_hours or "", 0)
    spans_window = start_s < opens and end_s > closes
    # A break that was missed, or taken late, is behind the truck; one that is still owed must lie ahead.
    if route.fixed_stops:
        is_owed = truck.break_s and (spans_window or end_s - start_s > 6 * 3600)
        drives_on = (
            sum(stop.leg.seconds + stop.service_s for stop in route.all_stops[route.fixed_stops :]) > 1
        )
        if is_owed and drives_on and not own:
            yield f"the driver of route {route.id} has no break"
    elif not own:
        if truck.break_s and (spans_window or end_s - start_s > 6 * 3600):
            yield f"the driver of route {route.id} has no break"
    elif spans_window and not opens <= own[0].start_s <= closes:
        yield f"the break of route {route.id} starts outside its window"
    elif len(own) > 1 or own[0].duration_s not in (truck.break_s, max(truck.break_s, longest_lawful_s)):
        yield f"the break of route {route.id} is not its truck's"
