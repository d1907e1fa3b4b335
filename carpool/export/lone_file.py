"""A result that is one file, such as a matrix."""

import errno
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from carpool.errors import InputError, Problem
from carpool.export.disk import (
    explaining_disk_errors,
    flush_names,
    real_path,
    staged,
    staging_path,
    taking_turns,
    write_durably,
)
from carpool.spelling import Option


def check_file_destination(
    path: str | os.PathLike[str], kind: str, is_of_kind: Callable[[Path], bool], option: str = "out"
) -> None:
    """Only an earlier file of the kind is replaced, so a slip in its name cannot cost an input."""
    with explaining_disk_errors(path, option):
        target, way_out = real_path(path), f"Name another file with {Option(option)}."
        if target.exists() and not target.is_file():
            raise InputError(Problem(f"is not a file. {way_out}", os.fspath(path)))
        if target.exists() and target.stat().st_size and not is_of_kind(target):
            message = f"is not an earlier {kind}, so it is not replaced. {way_out}"
            raise InputError(Problem(message, os.fspath(path)))
        folder = next((parent for parent in target.parents if parent.exists()), target.parent)
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            code = errno.EACCES if folder.is_dir() else errno.ENOTDIR
            raise OSError(code, os.strerror(code))


def write_file(path: str | os.PathLike[str], content: bytes, option: str = "out") -> None:
    """The file is replaced whole or not at all."""
    with explaining_disk_errors(path, option):
        target = real_path(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        with taking_turns(target.parent):
            try:
                write_durably(staging := staging_path(target.parent, target.name), content)
                staging.replace(target)
                flush_names(target.parent)
            finally:
                for leftover in staged(target.parent, target.name):
                    with suppress(OSError):
                        leftover.unlink()
