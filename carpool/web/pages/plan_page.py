"""One plan: its progress, why it stopped, or its results."""

from dataclasses import replace
from functools import partial

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response

from carpool.model.settings import in_units_of
from carpool.options import OPTIONS
from carpool.progress import Step
from carpool.web.dependencies import AppStorage, PageForm
from carpool.web.forms import read_form
from carpool.web.jobs.stored_plan import stored_plan
from carpool.web.origins import locks_of, origin_from, so_far_in
from carpool.web.pages.records import plans_of, render
from carpool.web.pages.results import read_results
from carpool.web.pages.upload import new_draft
from carpool.web.rounds.round_inputs import companies_sent_since, with_latest_uploads

router = APIRouter(include_in_schema=False)

UNFINISHED = ("queued", "running")


@router.get("/plans/{plan_id}")
def show_plan(request: Request, plan_id: str, storage: AppStorage, then: str = "") -> Response:
    """A plan's page: its results, its progress, or why it stopped. Once it is done, `then` may lead on."""
    plans = plans_of(request)
    record = plans.get(plan_id)
    if record.status == "done" and then in ("links", "board"):
        return RedirectResponse(f"/plans/{record.id}/{then}", status_code=303)
    if record.status == "done":
        with in_units_of(record.settings):
            results = read_results(stored_plan(plans, record), plans.folder(plan_id))
            return render(
                request,
                "results.html",
                record=record,
                versions=plans.versions(record.family),
                sent_since=companies_sent_since(storage, record.inputs),
                **results,
            )
    if record.status in UNFINISHED:
        return render(request, "progress.html", record=record, steps=Step)
    return render(request, "stopped.html", record=record)


@router.post("/plans/{plan_id}/replan")
def replan(request: Request, plan_id: str, storage: AppStorage, form: PageForm) -> Response:
    """Leads to a new draft that starts from this plan's routes, with its round's latest uploads, if any."""
    plans = plans_of(request)
    earlier = plans.get(plan_id)
    with with_latest_uploads(storage, earlier.inputs) as inputs:
        origin = replace(origin_from(plans, plan_id), locked=locks_of(inputs), so_far=so_far_in(form))
        return new_draft(storage, replace(inputs, routes_file=None, origin=origin), earlier.settings)


@router.post("/plans/{plan_id}/compare")
def compare_splits(request: Request, plan_id: str, form: PageForm) -> Response:
    """Queues a version with the same routes and every way of splitting their cost, and leads to it.

    The form may choose another `split`.
    """
    plans = plans_of(request)
    earlier = plans.get(plan_id)
    chosen = read_form(
        [OPTIONS["split"]], lambda about: form.getlist(about.name), partial(replace, earlier.settings)
    )
    origin = replace(origin_from(plans, plan_id), aim="split", locked=locks_of(earlier.inputs))
    inputs = replace(earlier.inputs, routes_file=None, origin=origin)
    new_id = plans.submit(inputs, replace(chosen, compare_splits=True))
    return RedirectResponse(f"/plans/{new_id}", status_code=303)


@router.post("/plans/{plan_id}/cancel")
def cancel_plan(request: Request, plan_id: str) -> Response:
    """Cancels a plan, and leads back to its page."""
    plans = plans_of(request)
    record = plans.get(plan_id)
    # It may have ended while its button was still showing.
    if record.status in UNFINISHED:
        plans.cancel(plan_id)
    return RedirectResponse(f"/plans/{record.id}", status_code=303)
