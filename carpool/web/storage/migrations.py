"""The changes that bring a data folder of any earlier format up to this one, in order.

All that are due run in one transaction, and the database's `user_version` counts those that have run. Only
then is the folder given its new format, and only after that are files removed. So a kill or a full disk at
any point leaves a folder that opens whole.

To change a table, add a function to `MIGRATIONS` and raise `data_folder.FORMAT`. Never edit a released one.
"""

import json
import logging
import sqlite3
from collections.abc import Callable

from carpool.web.storage.data_folder import FORMAT, DataFolder
from carpool.web.storage.database import Database
from carpool.web.storage.old_formats import OLD_PLANS, import_old_files, remove_old_files

_FORMAT_3_TABLES = """
create table plans (
    number integer primary key,
    id text not null unique,
    created text not null,
    inputs text not null,
    settings text not null,
    status text not null default 'queued',
    outcome text not null default '{}'
);
create table drafts (id text primary key, inputs text not null, entries text not null);
create table origin_routes (
    plan_id text unique references plans (id) on delete cascade,
    draft_id text unique references drafts on delete cascade,
    routes text not null,
    check ((plan_id is null) != (draft_id is null))
);
create table pins (
    number integer primary key,
    address text not null unique,
    lat real not null,
    lon real not null
);
create table last_fleet (number integer primary key, cells text not null);
create table rounds (id text primary key, name text not null, created text not null, released_plan text);
create table invitations (
    number integer primary key autoincrement,
    round_id text not null references rounds on delete cascade,
    company text not null,
    token_hash text unique,
    upload text,
    unique (round_id, company)
);
create table files (
    invitation integer not null references invitations on delete cascade,
    kind text not null,
    name text not null,
    content blob not null
);
create table driver_links (
    plan_id text not null,
    route integer not null,
    token_hash text not null unique,
    primary key (plan_id, route)
);
create table old_files (path text primary key, is_damaged integer not null)
"""

_FORMAT_4_TABLES = """
create table families (
    id text primary key,
    round_id text,
    date text,
    last_version integer not null,
    in_force text
);
alter table plans add column family text;
alter table plans add column version integer;
alter table invitations add column valid_days real;
alter table invitations add column expires text;
alter table driver_links rename to format_3_links;
create table driver_links (
    token_hash text primary key,
    plan_id text not null,
    route integer not null,
    valid_days real,
    expires text,
    confirmed_plan text not null,
    confirmed_route integer not null
);
insert into driver_links select token_hash, plan_id, route, null, null, plan_id, route from format_3_links;
drop table format_3_links;
create table reports (
    family text not null,
    route integer not null,
    company text not null,
    site_id text not null,
    visit integer not null,
    status text not null,
    time_s integer not null,
    note text not null,
    made real not null,
    received real not null,
    primary key (family, route, company, site_id, visit)
)
"""

log = logging.getLogger(__name__)


def _create_format_3_tables(connection: sqlite3.Connection, folder: DataFolder) -> None:
    # `executescript` would end the transaction.
    for statement in _FORMAT_3_TABLES.split(";"):
        connection.execute(statement)


def _create_format_4_tables(connection: sqlite3.Connection, folder: DataFolder) -> None:
    """Adds the families of plans. In each, the released version is in force, or else the last with links."""
    for statement in _FORMAT_4_TABLES.split(";"):
        connection.execute(statement)
    released = {row[0] for row in connection.execute("select released_plan from rounds")}
    linked = {row[0] for row in connection.execute("select plan_id from driver_links")}
    family_of_round: dict[tuple[str, str | None], str] = {}
    for plan in connection.execute("select * from plans order by number").fetchall():
        inputs, date = json.loads(plan["inputs"]), json.loads(plan["settings"]).get("date")
        origin = inputs["origin"] or {"family": plan["id"], "version": 1}
        family, version, round_id = origin["family"], origin["version"], inputs["round_id"]
        family = family_of_round.setdefault((round_id, date), family) if round_id else family
        connection.execute(
            "update plans set family = ?, version = ? where id = ?", (family, version, plan["id"])
        )
        connection.execute(
            "insert into families values (?, ?, ?, ?, null) "
            "on conflict (id) do update set last_version = max(last_version, excluded.last_version)",
            (family, round_id, date, version),
        )
    for plan_id, family in sorted(
        connection.execute("select id, family from plans order by number"), key=lambda row: row[0] in released
    ):
        if plan_id in released | linked:
            connection.execute("update families set in_force = ? where id = ?", (plan_id, family))


MIGRATIONS: tuple[Callable[[sqlite3.Connection, DataFolder], None], ...] = (
    _create_format_3_tables,
    import_old_files,
    _create_format_4_tables,
)


def migrate(folder: DataFolder, database: Database) -> None:
    """Creates or updates the database of a locked folder.

    Raises OSError or InputError if it cannot, and the folder then holds what it did before.
    """
    found = folder.read_format()
    has_old_plans = (found or 0) < 3 and (folder.path / OLD_PLANS).exists()
    if has_old_plans:
        # An interrupted migration may have left one, and the earlier release may have run since.
        _delete_database(database)
    is_new = not database.path.exists() or not _count_of_migrations_run(database)
    if is_new and not has_old_plans and any(folder.plans.iterdir()):
        # With an empty table, every plan's files would be removed as belonging to none.
        missing = OLD_PLANS if found in (1, 2) else database.path.name
        raise folder.refusal(f"has plans but no {missing}. Restore that file")
    try:
        _run_due(folder, database, 0 if is_new else _count_of_migrations_run(database))
        if found != FORMAT:
            folder.write_format()
    except Exception:
        if is_new and folder.read_format() == found:
            _delete_database(database)
        raise
    try:
        remove_old_files(database, folder)
    except OSError as error:
        log.warning("Files of the data folder's earlier format stay until the next start: %s", error)


def _count_of_migrations_run(database: Database) -> int:
    """How many of `MIGRATIONS` the database has had."""
    with database.transaction() as connection:
        return connection.execute("pragma user_version").fetchone()[0]


def _run_due(folder: DataFolder, database: Database, already_run: int) -> None:
    """Runs the migrations after those that have run, in one transaction."""
    if already_run > len(MIGRATIONS):
        raise folder.refusal(f"has a {database.path.name} of a later release. Upgrade Carpool")
    if due := MIGRATIONS[already_run:]:
        with database.transaction(writes=True, creates=True) as connection:
            for migration in due:
                migration(connection, folder)
            connection.execute(f"pragma user_version = {len(MIGRATIONS)}")


def _delete_database(database: Database) -> None:
    """Removes the database's file, and then its journal.

    In the other order, a kill could leave a half-written file with no journal, which would look sound.
    """
    for suffix in ("", "-journal"):
        database.path.with_name(database.path.name + suffix).unlink(missing_ok=True)
