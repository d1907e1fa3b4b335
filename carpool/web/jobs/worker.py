"""Runs the table's unfinished plans. One at a time, since a search uses every core until its time is up."""

import logging
import sqlite3
import threading
from contextlib import suppress
from pathlib import Path

from carpool.web.jobs.data_folder import DataFolder, move_durably, remove
from carpool.web.jobs.job import Job, JobResult, failure
from carpool.web.jobs.messages import BUG, system_trouble
from carpool.web.jobs.plan_table import PlanRow, PlanTable
from carpool.web.jobs.run import ChildRun
from carpool.web.values import ServerOptions

# How soon a write that the disk refused is tried again.
RETRY_S = 1.0

log = logging.getLogger(__name__)


class Worker:
    """`lock` guards the table and `running`, and is told of a new plan. Hold it for `interrupt` only."""

    def __init__(
        self, options: ServerOptions, data: DataFolder, table: PlanTable, lock: threading.Condition
    ) -> None:
        self._options, self._data, self._table, self._lock = options, data, table, lock
        self.running: ChildRun | None = None
        self._stopping = False
        self._thread = threading.Thread(target=self._work, name="plans", daemon=True)
        self._thread.start()

    def interrupt(self, plan_id: str) -> None:
        if self.running and self.running.plan_id == plan_id:
            self.running.kill()

    def stop(self) -> None:
        """The running plan stays queued, and starts over with the next server."""
        with self._lock:
            self._stopping = True
            if self.running:
                self.running.kill()
            self._lock.notify()
        self._thread.join()

    def _work(self) -> None:
        while plan_id := self._next():
            try:
                self._run(plan_id)
            except Exception as error:
                log.exception("A plan could not be run.")
                message = system_trouble(error) if isinstance(error, OSError | sqlite3.Error) else BUG
                with self._lock:
                    self._end(plan_id, failure(message))
            finally:
                with self._lock:
                    self.running = None

    def _next(self) -> str | None:
        with self._lock:
            while not self._stopping:
                self._table.save_endings()
                with suppress(sqlite3.OperationalError):
                    if queued := self._table.unfinished():
                        return queued[0]
                self._lock.wait(RETRY_S)
        return None

    def _run(self, plan_id: str) -> None:
        with self._data.scratch() as scratch:
            out = scratch / "plan"
            with self._lock:
                if not (row := self._still_wanted(plan_id)):
                    return
                run = self.running = ChildRun(plan_id, self.job(row, out))
            outcome = run.outcome()
            with self._lock:
                if "summary" in outcome and self._still_wanted(plan_id):
                    # One may be there already, if a kill came between the move and the table.
                    remove(self._data.result(plan_id))
                    move_durably(out, self._data.result(plan_id))
                self._end(plan_id, outcome)

    def _still_wanted(self, plan_id: str) -> PlanRow | None:
        row = self._table.find(plan_id)
        return row if row and row["status"] == "queued" and not self._stopping else None

    def _end(self, plan_id: str, outcome: JobResult) -> None:
        if self._still_wanted(plan_id):
            self._table.end(plan_id, "done" if "summary" in outcome else "failed", outcome)

    def job(self, row: PlanRow, out: Path) -> Job:
        roads = self._options.roads
        return Job(
            inputs=row["inputs"],
            settings=row["settings"],
            inputs_folder=str(self._data.inputs(row["id"])),
            out=str(out),
            server_roads=str(roads.expanduser().absolute()) if roads else None,
            server_addresses=[str(path.expanduser().absolute()) for path in self._options.addresses],
            geocoder=self._options.geocoder,
            osrm=self._options.osrm,
            cluster=self._options.cluster,
            overpass_url=self._options.overpass_url,
        )
