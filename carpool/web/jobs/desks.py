"""The server's side of the processes that hold the days being edited."""

import json
import logging
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Literal

from carpool.web.jobs.job import Job
from carpool.web.jobs.run import start_child
from carpool.web.jobs.stored import problem_from
from carpool.web.values import Refused

COMMAND = (sys.executable, "-P", "-m", "carpool.web.editor.child")
# Each holds roads and drives, so this bounds the memory. The one that was left alone the longest makes room.
MOST_OPEN = 3
STOPPED = "The editor stopped unexpectedly, perhaps for lack of memory. Your edits are kept: try again."

Question = Literal["opening", "edit", "rounds"]

log = logging.getLogger(__name__)


class _Desk:
    def __init__(self, job: Job) -> None:
        self._process = start_child(COMMAND, yielding=False)
        self._preface = json.dumps(asdict(job)).encode() + b"\n"
        self._turn = threading.Lock()

    def ask(self, line: bytes) -> bytes | None:
        """None if the process has ended."""
        process = self._process
        assert process.stdin and process.stdout
        with self._turn, suppress(OSError, ValueError):
            process.stdin.write(self._preface + line)
            process.stdin.flush()
            self._preface = b""
            if (answer := process.stdout.readline()).endswith(b"\n"):
                return answer
        return None

    def close(self) -> None:
        self._process.kill()
        # Leaving closes the pipes, and waits for the process.
        with self._turn, suppress(OSError), self._process:
            pass


class Desks:
    """For any thread."""

    def __init__(self, job_of: Callable[[str], Job]) -> None:
        self._job_of = job_of
        self._open: dict[str, _Desk] = {}
        self._lock = threading.Lock()

    def ask(self, plan_id: str, question: Question, sent: object = None) -> bytes:
        """`sent` is a dataclass, and the answer JSON. Raises Refused."""
        line = json.dumps([question, sent], default=vars).encode() + b"\n"
        # The first may find a process that has ended for being idle.
        for _ in range(2):
            desk = self._desk(plan_id)
            if answer := desk.ask(line):
                if answer.startswith(b"!"):
                    raise Refused(422, *map(problem_from, json.loads(answer[1:])["problems"]))
                return answer[1:]
            self.close(plan_id, desk)
        log.error("The editor's process ended early.")
        raise Refused(503, STOPPED)

    def close(self, plan_id: str, only: _Desk | None = None) -> None:
        with self._lock:
            if (desk := self._open.get(plan_id)) is None or only not in (None, desk):
                return
            del self._open[plan_id]
        desk.close()

    def close_all(self) -> None:
        for plan_id in list(self._open):
            self.close(plan_id)

    def _desk(self, plan_id: str) -> _Desk:
        with self._lock:
            desk = self._open.pop(plan_id) if plan_id in self._open else _Desk(self._job_of(plan_id))
            self._open[plan_id] = desk
            surplus = list(self._open)[:-MOST_OPEN]
        for other in surplus:
            self.close(other)
        return desk
