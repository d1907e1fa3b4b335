"""The server's side of one child process."""

import json
import logging
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict

from carpool.web.jobs.job import Job, JobResult, failure
from carpool.web.jobs.messages import CRASHED

# -P keeps the working folder's files from being imported.
COMMAND = (sys.executable, "-P", "-m", "carpool.web.jobs.child")
NICENESS = 10

log = logging.getLogger(__name__)


class ChildRun:
    """Start it and await its outcome in one thread: on Linux the child dies with the thread that began it."""

    def __init__(self, plan_id: str, job: Job) -> None:
        self.plan_id = plan_id
        self.progress: tuple[str, float | None] = ("Starting", None)
        self._job = job
        self._killed = False
        self._process = start_child(COMMAND, yielding=True)

    def outcome(self) -> JobResult:
        """Follows the child's progress until it has ended."""
        process, outcome = self._process, None
        assert process.stdin and process.stdout
        try:
            # A child that has died already is reported below.
            with suppress(OSError):
                process.stdin.write(json.dumps(asdict(self._job)).encode() + b"\n")
                process.stdin.flush()
            for line in process.stdout:
                # A kill can cut a line short.
                with suppress(ValueError):
                    message = json.loads(line)
                    if "stage" in message:
                        self.progress = message["stage"], message["fraction"]
                    else:
                        outcome = message
        finally:
            with suppress(OSError):
                process.stdin.close()
            process.stdout.close()
            process.wait()
        if outcome is None and not self._killed:
            log.error("A plan's process ended early, with code %s.", process.returncode)
        return outcome or failure(CRASHED)

    def kill(self) -> None:
        self._killed = True
        self._process.kill()


def start_child(command: Sequence[str], *, yielding: bool) -> subprocess.Popen[bytes]:
    """In a process group of its own, so that Ctrl-C at the server does not fail its work.

    One that is `yielding` has a lower priority than the pages.
    """
    # The child must import the same Carpool as the server, installed or not.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    pipe = subprocess.PIPE
    if sys.platform == "win32":
        flags = subprocess.BELOW_NORMAL_PRIORITY_CLASS * yielding | subprocess.CREATE_NEW_PROCESS_GROUP
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, creationflags=flags)
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, process_group=0)
    # Set from here, so that it covers the child's imports and every thread they start.
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS * yielding)
    return process
