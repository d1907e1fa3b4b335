"""The table of plans: the only record of which plans exist and how each stands."""

import json
import logging
import sqlite3
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

from carpool.errors import Problem
from carpool.model import Settings
from carpool.web.storage.data_folder import DataFolder
from carpool.web.storage.database import Database
from carpool.web.storage.inputs import read_origin_routes, write_origin_routes
from carpool.web.storage.json_values import (
    inputs_from,
    problem_from,
    settings_from,
    stored_inputs,
    stored_problem,
    stored_settings,
)
from carpool.web.storage.reports import PAST_FAMILIES
from carpool.web.values import Inputs, PlanRecord, PlanStatus

_PLANS = "select plans.*, date, in_force from plans join families on families.id = family"

log = logging.getLogger(__name__)


class PlanTable:
    """The stored plans, whose unfinished rows are the queue. Use it from one thread at a time.

    A running plan stays `queued` here, so a kill leaves nothing to undo.
    """

    def __init__(self, database: Database, folder: DataFolder) -> None:
        self._database, self._folder = database, folder
        # The status and outcome of plans whose end a full disk would not take: shown at once, and written
        # when there is room.
        self._unsaved: dict[str, tuple[PlanStatus, str]] = {}

    def add(self, plan_id: str, inputs: Inputs, settings: Settings, date: str | None = None) -> None:
        """Adds a plan to the queue, as the next version for its date. Its files must be in place."""
        routes = inputs.origin and inputs.origin.read_routes()
        values = json.dumps(stored_inputs(inputs)), json.dumps(stored_settings(settings))
        with self._database.transaction(writes=True) as connection:
            family, version = _next_version(connection, plan_id, inputs, date)
            connection.execute(
                "insert into plans (id, created, inputs, settings, family, version) "
                "values (?, ?, ?, ?, ?, ?)",
                (plan_id, datetime.now(UTC).isoformat(), *values, family, version),
            )
            if routes:
                write_origin_routes(connection, "plan_id", plan_id, routes)

    def find(self, plan_id: str) -> PlanRecord | None:
        """The plan with this id, or None."""
        return next(map(self._record, self._rows(f"{_PLANS} where plans.id = ?", plan_id)), None)

    def newest_first(self) -> list[PlanRecord]:
        """Every plan, the newest first."""
        return list(map(self._record, self._rows(f"{_PLANS} order by number desc")))

    def versions(self, family: str) -> list[PlanRecord]:
        """The plans of a family, oldest first."""
        return list(map(self._record, self._rows(f"{_PLANS} where family = ? order by number", family)))

    def ids(self) -> set[str]:
        """The ids of all plans."""
        return {row["id"] for row in self._rows("select id from plans")}

    def unfinished(self) -> list[str]:
        """The ids of the plans that are running or waiting, oldest first."""
        rows = self._rows("select id from plans where status = 'queued' order by number")
        return [row["id"] for row in rows if row["id"] not in self._unsaved]

    def end(
        self,
        plan_id: str,
        status: PlanStatus,
        *,
        summary: Mapping[str, Any] | None = None,
        problems: Sequence[Problem] = (),
    ) -> None:
        """Records that a plan is done, failed or cancelled.

        If the disk refuses, the ending is held in memory and shown from there, until `save_endings` can write
        it.
        """
        outcome = {"summary": summary} if summary else {"problems": list(map(stored_problem, problems))}
        self._unsaved[plan_id] = status, json.dumps(outcome)
        if not self.save_endings():
            log.warning("The disk would not record that a plan is %s. Free some space.", status)

    def save_endings(self) -> bool:
        """Writes what `end` holds in memory, and returns whether the disk took it all."""
        for plan_id, ending in list(self._unsaved.items()):
            try:
                with self._database.transaction(writes=True) as connection:
                    query = "update plans set status = ?, outcome = ? where id = ?"
                    connection.execute(query, (*ending, plan_id))
            except OSError:
                return False
            del self._unsaved[plan_id]
        return True

    def delete(self, plan_id: str) -> None:
        """Deletes a plan's rows, but not its files. A day's reports go with its last plan."""
        with self._database.transaction(erases=True) as connection:
            connection.execute("delete from plans where id = ?", (plan_id,))
            connection.execute("delete from reports where family not in (select family from plans)")

    def _rows(self, query: str, *parameters: str) -> list[sqlite3.Row]:
        with self._database.transaction() as connection:
            return connection.execute(query, parameters).fetchall()

    def _record(self, row: sqlite3.Row) -> PlanRecord:
        """The plan of a row, with any ending that is not yet on the disk."""
        status, outcome_json = self._unsaved.get(row["id"], (row["status"], row["outcome"]))
        outcome = json.loads(outcome_json)
        read_routes = partial(read_origin_routes, self._database, "plan_id", row["id"])
        inputs = inputs_from(json.loads(row["inputs"]), self._folder.inputs(row["id"]), read_routes)
        return PlanRecord(
            id=row["id"],
            status=status,
            created=datetime.fromisoformat(row["created"]),
            inputs=replace(inputs, family=row["family"]),
            family=row["family"],
            version=row["version"],
            date=row["date"],
            in_force=row["in_force"] == row["id"],
            settings=settings_from(json.loads(row["settings"])),
            problems=tuple(map(problem_from, outcome.get("problems", ()))),
            summary=outcome.get("summary"),
        )


def _next_version(
    connection: sqlite3.Connection, plan_id: str, inputs: Inputs, date: str | None
) -> tuple[str, int]:
    """The family that a new plan joins or begins, and its number there. No number is ever used twice.

    It joins that of the plan it came from, or else one of its round, unless it is for another day.
    """
    joined = connection.execute(
        "select * from families where (id = :family or round_id = :round) and round_id is :round "
        f"and (:is_running and id = :family or id not in ({PAST_FAMILIES})) "
        "and coalesce(date = :date, true) order by date is :date desc, id is :family desc, rowid desc",
        {
            "family": inputs.family,
            "round": inputs.round_id,
            "date": date,
            "now": time.time(),
            "is_running": bool(inputs.origin and inputs.origin.so_far),
        },
    ).fetchone()
    family, version = (joined["id"], joined["last_version"] + 1) if joined else (plan_id, 1)
    connection.execute(
        "insert into families values (?, ?, ?, ?, null) on conflict (id) do update "
        "set last_version = excluded.last_version, date = coalesce(date, excluded.date)",
        (family, inputs.round_id, date, version),
    )
    return family, version
