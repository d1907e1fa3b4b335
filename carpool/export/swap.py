"""The system call that makes two folders trade places in one step. Python has no function for it."""

import ctypes
import errno
import os
import sys
from pathlib import Path

AT_FDCWD = -100
RENAME_EXCHANGE = RENAME_SWAP = 2


def exchange(one: Path, other: Path) -> None:
    """Raises OSError, with nothing changed, where the system or the disk cannot."""
    first, second = os.fsencode(one), os.fsencode(other)
    calls = {
        "linux": ("renameat2", AT_FDCWD, first, AT_FDCWD, second, RENAME_EXCHANGE),
        "darwin": ("renamex_np", first, second, RENAME_SWAP),
    }
    name, *arguments = calls.get(sys.platform, ("",))
    function = getattr(ctypes.CDLL(None, use_errno=True), str(name), None) if name else None
    if function is None or function(*arguments):
        code = ctypes.get_errno() if function else errno.ENOSYS
        raise OSError(code, os.strerror(code), os.fspath(one))
