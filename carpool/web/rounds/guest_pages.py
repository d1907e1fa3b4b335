"""The pages behind a link. Each arrives empty, and its script fetches the content with the token."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, Response
from starlette.datastructures import FormData

from carpool.declarations import as_text
from carpool.errors import Problem
from carpool.export.describing.driver_columns import for_driver
from carpool.export.map.page import inert_json
from carpool.folders import sample_folder
from carpool.model import Settings
from carpool.sites.schema.site_schema import SITE_COLUMNS
from carpool.web.checking import corrections
from carpool.web.checking.overview import Overview
from carpool.web.dependencies import PageForm
from carpool.web.forms import text, uploads
from carpool.web.guests import INVITATION_PAGE, SHEET_PAGE
from carpool.web.media_types import media_type
from carpool.web.pages.records import plans_of, render
from carpool.web.rendering import STATIC, root_path
from carpool.web.rounds.company_uploads import (
    COMPANY_MB,
    COMPANY_OPTIONS,
    Invited,
    InvitedCompany,
    with_columns_by_file,
)
from carpool.web.rounds.handouts import released_statement
from carpool.web.storage.database import refusing_on_disk_errors
from carpool.web.storage.drafts import Draft
from carpool.web.uploads import save_fleet, save_sites
from carpool.web.values import Inputs, Refused

_LEAFLET = Path(str(files("xstatic.pkg.leaflet") / "data"))
STYLES = [_LEAFLET / "leaflet.css"]
STYLES += [STATIC / name for name in ("app.css", "new-plan.css", "check.css", "record.css", "rounds.css")]
# Those of the check page's map.
SCRIPTS = [_LEAFLET / "leaflet.js", Path(str(files("carpool.export.map") / "assets" / "text.js"))]
SCRIPTS += [STATIC / "check-places.js", STATIC / "check-map.js"]
_OTHERS = [STATIC / name for name in ("icon.svg", "confirm.js", "guest.js", "invitation.js", "local-time.js")]
_OTHERS += [*STATIC.glob("sheet*.js"), *STATIC.glob("next-stop.*")]
_OTHERS += [sample_folder() / "template.csv", sample_folder() / "fleet-template.csv"]
# All that is served with neither password nor token.
ASSETS = {path.name: path for path in (*STYLES, *SCRIPTS, *_OTHERS)}

router = APIRouter(include_in_schema=False)


@router.get("/guest/{name}")
def asset(name: str) -> Response:
    """A script, style sheet or template that the guests' pages use."""
    if name not in ASSETS:
        raise Refused(404, "There is nothing at this address. Open the link that you were sent.")
    # The driver's service worker lies here, and looks after a page that does not.
    headers = {"Cache-Control": "no-cache", "Service-Worker-Allowed": root_path.get() + SHEET_PAGE}
    return FileResponse(ASSETS[name], media_type=media_type(name), headers=headers)


@router.get(INVITATION_PAGE)
def invitation_page(request: Request) -> Response:
    """The empty page behind a company's link."""
    page = {"title": "Your orders", "module": "invitation.js", "styles": STYLES, "scripts": SCRIPTS}
    return render(request, "rounds/guest.html", **page)


@router.get(SHEET_PAGE)
def sheet_page(request: Request) -> Response:
    """The empty page behind a driver's link."""
    page = {"title": "Driver sheet", "module": "sheet.js", "styles": [STATIC / "app.css"], "scripts": []}
    return render(request, "rounds/guest.html", **page)


@router.get("/api/invitation/page")
def company_content(request: Request, company: Invited) -> Response:
    """The content of a company's page, as HTML."""
    return _content(request, company)


@router.post("/api/invitation/page")
def change_upload(request: Request, company: Invited, form: PageForm) -> Response:
    """Replaces, corrects or withdraws the company's upload as its form asks, and gives the new content."""
    try:
        with refusing_on_disk_errors():
            if text(form, "action") == "withdraw":
                company.withdraw_upload()
            else:
                with company.sent() as (folder, before):
                    after = _with_form_changes(before, form, folder)
                    after = with_columns_by_file(after, company.invitation.company)
                    company.replace_upload(after, company.terms_after(form))
    except Refused as refusal:
        if refusal.status == 401:
            raise
        return _content(request, company, refusal.problems)
    return _content(request, company)


def _with_form_changes(before: Inputs, form: FormData, folder: Path) -> Inputs:
    """The company's inputs with the form's changes. New files are saved in `folder`.

    New site lists replace all earlier ones, and new fleet files all earlier fleet files. A kind that is not
    sent again stays, unless `no_fleet` removes the fleet.
    """
    sites, fleet = before.site_files, () if "no_fleet" in form else before.fleet_files
    if uploads(form, "files") or not sites:
        sites = save_sites(uploads(form, "files"), folder / "sites")
    fleet = save_fleet(uploads(form, "fleet"), folder / "fleet") or fleet
    reading = corrections.with_corrections(Draft(folder, before), form).inputs.reading
    own = {about.name: reading[about.name] for about in COMPANY_OPTIONS if about.name in reading}
    return Inputs(site_files=sites, fleet_files=fleet, reading=own)


def _content(request: Request, company: InvitedCompany, refusals: Sequence[Problem] = ()) -> Response:
    """Renders a company's upload as it was read, its statement, and why its form was refused, if it was."""
    invitation = company.invitation
    values = {
        "invitation": invitation,
        "round_name": company.storage.rounds.get(invitation.round_id).name,
        "statement": released_statement(company.storage, plans_of(request), invitation),
        "refusals": refusals,
        "terms": company.terms,
        "most_mb": COMPANY_MB,
        "term_columns": [SITE_COLUMNS[name] for name in ("own_truck", "never_with", "late_cost_per_hour")],
    }
    with company.sent() as (folder, inputs):
        if not inputs.site_files:
            return render(request, "rounds/own.html", **values, overview=None)
        overview = company.overview(inputs)
        overview.tables = [
            (table, [picker for picker in pickers if not picker.name.endswith("%3Acompany")])
            for table, pickers in overview.tables
        ]
        map_data = overview.map_data(request.app.state.options.tiles, "")
        return render(
            request,
            "rounds/own.html",
            **values,
            overview=overview,
            **_columns_for_drivers(overview),
            draft=Draft(folder, inputs),
            map_json=inert_json({**map_data, "streets": None, "frame": []}),
            reading_options=corrections.READING,
            defaults={about.name: as_text(about.default) for about in corrections.READING},
            entries={about.name: as_text(inputs.reading.get(about.name)) for about in corrections.READING},
        )


def _columns_for_drivers(overview: Overview) -> dict[str, list[str]]:
    """The headers of a company's further columns that drivers see, and of those that they do not."""
    rows = (*overview.sites, *(overview.lists.fleet or ()))
    filled = {header: cell for row in rows for header, cell in row.extras.items() if cell}
    # The invitation names the company, so such a column is only carried along.
    filled.pop("company", None)
    shown = for_driver(filled, Settings())
    return {"shown_columns": list(shown), "hidden_columns": [each for each in filled if each not in shown]}
