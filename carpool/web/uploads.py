"""Saves uploaded files, under names that cannot leave their folder."""

import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from starlette.datastructures import UploadFile

from carpool.errors import CarpoolError, Problem
from carpool.export.records.speeds_file import LARGEST_BYTES, parse_speeds
from carpool.model import Speeds
from carpool.roads import load_roads
from carpool.sites.formats.ceilings import FILE_MB, MEGABYTE
from carpool.web.values import Refused, RoadChoice

MOST_SITE_FILES = 300
ALL_SITE_FILES_MB = 200
ROAD_FILE_MB = 500
MATRIX_FILE_MB = 200
REQUEST_MB = ALL_SITE_FILES_MB + ROAD_FILE_MB + 1
LONGEST_NAME_BYTES = 200
# What some file system forbids in a name, and the names that Windows keeps for devices.
FORBIDDEN = re.compile(
    r'[\x00-\x1f<>:"|?*\ud800-\udfff]|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', re.IGNORECASE
)


def save_sites(uploads: Iterable[object], folder: Path) -> tuple[Path, ...]:
    """Saves one or more site lists, and returns their paths.

    Each keeps its name, which may name its company.
    """
    if saved := _save_lists(uploads, folder, "site lists"):
        return saved
    raise Refused(422, "No site list was sent. Choose at least one file.")


def save_fleet(uploads: Sequence[object], folder: Path) -> tuple[Path, ...]:
    """Saves any fleet files, and returns their paths."""
    if any(isinstance(upload, str) and upload for upload in uploads):
        raise Refused(422, "fleet must be an uploaded file. Leave it out to plan without a fleet.")
    return _save_lists(uploads, folder, "fleet files")


def save_addresses(uploads: Sequence[object], folder: Path) -> tuple[Path, ...]:
    """Saves any lists of known addresses, and returns their paths."""
    if any(isinstance(upload, str) and upload for upload in uploads):
        raise Refused(422, "addresses must be an uploaded file. Leave it out to use the server's.")
    return _save_lists(uploads, folder, "lists of addresses")


def save_one_list(uploads: Sequence[object], folder: Path, field: str) -> tuple[Path, ...]:
    """Saves the file of the field `routes` or `reports`, and returns one path, or none if none was sent."""
    if any(isinstance(upload, str) and upload for upload in uploads):
        raise Refused(422, f"{field} must be an uploaded file. Send one, or leave it out.")
    saved = _save_lists(uploads, folder, f"{field} files")
    if len(saved) > 1:
        raise Refused(422, f"Several {field} files were sent. Put the {field} in one.")
    return saved


def _save_lists(uploads: Iterable[object], folder: Path, kind: str) -> tuple[Path, ...]:
    """Saves the uploads, if their number, size and names allow. `kind` is what messages call them."""
    files = [upload for upload in uploads if isinstance(upload, UploadFile) and upload.filename]
    if len(files) > MOST_SITE_FILES or sum(file.size or 0 for file in files) > ALL_SITE_FILES_MB * MEGABYTE:
        raise Refused(
            413,
            f"A plan takes up to {MOST_SITE_FILES} {kind}, of {ALL_SITE_FILES_MB} MB in all. "
            "Put them in one file with a company column.",
        )
    names = [_safe_name(file).casefold() for file in files]
    for file in files:
        if names.count(_safe_name(file).casefold()) > 1:
            raise Refused(422, Problem("two files have this name. Rename one of them.", _safe_name(file)))
    return tuple(_save(file, folder, FILE_MB.most) for file in files)


def save_roads(upload: UploadFile, folder: Path, choice: RoadChoice) -> Path:
    """Saves a road extract, or a matrix if `choice` is "matrix", and returns its path.

    Raises Refused if the file is too large, or does not load as that kind.
    """
    path = _save(upload, folder, MATRIX_FILE_MB if choice == "matrix" else ROAD_FILE_MB)
    try:
        if choice == "matrix":
            load_roads(matrix=path)
        else:
            load_roads(path)
    except CarpoolError as error:
        raise Refused(
            422, *(Problem(problem.message, path.name, problem.row) for problem in error.problems)
        ) from None
    return path


def save_durations(upload: UploadFile, folder: Path) -> Path:
    """Saves a matrix of seconds, and returns its path."""
    return _save(upload, folder, MATRIX_FILE_MB)


def save_drives(uploads: Sequence[object], folder: Path) -> tuple[Path, ...]:
    """Saves one or more files of timed drives, and returns their paths."""
    if saved := _save_lists(uploads, folder, "files of drives"):
        return saved
    raise Refused(422, "No drives were sent. Choose at least one file.")


def uploaded_speeds(upload: UploadFile) -> Speeds:
    """The speeds in a file that `carpool calibrate` wrote. Raises Refused for any other."""
    try:
        return parse_speeds(upload.file.read(LARGEST_BYTES), _safe_name(upload))
    except CarpoolError as error:
        raise Refused(422, *error.problems) from None


def _save(upload: UploadFile, folder: Path, most_mb: int) -> Path:
    """Saves one upload in the folder, and returns its path. Raises Refused if it is too large."""
    path = folder / _safe_name(upload)
    if (upload.size or 0) > most_mb * MEGABYTE:
        raise Refused(
            413, Problem(f"the file is over the limit of {most_mb} MB. Send a smaller one.", path.name)
        )
    folder.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(upload.file, file)
    return path


def _safe_name(upload: UploadFile) -> str:
    """The upload's file name without folders, or characters that some file system forbids."""
    name = FORBIDDEN.sub("_", re.split(r"[/\\]", upload.filename or "")[-1]).strip(" .") or "upload"
    if len(name.encode()) > LONGEST_NAME_BYTES:
        raise Refused(422, Problem("the file's name is too long. Rename it.", name[:40] + "…"))
    return name
