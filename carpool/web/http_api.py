"""The HTTP interface to plans: submitting, following, downloading and deleting them."""

import io
import stat
import tempfile
import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse
from starlette.datastructures import FormData, UploadFile

from carpool.declarations import Declaration
from carpool.errors import Problem
from carpool.model import Settings
from carpool.model.settings import LEARNT
from carpool.options import LONE_LOCK, LONE_NOW, OPTIONS
from carpool.sites import ReadOptions
from carpool.spelling import spelled
from carpool.web.dependencies import AllPlans, ApiForm
from carpool.web.forms import form_options, read_form, uploads
from carpool.web.guard import POLICY
from carpool.web.labels import as_field
from carpool.web.media_types import media_type
from carpool.web.origins import origin_from, so_far_in
from carpool.web.uploads import (
    save_addresses,
    save_durations,
    save_fleet,
    save_one_list,
    save_roads,
    save_sites,
    uploaded_speeds,
)
from carpool.web.values import Inputs, Origin, PlanRecord, Plans, PlanStatus, Refused, RoadChoice


@dataclass
class Problems:
    """The answer to a request that is refused: all that is wrong with it."""

    problems: list[Problem]


@dataclass
class Accepted:
    """The answer to a plan that is queued: its id."""

    id: str


@dataclass
class PlanState:
    """How a plan stands: its place in the queue, its progress, its problems or its summary and files."""

    id: str
    status: PlanStatus
    created: datetime
    site_files: list[str]
    stage: str
    # While it runs: read, measure, plan or draw.
    step: str | None
    fraction: float | None
    queue_position: int | None
    problems: list[Problem]
    summary: dict[str, Any] | None
    version: int
    # The plan that this one is a version of.
    from_id: str | None
    # Whether it is the version that drivers and companies are to follow.
    in_force: bool
    files: list[str]


def _schema(about: Declaration) -> dict[str, Any]:
    """The OpenAPI schema of an option's form field."""
    one: dict[str, Any] = {"type": TYPES.get(about.kind, "string")}
    one |= {"format": "binary"} if about.kind is Path else {}
    one |= {"enum": list(about.choices)} if about.choices else {}
    return ({"type": "array", "items": one} if about.holder else one) | {"description": about.help}


TYPES: dict[type, str] = {bool: "boolean", int: "integer", float: "number"}
FIELDS = {"files": {"type": "array", "items": {"type": "string", "format": "binary"}}} | {
    about.alias: _schema(about) for about in OPTIONS.values() if about.label
}
FIELDS["from"] = {"type": "string", "description": "The id of a plan to start from, moving few stops."}
_ROWS = {"type": "array", "items": {"type": "object"}, "description": "An object for each row."}
_AS_JSON = {name: schema for name, schema in FIELDS.items() if "format" not in schema.get("items", schema)}
FORM = {
    "multipart/form-data": {"schema": {"type": "object", "required": ["files"], "properties": FIELDS}},
    "application/json": {
        "schema": {
            "type": "object",
            "required": ["orders"],
            "properties": {"orders": _ROWS, "fleet": _ROWS, **_AS_JSON},
        }
    },
}

REFUSALS: dict[int | str, dict[str, Any]] = {"4XX": {"model": Problems, "description": "Refused"}}

router = APIRouter(prefix="/api/plans", responses=REFUSALS)


@router.post("", status_code=202, openapi_extra={"requestBody": {"required": True, "content": FORM}})
def submit_plan(form: ApiForm, plans: AllPlans) -> Accepted:
    """Queues a plan. The options are those of `carpool plan`, with underscores."""
    with requested_plan(form, plans) as (inputs, settings):
        return Accepted(plans.submit(inputs, settings))


def require_known_fields(form: FormData, fields: Collection[str]) -> None:
    """Raises Refused if the form has a field that is not one of these."""
    if unknown := [name for name in form if name not in fields]:
        raise Refused(422, f"There is no field {unknown[0][:40]!r}. The fields are {', '.join(fields)}.")


@contextmanager
def requested_plan(
    form: FormData, plans: Plans, *, needs_sites: bool = True
) -> Iterator[tuple[Inputs, Settings]]:
    """The inputs and settings that a form asks for. Its uploads are on the disk until the block ends.

    Raises Refused for a form that cannot be read, and with `needs_sites` for one that has no site list.
    """
    require_known_fields(form, FIELDS)
    speeds = next(map(uploaded_speeds, uploads(form, "traffic")), None)
    settings = read_form(
        form_options(Settings),
        lambda about: [LEARNT] if speeds and about.name == "traffic" else form.getlist(about.alias),
        Settings,
    )
    reading = read_form(form_options(ReadOptions), lambda about: form.getlist(about.alias))
    roads, upload = _roads(form)
    durations = uploads(form, "durations")
    if any(form.getlist("durations")) and (roads != "matrix" or not durations):
        raise Refused(422, "durations must be an uploaded file that goes with matrix. Send both.")
    origin = _origin(form, plans)
    with tempfile.TemporaryDirectory() as folder:
        has_sites = needs_sites or "files" in form
        inputs = Inputs(
            site_files=save_sites(form.getlist("files"), Path(folder, "sites")) if has_sites else (),
            fleet_files=save_fleet(form.getlist("fleet"), Path(folder, "fleet")),
            address_files=save_addresses(form.getlist("addresses"), Path(folder, "addresses")),
            routes_file=next(
                iter(save_one_list(form.getlist("routes"), Path(folder, "routes"), "routes")), None
            ),
            origin=origin,
            family=plans.get(origin.plan_id).family if origin else None,
            roads=roads,
            road_file=save_roads(upload, Path(folder), roads) if upload else None,
            durations_file=save_durations(durations[0], Path(folder, "durations")) if durations else None,
            speeds=speeds,
            renamed=reading.pop("rename", {}),
            left_out=reading.pop("leave_out", ()),
            reading=reading,
        )
        yield inputs, settings


@router.get("")
def list_plans(plans: AllPlans) -> list[PlanState]:
    """Every plan, the newest first, without its files."""
    return [_state(record, []) for record in plans.newest_first()]


@router.get("/{plan_id}")
def get_plan(plan_id: str, plans: AllPlans) -> PlanState:
    """How the plan stands, with the names of its files once it is done."""
    record = plans.get(plan_id)
    return _state(record, list(_files(plans, plan_id)) if record.status == "done" else [])


@router.post("/{plan_id}/cancel")
def cancel_plan(plan_id: str, plans: AllPlans) -> PlanState:
    """Takes the plan off the queue, or stops it. One that has ended stays as it is."""
    plans.cancel(plan_id)
    return get_plan(plan_id, plans)


@router.delete("/{plan_id}", status_code=204)
def delete_plan(plan_id: str, plans: AllPlans) -> None:
    """Deletes the plan and its files, and cancels it first if need be."""
    plans.delete(plan_id)


@router.get("/{plan_id}/files/{name:path}", response_class=FileResponse)
def get_file(plan_id: str, name: str, plans: AllPlans) -> FileResponse:
    """A file of the plan folder."""
    # Looked up among the files there are, so a name is never made into a path.
    path = _files(plans, plan_id).get(name)
    if path is None:
        raise Refused(404, "The plan has no such file. Its status lists those it has.")
    # The map carries its scripts inside it.
    headers = {"Content-Security-Policy": f"script-src 'unsafe-inline'; {POLICY}"}
    headers["Content-Disposition"] = f'inline; filename="{download_name(plans.get(plan_id), path.name)}"'
    return FileResponse(path, media_type=media_type(path), headers=headers)


@router.get("/{plan_id}/archive", response_class=Response)
def get_archive(plan_id: str, plans: AllPlans) -> Response:
    """The whole plan folder as a zip."""
    files = {name: path.read_bytes() for name, path in _files(plans, plan_id).items()}
    record = plans.get(plan_id)
    return zip_download(files, download_name(record, "plan.zip"), record.created)


def zip_download(files: Mapping[str, bytes], name: str, made: datetime) -> Response:
    """An answer that a browser saves under this name, with the files packed in it and dated `made`."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path, made.timetuple()[:6])
            # Otherwise only its owner could read the unpacked file.
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(packed.getvalue(), media_type="application/zip", headers=headers)


def download_name(record: PlanRecord, name: str) -> str:
    """The name under which a plan's file is saved, such as "carpool-2027-03-09-v2-route-01.html"."""
    return f"carpool-{record.date or f'made-{record.created.date()}'}-v{record.version}-{name}"


def _origin(form: FormData, plans: Plans) -> Origin | None:
    """The earlier plan that the form's `from` names, with the routes that `lock` keeps; None without one."""
    given = read_form([OPTIONS["lock"]], lambda about: form.getlist(about.alias))
    plan_id, locked = form.get("from", ""), given.get("lock", ())
    if not isinstance(plan_id, str):
        raise Refused(422, "from is sent as a file. Send the id of a plan on this server.")
    if locked and (not plan_id or uploads(form, "routes")):
        raise Refused(422, LONE_LOCK)
    if (so_far := so_far_in(form)) and (not plan_id or uploads(form, "routes")):
        raise Refused(422, LONE_NOW)
    return replace(origin_from(plans, plan_id.strip()), locked=locked, so_far=so_far) if plan_id else None


def _roads(form: FormData) -> tuple[RoadChoice, UploadFile | None]:
    """The form's choice of roads, and the extract or matrix that was uploaded for it, if any."""
    choices: dict[str, RoadChoice] = {"roads": "upload", "matrix": "matrix"}
    sent = []
    for name, choice in choices.items():
        for value in form.getlist(name):
            if isinstance(value, UploadFile):
                if value.filename:
                    sent.append((choice, value))
            elif value:
                raise Refused(
                    422, f"{name} must be an uploaded file. Leave it out to use the server's roads."
                )
    if len(sent) > 1:
        raise Refused(422, "Several files say where distances come from. Send one, as roads or as matrix.")
    return sent[0] if sent else ("server", None)


def _files(plans: Plans, plan_id: str) -> dict[str, Path]:
    """The files of a plan's folder, by their names within it."""
    folder = plans.folder(plan_id)
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}


def _state(record: PlanRecord, files: list[str]) -> PlanState:
    """A plan as the HTTP interface tells of it."""
    return PlanState(
        id=record.id,
        status=record.status,
        created=record.created,
        site_files=[path.name for path in record.inputs.site_files],
        stage=record.stage,
        step=record.step.name.lower() if record.step else None,
        fraction=record.fraction,
        queue_position=record.queue_position,
        problems=list(spelled(record.problems, as_field)),
        summary=None if record.summary is None else dict(record.summary),
        version=record.version,
        from_id=record.inputs.origin.plan_id if record.inputs.origin else None,
        in_force=record.in_force,
        files=files,
    )
