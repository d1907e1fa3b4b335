"""How the solver's inner loops are compiled."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

from carpool.array_types import Floats as Floats
from carpool.progress import Progress
from carpool.solver.clock import Clock

COMPILING = "Compiling the solver (first run only, not counted against the time limit)"
Ints = NDArray[np.int32]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """An entry point from Python: cached on disk, and free of the interpreter lock. May allocate."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def step(function: Function) -> Function:
    """A piece of a kernel, and plain Python outside one.

    It must not allocate: counting references to its arrays would halve its speed.
    """
    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))


def stage(function: Function) -> Function:
    """A large step that kernels call. It is compiled once, where a step is once more for each kernel."""
    return cast(Function, numba.njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True)(function))


def inlined(function: Function) -> Function:
    """A step that is copied into its one caller, which spares compiling all that it calls once more."""
    return cast(Function, numba.njit(inline="always")(function))


@contextlib.contextmanager
def compiling_announced(progress: Progress) -> Iterator[None]:
    """Stops every clock, and says why, while a kernel that is not in the cache is compiled."""
    announcer = _Announcer(progress)
    try:
        with event.install_listener("numba:compile", announcer):
            yield
    finally:
        announcer.release()


class _Announcer(event.Listener):
    """Hears other threads too, whose compiling may begin before it listens or end after."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._pauses = progress, 0

    def on_start(self, _: event.Event) -> None:
        self._pauses += 1
        Clock.pause()
        self._progress(COMPILING, None)

    def on_end(self, _: event.Event) -> None:
        self.release(min(1, self._pauses))

    def release(self, pauses: int | None = None) -> None:
        for _ in range(self._pauses if pauses is None else pauses):
            self._pauses -= 1
            Clock.resume()


def _forget_stale_kernels() -> None:
    """Numba watches only a kernel's own file, not those of the steps compiled into it."""
    solver = Path(__file__).parent
    with contextlib.suppress(OSError):
        for folder in solver.glob("*/"):
            edited = max((source.stat().st_mtime for source in folder.rglob("*.py")), default=0.0)
            for index in folder.rglob("*.nbi"):
                if index.stat().st_mtime < edited:
                    index.unlink()


_forget_stale_kernels()
