"""Builds the FastAPI app from the routes, the static files, the guard and the queue."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from importlib.resources import files

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from carpool.web import http_api, operating
from carpool.web.editor import pages as editor_pages
from carpool.web.guard import Guard
from carpool.web.jobs import PlanService
from carpool.web.media_types import StaticAssets
from carpool.web.pages import check_page, history, order_page, plan_page, settlement, speeds, upload
from carpool.web.refusals import refusal_response
from carpool.web.rendering import STATIC
from carpool.web.rounds import coordinator_api, coordinator_pages, guest_api, guest_pages, plan_links_page
from carpool.web.running import board, driver_api, progress_api
from carpool.web.values import Refused, ServerOptions

# Each has a `router`.
_ROUTE_MODULES = (
    http_api,
    operating,
    upload,
    check_page,
    order_page,
    history,
    speeds,
    settlement,
    plan_page,
    editor_pages,
    coordinator_api,
    coordinator_pages,
    plan_links_page,
    guest_api,
    guest_pages,
    board,
    driver_api,
    progress_api,
)


def create_app(options: ServerOptions) -> FastAPI:
    """The app for these options. Its data folder is open, and its queue runs, from its start to its end."""
    service = PlanService(options)

    @asynccontextmanager
    async def working(_: FastAPI) -> AsyncIterator[None]:
        with service:
            yield

    # FastAPI's own documentation pages would load scripts from another host.
    app = FastAPI(
        title="Carpool", version=version("carpool"), docs_url=None, redoc_url=None, lifespan=working
    )
    app.state.options, app.state.plans = options, service

    for module in _ROUTE_MODULES:
        app.include_router(module.router)
    app.mount("/static", StaticAssets(directory=STATIC))
    app.mount("/map-assets", StaticAssets(directory=str(files("carpool.export.map") / "assets")))
    app.mount("/vendor/leaflet", StaticAssets(directory=str(files("xstatic.pkg.leaflet") / "data")))
    for kind in (Refused, HTTPException, RequestValidationError, OSError):
        app.add_exception_handler(kind, refusal_response)
    app.add_middleware(Guard, options=options)
    return app
