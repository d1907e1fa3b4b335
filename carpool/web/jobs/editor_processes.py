"""The server's side of the child processes that hold the plans being edited."""

import logging
import threading
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Literal

from carpool.child_process import PYTHON, ChildEnded, ChildError, ChildProcess
from carpool.web.jobs.job import Job
from carpool.web.storage.json_values import problem_from
from carpool.web.values import Refused

COMMAND = (*PYTHON, "-m", "carpool.web.editor.child")
# Each holds roads and drives, so this bounds the memory. The one used longest ago is ended first.
MOST_OPEN = 3
STOPPED = "The editor stopped unexpectedly, perhaps for lack of memory. Your edits are kept: try again."

# For the day as the editor first shows it, the result of an edit, the routes' lines, or given routes.
Question = Literal["opening", "edit", "lines", "routes"]

log = logging.getLogger(__name__)


class EditorProcesses:
    """The processes that hold open plans for the editor, one for each plan. Safe to use from any thread."""

    def __init__(self, job_of: Callable[[str], Job]) -> None:
        self._job_of = job_of
        # By plan, the one that was used last at the end.
        self._open: dict[str, tuple[ChildProcess, Job]] = {}
        self._lock = threading.Lock()

    def ask(self, plan_id: str, question: Question, sent: Any = None) -> bytes:
        """The answer of the plan's process, as JSON text. `sent` is a dataclass of `editor.requests`.

        Raises Refused if the process refuses, or keeps ending.
        """
        request = {"question": question, "sent": sent and asdict(sent)}
        # The first try may find a process that has ended for being idle.
        for _ in range(2):
            child, job = self._process_for(plan_id)
            try:
                return child.ask(request | {"job": vars(job)})
            except ChildError as error:
                raise Refused(422, *map(problem_from, error.detail)) from None
            except ChildEnded:
                self.close(plan_id, only=child)
        log.error("The editor's process ended early.")
        raise Refused(503, STOPPED)

    def close(self, plan_id: str, only: ChildProcess | None = None) -> None:
        """Ends the plan's process, if it has one. With `only`, it does so only if that is the process."""
        with self._lock:
            if plan_id not in self._open or only not in (None, self._open[plan_id][0]):
                return
            child, _ = self._open.pop(plan_id)
        child.close()

    def close_all(self) -> None:
        """Ends every process."""
        for plan_id in list(self._open):
            self.close(plan_id)

    def _process_for(self, plan_id: str) -> tuple[ChildProcess, Job]:
        """The plan's process, started if need be, and its job.

        Beyond `MOST_OPEN` processes, it ends those that were used longest ago.
        """
        with self._lock:
            if (opened := self._open.pop(plan_id, None)) is None:
                job = self._job_of(plan_id)
                opened = ChildProcess(COMMAND), job
            self._open[plan_id] = opened
            surplus = list(self._open)[:-MOST_OPEN]
        for other in surplus:
            self.close(other)
        return opened
