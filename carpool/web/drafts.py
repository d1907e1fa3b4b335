"""Uploads that are not planned yet: a folder each, under an id that cannot be guessed."""

import json
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from carpool.sites.formats.ceilings import MEGABYTE
from carpool.web.jobs.stored import inputs_from, stored_inputs
from carpool.web.values import Inputs, Refused

KEPT_HOURS = 24
ALL_DRAFTS_MB = 2000
STATE = "draft.json"
_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Draft:
    folder: Path
    inputs: Inputs
    # The settings as typed, so that a mistake can be shown and corrected.
    entries: Mapping[str, str] = field(default_factory=dict)

    @property
    def url(self) -> str:
        return f"/drafts/{self.folder.name}"

    @property
    def has_depot(self) -> bool:
        return bool(self.entries.get("depot"))

    def with_copies_of(self, inputs: Inputs) -> "Draft":
        """The draft then outlives the plan that the files came from."""
        sites = tuple(_copy(path, self.folder / "sites") for path in inputs.site_files)
        fleet = tuple(_copy(path, self.folder / "fleet") for path in inputs.fleet_files)
        roads = inputs.road_file and _copy(inputs.road_file, self.folder / "roads")
        known = tuple(_copy(path, self.folder / "addresses") for path in inputs.address_files)
        copies = replace(inputs, site_files=sites, fleet_files=fleet, road_file=roads, address_files=known)
        routes = inputs.routes_file and _copy(inputs.routes_file, self.folder / "routes")
        origin = inputs.origin and replace(
            inputs.origin, file=_copy(inputs.origin.file, self.folder / "origin")
        )
        return replace(self, inputs=replace(copies, routes_file=routes, origin=origin))

    def save(self) -> None:
        state = stored_inputs(self.inputs) | {"entries": dict(self.entries)}
        unfinished = self.folder / f"{secrets.token_hex(8)}.tmp"
        unfinished.write_text(json.dumps(state), "utf-8")
        unfinished.replace(self.folder / STATE)


class Drafts:
    def __init__(self, data: Path) -> None:
        self._root = data / "drafts"

    @contextmanager
    def new(self) -> Iterator[Draft]:
        """An empty draft, of which nothing is left if filling it fails."""
        self.sweep()
        folder = self._root / secrets.token_hex(16)
        try:
            with storing():
                folder.mkdir(parents=True)
                draft = Draft(folder, Inputs(site_files=()))
                yield draft
                self.make_room(draft)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise

    def get(self, draft_id: str) -> Draft:
        folder = self._root / draft_id
        if _ID.fullmatch(draft_id):
            with suppress(FileNotFoundError, json.JSONDecodeError):
                state = json.loads((folder / STATE).read_text("utf-8"))
                return Draft(folder, inputs_from(state, folder), state["entries"])
        raise Refused(
            404, f"These lists are not here. Uploads are kept for up to {KEPT_HOURS} hours: add them again."
        )

    def make_room(self, draft: Draft, arriving_bytes: int = 0) -> None:
        """Holds all drafts within their limit by dropping those that were left alone the longest."""
        room = ALL_DRAFTS_MB * MEGABYTE - _size(draft.folder) - arriving_bytes
        if room < 0:
            raise Refused(413, f"These uploads come to over {ALL_DRAFTS_MB} MB. Start a new plan with fewer.")
        others = []
        for folder in self._root.glob("*"):
            with suppress(FileNotFoundError):
                if _ID.fullmatch(folder.name) and folder != draft.folder:
                    others.append((folder.stat().st_mtime, folder))
        for _, folder in sorted(others, reverse=True):
            room -= _size(folder)
            if room < 0:
                shutil.rmtree(folder, ignore_errors=True)

    def sweep(self) -> None:
        """Saving a draft renews its folder's time."""
        oldest = time.time() - KEPT_HOURS * 3600
        for folder in self._root.glob("*"):
            # Another request may be sweeping too.
            with suppress(FileNotFoundError):
                if _ID.fullmatch(folder.name) and folder.stat().st_mtime < oldest:
                    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"The files could not be stored ({error.strerror}). Check the server's disk, and try again."
        raise Refused(507, message) from error


def _size(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            # Another request may be moving or dropping it.
            with suppress(FileNotFoundError):
                total += Path(parent, name).stat().st_size
    return total


def _copy(path: Path, folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    return shutil.copyfile(path, folder / path.name)
