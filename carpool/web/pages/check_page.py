"""The page between upload and plan: the sites and fleet as understood, corrections and settings."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response
from starlette.datastructures import FormData

from carpool.declarations import as_text
from carpool.errors import CarpoolError, Problem
from carpool.export.map.page import inert_json
from carpool.export.tables.located_list import located_csv
from carpool.formatting import units_shown
from carpool.model import Settings
from carpool.model.settings import LEARNT, STABLE_SPLIT
from carpool.roads.sources.raw import Box
from carpool.web.checking import corrections
from carpool.web.checking.address_list import MOST_SHOWN, with_pins
from carpool.web.checking.files import with_address_files, with_roads, with_site_files, with_starting_point
from carpool.web.checking.fleet_changes import with_fleet, with_typed_fleet
from carpool.web.checking.fleet_table import FleetTable
from carpool.web.checking.overview import Overview
from carpool.web.checking.single_orders import order_query, without_undone_edits
from carpool.web.checking.street_map import street_view
from carpool.web.dependencies import AppStorage, PageForm
from carpool.web.forms import as_cells, read_form, text
from carpool.web.inputs import address_book, check_lists
from carpool.web.origins import starting_routes
from carpool.web.rendering import root_path, templates
from carpool.web.storage.database import refusing_on_disk_errors
from carpool.web.storage.drafts import Draft
from carpool.web.storage.last_fleet import LastFleet
from carpool.web.storage.tables import Storage
from carpool.web.values import PlanRecord, Refused

router = APIRouter(include_in_schema=False)


@router.get("/drafts/{draft_id}")
def check_page(request: Request, draft_id: str, storage: AppStorage) -> Response:
    """The check page of a draft."""
    return _page(request, storage, storage.drafts.get(draft_id))


@router.get("/drafts/{draft_id}/sites.csv")
def located_list(request: Request, draft_id: str, storage: AppStorage) -> Response:
    """The draft's site lists as a CSV download, with the coordinates found for their addresses."""
    options = request.app.state.options
    draft = storage.drafts.get(draft_id)
    if not (
        tables := Overview(storage.pins.applied_to(draft.inputs), options, depot=draft.depot).sites.placed
    ):
        raise Refused(409, "No list can be read yet. Settle its problems on the check page.")
    headers = {"Content-Disposition": 'attachment; filename="sites-with-coordinates.csv"'}
    return Response(located_csv(tables), media_type="text/csv; charset=utf-8", headers=headers)


@router.get("/drafts/{draft_id}/streets")
def streets(
    request: Request,
    draft_id: str,
    storage: AppStorage,
    west: float,
    south: float,
    east: float,
    north: float,
    zoom: float,
) -> dict[str, Any]:
    """The streets that the check page's map draws in a box, at a zoom."""
    options = request.app.state.options
    inputs = storage.drafts.get(draft_id).inputs
    try:
        return street_view(address_book(inputs, options), Box(west, south, east, north), zoom)
    except CarpoolError:
        # The page itself says what is wrong with them.
        return {}


@router.post("/drafts/{draft_id}")
def correct_or_plan(request: Request, draft_id: str, storage: AppStorage, form: PageForm) -> Response:
    """Saves the form's changes to a draft, and then plans it or downloads its list if the form asks.

    The draft stays after it is planned, so that the browser's back button leads to it.
    """
    drafts, last_fleet = storage.drafts, storage.last_fleet
    draft = with_typed_fleet(corrections.with_corrections(drafts.get(draft_id), form), form)
    drafts.make_room(
        draft, sum(value.size or 0 for _, value in form.multi_items() if not isinstance(value, str))
    )
    try:
        with refusing_on_disk_errors():
            draft, refusal = _with_changes(draft, form, storage)
            drafts.save(draft)
        if refusal:
            raise refusal
        if text(form, "action") == "download":
            return RedirectResponse(f"{draft.url}/sites.csv", 303)
        if order := order_query(form):
            return RedirectResponse(f"{draft.url}/order?{order}", 303)
        if text(form, "action") not in ("plan", "every_day"):
            return RedirectResponse(f"{draft.url}?{request.url.query}".rstrip("?"), 303)
        settings = read_form(corrections.SETTINGS, as_cells(corrections.entries_in(form)), Settings)
        if text(form, "action") == "plan":
            url = f"/plans/{request.app.state.plans.submit(draft.inputs, settings)}"
        else:
            url = f"/settlement?{urlencode({'plan': _plan_every_day(request, draft, settings)}, doseq=True)}"
    except Refused as refusal:
        return _page(request, storage, draft, refusal.problems, refusal.status)
    _remember_fleet(draft, last_fleet)
    return RedirectResponse(url, 303)


def _plan_every_day(request: Request, draft: Draft, settings: Settings) -> list[str]:
    """Queues a plan for each date of the draft's lists, and returns their ids. If one is refused, all are."""
    plans, ids = request.app.state.plans, list[str]()
    dates = check_lists(draft.inputs, request.app.state.options, depot=settings.depot).sites.dates
    if not dates:
        raise Refused(422, "The lists have no dates. Add a date column, or plan them as one day.")
    try:
        for day in dates:
            ids.append(plans.submit(draft.inputs, replace(settings, date=str(day))))
    except Refused:
        for plan_id in ids:
            plans.delete(plan_id)
        raise
    return ids


def _with_changes(draft: Draft, form: FormData, storage: Storage) -> tuple[Draft, Refused | None]:
    """The draft with the form's pins, files, fleet and roads, and the refusal of any of those.

    A mistake in one part must not lose the others: a browser does not send its files again.
    """
    refusals = []
    for change in (
        partial(with_pins, remembered=storage.pins),
        with_site_files,
        without_undone_edits,
        with_starting_point,
        partial(with_fleet, last=storage.last_fleet),
        with_address_files,
        with_roads,
    ):
        try:
            draft = change(draft, form)
        except Refused as refusal:
            refusals.append(refusal)
    draft = replace(draft, inputs=corrections.without_stale_columns(draft.inputs))
    problems = [problem for refusal in refusals for problem in refusal.problems]
    return draft, Refused(refusals[0].status, *problems) if refusals else None


def _remember_fleet(draft: Draft, last_fleet: LastFleet) -> None:
    """Keeps the planner's own trucks for the next plan. Trying the sample must not replace them."""
    inputs = draft.inputs
    if inputs.roads != "sample" and (inputs.trucks or inputs.own_fleet_files):
        # The plan has started, and has its own copy.
        with suppress(OSError):
            last_fleet.remember(inputs.trucks or FleetTable(inputs, check_lists(inputs, depot=None)).trucks)


def _failed_plan(request: Request) -> PlanRecord | None:
    """The plan whose failure led back to this page, if it is still there."""
    with suppress(Refused):
        return request.app.state.plans.get(request.query_params.get("failed", ""))
    return None


def _page(
    request: Request, storage: Storage, draft: Draft, refusals: Sequence[Problem] = (), status: int = 200
) -> Response:
    """Renders the check page, with the reasons why its form was refused, if it was."""
    options = request.app.state.options
    with units_shown(miles=bool(draft.entries.get("miles"))):
        overview = Overview(storage.pins.applied_to(draft.inputs), options, depot=draft.depot, day=draft.day)
    defaults = {about.name: as_text(about.default) for about in corrections.SETTINGS + corrections.READING}
    # A draft whose settings were never saved starts with the speeds that were learnt, and a stable split.
    typed = {
        "traffic": LEARNT if storage.learnt.speeds() else "",
        "split": STABLE_SPLIT,
        **draft.entries,
        **draft.inputs.reading,
    }
    shown_problems = set(overview.lists.problems)
    context = {
        "options": options,
        "draft": draft,
        "overview": overview,
        "map_json": inert_json(overview.map_data(options.tiles, f"{root_path.get()}{draft.url}/streets")),
        "most_addresses": MOST_SHOWN,
        "failed": _failed_plan(request),
        "refused": bool(refusals),
        "refusals": [problem for problem in refusals if problem not in shown_problems],
        "roads": draft.inputs.roads,
        "road_file": draft.inputs.road_file,
        "last_fleet": storage.last_fleet.trucks(),
        "starting_routes": starting_routes(draft.inputs),
        "defaults": defaults,
        "entries": {name: as_text(typed.get(name)) or default for name, default in defaults.items()},
        "settings": corrections.SETTINGS,
        "reading_options": corrections.READING,
    }
    return templates.TemplateResponse(request, "check.html", context, status)
