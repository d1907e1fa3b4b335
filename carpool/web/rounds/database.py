"""The file that holds the rounds. Uploads are in it too, so that any change is one transaction."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from carpool.web.jobs.messages import DISK_FULL
from carpool.web.values import Refused

FILE_NAME = "rounds.sqlite"
WAIT_S = 60
# What is replaced or deleted is overwritten, and its room is given back.
SETTINGS = "pragma secure_delete = on; pragma synchronous = extra; pragma foreign_keys = on;"
SCHEMA = """
pragma auto_vacuum = full;
begin immediate;
create table if not exists rounds (
    id text primary key,
    name text not null,
    created text not null,
    released_plan text
);
create table if not exists invitations (
    number integer primary key autoincrement,
    round_id text not null references rounds on delete cascade,
    company text not null,
    token_hash text unique,
    upload text,
    unique (round_id, company)
);
create table if not exists files (
    invitation integer not null references invitations on delete cascade,
    kind text not null,
    name text not null,
    content blob not null
);
create table if not exists driver_links (
    plan_id text not null,
    route integer not null,
    token_hash text not null unique,
    primary key (plan_id, route)
);
commit;
"""


@contextmanager
def transaction(path: Path, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """For any thread. On the disk, whole, once it ends without an error; otherwise not at all."""
    try:
        with closing(sqlite3.connect(path, timeout=WAIT_S, isolation_level=None)) as database:
            database.row_factory = sqlite3.Row
            is_new = not database.execute("select 1 from sqlite_master").fetchone()
            database.executescript(SCHEMA * is_new + SETTINGS)
            database.execute("begin immediate" if writes else "begin")
            yield database
            database.execute("commit")
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            raise Refused(507, DISK_FULL) from error
        message = f"The server cannot use its {FILE_NAME} ({error}). Its data folder needs to be checked."
        raise Refused(507, message) from error
