"""The table of plans: the one truth about which plans exist and how each stands."""

import json
import logging
import sqlite3
from pathlib import Path
from typing import Any

PlanRow = dict[str, Any]

SCHEMA = """create table if not exists plans (
    number integer primary key,
    id text not null unique,
    created text not null,
    inputs text not null,
    settings text not null,
    status text not null default 'queued',
    outcome text not null default '{}'
)"""

log = logging.getLogger(__name__)


class PlanTable:
    """For one thread at a time. A running plan stays `queued` here, so a kill leaves nothing to undo."""

    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        self._database.row_factory = sqlite3.Row
        # Endings that a full disk would not take: shown at once, and written when there is room.
        self._unsaved: dict[str, PlanRow] = {}
        try:
            self._database.execute("pragma journal_mode = wal")
            self._database.execute("pragma synchronous = full")
            self._database.execute(SCHEMA)
        except sqlite3.Error:
            self._database.close()
            raise

    def close(self) -> None:
        self.save_endings()
        self._database.close()

    def add(self, plan_id: str, created: str, inputs: PlanRow, settings: PlanRow) -> None:
        self._database.execute(
            "insert into plans (id, created, inputs, settings) values (?, ?, ?, ?)",
            (plan_id, created, json.dumps(inputs), json.dumps(settings)),
        )

    def find(self, plan_id: str) -> PlanRow | None:
        found = self._database.execute("select * from plans where id = ?", (plan_id,)).fetchone()
        return None if found is None else self._decoded(found)

    def newest_first(self) -> list[PlanRow]:
        rows = self._database.execute("select * from plans order by number desc")
        return [self._decoded(row) for row in rows]

    def of_family(self, first_id: str) -> list[PlanRow]:
        """A plan and the versions that came of it, oldest first."""
        query = "select * from plans where ? in (id, json_extract(inputs, '$.origin.family')) order by number"
        return [self._decoded(row) for row in self._database.execute(query, (first_id,))]

    def unfinished(self) -> list[str]:
        """Their ids, oldest first."""
        rows = self._database.execute("select id from plans where status = 'queued' order by number")
        return [row["id"] for row in rows if row["id"] not in self._unsaved]

    def end(self, plan_id: str, status: str, outcome: PlanRow) -> None:
        self._unsaved[plan_id] = {"status": status, "outcome": outcome}
        if not self.save_endings():
            log.warning("The disk would not record that a plan is %s. Free some space.", status)

    def save_endings(self) -> bool:
        for plan_id, ending in list(self._unsaved.items()):
            try:
                self._database.execute(
                    "update plans set status = ?, outcome = ? where id = ?",
                    (ending["status"], json.dumps(ending["outcome"]), plan_id),
                )
            except sqlite3.OperationalError:
                return False
            del self._unsaved[plan_id]
        return True

    def delete(self, plan_id: str) -> None:
        self._database.execute("delete from plans where id = ?", (plan_id,))

    def _decoded(self, row: sqlite3.Row) -> PlanRow:
        values = {name: json.loads(row[name]) for name in ("inputs", "settings", "outcome")}
        return dict(row) | values | self._unsaved.get(row["id"], {})
