"""The coordinator's pages: the rounds, and one round with its links and plans."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response

from carpool.errors import Problem
from carpool.model import Settings
from carpool.model.settings import STABLE_SPLIT
from carpool.web.dependencies import AppStorage, PageForm
from carpool.web.forms import days_valid, text, texts
from carpool.web.guests import INVITATION_PAGE
from carpool.web.pages.records import plans_of, render
from carpool.web.pages.upload import new_draft
from carpool.web.rounds.link_urls import link_url, link_warnings
from carpool.web.rounds.round_inputs import companies_sent_since, coordinators_part, inputs_of_round
from carpool.web.storage.database import refusing_on_disk_errors
from carpool.web.storage.tables import Storage
from carpool.web.values import Inputs, PlanRecord, Refused

router = APIRouter(prefix="/rounds", include_in_schema=False)


@router.get("")
def show_rounds(request: Request, storage: AppStorage) -> Response:
    """The list of rounds, with the form for a new one."""
    return _list_page(request, storage)


@router.post("")
def open_round(request: Request, storage: AppStorage, form: PageForm) -> Response:
    """Opens a round for the form's companies, and leads to its page."""
    name, companies = text(form, "name"), text(form, "companies")
    try:
        with refusing_on_disk_errors():
            round_ = storage.rounds.open_round(
                name, [line for line in companies.splitlines() if line.strip()], days_valid(form)
            )
    except Refused as refusal:
        page = _list_page(request, storage, name, companies, refusal.problems)
        page.status_code = refusal.status
        return page
    return _to_round(round_.id)


@router.get("/{round_id}")
def show_round(request: Request, round_id: str, storage: AppStorage) -> Response:
    """A round's page: its companies, their links and uploads, and its plans."""
    return _round_page(request, storage, round_id)


@router.post("/{round_id}/links")
def change_link(request: Request, round_id: str, storage: AppStorage, form: PageForm) -> Response:
    """Revokes or renews a company's link, or invites a further company, as the form asks."""
    try:
        with refusing_on_disk_errors():
            if "revoke" in form:
                storage.rounds.revoke(round_id, text(form, "revoke"))
            elif "renew" in form:
                storage.rounds.invite(round_id, text(form, "renew"))
            else:
                storage.rounds.invite(round_id, text(form, "company"), may_renew=False)
    except Refused as refusal:
        page = _round_page(request, storage, round_id, refusal.problems)
        page.status_code = refusal.status
        return page
    return _to_round(round_id)


@router.post("/{round_id}/plan")
def check_and_plan(request: Request, round_id: str, storage: AppStorage, form: PageForm) -> Response:
    """Leads to a new draft of the round's uploads, with what the coordinator added for its last plan."""
    round_, last = storage.rounds.get(round_id), next(iter(_plans_of_round(request, round_id)), None)
    given = Inputs(site_files=(), left_out=tuple(texts(form, "leave_out")))
    if last:
        own = coordinators_part(last.inputs)
        kept = (
            "site_files",
            "edits",
            "fleet_files",
            "trucks",
            "roads",
            "road_file",
            "durations_file",
            "address_files",
        )
        given = replace(given, **{name: getattr(own, name) for name in kept})
        names = tuple(file.name for file in (*own.site_files, *own.fleet_files))
        columns = {
            key: header for key, header in own.reading.get("columns", {}).items() if key.startswith(names)
        }
        given = replace(given, reading={"columns": columns} if columns else {})
    with inputs_of_round(storage, round_, given) as inputs:
        return new_draft(storage, inputs, last.settings if last else Settings(split=STABLE_SPLIT))


@router.post("/{round_id}/delete")
def delete_round(round_id: str, storage: AppStorage) -> Response:
    """Deletes a round, and leads back to the list."""
    storage.rounds.delete(round_id)
    return RedirectResponse("/rounds", 303)


def _to_round(round_id: str) -> Response:
    """A redirect to the round's page."""
    return RedirectResponse(f"/rounds/{round_id}", 303)


def _plans_of_round(request: Request, round_id: str) -> list[PlanRecord]:
    """The plans that were made of a round, the newest first."""
    return [record for record in plans_of(request).newest_first() if record.inputs.round_id == round_id]


def _list_page(
    request: Request, storage: Storage, name: str = "", companies: str = "", refusals: Sequence[Problem] = ()
) -> Response:
    """Renders the list of rounds, with the form for a new one.

    A form that was refused shows `name` and `companies` again. Otherwise it offers the last round's
    companies.
    """
    rounds = storage.rounds.newest_first()
    if rounds and not refusals:
        companies = "\n".join(each.company for each in rounds[0].invitations)
    return render(
        request, "rounds/list.html", rounds=rounds, name=name, companies=companies, refusals=refusals
    )


def _round_page(
    request: Request, storage: Storage, round_id: str, refusals: Sequence[Problem] = ()
) -> Response:
    """Renders a round's page, with the reasons why its form was refused, if it was."""
    records = _plans_of_round(request, round_id)
    latest = next((record for record in records if record.status == "done"), None)
    return render(
        request,
        "rounds/round.html",
        latest=latest,
        sent_since=companies_sent_since(storage, latest.inputs) if latest else [],
        outdated={record.id for record in records if companies_sent_since(storage, record.inputs)},
        round=storage.rounds.get(round_id),
        records=records,
        url_of=partial(link_url, request, INVITATION_PAGE),
        warnings=link_warnings(request),
        refusals=refusals,
    )
