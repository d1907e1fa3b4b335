"""What links show of a plan: to a company its statement, and to a driver one sheet."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from carpool.export.sheets import sheet_name, sheet_renderer
from carpool.export.tables.companies import statement_name
from carpool.model import Plan, Route
from carpool.model.settings import in_units_of
from carpool.model.site import company_key
from carpool.web.http_api import download_name
from carpool.web.jobs.stored_plan import read_plan, stored_plan
from carpool.web.rounds.in_force import routes_of, version_in_force
from carpool.web.rounds.round_inputs import has_sent_since
from carpool.web.storage.rounds import Invitation, Round
from carpool.web.storage.tables import Storage
from carpool.web.storage.tokens import DEAD_LINK
from carpool.web.values import PlanRecord, Plans, Refused


@dataclass(frozen=True)
class StatementFile:
    """Where a company's statement is in a plan folder, and whether its upload has changed since."""

    # None if the plan was made without the company.
    file: Path | None
    # The company has replaced its upload since.
    outdated: bool
    # What it is called when it is saved.
    name: str


def released_plan(plans: Plans, round_: Round) -> PlanRecord | None:
    """The plan whose statements the round's companies see; None if there is none, or it was deleted."""
    with suppress(Refused):
        return plans.get(round_.released_plan) if round_.released_plan else None
    return None


def statements(plans: Plans, record: PlanRecord, invitations: list[Invitation]) -> list[StatementFile]:
    """The statement in a plan of each invited company, in their order."""
    folder = plans.folder(record.id)
    files = {
        company_key(share.company): folder / statement_name(index)
        for index, share in enumerate(read_plan(folder).companies)
    }
    name = download_name(record, "statement.html")
    return [
        StatementFile(files.get(company_key(each.company)), has_sent_since(each, record.inputs), name)
        for each in invitations
    ]


def released_statement(storage: Storage, plans: Plans, invitation: Invitation) -> StatementFile | None:
    """A company's statement in its round's released plan; None if none is released that can be read."""
    with suppress(Refused):
        if record := released_plan(plans, storage.rounds.get(invitation.round_id)):
            return statements(plans, record, [invitation])[0]
    return None


def require_route(plans: Plans, plan_id: str, route: int) -> None:
    """Raises Refused unless the plan has a route of this number."""
    if route not in routes_of(plans, plan_id):
        raise Refused(404, "The plan has no route of that number. Its manifest lists those it has.")


@dataclass(frozen=True)
class DriversRoute:
    """The route that a driver's link leads to."""

    record: PlanRecord
    plan: Plan
    route: Route
    # The warning that it is not of the version in force; empty if it is.
    notice: str


def drivers_route(storage: Storage, plans: Plans, token: bytes) -> DriversRoute:
    """The route that a driver's token opens. Raises Refused if it opens none."""
    plan_id, number = storage.drivers.route_of(token)
    try:
        plan = stored_plan(plans, record := plans.get(plan_id))
    except Refused:
        raise Refused(401, DEAD_LINK) from None
    route = next(route for route in plan.routes if route.id == number)
    if record.in_force:
        return DriversRoute(record, plan, route, "")
    ruling = version_in_force(plans, record)
    notice = "This sheet is outdated: it is not of the plan in force."
    if ruling and ruling.created < record.created:
        notice = f"This sheet is not in force yet: version {ruling.version} still is."
    elif ruling:
        notice = (
            f"This sheet is outdated: version {ruling.version} is in force, and has no route for this link."
        )
    return DriversRoute(record, plan, route, f"{notice} Ask the dispatcher before you drive on.")


def driver_sheet(plans: Plans, own: DriversRoute) -> bytes:
    """The HTML of a driver's sheet, which begins with a warning unless it is in force."""
    if not own.notice:
        with suppress(FileNotFoundError):
            return (plans.folder(own.record.id) / sheet_name(own.route.id)).read_bytes()
    with in_units_of(own.plan.settings):
        return sheet_renderer(own.plan)(own.route, own.notice)
