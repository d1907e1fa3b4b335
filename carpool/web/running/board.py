"""The coordinator's live board: how each truck stands, and replanning from there."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response

from carpool.export.colours import truck_colour
from carpool.export.describing.itinerary import site_entries, status_in_words, truck_title
from carpool.export.describing.outcome import date_and_version, progress_note
from carpool.export.map.page import inert_json
from carpool.model import Route, Stop
from carpool.model.times import HOUR_S
from carpool.planning import on_timeline
from carpool.planning.samples import SAMPLE_NOW, sample_reports
from carpool.web.dependencies import AllPlans, AppStorage, PageForm
from carpool.web.forms import text
from carpool.web.jobs.stored_plan import stored_plan
from carpool.web.origins import origin_from, so_far_in
from carpool.web.pages.records import render
from carpool.web.rounds.in_force import put_in_force, version_in_force
from carpool.web.rounds.round_inputs import companies_sent_since, with_latest_uploads
from carpool.web.running.progress import day_progress, time_given, unconfirmed_changes
from carpool.web.values import Refused

router = APIRouter(prefix="/plans/{plan_id}/board", include_in_schema=False)


@router.get("")
def show_board(
    request: Request, plan_id: str, storage: AppStorage, plans: AllPlans, now: str = ""
) -> Response:
    """The board's frame, which its script fills. Without `now`, it follows the browser's clock."""
    record = plans.get(plan_id)
    plan = stored_plan(plans, record)
    is_sample = record.inputs.roads == "sample"
    return render(
        request,
        "running/board.html",
        record=record,
        plan=plan,
        date_and_version=date_and_version(plan),
        versions=plans.versions(record.family),
        sent_since=companies_sent_since(storage, record.inputs),
        now=now,
        offers_sample=is_sample and not storage.reports.of(record.family),
        is_sample=is_sample,
    )


@router.get("/state")
def show_state(
    request: Request, plan_id: str, storage: AppStorage, plans: AllPlans, now: str = ""
) -> Response:
    """The part of the board that changes: the stops at risk, each truck's timeline, and the map's marks."""
    record = plans.get(plan_id)
    day, confirmed = day_progress(storage, plans, record, now), storage.drivers.confirmed(record.id)
    trucks: list[dict[str, Any]] = [
        _truck(route)
        | {
            "has_link": route.id in confirmed,
            "changes": route.id in confirmed
            and unconfirmed_changes(plans, confirmed[route.id], record.id, planned),
        }
        for route, planned in zip(day.routes, day.plan.routes, strict=True)
    ]
    entries = [entry for truck in trucks for entry in truck["entries"]]
    times = [time for route in day.routes for time in (route.start_s, route.end_s) if time is not None]
    return render(
        request,
        "running/state.html",
        record=record,
        ruling=version_in_force(plans, record),
        note=progress_note(day.routes),
        misfits=day.misfits,
        unserved=day.plan.unserved,
        late=sorted(
            (entry for entry in entries if entry.stop.is_late and entry.stop.status == "planned"),
            key=lambda entry: entry.stop.service.start_s,
        ),
        failed=[entry for entry in entries if entry.stop.status == "failed"],
        trucks=sorted(trucks, key=lambda truck: -truck["late"]),
        hours=range(min(times) // HOUR_S, max(times) // HOUR_S + 2) if times else (),
        now_s=on_timeline(day.plan, time_given("now", now)) if now and not day.plan.is_over else None,
        state_of=_state_of,
        status_in_words=status_in_words,
        marks=inert_json({"trucks": list(map(_marks, day.routes))}),
    )


@router.post("/replan")
def replan_from_now(plan_id: str, storage: AppStorage, plans: AllPlans, form: PageForm) -> Response:
    """Queues a version from the form's time on, or the day as driven, and leads to what that would change."""
    record = plans.get(plan_id)
    if not text(form, "now"):
        raise Refused(422, "The time is missing. Go back, and give the time to replan from.")
    origin = replace(origin_from(plans, plan_id), so_far=so_far_in(form))
    with with_latest_uploads(storage, record.inputs) as inputs:
        new_id = plans.submit(replace(inputs, routes_file=None, origin=origin), record.settings)
    return RedirectResponse(
        f"/plans/{new_id}?then={'links' if version_in_force(plans, record) else 'board'}", 303
    )


@router.post("/sample")
def play_sample(plan_id: str, storage: AppStorage, plans: AllPlans) -> Response:
    """Puts a plan of the sample in force, and makes up its drivers' reports for the morning."""
    record = plans.get(plan_id)
    if record.inputs.roads != "sample":
        raise Refused(409, "Reports are made up only for the sample. Send your drivers their links.")
    put_in_force(storage, plans, record)
    for report in sample_reports(stored_plan(plans, record)):
        storage.reports.add(record.family, report)
    return RedirectResponse(f"/plans/{plan_id}/board?now={SAMPLE_NOW}", 303)


def _truck(route: Route) -> dict[str, Any]:
    """What the board knows of one route."""
    entries = site_entries(route)
    ahead = [entry for entry in entries if entry.stop.status == "planned"]
    upcoming = ahead[0].stop if ahead and ahead[0].stop.timed else None
    return {
        "route": route,
        "title": truck_title(route),
        "colour": truck_colour(route.id),
        "entries": entries,
        "last": next((entry for entry in reversed(entries) if entry.stop.report), None),
        "next": ahead[0] if ahead else None,
        "delay_s": upcoming.service.start_s - upcoming.planned_times.service_start_s if upcoming else 0,
        "late": sum(entry.stop.is_late for entry in ahead),
    }


def _marks(route: Route) -> dict[str, Any]:
    """What the map shows of a route: its last known place, and the stops that are behind it or at risk."""
    passed = [stop for stop in route.stops if stop.status != "planned"]
    here = (passed[-1] if passed else route.all_stops[0]).site
    return {
        "id": route.id,
        "colour": truck_colour(route.id),
        "at": [here.lat, here.lon],
        "stops": [
            [stop.site.lat, stop.site.lon, _state_of(stop)]
            for stop in route.stops
            if stop.kind == "site" and _state_of(stop) != "planned"
        ],
    }


def _state_of(stop: Stop) -> str:
    """A stop's status, or "late" for one ahead that will miss its window."""
    return "late" if stop.status == "planned" and stop.is_late else stop.status
