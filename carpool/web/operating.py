"""The routes for whoever keeps the server running: its health, and a backup."""

from contextlib import ExitStack
from datetime import UTC, datetime

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from carpool.web.dependencies import AllPlans
from carpool.web.guests import HEALTH

router = APIRouter()


@router.get(HEALTH)
def health(plans: AllPlans) -> Response:
    """200 while the server can take and run a plan, and else 503. It tells nothing more."""
    return Response(status_code=200 if plans.is_healthy() else 503, headers={"Cache-Control": "no-store"})


@router.get("/api/backup", response_class=FileResponse)
def backup(plans: AllPlans) -> FileResponse:
    """The data folder as it is now, as a zip. Unpacked, it is a data folder to serve."""
    name = f"carpool-backup-{datetime.now(UTC):%Y-%m-%d-%H%M}.zip"
    with ExitStack() as stack:
        plans.write_backup(file := stack.enter_context(plans.storage.folder.scratch()) / name)
        tidy_up = BackgroundTask(stack.pop_all().close)
    return FileResponse(file, media_type="application/zip", filename=name, background=tidy_up)
