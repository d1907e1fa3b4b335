"""What writing a folder and writing a single file have in common."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from carpool.errors import InputError, Problem

STAGING_PREFIX = ".carpool-staging-"

WAYS_OUT = {
    errno.ENOSPC: "Free some space, or choose another place with --out.",
    errno.EACCES: "Close any of its files that are open in another program, "
    "or choose a place you may write to with --out.",
}


def real_path(path: str | os.PathLike[str]) -> Path:
    """Follows links, so that a link stays a link and what it points to is written."""
    return Path(os.path.realpath(Path(path).expanduser()))


def staging_path(parent: Path) -> Path:
    """Beside the destination, since a rename is atomic only within one disk."""
    return parent / f"{STAGING_PREFIX}{secrets.token_hex(6)}"


def write_durably(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        # Some file systems report a full disk only now.
        os.fsync(file.fileno())


@contextmanager
def explaining_disk_errors(place: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        way_out = WAYS_OUT.get(error.errno or 0, "Choose another place with --out.")
        message = f"cannot write here ({error.strerror or error}). {way_out}"
        raise InputError(Problem(message, file=os.fspath(place))) from error
