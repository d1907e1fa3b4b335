"""Accepts, lists, cancels and deletes plans."""

import secrets
import sqlite3
import threading
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Self

from carpool.addresses import pin_key
from carpool.model import Settings
from carpool.model.settings import LEARNT, in_units_of
from carpool.roads.given_matrix import NO_TIMES
from carpool.sites import SiteList
from carpool.sites.day.settling import date_of
from carpool.web.inputs import check_lists
from carpool.web.jobs.editor_processes import EditorProcesses
from carpool.web.jobs.job import Job, job_for
from carpool.web.jobs.stored_plan import derived_notes
from carpool.web.jobs.worker import Worker
from carpool.web.origins import keeps_sites, require_editable, require_valid_revision, with_reports
from carpool.web.redaction import Redactor
from carpool.web.storage.backup import write_backup
from carpool.web.storage.data_folder import move_durably, remove_folder
from carpool.web.storage.database import refusing_on_disk_errors
from carpool.web.storage.inputs import copy_inputs
from carpool.web.storage.tables import Storage
from carpool.web.values import Inputs, PlanRecord, Refused, ServerOptions

# Counts the running plan too.
QUEUE_LIMIT = 16
PROBE_BYTES = 4096


class PlanService:
    """The plans of a data folder, with the queue that runs them. Safe to use from any thread.

    Entering it opens the storage and starts the queue, or raises InputError if the folder is unusable.
    A method that is given an unknown id raises Refused.
    """

    def __init__(self, options: ServerOptions) -> None:
        self._options = options
        self.storage = Storage(options.data, options.link_days)
        self.editors = EditorProcesses(self._editor_job)
        self._data, self._table = self.storage.folder, self.storage.plans
        self._lock = threading.Condition()
        # Reading sites holds the interpreter lock, so many readers at once would only starve the pages.
        self._reading = threading.Lock()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self.storage.opened())
            self._worker = Worker(self._options, self.storage, self._lock)
            stack.callback(self._worker.stop)
            stack.callback(self.editors.close_all)
            self._started = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._started.close()

    def submit(self, inputs: Inputs, settings: Settings) -> str:
        """Queues a plan, with its own copy of the files, and returns its id once it is on the disk.

        The plan gets the server's map tiles and, unless it keeps its origin's sites, the remembered pins.
        Raises Refused if the queue or the disk is full, if the lists, routes file or locks have problems, or
        if time is to be minimised on a matrix.
        """
        if inputs.roads == "matrix" and settings.optimize == "time" and not inputs.durations_file:
            raise Refused(422, NO_TIMES)
        speeds = (inputs.speeds or self.storage.learnt.speeds()) if settings.traffic == LEARNT else None
        if settings.traffic == LEARNT and not speeds:
            raise Refused(
                422, "No speeds have been learnt yet. Upload drives under Speeds, or choose other traffic."
            )
        inputs = self._for_its_day(replace(inputs, speeds=speeds))
        self._require_room()
        require_valid_revision(inputs)
        plan_id = secrets.token_hex(16)
        settings = replace(settings, tiles=self._options.tiles)
        with refusing_on_disk_errors(), self._data.scratch() as scratch:
            inputs = copy_inputs(inputs, scratch / "inputs")
            if not keeps_sites(inputs):
                inputs = self.storage.pins.applied_to(inputs)
            # The plan keeps the pins that it uses, so that it does not change with later ones.
            sites = self._checked_sites(inputs, scratch / "inputs", settings)
            used = {pin_key(address) for table in sites.placed for _, address, _ in table.lookups()}
            inputs = replace(inputs, pins={key: inputs.pins[key] for key in used & inputs.pins.keys()})
            try:
                move_durably(scratch, self._data.files_of(plan_id))
                with self._lock:
                    self._require_room()
                    self._table.add(plan_id, inputs, settings, date_of(sites, settings))
                    self._lock.notify()
            except Exception:
                remove_folder(self._data.files_of(plan_id))
                raise
        return plan_id

    def is_healthy(self) -> bool:
        """Whether it can take and run a plan: the queue runs and has room, and the disk takes a file."""
        try:
            self._require_room()
            with self._data.scratch() as scratch:
                (scratch / "probe").write_bytes(bytes(PROBE_BYTES))
        except (Refused, OSError, sqlite3.Error):
            return False
        return self._worker.is_alive

    def write_backup(self, target: Path) -> None:
        """Writes a zip of the data folder, as it is at one moment."""
        write_backup(self.storage, self._lock, target)

    def get(self, plan_id: str) -> PlanRecord:
        """The plan with this id, as it stands."""
        with self._lock:
            if (record := self._table.find(plan_id)) is None:
                message = "There is no such plan. It may have been deleted; look in the list of plans."
                raise Refused(404, message)
            return self._with_progress([record])[0]

    def newest_first(self) -> list[PlanRecord]:
        """Every plan, the newest first."""
        with self._lock:
            return self._with_progress(self._table.newest_first())

    def versions(self, family: str) -> list[PlanRecord]:
        """The versions of a plan, oldest first. `family` is the id of the first."""
        with self._lock:
            return self._with_progress(self._table.versions(family))

    def cancel(self, plan_id: str) -> None:
        """Takes a plan off the queue, and stops it if it is running. One that has ended stays as it is."""
        with self._lock:
            if self.get(plan_id).status in ("queued", "running"):
                self._table.end(plan_id, "cancelled")
                self._worker.interrupt(plan_id)

    def delete(self, plan_id: str) -> None:
        """Cancels a plan, and deletes it with its files."""
        with refusing_on_disk_errors(), self._lock:
            self.cancel(plan_id)
            try:
                self._table.delete(plan_id)
            except OSError:
                # Something else has taken the reserve's room, so that of the plan's files is needed.
                remove_folder(self._data.files_of(plan_id))
                self._table.delete(plan_id)
        self.editors.close(plan_id)
        remove_folder(self._data.files_of(plan_id))

    def folder(self, plan_id: str) -> Path:
        """The plan folder of a plan that is done. Raises Refused for any other."""
        if (status := self.get(plan_id).status) != "done":
            way_out = "Wait until it is done." if status in ("queued", "running") else "Run it again."
            raise Refused(409, f"This plan has no files: its status is {status}. {way_out}")
        return self._data.plan_folder(plan_id)

    def _for_its_day(self, inputs: Inputs) -> Inputs:
        """The inputs with the reports of their origin's day, unless that day has no date and is long past."""
        if not inputs.family or not inputs.origin:
            return inputs
        is_another_day = not inputs.origin.so_far and self.storage.reports.is_past(inputs.family)
        return inputs if is_another_day else with_reports(inputs, self.storage.reports.of(inputs.family))

    def _editor_job(self, plan_id: str) -> Job:
        """The job that made a plan which is done, less its origin: the editor starts from its own routes."""
        record = self.get(plan_id)
        require_editable(record)
        record = replace(record, inputs=replace(record.inputs, origin=None))
        return job_for(record, self._options, self._data.inputs(plan_id), self.folder(plan_id))

    def _require_room(self) -> None:
        """Raises Refused if the queue is full."""
        with self._lock:
            if len(self._table.unfinished()) >= QUEUE_LIMIT:
                message = f"The queue is full, with {QUEUE_LIMIT} plans. Wait for one to end, or cancel one."
                raise Refused(429, message)

    def _checked_sites(self, inputs: Inputs, folder: Path, settings: Settings) -> SiteList:
        """The sites of inputs whose files are in the folder. Raises Refused if any list has a problem."""
        with self._reading, in_units_of(settings):
            lists = check_lists(inputs, self._options, depot=settings.depot, day=settings.day)
        if lists.problems:
            raise Refused(422, *map(Redactor(folder / "sites", folder / "fleet").problem, lists.problems))
        return lists.sites

    def _with_progress(self, records: Iterable[PlanRecord]) -> list[PlanRecord]:
        """The records with what the table lacks: progress, and the place in the queue.

        A summary that an earlier release stored gets its notes on loss and quality.
        """
        unfinished, running = self._table.unfinished(), self._worker.running

        def completed(record: PlanRecord) -> PlanRecord:
            if record.summary and "loss_note" not in record.summary:
                notes = derived_notes(self._data.plan_folder(record.id))
                return replace(record, summary={**notes, **record.summary})
            if record.status != "queued":
                return record
            if running and running.plan_id == record.id:
                stage, step, fraction = running.progress
                return replace(record, status="running", stage=stage, step=step, fraction=fraction)
            return replace(record, queue_position=unfinished.index(record.id))

        return list(map(completed, records))
