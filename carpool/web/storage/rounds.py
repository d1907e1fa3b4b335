"""The tables of invitation rounds: their companies, each one's link, and what each uploaded.

Uploaded files are in the database too, so that replacing one is one transaction, and deleting overwrites it.
"""

import json
import secrets
import sqlite3
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import Any, Literal, NamedTuple

from carpool.errors import Problem
from carpool.model.site import company_key
from carpool.sites.intake import CompanyTerms
from carpool.web.storage.database import Database
from carpool.web.storage.json_values import problem_from, stored_problem
from carpool.web.storage.tokens import Link, Tokens
from carpool.web.values import Refused

MOST_COMPANIES = 300
LONGEST_NAME = 80

UploadStatus = Literal["waiting", "problems", "ready"]


class SentFile(NamedTuple):
    """A site list or fleet file that a company uploaded."""

    kind: Literal["sites", "fleet"]
    name: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class Upload:
    """What a company sent, and what came of reading it by itself."""

    time: datetime
    site_files: list[str]
    fleet_files: list[str]
    # Keyword arguments of `check_sites`, as JSON values.
    reading: Mapping[str, Any]
    sites: int
    trucks: int
    problems: list[Problem]
    warnings: list[Problem]
    # Those of the warnings that will hold up a plan or skew its bill, though the files can be read.
    cautions: int = 0
    terms: CompanyTerms = field(default_factory=CompanyTerms)


@dataclass(frozen=True)
class Invitation:
    """A company's place in a round: its link, and its upload if it has sent one."""

    number: int
    round_id: str
    company: str
    # None once it is revoked.
    link: Link | None
    upload: Upload | None

    @property
    def status(self) -> UploadStatus:
        """Whether the company's upload is still awaited, has problems, or is ready to plan."""
        return "waiting" if self.upload is None else "problems" if self.upload.problems else "ready"


@dataclass(frozen=True)
class Round:
    """One occasion on which invited companies send their own lists, to be planned together."""

    id: str
    name: str
    created: datetime
    # The plan whose statements the companies see. It may have been deleted since.
    released_plan: str | None
    invitations: list[Invitation]


class RoundTable:
    """The stored rounds, uploads and links. Safe to use from any thread.

    A method that is given an unknown round or token raises Refused.
    """

    def __init__(self, database: Database, tokens: Tokens) -> None:
        self._reading, self._tokens = database.transaction, tokens
        self._writing = partial(database.transaction, writes=True)
        self._erasing = partial(database.transaction, erases=True)

    def open_round(self, name: str, companies: Sequence[str], valid_days: float | None = None) -> Round:
        """Adds a round, with a new link for each company, and returns it."""
        round_id, created = secrets.token_hex(16), datetime.now(UTC).isoformat()
        with self._writing() as connection:
            connection.execute(
                "insert into rounds values (?, ?, ?, null)", (round_id, _tidy_name(name), created)
            )
            for company in _company_names(companies):
                self._invite(connection, round_id, company, valid_days)
            return self._round(connection, round_id)

    def get(self, round_id: str) -> Round:
        """The round with this id."""
        with self._reading() as connection:
            return self._round(connection, round_id)

    def find(self, round_id: str | None) -> Round | None:
        """The round with this id, or None: a plan may have no round, or outlive it."""
        with suppress(Refused):
            return self.get(round_id) if round_id else None
        return None

    def newest_first(self) -> list[Round]:
        """Every round, the newest first."""
        with self._reading() as connection:
            rows = connection.execute("select id from rounds order by rowid desc").fetchall()
            return [self._round(connection, row["id"]) for row in rows]

    def delete(self, round_id: str) -> None:
        """Deletes a round, with its companies' links and uploads."""
        with self._erasing() as connection:
            connection.execute("delete from rounds where id = ?", (self._round(connection, round_id).id,))

    def invite(
        self, round_id: str, company: str, valid_days: float | None = None, *, may_renew: bool = True
    ) -> tuple[str, str]:
        """Gives a company a new link, and returns the company's name as stored and the token.

        A company that is new to the round is added. For one that is invited already, the earlier link ends
        and the upload stays; or, without `may_renew`, Refused is raised. By default the link works for as
        many days as the round's others.
        """
        with self._writing() as connection:
            invited = [each.company for each in self._round(connection, round_id).invitations]
            if not (may_renew and company in invited):
                company = _company_names([*invited, company])[-1]
            if valid_days is None:
                query = "select min(valid_days) from invitations where round_id = ?"
                (valid_days,) = connection.execute(query, (round_id,)).fetchone()
            return company, self._invite(connection, round_id, company, valid_days)

    def revoke(self, round_id: str, company: str) -> None:
        """Ends a company's link. Its upload stays."""
        with self._erasing() as connection:
            change = "update invitations set token_hash = null where round_id = ? and company = ?"
            if not connection.execute(change, (self._round(connection, round_id).id, company)).rowcount:
                raise Refused(404, f"The round has no company {company[:80]!r}. Check the spelling.")

    def withdraw(self, plan_id: str) -> None:
        """Ends the release of a plan, if it is released."""
        with self._erasing() as connection:
            connection.execute("update rounds set released_plan = null where released_plan = ?", (plan_id,))

    def invitation_of(self, token: bytes) -> Invitation:
        """The invitation that a token opens."""
        with self._reading() as connection:
            return self._invitation(self._tokens.row_of(connection, "invitations", token))

    def replace_upload(self, token: bytes, upload: Upload | None, files: Iterable[SentFile]) -> None:
        """Stores an upload and its files, or none, in place of all that a company has sent.

        The token is checked again here, since the link may have been revoked while the files were on their
        way.
        """
        with self._writing() if upload else self._erasing() as connection:
            number = self._tokens.row_of(connection, "invitations", token)["number"]
            stored = upload and _stored_upload(upload)
            connection.execute("update invitations set upload = ? where number = ?", (stored, number))
            connection.execute("delete from files where invitation = ?", (number,))
            connection.executemany(
                "insert into files values (?, ?, ?, ?)",
                ((number, file.kind, file.name, file.content) for file in files),
            )

    def upload_of(self, invitation: Invitation) -> tuple[Upload | None, list[SentFile]]:
        """A company's upload as it is now, and its files, both read at one moment."""
        number = (invitation.number,)
        with self._reading() as connection:
            row = connection.execute("select * from invitations where number = ?", number).fetchone()
            query = "select kind, name, content from files where invitation = ? order by rowid"
            files = [SentFile(*file) for file in connection.execute(query, number)]
        return row and self._invitation(row).upload, files

    def _invite(
        self, connection: sqlite3.Connection, round_id: str, company: str, valid_days: float | None
    ) -> str:
        """Adds a company to a round or replaces its link, and returns the token."""
        token, *stored = self._tokens.issue(valid_days)
        connection.execute(
            "insert into invitations (round_id, company, token_hash, valid_days, expires) "
            "values (?, ?, ?, ?, ?) on conflict (round_id, company) do update set "
            "token_hash = excluded.token_hash, valid_days = excluded.valid_days, expires = excluded.expires",
            (round_id, company, *stored),
        )
        return token

    def _round(self, connection: sqlite3.Connection, round_id: str) -> Round:
        """Reads a round with its invitations. Raises Refused if there is none."""
        if not (row := connection.execute("select * from rounds where id = ?", (round_id,)).fetchone()):
            raise Refused(
                404, "There is no such round. It may have been deleted; look in the list of rounds."
            )
        invited = connection.execute(
            "select * from invitations where round_id = ? order by number", (round_id,)
        )
        created = datetime.fromisoformat(row["created"])
        return Round(round_id, row["name"], created, row["released_plan"], [*map(self._invitation, invited)])

    def _invitation(self, row: sqlite3.Row) -> Invitation:
        link = self._tokens.link_of(row) if row["token_hash"] else None
        upload = _upload_from(row["upload"]) if row["upload"] else None
        return Invitation(row["number"], row["round_id"], row["company"], link, upload)


def _company_names(typed: Sequence[str]) -> list[str]:
    """The names, tidied. Raises Refused for too few or too many, a blank, or two spellings of one name.

    Planning would take two spellings for one company, and give it both their orders.
    """
    if not 0 < len(typed) <= MOST_COMPANIES:
        raise Refused(422, f"A round has from 1 to {MOST_COMPANIES} companies. Give a name for each.")
    names: dict[str, str] = {}
    for name in map(_tidy_name, typed):
        if not (key := company_key(name)):
            raise Refused(422, "A company's name is blank. Give each company a name.")
        if key in names:
            raise Refused(422, f"The round already has {names[key]!r}. Give each company a name of its own.")
        names[key] = name
    return list(names.values())


def _tidy_name(typed: str) -> str:
    """The name with single spaces. Raises Refused if it is too long, or cannot be shown."""
    name = " ".join(typed.split())
    if len(name) > LONGEST_NAME:
        raise Refused(422, f"The name {name[:40]!r}… is over {LONGEST_NAME} characters. Shorten it.")
    if any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
        raise Refused(422, f"The name {name!r} has a character that cannot be shown. Type it again.")
    return name


def _stored_upload(upload: Upload) -> str:
    """The upload as the JSON text of its column."""
    stored = {
        "time": upload.time.isoformat(),
        "site_files": upload.site_files,
        "fleet_files": upload.fleet_files,
        "reading": upload.reading,
        "sites": upload.sites,
        "trucks": upload.trucks,
        "problems": list(map(stored_problem, upload.problems)),
        "warnings": list(map(stored_problem, upload.warnings)),
        "cautions": upload.cautions,
        "terms": upload.terms,
    }
    return json.dumps(stored)


def _upload_from(text: str) -> Upload:
    """The upload that `_stored_upload` stored."""
    stored = json.loads(text)
    return Upload(
        time=datetime.fromisoformat(stored["time"]),
        site_files=stored["site_files"],
        fleet_files=stored["fleet_files"],
        reading=stored["reading"],
        sites=stored["sites"],
        trucks=stored["trucks"],
        problems=list(map(problem_from, stored["problems"])),
        warnings=list(map(problem_from, stored["warnings"])),
        cautions=stored.get("cautions", 0),
        terms=stored.get("terms", {}),
    )
