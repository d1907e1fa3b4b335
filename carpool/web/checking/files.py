"""Changes a draft's site files, known addresses, roads and starting routes as a form asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast, get_args

from starlette.datastructures import FormData

from carpool.web.forms import text, texts, uploads
from carpool.web.origins import so_far_in
from carpool.web.storage.drafts import Draft
from carpool.web.uploads import save_addresses, save_durations, save_one_list, save_roads, save_sites
from carpool.web.values import ROAD_UPLOADS, Refused, RoadChoice


def with_site_files(draft: Draft, form: FormData) -> Draft:
    """The draft with the form's site lists added and removed. A file replaces an earlier one of its name."""
    removed = texts(form, "remove_file")
    files = [path for path in draft.inputs.site_files if path.name not in removed]
    if added := uploads(form, "files"):
        files += save_in_draft(draft, "sites", lambda folder: save_sites(added, folder))
    if not files:
        raise Refused(422, "A plan needs at least one site list. Choose a file.")
    return replace(draft, inputs=replace(draft.inputs, site_files=tuple(dict.fromkeys(files))))


def with_address_files(draft: Draft, form: FormData) -> Draft:
    """The draft with the form's lists of known addresses added and removed."""
    files = [path for path in draft.inputs.address_files if path.name not in texts(form, "remove_addresses")]
    if added := uploads(form, "addresses"):
        files += save_in_draft(draft, "addresses", lambda folder: save_addresses(added, folder))
    return replace(draft, inputs=replace(draft.inputs, address_files=tuple(dict.fromkeys(files))))


def with_roads(draft: Draft, form: FormData) -> Draft:
    """The draft with the form's choice of roads, and the extract or matrix that this choice needs."""
    choice = cast(RoadChoice, text(form, "roads") or draft.inputs.roads)
    if choice not in get_args(RoadChoice):
        raise Refused(422, "Choose where the roads come from.")
    file = draft.inputs.road_file if choice == draft.inputs.roads else None
    if choice not in ROAD_UPLOADS:
        file = None
    elif added := uploads(form, "matrix_file" if choice == "matrix" else "road_file"):
        (file,) = save_in_draft(draft, "roads", lambda folder: [save_roads(added[0], folder, choice)])
    elif file is None:
        raise Refused(422, f"Choose the {ROAD_UPLOADS[choice]} to upload, or take the roads from elsewhere.")
    # Times belong to the distances that they came with.
    durations = (
        draft.inputs.durations_file if choice == "matrix" and not uploads(form, "matrix_file") else None
    )
    if choice == "matrix" and (times := uploads(form, "durations_file")):
        (durations,) = save_in_draft(draft, "durations", lambda folder: [save_durations(times[0], folder)])
    return replace(
        draft, inputs=replace(draft.inputs, roads=choice, road_file=file, durations_file=durations)
    )


def with_starting_point(draft: Draft, form: FormData) -> Draft:
    """The draft with the form's routes file and locked routes, or set to be planned afresh."""
    origin, routes = draft.inputs.origin, None if "remove_routes" in form else draft.inputs.routes_file
    if added := uploads(form, "routes"):
        (routes,) = save_in_draft(draft, "routes", lambda folder: save_one_list(added, folder, "routes"))
    if origin:
        so_far, before = so_far_in(form), origin.so_far.reports if origin.so_far else ()
        # A browser does not send a file again.
        so_far = so_far and replace(so_far, reports=so_far.reports or before)
        origin = (
            None if "afresh" in form else replace(origin, locked=tuple(texts(form, "lock")), so_far=so_far)
        )
    return replace(draft, inputs=replace(draft.inputs, routes_file=routes, origin=origin))


def save_in_draft(draft: Draft, part: str, save: Callable[[Path], Sequence[Path]]) -> tuple[Path, ...]:
    """Has `save` write uploads, moves them into the draft's subfolder `part`, and returns their paths.

    They are saved elsewhere first, so that an upload that is refused replaces nothing.
    """
    (draft.folder / part).mkdir(exist_ok=True)
    with TemporaryDirectory(dir=draft.folder) as arrivals:
        return tuple(path.replace(draft.folder / part / path.name) for path in save(Path(arrivals)))
