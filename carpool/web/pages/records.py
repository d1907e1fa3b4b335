"""What the pages of stored plans have in common."""

from typing import Any

from fastapi import Request
from fastapi.responses import Response

from carpool.errors import Problem
from carpool.formatting import some_names
from carpool.web.checking.wording import in_page_words
from carpool.web.rendering import templates
from carpool.web.values import PlanRecord, Plans

FILES_NAMED = 3
# Problems are worded for the command line; the form has its own names for the same options.
FORM_WORDS = {
    "--max-snap-m": "the setting “Farthest from a road”",
    "--cluster needs": "The server's cluster needs",
    "the --cluster address": "the server's cluster address",
    "Write it like tcp://HOST:8786, or leave it out to use this machine.": "Tell whoever runs the server.",
    "leave out --cluster": "start the server without --cluster",
    "another --vehicle": "another vehicle",
    "pass an extract with --roads": "upload a road extract",
    "Pass an extract with --roads": "Upload a road extract",
    "pass it with --roads": "upload it",
}


def plans_of(request: Request) -> Plans:
    return request.app.state.plans


def plan_title(record: PlanRecord) -> str:
    """A plan goes by the names of its site lists."""
    if record.inputs.roads == "sample":
        return "Sample"
    return some_names([file.stem for file in record.inputs.site_files], FILES_NAMED)


def in_form_words(problem: Problem | str) -> str:
    text = str(problem)
    for option, words in FORM_WORDS.items():
        text = text.replace(option, words)
    return in_page_words(text)


def render(request: Request, template: str, **values: Any) -> Response:
    page = templates.get_template(template).render(
        values,
        request=request,
        plan_title=plan_title,
        in_form_words=in_form_words,
    )
    # Going back must not show a plan in a state that it has left.
    headers = {"Cache-Control": "no-store"}
    # A file name that is not valid Unicode can name a company.
    return Response(page.encode(errors="replace"), media_type="text/html", headers=headers)
