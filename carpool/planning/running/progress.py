"""How far each truck has got, and when it is expected at its further stops. It needs no roads."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from carpool.errors import Problem
from carpool.formatting import listed
from carpool.model import (
    Break,
    DaySoFar,
    Drive,
    GivenReport,
    Plan,
    Report,
    Route,
    Service,
    Setup,
    Stop,
    VehicleType,
)
from carpool.model.times import DAY_S

# By a stop's index among its route's `all_stops`.
Reports = Mapping[int, Report]
# A time of day up to so long after the last truck is due back belongs to the plan's night.
LATEST_OVERRUN_S = 6 * 3600


def routes_so_far(plan: Plan, so_far: DaySoFar) -> tuple[list[Route], list[Problem]]:
    """The plan's routes with statuses and expected times, and a problem for each report that fits no stop."""
    reports, problems = _reports_by_route(plan, so_far)
    now_s = None if so_far.now_s is None else on_timeline(plan, so_far.now_s)
    return [
        route if route.end.is_at_breakdown else _as_reported(route, reports[route.id], now_s)
        for route in plan.routes
    ], problems


def routes_as_known(
    plan: Plan, reports: Sequence[GivenReport], now_s: int | None = None
) -> tuple[list[Route], list[Problem]]:
    """Like `routes_so_far`, but a truck that has never reported is not taken to have got anywhere since.

    Without `now_s`, no stop counts as overdue.
    """
    if plan.is_over:
        return list(plan.routes), []
    made_s = plan.now_s or 0
    routes, problems = routes_so_far(plan, DaySoFar(now_s=max(now_s or 0, made_s), reports=reports))
    silent = routes_so_far(plan, DaySoFar(now_s=made_s, reports=reports))[0] if now_s else routes
    return [
        route if any(stop.report for stop in route.stops) else other
        for route, other in zip(routes, silent, strict=True)
    ], problems


def on_timeline(plan: Plan, time_s: int) -> int:
    """A time of day on the plan's timeline, on which the hours after midnight run past 24."""
    first = min((route.start_s or 0 for route in plan.routes), default=0)
    last = max((route.end_s or 0 for route in plan.routes), default=0)
    is_in_the_night = time_s < first and time_s + DAY_S - last < min(LATEST_OVERRUN_S, first - time_s)
    return time_s + DAY_S * is_in_the_night


def _reports_by_route(plan: Plan, so_far: DaySoFar) -> tuple[dict[int, dict[int, Report]], list[Problem]]:
    """Each route's reports, and the problems of those that fit no stop. A stop's last report counts."""
    reports: dict[int, dict[int, Report]] = defaultdict(dict)
    stops_at: dict[str, list[tuple[int, int, Stop]]] = defaultdict(list)
    for route in plan.routes:
        for index, stop in enumerate(route.all_stops[:-1]):
            if stop.kind != "base":
                stops_at[stop.site.site_id].append((route.id, index, stop))
            if stop.report:
                reports[route.id][index] = stop.report
    problems, taken = [], set[tuple[int, int]]()
    for given in dict.fromkeys(so_far.reports):
        found = [
            (route_id, index, stop)
            for route_id, index, stop in stops_at[given.site_id]
            if given.company in ("", stop.site.company) and given.route in (None, route_id)
        ]
        found = found if given.visit is None else found[given.visit : given.visit + 1]
        if given.report is None:
            for route_id, index, _ in found:
                reports[route_id].pop(index, None)
            continue
        report = given.report._replace(time_s=on_timeline(plan, given.report.time_s))
        if len(owners := {stop.site.company for _, _, stop in found}) != 1:
            problems.append(_misfit(given, report, sorted(owners)))
            continue
        *_, route_id, index = min(
            (
                reports[route_id].get(index) != report,
                (route_id, index) in taken,
                abs(stop.service.end_s - report.time_s),
                route_id,
                index,
            )
            for route_id, index, stop in found
        )
        reports[route_id][index] = report
        taken.add((route_id, index))
    return reports, problems


def _misfit(given: GivenReport, report: Report, owners: Sequence[str]) -> Problem:
    """The problem of a report whose site is on no route, or may be that of several `owners`."""
    site = f"{given.site_id}{f' of {given.company}' * bool(given.company)}"
    where = "no route" if given.route is None else f"no stop of truck {given.route}"
    message = f"site {site} is reported as {report.status}, and the plan has it on {where}."
    if owners:
        message = f"{listed(owners)} each have a site {site}. Say which in a company column."
    elif given.file:
        message += " Correct the row, or delete it."
    return Problem(message, given.file, given.row)


def _as_reported(route: Route, reports: Reports, now_s: int | None) -> Route:
    """The route timed by its reports. A truck is as far as its last one; with none, as far as planned."""
    old, stops, leaves_s = route.all_stops, list[Stop](), route.start_s or 0
    for index, report in sorted(reports.items()):
        *passed, reported = _leaving_at(report, old[len(stops) : index + 1], leaves_s, route.truck, not stops)
        stops += [replace(stop, status="done", report=None) for stop in passed]
        stops.append(replace(reported, status=report.status, report=report))
        leaves_s = reported.service.end_s
    is_passed = True
    for stop in old[len(stops) :]:
        # A driver reports no call at a base. Any other stop that is overdue has not been left yet.
        awaits_report = bool(reports) and is_passed and stop.kind != "base" and stop is not route.end
        expected = _expected(stop, leaves_s, route.truck, (now_s or 0) * awaits_report)
        leaves_s = expected.service.end_s
        is_passed &= not awaits_report and (now_s is None or leaves_s <= now_s)
        stops.append(replace(expected, status="done" if is_passed else "planned", report=None))
    lacking = {each for stop in stops if stop.status == "failed" for each in stop.to_load}
    for index in range(bool(route.start), len(stops) - 1):
        stop, was = stops[index], old[index]
        # A delivery that is only taken to be done was not, if its goods never came on board.
        had_no_goods = lacking.intersection(stop.to_unload) or (was.status == "failed" and not was.report)
        if had_no_goods and stop.kind == "site" and stop.status == "done" and not stop.report:
            stops[index] = replace(stop, status="failed")
        if stops[index].activities != old[index].activities:
            stops[index] = replace(stops[index], planned=old[index].planned_times)
    return route.with_all_stops(stops)


def _expected(stop: Stop, leaves_s: int, truck: VehicleType, not_before_s: int = 0) -> Stop:
    """The stop with its planned durations, if the truck leaves the one before it at `leaves_s`."""
    planned, delay_s = stop.planned_times, leaves_s - stop.activities[0].start_s
    if not delay_s and not stop.planned and stop.service.end_s >= not_before_s:
        return stop
    idle_s = max(0, stop.idle_s - delay_s) if stop.idle_s else 0
    now, work_left, breaks, work_s = leaves_s + idle_s, planned.drive_s + planned.setup_s, [], 0
    for each in stop.activities:
        if isinstance(each, Drive | Setup):
            work_s += each.duration_s
        elif isinstance(each, Break):
            work_s = min(work_s, work_left)
            opens_s = 0 if each.for_law else min(each.start_s, truck.break_earliest_s or 0)
            begins_s = max(now + work_s, each.start_s + min(delay_s, 0), opens_s)
            breaks.append(replace(each, start_s=begins_s, end_s=begins_s + each.duration_s))
            now, work_left, work_s = breaks[-1].end_s, work_left - work_s, 0
    service_s = planned.departure_s - planned.service_start_s
    ready_s = max(now + work_left, not_before_s - service_s)
    begins_s = next(
        (max(opens, ready_s) for opens, closes in stop.windows if closes is None or ready_s <= closes),
        ready_s,
    )
    timed = stop.with_activities(
        leaves_s=leaves_s,
        leg=replace(stop.leg, seconds=planned.drive_s),
        service=Service(begins_s, begins_s + service_s),
        idle_s=idle_s,
        setup_s=planned.setup_s,
        breaks=breaks,
    )
    return replace(timed, slack_s=None)


def _leaving_at(
    report: Report, stops: Sequence[Stop], leaves_s: int, truck: VehicleType, are_first: bool
) -> list[Stop]:
    """The stops up to one that was reported, timed so that the truck leaves that one as reported.

    A report tells nothing of when the truck arrived, so any delay counts as work at that stop.
    """
    if stops[-1].report == report and stops[0].activities[0].start_s == leaves_s:
        return list(stops)
    timed: list[Stop] = []
    for stop in stops:
        timed.append(_expected(stop, timed[-1].service.end_s if timed else leaves_s, truck))
    if timed[-1].service.end_s <= report.time_s:
        return [
            *timed[:-1],
            timed[-1].with_activities(service=Service(timed[-1].service.start_s, report.time_s)),
        ]
    if are_first:
        # It must have set out early.
        work_s = sum(_work_s(stop) for stop in timed)
        leaves_s = max(0, min(leaves_s, report.time_s - work_s))
    return _hurried(timed, leaves_s, max(report.time_s, leaves_s))


def _hurried(stops: Sequence[Stop], leaves_s: int, until_s: int) -> list[Stop]:
    """The stops fitted between two times that are nearer than planned: without waits, and quicker if need be.

    Breaks count as taken only if that leaves time for half the work.
    """
    work_s = sum(map(_work_s, stops))
    breaks_s = sum(pause.duration_s for stop in stops for pause in stop.activities_of(Break))
    has_breaks = until_s - leaves_s - breaks_s >= work_s / 2
    pace = min(1, (until_s - leaves_s - breaks_s * has_breaks) / (work_s or 1))
    timed = []
    for stop in stops:
        drive_s, setup_s, service_s = (
            int(pace * part) for part in (stop.leg.seconds, stop.setup_s, stop.service_s)
        )
        now, breaks = leaves_s, []
        for pause in stop.activities_of(Break) * has_breaks:
            breaks.append(replace(pause, start_s=now, end_s=(now := now + pause.duration_s)))
        ends_s = until_s if stop is stops[-1] else now + drive_s + setup_s + service_s
        hurried = stop.with_activities(
            leaves_s=leaves_s,
            leg=replace(stop.leg, seconds=drive_s),
            service=Service(ends_s - service_s, ends_s),
            idle_s=0,
            setup_s=setup_s,
            breaks=breaks,
        )
        timed.append(hurried)
        leaves_s = ends_s
    return timed


def _work_s(stop: Stop) -> int:
    return stop.leg.seconds + stop.setup_s + stop.service_s
