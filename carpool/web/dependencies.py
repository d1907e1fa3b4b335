"""What a route can ask FastAPI for by annotating a parameter: the plans, the storage, or its form."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import FormData

from carpool.sites.formats.ceilings import MOST_SITES
from carpool.web.forms import form_of_json
from carpool.web.jobs import PlanService
from carpool.web.storage.tables import Storage


async def _plans(request: Request) -> PlanService:
    return request.app.state.plans


async def _storage(request: Request) -> Storage:
    return request.app.state.plans.storage


async def _page_form(request: Request) -> AsyncIterator[FormData]:
    # Each company has two fields, and a wrong column can make every site a company.
    async with request.form(max_fields=3 * MOST_SITES) as form:
        yield form


async def _api_form(request: Request) -> AsyncIterator[FormData]:
    async with request.form() as sent:
        is_json = request.headers.get("content-type", "").lower().startswith("application/json")
        form = form_of_json(await request.body()) if is_json else sent
        yield FormData([(name.replace("-", "_"), value) for name, value in form.multi_items()])


AllPlans = Annotated[PlanService, Depends(_plans)]
AppStorage = Annotated[Storage, Depends(_storage)]
# Both are parsed before the route runs in a thread. In the HTTP interface, a field's name may have hyphens,
# and a JSON object may stand for the form.
PageForm = Annotated[FormData, Depends(_page_form)]
ApiForm = Annotated[FormData, Depends(_api_form)]
