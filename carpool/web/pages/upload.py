"""The ways to start a plan: from files, from the sample, or from an earlier plan."""

from collections.abc import Sequence
from dataclasses import replace

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, RedirectResponse, Response

from carpool.errors import Problem
from carpool.folders import sample_folder
from carpool.model import Settings
from carpool.model.settings import STABLE_SPLIT
from carpool.planning.samples import PLAIN, WITH_RULES, WORKING_DAY, SamplePlan
from carpool.sites.formats.ceilings import FILE_MB
from carpool.web.checking.corrections import entries_of
from carpool.web.checking.files import with_address_files, with_roads, with_site_files
from carpool.web.checking.fleet_changes import with_fleet
from carpool.web.dependencies import AllPlans, AppStorage, PageForm
from carpool.web.forms import text
from carpool.web.rendering import templates
from carpool.web.rounds.round_inputs import with_latest_uploads
from carpool.web.storage.drafts import Draft
from carpool.web.storage.inputs import copy_inputs
from carpool.web.storage.tables import Storage
from carpool.web.values import Inputs, Refused

router = APIRouter(include_in_schema=False)


@router.get("/")
def upload_page(request: Request, storage: AppStorage) -> Response:
    """The front page, on which lists are uploaded."""
    return _page(request, storage)


@router.get("/template.csv")
def template() -> Response:
    """A site list to fill in, as a download."""
    return FileResponse(sample_folder() / "template.csv", media_type="text/csv", filename="template.csv")


@router.get("/fleet-template.csv")
def fleet_template() -> Response:
    """A fleet file to fill in, as a download."""
    return FileResponse(sample_folder() / "fleet-template.csv", media_type="text/csv", filename="fleet.csv")


@router.post("/fleet/forget")
def forget_fleet(storage: AppStorage) -> Response:
    """Forgets the last plan's fleet, and leads back to the front page."""
    storage.last_fleet.forget()
    return RedirectResponse("/", 303)


@router.post("/drafts")
def upload(request: Request, storage: AppStorage, form: PageForm) -> Response:
    """Makes a draft of the uploaded files, and leads to its check page."""
    try:
        with storage.drafts.new() as draft:
            listed = with_address_files(with_site_files(draft, form), form)
            storage.drafts.save(with_roads(with_fleet(listed, form, storage.last_fleet), form))
    except Refused as refusal:
        return _page(
            request, storage, text(form, "roads"), text(form, "fleet"), refusal.problems, refusal.status
        )
    return RedirectResponse(draft.url, 303)


@router.post("/sample")
def try_sample(storage: AppStorage) -> Response:
    """Leads to a new draft of the plain sample."""
    return _sample_draft(storage, PLAIN)


@router.post("/sample/with-rules")
def try_sample_with_rules(storage: AppStorage) -> Response:
    """Leads to a new draft of the sample with operating rules."""
    return _sample_draft(storage, WITH_RULES)


@router.post("/sample/day")
def try_working_day(storage: AppStorage) -> Response:
    """Leads to a new draft of the sample working day, with its fleet."""
    return _sample_draft(storage, WORKING_DAY)


@router.post("/sample/running")
def try_running_day(plans: AllPlans) -> Response:
    """Plans the sample working day, and leads to its live board."""
    return RedirectResponse(
        f"/plans/{plans.submit(_inputs_of(WORKING_DAY), WORKING_DAY.settings)}?then=board", 303
    )


@router.post("/plans/{plan_id}/again")
def plan_again(plan_id: str, plans: AllPlans, storage: AppStorage) -> Response:
    """Leads to a new draft with an earlier plan's files and settings, and its round's latest uploads."""
    earlier = plans.get(plan_id)
    # A plan that is not done keeps its origin, so that it is tried again with any edited routes.
    inputs = replace(earlier.inputs, origin=None) if earlier.status == "done" else earlier.inputs
    query = f"?failed={earlier.id}" if earlier.problems else ""
    with with_latest_uploads(storage, inputs) as latest:
        return new_draft(storage, latest, earlier.settings, query)


def _sample_draft(storage: Storage, sample: SamplePlan) -> Response:
    """Leads to a new draft of a sample's files and settings."""
    return new_draft(storage, _inputs_of(sample), replace(sample.settings, split=STABLE_SPLIT))


def _inputs_of(sample: SamplePlan) -> Inputs:
    return Inputs(site_files=sample.site_files, fleet_files=sample.fleet_files, roads="sample")


def new_draft(storage: Storage, inputs: Inputs, settings: Settings, query: str = "") -> Response:
    """Saves a new draft, and returns the redirect to its check page.

    The draft has its own copies of the files, so the originals may be deleted.
    """
    with storage.drafts.new() as draft:
        storage.drafts.save(Draft(draft.folder, copy_inputs(inputs, draft.folder), entries_of(settings)))
    return RedirectResponse(draft.url + query, 303)


def _page(
    request: Request,
    storage: Storage,
    roads: str = "",
    fleet: str = "",
    refusals: Sequence[Problem] = (),
    status: int = 200,
) -> Response:
    """Renders the front page, with the choices made and the reasons why an upload was refused, if one was."""
    last_fleet = storage.last_fleet.trucks()
    context = {
        "options": request.app.state.options,
        "roads": roads if roads in ("upload", "download", "matrix") else "server",
        "road_file": None,
        "last_fleet": last_fleet,
        "fleet": fleet or ("last" if last_fleet else "none"),
        "refusals": refusals,
        "file_mb": FILE_MB.most,
    }
    return templates.TemplateResponse(request, "upload.html", context, status)
