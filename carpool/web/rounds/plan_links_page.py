"""The page from which a plan goes out: putting it in force, its statements, and the drivers' links."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response
from starlette.datastructures import FormData

from carpool.export.describing.outcome import change_in_words, changes_note, date_and_version
from carpool.formatting import mileage, settlement
from carpool.model import Plan, Share
from carpool.model.settings import in_units_of
from carpool.planning import changes_between
from carpool.web.dependencies import AllPlans, AppStorage, PageForm
from carpool.web.forms import days_valid, text
from carpool.web.guests import SHEET_PAGE
from carpool.web.jobs.stored_plan import stored_plan
from carpool.web.pages.records import render
from carpool.web.rounds import handouts, in_force
from carpool.web.rounds.link_urls import link_url, link_warnings
from carpool.web.values import PlanRecord, Plans, Refused

router = APIRouter(prefix="/plans/{plan_id}", include_in_schema=False)


@router.get("/links")
def show_links(request: Request, plan_id: str, storage: AppStorage, plans: AllPlans) -> Response:
    """The page with a plan's release to its companies, and its drivers' links."""
    record = plans.get(plan_id)
    round_ = storage.rounds.find(record.inputs.round_id)
    plan, ruling = stored_plan(plans, record), in_force.version_in_force(plans, record)
    with in_units_of(plan.settings):
        return render(
            request,
            "rounds/plan_links.html",
            record=record,
            date_and_version=date_and_version(plan),
            ruling=ruling,
            differences=_differences(plans, ruling, plan) if ruling and not record.in_force else None,
            moves=in_force.link_moves(storage, plans, record),
            round=round_,
            released=round_ and handouts.released_plan(plans, round_),
            statements=round_ and handouts.statements(plans, record, round_.invitations),
            routes=plan.routes,
            violations=plan.violations,
            links=storage.drivers.links(plan_id),
            url_of=partial(link_url, request, SHEET_PAGE),
            warnings=link_warnings(request),
        )


@router.post("/release")
def release_or_withdraw(plan_id: str, storage: AppStorage, plans: AllPlans, form: PageForm) -> Response:
    """Shows the plan's statements to its round's companies, or stops doing so, as the form asks."""
    record = plans.get(plan_id)
    if "withdraw" in form:
        storage.rounds.withdraw(record.id)
    else:
        _require_unchanged(plans, record, form)
        in_force.put_in_force(storage, plans, record, releases=True)
    return RedirectResponse(f"/plans/{plan_id}/links", 303)


@router.post("/links")
def change_links(plan_id: str, storage: AppStorage, plans: AllPlans, form: PageForm) -> Response:
    """Puts a plan in force, or makes, renews or revokes its drivers' links, as the form asks."""
    record, routes = plans.get(plan_id), {str(route): route for route in in_force.routes_of(plans, plan_id)}
    if route := routes.get(text(form, "revoke")):
        storage.drivers.revoke(plan_id, route)
    elif route := routes.get(text(form, "renew")):
        in_force.link_drivers(storage, plans, record, [route], days_valid(form))
    elif "take_over" in form:
        _require_unchanged(plans, record, form)
        in_force.put_in_force(storage, plans, record)
        if record.inputs.origin and record.inputs.origin.so_far:
            return RedirectResponse(f"/plans/{plan_id}/board", 303)
    elif "all" in form:
        lacking = sorted(set(routes.values()) - storage.drivers.links(plan_id).keys())
        in_force.link_drivers(storage, plans, record, lacking, days_valid(form))
    return RedirectResponse(f"/plans/{plan_id}/links", 303)


def _require_unchanged(plans: Plans, record: PlanRecord, form: FormData) -> None:
    """Raises Refused if the form's page showed the changes from another version than is now in force."""
    ruling = in_force.version_in_force(plans, record)
    if ruling and "replaces" in form and ruling.id not in (record.id, text(form, "replaces")):
        raise Refused(
            409,
            f"Version {ruling.version} has been put in force since this page was opened. "
            "Go back and reload it, to see what would change now.",
        )


def _differences(plans: Plans, ruling: PlanRecord, new: Plan) -> dict[str, Any] | None:
    """How a plan's stops and bills differ from those of the version in force; None if that is damaged."""
    try:
        old = stored_plan(plans, ruling)
    except Refused:
        return None
    changes, before = changes_between(old, new), {share.company: share for share in old.companies}
    return {
        "note": changes_note(changes),
        "stops": [(change, change_in_words(change)) for change in changes],
        "names": {site.key: site.name for site in (*old.day.sites, *new.day.sites)},
        "bills": [
            (share.company, *bills)
            for share in new.companies
            if len(set(bills := [_bill(before.get(share.company)), _bill(share)])) > 1
        ],
    }


def _bill(share: Share | None) -> str:
    """What a company pays or receives, or else its share of the distance, in words."""
    if share is None:
        return "not in the plan"
    return mileage(share.share_m) if share.pays_cents is None else settlement(share.pays_cents)
