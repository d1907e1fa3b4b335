"""Changes a draft's site files, known addresses and roads as a form asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast, get_args

from starlette.datastructures import FormData

from carpool.web.checking.submitted import text, texts, uploads
from carpool.web.drafts import Draft
from carpool.web.uploads import save_addresses, save_roads, save_sites
from carpool.web.values import ROAD_UPLOADS, Refused, RoadChoice


def with_site_files(draft: Draft, form: FormData) -> Draft:
    """A file takes the place of an earlier one of its name."""
    removed = texts(form, "remove_file")
    files = [path for path in draft.inputs.site_files if path.name not in removed]
    if added := uploads(form, "files"):
        files += moved_in(draft, "sites", lambda folder: save_sites(added, folder))
    if not files:
        raise Refused(422, "A plan needs at least one site list. Choose a file.")
    return replace(draft, inputs=replace(draft.inputs, site_files=tuple(dict.fromkeys(files))))


def with_address_files(draft: Draft, form: FormData) -> Draft:
    files = [path for path in draft.inputs.address_files if path.name not in texts(form, "remove_addresses")]
    if added := uploads(form, "addresses"):
        files += moved_in(draft, "addresses", lambda folder: save_addresses(added, folder))
    return replace(draft, inputs=replace(draft.inputs, address_files=tuple(dict.fromkeys(files))))


def with_roads(draft: Draft, form: FormData) -> Draft:
    choice = cast(RoadChoice, text(form, "roads") or draft.inputs.roads)
    if choice not in get_args(RoadChoice):
        raise Refused(422, "Choose where the roads come from.")
    file = draft.inputs.road_file if choice == draft.inputs.roads else None
    if choice not in ROAD_UPLOADS:
        file = None
    elif added := uploads(form, "matrix_file" if choice == "matrix" else "road_file"):
        (file,) = moved_in(draft, "roads", lambda folder: [save_roads(added[0], folder, choice)])
    elif file is None:
        raise Refused(422, f"Choose the {ROAD_UPLOADS[choice]} to upload, or take the roads from elsewhere.")
    return replace(draft, inputs=replace(draft.inputs, roads=choice, road_file=file))


def moved_in(draft: Draft, part: str, save: Callable[[Path], Sequence[Path]]) -> tuple[Path, ...]:
    """Saved elsewhere first, so that an upload that is refused replaces nothing."""
    (draft.folder / part).mkdir(exist_ok=True)
    with TemporaryDirectory(dir=draft.folder) as arrivals:
        return tuple(path.replace(draft.folder / part / path.name) for path in save(Path(arrivals)))
