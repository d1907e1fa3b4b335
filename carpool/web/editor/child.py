"""The program that holds one plan's day: a job on standard input, then a line of answer for each question."""

import json
import os
import signal
import threading
import time
from functools import cache, partial
from pathlib import Path
from typing import Any

from carpool import export
from carpool.formatting import distances_shown
from carpool.planning import rounds_of
from carpool.web.editor.requests import Arrangement, Edit, SentRoute
from carpool.web.editor.session import Session
from carpool.web.jobs.child import take_pipes
from carpool.web.jobs.job import Job, JobResult, attempted, read_day, redactor_of
from carpool.web.jobs.stored import inputs_from, settings_from

# It then gives its memory back. The next edit starts another.
IDLE_S = 30 * 60


class Idleness:
    """Ends the process when it has long been unused, or if the server is gone while it is busy."""

    def __init__(self) -> None:
        self.since: float | None = None
        threading.Thread(target=self._watch, args=(os.getppid(),), daemon=True).start()

    def _watch(self, server: int) -> None:
        while os.getppid() == server and time.monotonic() - (self.since or float("inf")) < IDLE_S:
            time.sleep(1)
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    from_server, to_server = take_pipes()
    idle = Idleness()
    if not (first := from_server.readline()).endswith(b"\n"):
        return
    job = Job(**json.loads(first))
    inputs = inputs_from(job.inputs, Path(job.inputs_folder))
    redactor = redactor_of(job, inputs)

    @cache
    def session() -> Session:
        return Session(*read_day(job, inputs), rounds_of(export.read_plan(job.out).routes))

    def answer(question: str, sent: Any) -> JobResult:
        if question == "opening":
            return session().opening()
        routes = [SentRoute(**route) for route in sent.pop("routes")]
        if question == "edit":
            return session().edited(Edit(routes=routes, **sent))
        return session().rounds(Arrangement(day=sent["day"], routes=routes))

    with distances_shown(miles=settings_from(job.settings).miles):
        while (line := from_server.readline()).endswith(b"\n"):
            idle.since = None
            result = attempted(partial(answer, *json.loads(line)), redactor)
            try:
                # The mark spares the server from parsing what it only passes on.
                to_server.write(
                    b"%c%s\n" % (b"!" if "problems" in result else b"=", json.dumps(result).encode())
                )
                to_server.flush()
            except OSError:
                return
            idle.since = time.monotonic()


if __name__ == "__main__":
    main()
    os._exit(0)
