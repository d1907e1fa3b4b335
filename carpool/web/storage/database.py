"""Transactions on the app's SQLite database, and what users are told when the disk fails.

The database keeps SQLite's rollback journal. A write-ahead log would hold copies of a company's upload after
it was deleted, and needs room on the disk even to be read.
"""

import errno
import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from carpool.web.values import Refused

WAIT_S = 60
RESERVE_STEP_BYTES = 1 << 16
DISK_FULL = "The server's disk is full. Delete old plans or free some space, then try again."
# What is replaced or deleted is overwritten, and a commit outlasts a power cut.
_PRAGMAS = ("secure_delete = on", "synchronous = extra", "foreign_keys = on")

log = logging.getLogger(__name__)


class Database:
    """An SQLite file. Safe to use from any thread, since each transaction has a connection of its own."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # If set, a file that holds room on the disk for the journal of a deletion.
        self.reserve: Path | None = None
        self._reserving = threading.RLock()

    @contextmanager
    def transaction(
        self, *, writes: bool = False, creates: bool = False, erases: bool = False
    ) -> Iterator[sqlite3.Connection]:
        """A connection whose changes are on the disk, whole, once the block ends, or undone if it raises.

        `writes` takes the write lock at the start. `erases` does too, and may use the reserve, so that it
        works on a full disk. `creates` makes the file if it is missing, which is otherwise an error.
        Raises OSError if the database fails.
        """
        if not (writes or erases):
            with self._connection("begin", creates=creates) as connection:
                yield connection
            return
        with self._reserving:
            try:
                if erases and self.reserve:
                    self.reserve.unlink(missing_ok=True)
                with self._connection("begin immediate", creates=creates) as connection:
                    yield connection
            finally:
                self.fill_reserve()

    def fill_reserve(self) -> None:
        """Makes the reserve larger than the database, and so than any journal, as far as there is room."""
        with self._reserving, suppress(OSError):
            if self.reserve:
                with self.reserve.open("ab") as file:
                    while file.tell() < 1.1 * self.path.stat().st_size + RESERVE_STEP_BYTES:
                        # Random, since a disk that compresses would keep no room for zeros.
                        file.write(os.urandom(RESERVE_STEP_BYTES))

    def copy_to(self, path: Path) -> None:
        """Writes the database as it is at one moment into a new file."""
        with self.transaction() as connection, closing(sqlite3.connect(path)) as copy:
            connection.backup(copy)

    @contextmanager
    def _connection(self, begin: str, *, creates: bool) -> Iterator[sqlite3.Connection]:
        address = f"{self.path.as_uri()}?mode={'rwc' if creates else 'rw'}"
        with (
            sqlite_errors_as_os_errors(self.path),
            closing(sqlite3.connect(address, uri=True, timeout=WAIT_S, isolation_level=None)) as connection,
        ):
            connection.row_factory = sqlite3.Row
            # With auto_vacuum, which only a new file can be given, deleting gives room back to the disk.
            for pragma in (*_PRAGMAS, "auto_vacuum = full") if creates else _PRAGMAS:
                connection.execute(f"pragma {pragma}")
            connection.execute(begin)
            yield connection
            connection.execute("commit")


@contextmanager
def sqlite_errors_as_os_errors(path: Path) -> Iterator[None]:
    """Raises an error of the SQLite file as an OSError, so that every failure of the disk is of one kind."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        is_full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        raise OSError(errno.ENOSPC if is_full else errno.EIO, f"{path.name}: {error}") from error


def disk_error_message(error: OSError) -> str:
    """What users are told of an error of the server's disk or system. It names no folder."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_FULL
    cause = error.strerror or type(error).__name__
    return f"The server could not store or run this ({cause}). Check its data folder, then try again."


def disk_refusal(error: OSError) -> Refused:
    """Logs an error of the disk, and returns the refusal that a request gets for it."""
    log.error("The data folder failed: %s", error)
    return Refused(507, disk_error_message(error))


@contextmanager
def refusing_on_disk_errors() -> Iterator[None]:
    """Raises an error of the disk as Refused, which a page can show above its form."""
    try:
        yield
    except OSError as error:
        raise disk_refusal(error) from error
