"""How a plan's trucks stand, by the reports that have come in."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from carpool.errors import Problem
from carpool.export.describing.itinerary import site_entries
from carpool.formatting import clock, counted, some_names
from carpool.model import Plan, Route, Stop, StopStatus
from carpool.model.plan import RETIMED_S
from carpool.model.site import company_key
from carpool.planning import on_timeline, routes_as_known
from carpool.sites.report_files import reported_time
from carpool.web.jobs.stored_plan import stored_plan
from carpool.web.rounds.in_force import routes_of
from carpool.web.storage.driver_links import PlannedRoute
from carpool.web.storage.tables import Storage
from carpool.web.values import PlanRecord, Plans, Refused

# A company learns of a delay in such steps, so that it cannot time the truck's stops for others.
COMPANY_STEP_S = 15 * 60


@dataclass(frozen=True)
class StopProgress:
    """One stop's state. The times are those at which its service starts; None in a plan without times."""

    route: int
    stop: int
    company: str
    site_id: str
    status: StopStatus
    planned_s: int | None
    expected_s: int | None
    # Whether the service starts, or started, after its last window.
    late: bool
    name: str
    # When the truck left, and what its driver noted, if the stop was reported.
    reported_s: int | None
    note: str


@dataclass(frozen=True)
class DayProgress:
    """A version's routes with their statuses and expected times."""

    plan: Plan
    routes: list[Route]
    # The reports that fit none of its stops.
    misfits: list[Problem]

    def stops(self) -> Iterator[StopProgress]:
        """Each stop at a site, numbered as on its driver's sheet."""
        for entry in (entry for route in self.routes for entry in site_entries(route)):
            stop, site, report = entry.stop, entry.stop.site, entry.stop.report
            yield StopProgress(
                route=entry.route_id,
                stop=entry.number or 0,
                company=site.company,
                site_id=site.site_id,
                status=stop.status,
                planned_s=stop.planned_times.service_start_s if stop.timed else None,
                expected_s=stop.expected_start_s if stop.timed else None,
                late=stop.is_late,
                name=site.name,
                reported_s=report.time_s if report else None,
                note=report.note if report else "",
            )

    def stops_of(self, company: str) -> list[StopProgress]:
        """A company's own stops, numbered among themselves, since a gap would count the others'."""
        own: list[StopProgress] = []
        for each in (each for each in self.stops() if company_key(each.company) == company_key(company)):
            number = own[-1].stop + 1 if own and own[-1].route == each.route else 1
            expected_s = each.expected_s
            if each.planned_s is not None and expected_s is not None and each.reported_s is None:
                expected_s = each.planned_s + COMPANY_STEP_S * round(
                    (expected_s - each.planned_s) / COMPANY_STEP_S
                )
            own.append(replace(each, stop=number, expected_s=expected_s))
        return own


def day_progress(storage: Storage, plans: Plans, record: PlanRecord, now: str = "") -> DayProgress:
    """How a version's trucks stand. With the time `now`, a stop that is overdue delays those after it."""
    plan = stored_plan(plans, record)
    now_s = on_timeline(plan, time_given("now", now)) if now else None
    return DayProgress(plan, *routes_as_known(plan, storage.reports.of(record.family), now_s))


def time_given(field: str, text: str) -> int:
    """The seconds of a time of day that was sent in a field. Raises Refused."""
    try:
        return reported_time(text)
    except ValueError as error:
        raise Refused(422, f"{field}: {error}") from None


def unconfirmed_changes(plans: Plans, confirmed: PlannedRoute, plan_id: str, route: Route) -> list[str]:
    """A sentence for each way in which a version's route differs from the one that its driver knows."""
    if confirmed.plan_id == plan_id:
        return []
    with suppress(Refused):
        return _changes(routes_of(plans, confirmed.plan_id)[confirmed.route], route)
    return ["The route may have changed. Read it through."]


def _changes(old: Route, new: Route) -> list[str]:
    """What is new, gone, in another order or at another time among the stops that lie ahead."""
    if new.end.is_at_breakdown:
        return (
            [] if old.end.is_at_breakdown else ["Your route ends here. Another truck comes for your goods."]
        )
    before, after = _by_visit(old.stops), _by_visit(new.stops)
    ahead = [key for key, stop in after.items() if stop.status == "planned"]
    kept = [key for key in ahead if key in before]
    sentences = [f"New: {_named(after[key])}." for key in ahead if key not in before]
    sentences += [f"No longer yours: {_named(stop)}." for key, stop in before.items() if key not in after]
    for key in (key for key in kept if after[key].kind != "site"):
        then, now = (
            {each.order_id for each in (*s.to_load, *s.to_unload)} for s in (before[key], after[key])
        )
        sentences += [f"Other goods to load or unload at {_named(after[key])}."] * (then != now)
    if kept != [key for key in before if key in kept]:
        sentences.append(f"The stops come in a new order: {some_names([_named(after[k]) for k in kept], 4)}.")
    if retimed := [k for k in kept if abs(after[k].service.start_s - before[k].service.start_s) > RETIMED_S]:
        first = after[retimed[0]]
        sentences.append(
            f"{counted(len(retimed), 'stop has', 'stops have')} a new time, "
            f"such as {_named(first)} at {clock(first.service.start_s)}."
        )
    if len(old.breaks) != len(new.breaks):
        sentences.append(f"The route now has {counted(len(new.breaks), 'break')}.")
    return sentences


def _by_visit(stops: Sequence[Stop]) -> dict[tuple[object, int], Stop]:
    """The stops by their site, and which of the route's calls there each is."""
    return {(stop.site.key, visit_of(stops, index)): stop for index, stop in enumerate(stops)}


def visit_of(stops: Sequence[Stop], index: int) -> int:
    """Which of a route's calls at its site a stop is, from 0."""
    return sum(stop.site.key == stops[index].site.key for stop in stops[:index])


def _named(stop: Stop) -> str:
    return stop.site.name or stop.site.site_id
