"""What the pages of stored plans have in common."""

from typing import Any

from fastapi import Request
from fastapi.responses import Response

from carpool.formatting import mileage, some_names
from carpool.model.settings import in_units_of
from carpool.web.rendering import templates
from carpool.web.values import PlanRecord, Plans

FILES_NAMED = 3


def plans_of(request: Request) -> Plans:
    """The app's stored plans."""
    return request.app.state.plans


def plan_title(record: PlanRecord) -> str:
    """What a plan is called: the names of its site lists or of the companies that sent them, or "Sample"."""
    if record.inputs.roads == "sample":
        return "Sample"
    inputs = record.inputs
    senders = [sender["company"] for sender in inputs.senders if sender["company"] not in inputs.left_out]
    others = [file.stem for file in inputs.site_files if not inputs.is_sent(file)]
    return some_names(senders + others, FILES_NAMED)


def driven(record: PlanRecord) -> str:
    """A finished plan's distance as text, in its own unit."""
    with in_units_of(record.settings):
        return mileage((record.summary or {})["distance_m"])


def render(request: Request, template: str, **values: Any) -> Response:
    """The response with a page of a stored plan, which browsers may not cache."""
    page = templates.get_template(template).render(
        values, request=request, plan_title=plan_title, driven=driven
    )
    # Going back must not show a plan in a state that it has left.
    headers = {"Cache-Control": "no-store"}
    # A file name that is not valid Unicode can name a company.
    return Response(page.encode(errors="replace"), media_type="text/html", headers=headers)
