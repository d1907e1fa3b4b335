"""What users are told when the server is at fault, and how its paths are kept from them."""

import errno
import os
import sqlite3
from collections.abc import Mapping
from pathlib import Path

from carpool.errors import Problem
from carpool.spelling import marked

CRASHED = (
    "Planning stopped unexpectedly, perhaps for lack of memory. "
    "Run the plan again, or use fewer sites or a smaller road file."
)
BUG = "Planning met an error in Carpool itself. The server's log has the details; please report them."
DISK_FULL = "The server's disk is full. Delete old plans or free some space, then try again."


def system_trouble(error: OSError | sqlite3.Error) -> str:
    if isinstance(error, OSError):
        is_full, cause = error.errno in (errno.ENOSPC, errno.EDQUOT), error.strerror or type(error).__name__
    else:
        is_full, cause = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL, str(error)
    if is_full:
        return DISK_FULL
    return f"The server could not store or run the plan ({cause}). Check its data folder, then try again."


class Redactor:
    """Cuts a path in one of the folders down to its name there, and puts words for other private texts."""

    def __init__(self, *folders: Path, words: Mapping[str, str] | None = None) -> None:
        replacements = dict(words or {})
        for folder in folders:
            if folder != folder.parent:
                replacements |= {f"{folder}{os.sep}": "", str(folder): "a folder on the server"}
        self._longest_first = sorted(replacements.items(), key=lambda pair: -len(pair[0]))

    def text(self, text: str) -> str:
        for private, public in self._longest_first:
            text = text.replace(private, public)
        return text

    def problem(self, problem: Problem) -> Problem:
        message = self.text(marked(problem.message))
        return Problem(message, problem.file and self.text(problem.file), problem.row)
