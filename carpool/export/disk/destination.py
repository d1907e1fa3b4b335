"""Whether a folder can take a plan, and which of its files an earlier plan wrote."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path

from carpool.errors import InputError, Problem
from carpool.export.disk.files import STAGING_PREFIX, explaining_disk_errors, real_path, staging_path
from carpool.export.records.plan_json import GENERATOR
from carpool.spelling import Option

INDEX = "plan.json"
SUBFOLDERS = ("routes", "gpx", "sheets", "statements")
# Nothing else is ever written or removed, whatever a plan.json lists.
PLAN_FILE = re.compile(
    r"plan\.(json|xlsx)|map\.html|manifest\.csv|routes\.geojson"
    r"|(companies|unserved|changes|retimed|failed|drives)\.csv"
    r"|routes/route-\d+\.csv|gpx/route-\d+\.gpx|sheets/route-\d+\.html|statements/company-\d+\.html",
    # On Windows and macOS, Manifest.csv is manifest.csv.
    re.IGNORECASE,
)


def check_destination(folder: str | os.PathLike[str]) -> None:
    """Raises InputError if a plan cannot be written to this folder, so that no time is spent solving first.

    To find out, it makes and removes an empty folder there, or in the nearest parent that exists.
    """
    with explaining_disk_errors(folder):
        target = real_path(folder)
        nearest = next(path for path in (target, *target.parents) if path.exists())
        if not nearest.is_dir():
            message = f"is a file, not a folder. Name a folder with {Option('out')}."
            raise InputError(Problem(message, str(nearest)))
        if nearest == target:
            _refuse_foreign_files(target, shown_as=Path(folder))
        # Only trying tells: permission bits know nothing of read-only disks and access lists.
        probe = staging_path(nearest, "" if nearest == target else target.name)
        probe.mkdir()
        # A run that is writing may have cleared it away.
        with suppress(FileNotFoundError):
            probe.rmdir()


def earlier_files(folder: Path) -> list[str]:
    """The names of the folder's files that an earlier plan wrote, even if that run was killed midway."""
    indexes = [folder / INDEX, *folder.glob(f"{STAGING_PREFIX}*/*/{INDEX}")]
    listed = {name for index in indexes for name in _listed_in(index)} - {INDEX}
    if _listed_in(folder / INDEX):
        listed.add(INDEX)
    return [name for name in _plan_like_names(folder) if name in listed and not (folder / name).is_dir()]


def _refuse_foreign_files(folder: Path, shown_as: Path) -> None:
    """Raises InputError for each file of the user's that has a name which a plan needs."""
    foreign = sorted(set(_plan_like_names(folder)) - set(earlier_files(folder)))
    for name in SUBFOLDERS:
        if (folder / name).is_symlink() or (folder / name).is_file():
            foreign.append(name)
    if foreign:
        message = (
            "is not part of an earlier plan, and the new plan needs its name. "
            f"Move it, or choose another folder with {Option('out')}."
        )
        raise InputError(Problem(message, str(shown_as / name)) for name in foreign)


def _plan_like_names(folder: Path) -> list[str]:
    """The folder's files that are named as a plan's are, whoever wrote them."""
    paths = [*folder.iterdir(), *(path for name in SUBFOLDERS for path in (folder / name).glob("*"))]
    names = (path.relative_to(folder).as_posix() for path in paths)
    return sorted(filter(PLAN_FILE.fullmatch, names))


def _listed_in(index: Path) -> list[str]:
    """The files that a plan.json lists; none unless Carpool wrote it."""
    try:
        document = json.loads(index.read_bytes()) if index.is_file() else None
    except (ValueError, RecursionError):
        return []
    match document:
        case {"generator": generator, "files": list(files)} if generator == GENERATOR:
            return [name for name in files if isinstance(name, str)]
    return []
