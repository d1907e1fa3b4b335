"""The data folder: its layout, its format version, and the claim of one server on it."""

import os
import secrets
import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from carpool.errors import InputError, Problem
from carpool.spelling import Option

# Format 2 added fleets, which a reader of format 1 would plan without. Its data needs no change.
FORMAT = 2
MARKER = "carpool-format"
# What a new volume or a file manager leaves in a folder that is otherwise empty.
CLUTTER = {"lost+found", ".DS_Store", "Thumbs.db", "desktop.ini"}


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self.database = self.path / "plans.sqlite"
        self.plans = self.path / "plans"
        self.work = self.path / "work"

    def home(self, plan_id: str) -> Path:
        return self.plans / plan_id

    def inputs(self, plan_id: str) -> Path:
        return self.home(plan_id) / "inputs"

    def result(self, plan_id: str) -> Path:
        return self.home(plan_id) / "plan"

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """Never the same twice, so a rerun cannot meet what an interrupted run still writes."""
        folder = self.work / secrets.token_hex(8)
        folder.mkdir()
        try:
            yield folder
        finally:
            remove(folder)

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Creates the folder if need be, and keeps other servers out of it."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        found = self._format()
        if found is None:
            (self.path / MARKER).touch()
        # SQLite's lock works on every system, and ends with the process however that ends.
        with closing(sqlite3.connect(self.path / "lock", timeout=0, check_same_thread=False)) as lock:
            try:
                lock.execute("pragma journal_mode = off")
                lock.execute("begin exclusive")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                raise self.refusal("is in use by another Carpool server. Stop that one") from error
            remove(self.work)
            self.work.mkdir(exist_ok=True)
            self.plans.mkdir(exist_ok=True)
            yield

    def mark_format(self) -> None:
        """Only once the data has opened, so that a folder which is refused stays as it was."""
        if self._format() != FORMAT:
            (self.path / MARKER).write_text(f"{FORMAT}\n", "utf-8")
            flush(self.path / MARKER)

    def remove_plans_except(self, plan_ids: Collection[str]) -> None:
        for home in list(self.plans.iterdir()):
            if home.name not in plan_ids:
                remove(home)

    def refusal(self, cause_and_way_out: str) -> InputError:
        message = f"{cause_and_way_out}, or choose another folder with {Option('data')}."
        return InputError(Problem(message, str(self.path)))

    def _format(self) -> int | None:
        """None if the folder has yet to be given one."""
        marker = self.path / MARKER
        if not marker.exists():
            if {path.name for path in self.path.iterdir()} - CLUTTER:
                raise self.refusal("holds other files and is not a Carpool data folder. Empty it")
            return None
        version = marker.read_bytes().strip()
        if version and not version.isdigit():
            raise self.refusal(f"has a damaged {MARKER} file. Restore it from a backup")
        if version and int(version) > FORMAT:
            raise self.refusal(
                f"has format {int(version)}, and this Carpool reads up to format {FORMAT}. Upgrade Carpool"
            )
        # An empty marker is left by a kill during the first start.
        return int(version) if version else None


def remove(folder: Path) -> None:
    """Whatever resists is tried again at the next start."""
    shutil.rmtree(folder, ignore_errors=True)


def move_durably(source: Path, target: Path) -> None:
    """The folder is on the disk, whole, before the table may name it."""
    for path in [*source.rglob("*"), source]:
        flush(path)
    source.rename(target)
    flush(target.parent)


def flush(path: Path) -> None:
    # Windows cannot open a folder, and flushes only a file that is open for writing.
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
