"""The coordinator's HTTP interface to rounds and links."""

from dataclasses import dataclass
from datetime import datetime

from fastapi import APIRouter, Request

from carpool.web import http_api
from carpool.web.dependencies import AllPlans, ApiForm, AppStorage
from carpool.web.guests import INVITATION_PAGE, SHEET_PAGE
from carpool.web.http_api import REFUSALS, Accepted, requested_plan
from carpool.web.rounds import handouts, in_force
from carpool.web.rounds.link_urls import link_url, link_warnings
from carpool.web.rounds.round_inputs import inputs_of_round
from carpool.web.rounds.upload_state import UploadState, upload_state
from carpool.web.storage.rounds import Round
from carpool.web.values import Plans


@dataclass
class NewRound:
    """A request for a round: the companies to invite, a name, and for how many days its links work."""

    companies: list[str]
    name: str = ""
    valid_days: float | None = None


@dataclass
class NewInvitation:
    """A request for a company's link."""

    company: str
    valid_days: float | None = None


@dataclass
class CompanyLink:
    """A company's private link, and the token in it."""

    company: str
    token: str
    link: str


@dataclass
class OpenedRound:
    """A new round with its companies' links, and what to know before sending them."""

    id: str
    invitations: list[CompanyLink]
    warnings: list[str]


@dataclass
class InvitationState(UploadState):
    """A company's upload as the coordinator sees it, and whether its link is revoked."""

    revoked: bool = False


@dataclass
class RoundState:
    """How a round stands: what each company has sent, and which plan is released."""

    id: str
    name: str
    created: datetime
    released_plan: str | None
    invitations: list[InvitationState]


@dataclass
class DriverLink:
    """The link to a route's driver sheet, and the token in it."""

    route: int
    token: str
    link: str


PLAN_FORM = {"multipart/form-data": {"schema": {"type": "object", "properties": http_api.FIELDS}}}

router = APIRouter(prefix="/api", responses=REFUSALS)


@router.post("/rounds", status_code=201)
def open_round(request: Request, wanted: NewRound, storage: AppStorage) -> OpenedRound:
    """Opens a round, and invites its companies. Only this answer has the tokens."""
    round_ = storage.rounds.open_round(wanted.name, wanted.companies, wanted.valid_days)
    links = [
        _company_link(request, each.company, each.link.token)
        for each in round_.invitations
        if each.link and each.link.token
    ]
    return OpenedRound(round_.id, links, link_warnings(request))


@router.get("/rounds")
def list_rounds(storage: AppStorage, plans: AllPlans) -> list[RoundState]:
    """Every round, the newest first."""
    return [_state(round_, plans) for round_ in storage.rounds.newest_first()]


@router.get("/rounds/{round_id}")
def get_round(round_id: str, storage: AppStorage, plans: AllPlans) -> RoundState:
    """How the round stands."""
    return _state(storage.rounds.get(round_id), plans)


@router.delete("/rounds/{round_id}", status_code=204)
def delete_round(round_id: str, storage: AppStorage) -> None:
    """Deletes the round with its links and uploads. Its plans stay."""
    storage.rounds.delete(round_id)


@router.post("/rounds/{round_id}/invitations", status_code=201)
def invite(request: Request, round_id: str, wanted: NewInvitation, storage: AppStorage) -> CompanyLink:
    """Invites a further company, or replaces the link of one that is invited."""
    return _company_link(request, *storage.rounds.invite(round_id, wanted.company, wanted.valid_days))


@router.delete("/rounds/{round_id}/invitations/{company:path}", status_code=204)
def revoke_invitation(round_id: str, company: str, storage: AppStorage) -> None:
    """Ends the company's link. Its upload stays."""
    storage.rounds.revoke(round_id, company)


@router.post(
    "/rounds/{round_id}/plans", status_code=202, openapi_extra={"requestBody": {"content": PLAN_FORM}}
)
def plan_round(round_id: str, form: ApiForm, storage: AppStorage, plans: AllPlans) -> Accepted:
    """Queues a plan of what has come in. Any `files` and `fleet` are added to the companies'."""
    round_ = storage.rounds.get(round_id)
    with (
        requested_plan(form, plans, needs_sites=False) as (given, settings),
        inputs_of_round(storage, round_, given) as inputs,
    ):
        return Accepted(plans.submit(inputs, settings))


@router.post("/plans/{plan_id}/release")
def release_plan(plan_id: str, storage: AppStorage, plans: AllPlans) -> RoundState:
    """Puts the plan in force, and shows each company of its round its statement."""
    in_force.put_in_force(storage, plans, record := plans.get(plan_id), releases=True)
    return _state(storage.rounds.get(record.inputs.round_id or ""), plans)


@router.post("/plans/{plan_id}/in-force", status_code=204)
def put_in_force(plan_id: str, storage: AppStorage, plans: AllPlans) -> None:
    """Has the drivers' links, and any released statements, show this version of the plan."""
    in_force.put_in_force(storage, plans, plans.get(plan_id))


@router.delete("/plans/{plan_id}/release", status_code=204)
def withdraw_plan(plan_id: str, storage: AppStorage, plans: AllPlans) -> None:
    """Stops showing the plan's statements to the companies."""
    storage.rounds.withdraw(plans.get(plan_id).id)


@router.post("/plans/{plan_id}/routes/{route}/link", status_code=201)
def link_driver(
    request: Request,
    plan_id: str,
    route: int,
    storage: AppStorage,
    plans: AllPlans,
    valid_days: float | None = None,
) -> DriverLink:
    """A link to the route's sheet, in place of any earlier one."""
    handouts.require_route(plans, plan_id, route)
    token = in_force.link_drivers(storage, plans, plans.get(plan_id), [route], valid_days)[route]
    return DriverLink(route, token, link_url(request, SHEET_PAGE, token))


@router.delete("/plans/{plan_id}/routes/{route}/link", status_code=204)
def revoke_driver(plan_id: str, route: int, storage: AppStorage, plans: AllPlans) -> None:
    """Ends the link to the route's sheet."""
    handouts.require_route(plans, plan_id, route)
    storage.drivers.revoke(plan_id, route)


def _company_link(request: Request, company: str, token: str) -> CompanyLink:
    return CompanyLink(company, token, link_url(request, INVITATION_PAGE, token))


def _state(round_: Round, plans: Plans) -> RoundState:
    """A round as the HTTP interface tells of it. A released plan that was deleted counts as none."""
    released = handouts.released_plan(plans, round_)
    invitations = [
        InvitationState(**vars(upload_state(each)), revoked=each.link is None) for each in round_.invitations
    ]
    return RoundState(round_.id, round_.name, round_.created, released.id if released else None, invitations)
