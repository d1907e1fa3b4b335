"""Keeps the rounds, the companies' uploads and the links."""

import json
import secrets
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request

from carpool.web.guests import digest, new_token
from carpool.web.jobs.data_folder import DataFolder
from carpool.web.jobs.stored import problem_from, stored_problem
from carpool.web.rounds.database import FILE_NAME, transaction
from carpool.web.rounds.names import company_names, round_name
from carpool.web.rounds.values import Invitation, Link, Round, SentFile, Upload
from carpool.web.values import Refused

DEAD_LINK = "This link does not work. It may be cut short, revoked or replaced: ask its sender for a new one."
_FINDINGS = ("problems", "warnings")


class RoundStore:
    def __init__(self, data: Path) -> None:
        self.data = DataFolder(data)
        self._reading = partial(transaction, self.data.path / FILE_NAME)
        self._writing = partial(self._reading, writes=True)
        # By hash, so that the coordinator can copy a link again while this server runs.
        self._tokens: dict[str, str] = {}

    def open_round(self, name: str, companies: Sequence[str]) -> Round:
        round_id, created = secrets.token_hex(16), datetime.now(UTC).isoformat()
        with self._writing() as database:
            database.execute(
                "insert into rounds values (?, ?, ?, null)", (round_id, round_name(name), created)
            )
            for company in company_names(companies):
                self._invite(database, round_id, company)
            return self._round(database, round_id)

    def get(self, round_id: str) -> Round:
        with self._reading() as database:
            return self._round(database, round_id)

    def find(self, round_id: str | None) -> Round | None:
        """For a plan, which may have no round, or outlive it."""
        with suppress(Refused):
            return self.get(round_id) if round_id else None
        return None

    def newest_first(self) -> list[Round]:
        with self._reading() as database:
            rows = database.execute("select id from rounds order by rowid desc").fetchall()
            return [self._round(database, row["id"]) for row in rows]

    def delete(self, round_id: str) -> None:
        with self._writing() as database:
            database.execute("delete from rounds where id = ?", (self._round(database, round_id).id,))

    def invite(self, round_id: str, company: str, *, may_renew: bool = True) -> tuple[str, str]:
        """The company's name as kept, and a new token. Its earlier link ends, and its upload stays."""
        with self._writing() as database:
            invited = [each.company for each in self._round(database, round_id).invitations]
            if not (may_renew and company in invited):
                company = company_names([*invited, company])[-1]
            return company, self._invite(database, round_id, company)

    def revoke(self, round_id: str, company: str) -> None:
        with self._writing() as database:
            change = "update invitations set token_hash = null where round_id = ? and company = ?"
            if not database.execute(change, (self._round(database, round_id).id, company)).rowcount:
                raise Refused(404, f"The round has no company {company[:80]!r}. Check the spelling.")

    def release(self, round_id: str, plan_id: str) -> None:
        with self._writing() as database:
            change = "update rounds set released_plan = ? where id = ?"
            database.execute(change, (plan_id, self._round(database, round_id).id))

    def withdraw(self, plan_id: str) -> None:
        with self._writing() as database:
            database.execute("update rounds set released_plan = null where released_plan = ?", (plan_id,))

    def invitation_of(self, token: bytes) -> Invitation:
        with self._reading() as database:
            return self._invitation(_holder(database, "invitations", token))

    def replace_upload(self, token: bytes, upload: Upload | None, files: Iterable[SentFile]) -> None:
        """By the token, since its link may have been revoked while the files were on their way."""
        with self._writing() as database:
            number = _holder(database, "invitations", token)["number"]
            stored = upload and _stored_upload(upload)
            database.execute("update invitations set upload = ? where number = ?", (stored, number))
            database.execute("delete from files where invitation = ?", (number,))
            database.executemany("insert into files values (?, ?, ?, ?)", ((number, *file) for file in files))

    def upload_of(self, invitation: Invitation) -> tuple[Upload | None, list[SentFile]]:
        """As it is now, and both of one moment."""
        number = (invitation.number,)
        with self._reading() as database:
            row = database.execute("select * from invitations where number = ?", number).fetchone()
            query = "select kind, name, content from files where invitation = ? order by rowid"
            files = [SentFile(*file) for file in database.execute(query, number)]
        return row and self._invitation(row).upload, files

    def link_drivers(self, plan_id: str, routes: Iterable[int]) -> dict[int, str]:
        """The token of a new link for each route. Their earlier links end."""
        with self._writing() as database:
            hashes = {route: self._new_hash() for route in routes}
            rows = ((plan_id, *entry) for entry in hashes.items())
            database.executemany("insert or replace into driver_links values (?, ?, ?)", rows)
        return {route: self._tokens[token_hash] for route, token_hash in hashes.items()}

    def move_drivers(self, old_id: str, new_id: str, routes: Iterable[int]) -> None:
        """The old plan's other links end, as do those of routes that the new one has links for."""
        with self._writing() as database:
            move = "update or ignore driver_links set plan_id = ? where plan_id = ? and route = ?"
            database.executemany(move, ((new_id, old_id, route) for route in routes))
            database.execute("delete from driver_links where plan_id = ?", (old_id,))

    def revoke_driver(self, plan_id: str, route: int) -> None:
        with self._writing() as database:
            database.execute("delete from driver_links where plan_id = ? and route = ?", (plan_id, route))

    def driver_links(self, plan_id: str) -> dict[int, Link]:
        with self._reading() as database:
            rows = database.execute("select * from driver_links where plan_id = ?", (plan_id,))
            return {row["route"]: Link(self._tokens.get(row["token_hash"])) for row in rows}

    def route_of(self, token: bytes) -> tuple[str, int]:
        """The plan and the route of a driver's link."""
        with self._reading() as database:
            row = _holder(database, "driver_links", token)
        return row["plan_id"], row["route"]

    def _new_hash(self) -> str:
        token = new_token()
        self._tokens[token_hash := digest(token.encode())] = token
        return token_hash

    def _invite(self, database: sqlite3.Connection, round_id: str, company: str) -> str:
        token_hash = self._new_hash()
        database.execute(
            "insert into invitations (round_id, company, token_hash) values (?, ?, ?) "
            "on conflict (round_id, company) do update set token_hash = excluded.token_hash",
            (round_id, company, token_hash),
        )
        return self._tokens[token_hash]

    def _round(self, database: sqlite3.Connection, round_id: str) -> Round:
        if not (row := database.execute("select * from rounds where id = ?", (round_id,)).fetchone()):
            raise Refused(
                404, "There is no such round. It may have been deleted; look in the list of rounds."
            )
        invited = database.execute(
            "select * from invitations where round_id = ? order by number", (round_id,)
        )
        created = datetime.fromisoformat(row["created"])
        return Round(round_id, row["name"], created, row["released_plan"], [*map(self._invitation, invited)])

    def _invitation(self, row: sqlite3.Row) -> Invitation:
        link = Link(self._tokens.get(row["token_hash"])) if row["token_hash"] else None
        upload = _upload_from(row["upload"]) if row["upload"] else None
        return Invitation(row["number"], row["round_id"], row["company"], link, upload)


def _holder(database: sqlite3.Connection, table: str, token: bytes) -> sqlite3.Row:
    if row := database.execute(f"select * from {table} where token_hash = ?", (digest(token),)).fetchone():
        return row
    raise Refused(401, DEAD_LINK)


def _stored_upload(upload: Upload) -> str:
    findings = {key: list(map(stored_problem, getattr(upload, key))) for key in _FINDINGS}
    return json.dumps(vars(upload) | findings | {"time": upload.time.isoformat()})


def _upload_from(text: str) -> Upload:
    stored = json.loads(text)
    findings = {key: list(map(problem_from, stored[key])) for key in _FINDINGS}
    return Upload(**stored | findings | {"time": datetime.fromisoformat(stored["time"])})


def _store(request: Request) -> RoundStore:
    return request.app.state.rounds


Store = Annotated[RoundStore, Depends(_store)]
