"""The editor's page, and what its scripts ask for."""

import json
from dataclasses import replace

from fastapi import APIRouter, Request, Response

from carpool.model.settings import SEARCHES
from carpool.web.dependencies import AllPlans
from carpool.web.editor.requests import Arrangement, Edit, Saving
from carpool.web.origins import locks_of, origin_from, require_editable
from carpool.web.pages.records import plans_of, render
from carpool.web.storage.json_values import routes_from

router = APIRouter(include_in_schema=False)


@router.get("/plans/{plan_id}/edit")
def editor_page(request: Request, plan_id: str) -> Response:
    """The editor's page for a plan that is done."""
    plans = plans_of(request)
    plans.folder(plan_id)
    record = plans.get(plan_id)
    require_editable(record)
    searches = record.settings.algorithm in SEARCHES
    tiles = request.app.state.options.tiles
    return render(
        request, "editor.html", record=record, locked=locks_of(record.inputs), searches=searches, tiles=tiles
    )


@router.get("/api/plans/{plan_id}/editor")
def opening(plan_id: str, plans: AllPlans) -> Response:
    """The plan's sites, trucks and routes, as the editor first shows them."""
    return _json(plans.editors.ask(plan_id, "opening"))


@router.post("/api/plans/{plan_id}/editor/edits")
def edit(plan_id: str, sent: Edit, plans: AllPlans) -> Response:
    """Applies one edit to the routes that were sent, and answers with those that changed, measured anew."""
    return _json(plans.editors.ask(plan_id, "edit", sent))


@router.post("/api/plans/{plan_id}/editor/lines")
def lines(plan_id: str, sent: Arrangement, plans: AllPlans) -> Response:
    """The ways of the routes that were sent, along the roads. An edit's answer does not wait for these."""
    return _json(plans.editors.ask(plan_id, "lines", sent))


@router.post("/api/plans/{plan_id}/editor/versions", status_code=202)
def save(plan_id: str, sent: Saving, plans: AllPlans) -> dict[str, str]:
    """Queues the edited routes as a new version of the plan, and answers with its id.

    The version is on the disk when this answers, and is then measured and written like any plan.
    """
    record, routes = plans.get(plan_id), json.loads(plans.editors.ask(plan_id, "routes", sent))["routes"]
    locked = tuple(str(route.id) for route in sent.routes if route.locked)
    origin = replace(origin_from(plans, plan_id, routes_from(routes)), aim=sent.aim, locked=locked)
    return {"id": plans.submit(replace(record.inputs, routes_file=None, origin=origin), record.settings)}


def _json(content: bytes) -> Response:
    """A response of JSON that is already text, which the browser must not cache."""
    return Response(content, media_type="application/json", headers={"Cache-Control": "no-store"})
