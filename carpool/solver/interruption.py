"""Ctrl-C as a wish to have the best plan so far."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from carpool.solver.clock import Clock


class _Interruption(Clock):
    def __call__(self, *_: object) -> None:
        self.stop()
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def until_ctrl_c() -> Iterator[Clock]:
    """A clock that only Ctrl-C stops; nested uses share it. A second Ctrl-C interrupts as usual.

    A program with a handler of its own keeps it.
    """
    on_main_thread = threading.current_thread() is threading.main_thread()
    handler = signal.getsignal(signal.SIGINT) if on_main_thread else None
    if handler is not signal.default_int_handler:
        yield handler if isinstance(handler, _Interruption) else Clock()
        return
    clock = _Interruption()
    signal.signal(signal.SIGINT, clock)
    try:
        yield clock
    finally:
        signal.signal(signal.SIGINT, handler)
