"""The HTTP interface for the holder of a link. No route takes an id: the token says whose data is meant."""

from dataclasses import dataclass

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from carpool.web.dependencies import AllPlans, ApiForm, AppStorage
from carpool.web.forms import read_form
from carpool.web.guard import credential
from carpool.web.http_api import FIELDS, REFUSALS, require_known_fields
from carpool.web.rounds.company_uploads import COMPANY_OPTIONS, Invited
from carpool.web.rounds.handouts import driver_sheet, drivers_route, released_statement
from carpool.web.rounds.upload_state import UploadState, upload_state
from carpool.web.uploads import save_fleet, save_sites
from carpool.web.values import Inputs, Refused


@dataclass
class OwnState(UploadState):
    """A company's upload as the company sees it, and whether its statement can be fetched."""

    statement_ready: bool = False


COMPANY_FIELDS = {
    name: FIELDS[name] for name in ("files", "fleet", *(about.alias for about in COMPANY_OPTIONS))
} | {
    "own_truck": {"type": "boolean", "description": "Whether only its own trucks may serve the company."},
    "never_with": {"type": "string", "description": "Its rivals, parted by semicolons."},
}
FORM = {
    "multipart/form-data": {"schema": {"type": "object", "required": ["files"], "properties": COMPANY_FIELDS}}
}

router = APIRouter(prefix="/api", responses=REFUSALS)


@router.get("/invitation")
def get_invitation(company: Invited, plans: AllPlans) -> OwnState:
    """How the company's upload stands, and whether its statement is ready."""
    statement = released_statement(company.storage, plans, company.invitation)
    return OwnState(
        **vars(upload_state(company.invitation)), statement_ready=bool(statement and statement.file)
    )


# The company comes before the form, so that a stranger's upload is not even read.
@router.put("/invitation/files", openapi_extra={"requestBody": {"required": True, "content": FORM}})
def replace_files(company: Invited, form: ApiForm, plans: AllPlans) -> OwnState:
    """Replaces all that the company has sent. Files with problems are kept, and the answer lists those."""
    require_known_fields(form, COMPANY_FIELDS)
    reading = read_form(COMPANY_OPTIONS, lambda about: form.getlist(about.alias))
    with company.storage.folder.scratch() as folder:
        sites = save_sites(form.getlist("files"), folder / "sites")
        fleet = save_fleet(form.getlist("fleet"), folder / "fleet")
        company.replace_upload(
            Inputs(site_files=sites, fleet_files=fleet, reading=reading), company.terms_after(form)
        )
    return get_invitation(company, plans)


@router.delete("/invitation/files", status_code=204)
def withdraw_files(company: Invited) -> None:
    """Deletes all that the company has sent."""
    company.withdraw_upload()


@router.get("/invitation/statement", response_class=HTMLResponse)
def get_statement(company: Invited, plans: AllPlans) -> HTMLResponse:
    """The company's statement from the released plan, as a page."""
    if not (statement := released_statement(company.storage, plans, company.invitation)):
        raise Refused(404, "There is no statement yet. It comes once the coordinator releases a plan.")
    if not statement.file:
        raise Refused(404, "The plan was made without your orders. Ask the coordinator to plan again.")
    headers = {"Content-Disposition": f'inline; filename="{statement.name}"'}
    return HTMLResponse(statement.file.read_bytes(), headers=headers)


@router.get("/sheet", response_class=HTMLResponse)
def get_sheet(request: Request, storage: AppStorage, plans: AllPlans) -> HTMLResponse:
    """The driver sheet of the route that the token's link was made for."""
    return HTMLResponse(driver_sheet(plans, drivers_route(storage, plans, credential(request.headers))))
