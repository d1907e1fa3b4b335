"""The program that runs one plan: a job on standard input, progress and the outcome as JSON lines."""

import ctypes
import json
import os
import signal
import sys
import threading
from typing import Any, BinaryIO

from carpool.web.jobs.job import Job, carry_out

PR_SET_PDEATHSIG = 1


def main() -> None:
    # A service manager signals every process. The server then stops this one, and the plan stays queued.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    from_server, to_server = take_pipes()
    if sys.platform == "linux":
        # Unlike the watching thread, this works while a library holds the interpreter lock.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL))
    request = from_server.readline()
    if not request.endswith(b"\n"):
        return
    threading.Thread(target=_exit_with_server, args=(from_server.fileno(),), daemon=True).start()

    def send(message: dict[str, Any]) -> None:
        try:
            to_server.write(json.dumps(message).encode() + b"\n")
            to_server.flush()
        except OSError:
            # The server is gone, and the next one runs the plan again.
            os._exit(1)

    def report(stage: str, fraction: float | None) -> None:
        send({"stage": stage, "fraction": None if fraction is None else float(fraction)})

    send(carry_out(Job(**json.loads(request)), report))


def take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Out of reach of libraries that print, and of the programs they start."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _exit_with_server(pipe: int) -> None:
    """The server writes nothing more, so the read returns only when the server is gone."""
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    main()
    # The server waits for this process, and tearing down the compiler and the solvers is slow.
    os._exit(0)
