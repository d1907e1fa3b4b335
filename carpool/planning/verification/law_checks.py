"""Follows a route's timeline as an inspector of drivers' hours would."""

from collections.abc import Iterator, Sequence

from carpool.model import Activity, Break, Drive, Route, Service, Setup

MINUTE_S, HOUR_S = 60, 3600


def offences(route: Route, activities: Sequence[Activity], *, ends_day: bool = True) -> Iterator[str]:
    """The ways in which a route's first activities break its driver's law, each as a violation's `case`."""
    if route.truck.driver_hours == "eu":
        yield from _eu_offences(route, activities, ends_day)
    elif route.truck.driver_hours == "us":
        yield from _us_offences(route, activities)


def _eu_offences(route: Route, activities: Sequence[Activity], ends_day: bool) -> Iterator[str]:
    """Regulation (EC) 561/2006, articles 6 and 7, and Directive 2002/15/EC, article 5."""
    driven = worked = all_work = all_breaks = 0
    has_first_part = False
    for each in activities:
        if isinstance(each, Break) and each.duration_s >= 15 * MINUTE_S:
            is_whole = each.duration_s >= (30 if has_first_part else 45) * MINUTE_S
            driven, worked, has_first_part = 0 if is_whole else driven, 0, not is_whole
            all_breaks += each.duration_s
        elif isinstance(each, Drive | Setup | Service):
            driven += each.duration_s * isinstance(each, Drive)
            worked, all_work = worked + each.duration_s, all_work + each.duration_s
        if driven > 4.5 * HOUR_S:
            yield "unbroken_driving"
        if worked > 6 * HOUR_S:
            yield "unbroken_work"
    if (
        ends_day
        and all_breaks < (45 if all_work > 9 * HOUR_S else 30 if all_work > 6 * HOUR_S else 0) * MINUTE_S
    ):
        yield "unbroken_work"
    if route.driving_s > 9 * HOUR_S:
        yield "driving"


def _us_offences(route: Route, activities: Sequence[Activity]) -> Iterator[str]:
    """49 CFR 395.3(a)."""
    driven, stopped_s = 0, route.start_s or 0
    for drive in (each for each in activities if isinstance(each, Drive) and each.duration_s):
        driven = drive.duration_s + (driven if drive.start_s - stopped_s < 30 * MINUTE_S else 0)
        stopped_s = drive.end_s
        if driven > 8 * HOUR_S:
            yield "unbroken_driving"
    if stopped_s - (route.start_s or 0) > 14 * HOUR_S:
        yield "late_driving"
    if route.driving_s > 11 * HOUR_S:
        yield "driving"
