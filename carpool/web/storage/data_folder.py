"""The data folder: its layout, the file that gives its format, and the lock that one server holds on it."""

import os
import secrets
import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from carpool.errors import InputError, Problem
from carpool.spelling import Option
from carpool.web.storage.database import sqlite_errors_as_os_errors

# Format 2 added fleets, format 3 put all but files into one database, and format 4 has versions in force.
FORMAT = 4
FORMAT_FILE = "carpool-format"
# What a new volume or a file manager leaves in a folder that is otherwise empty.
CLUTTER = {"lost+found", ".DS_Store", "Thumbs.db", "desktop.ini"}


class DataFolder:
    """The paths of the folder in which a server keeps everything."""

    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self.database = self.path / "carpool.sqlite"
        self.plans = self.path / "plans"
        self.drafts = self.path / "drafts"
        self.reserve = self.path / "reserve"
        self.work = self.path / "work"

    def files_of(self, plan_id: str) -> Path:
        """The folder that holds all of a plan's files: its inputs and its plan folder."""
        return self.plans / plan_id

    def inputs(self, plan_id: str) -> Path:
        """The folder with a plan's own copies of its uploads."""
        return self.files_of(plan_id) / "inputs"

    def plan_folder(self, plan_id: str) -> Path:
        """Where a plan's map, manifests and other results are, once it is done."""
        return self.files_of(plan_id) / "plan"

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A temporary folder on the data folder's disk.

        It is never the same twice, so a rerun cannot meet what an interrupted run still writes.
        """
        folder = self.work / secrets.token_hex(8)
        folder.mkdir()
        try:
            yield folder
        finally:
            remove_folder(folder)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Creates the folder if need be, keeps other servers out of it, and empties `work`."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if self.read_format() is None:
            (self.path / FORMAT_FILE).touch()
        with closing(self._take_lock()):
            remove_folder(self.work)
            self.work.mkdir(exist_ok=True)
            self.plans.mkdir(exist_ok=True)
            yield

    def read_format(self) -> int | None:
        """The folder's format; None if it has yet to be given one. Raises InputError if it cannot be used."""
        file = self.path / FORMAT_FILE
        if not file.exists():
            if {path.name for path in self.path.iterdir()} - CLUTTER:
                raise self.refusal("holds other files and is not a Carpool data folder. Empty it")
            return None
        version = file.read_bytes().strip()
        if version and not version.isdigit():
            raise self.refusal(f"has a damaged {FORMAT_FILE} file. Restore it from a backup")
        if version and int(version) > FORMAT:
            raise self.refusal(
                f"has format {int(version)}, and this Carpool reads up to format {FORMAT}. Upgrade Carpool"
            )
        # An empty file is left by a kill during the first start.
        return int(version) if version else None

    def write_format(self) -> None:
        """Gives the folder this release's format, in one step, after which earlier releases refuse it."""
        with self.scratch() as scratch:
            (scratch / FORMAT_FILE).write_text(f"{FORMAT}\n", "utf-8")
            move_durably(scratch / FORMAT_FILE, self.path / FORMAT_FILE)

    def remove_plans_except(self, plan_ids: Collection[str]) -> None:
        """Removes the files of every plan but these."""
        for folder in list(self.plans.iterdir()):
            if folder.name not in plan_ids:
                remove_folder(folder)

    def refusal(self, cause_and_way_out: str) -> InputError:
        """The error with which the server refuses to start on this folder.

        The text continues a sentence about the folder, and ends in advice: "is in use. Stop that server".
        """
        message = f"{cause_and_way_out}, or choose another folder with {Option('data')}."
        return InputError(Problem(message, str(self.path)))

    def _take_lock(self) -> sqlite3.Connection:
        """Locks the folder with an SQLite lock, which works on every system and ends with the process."""
        with sqlite_errors_as_os_errors(self.path / "lock"):
            lock = sqlite3.connect(self.path / "lock", timeout=0, check_same_thread=False)
            try:
                lock.execute("pragma journal_mode = off")
                lock.execute("begin exclusive")
            except sqlite3.Error as error:
                lock.close()
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                raise self.refusal("is in use by another Carpool server. Stop that one") from error
        return lock


def remove_folder(folder: Path) -> None:
    """Removes a folder with all that it holds, and ignores errors. What stays is left to a later clean-up."""
    shutil.rmtree(folder, ignore_errors=True)


def move_durably(source: Path, target: Path) -> None:
    """Renames a file or folder such that, even after a power cut, the target is there and whole."""
    for path in [*source.rglob("*"), source]:
        flush(path)
    source.replace(target)
    flush(target.parent)


def flush(path: Path) -> None:
    """Waits until a file's content, or a folder's list of names, is on the disk."""
    # Windows cannot open a folder, and flushes only a file that is open for writing.
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
