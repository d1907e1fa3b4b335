"""The app's database: its tables, and the migration of earlier formats, through kills and a full disk."""

import errno
import itertools
import json
import os
import shutil
import signal
import sqlite3
import sys
import tarfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from carpool.errors import InputError
from carpool.model import Settings
from carpool.web.storage import json_values, migrations, pins
from carpool.web.storage.database import DISK_FULL, disk_error_message
from carpool.web.storage.tables import Storage
from carpool.web.values import Inputs, Refused

RELEASED = Path(__file__).parents[1] / "released"
FORMAT_3_NAMES = {"carpool-format", "carpool.sqlite", "drafts", "lock", "plans", "work"}


def unpacked(release, folder):
    """The release's data folder as its killed server left it, less the plan folders, for speed."""
    with tarfile.open(RELEASED / release / "stored.tar.xz") as archive:
        wanted = [member for member in archive if "plan" not in Path(member.name).parts]
        archive.extractall(folder, wanted, filter="data")
    return folder / "data"


@pytest.fixture
def old(tmp_path):
    return unpacked("4a7eef6", tmp_path / "old")


@pytest.fixture
def storage(tmp_path):
    with (storage := Storage(tmp_path / "data")).opened():
        yield storage


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def after_opening(folder):
    """Every row of the database, and the name of every file."""
    with (storage := Storage(folder)).opened(), closing(sqlite3.connect(storage.database.path)) as database:
        return sorted(database.iterdump()), set(files_in(folder))


def edit_json(file, change):
    stored = json.loads(file.read_text())
    change(stored)
    file.write_text(json.dumps(stored))
    return file.read_bytes()


def on_connecting(monkeypatch, prepare):
    connect = sqlite3.connect

    def prepared(address, **options):
        connection = connect(address, **options)
        if "carpool.sqlite" in str(address):
            prepare(connection)
        return connection

    monkeypatch.setattr(sqlite3, "connect", prepared)


def test_an_old_folder_becomes_one_database_and_keeps_only_users_files(old):
    uploads = {path: content for path, content in files_in(old).items() if path.suffix in (".csv", ".osm")}
    first = after_opening(old)
    assert {path.name for path in old.iterdir()} == {*FORMAT_3_NAMES, "reserve"}
    assert (old / "carpool-format").read_text() == "4\n"
    assert {path: content for path, content in files_in(old).items() if len(path.parts) > 1} == uploads
    assert after_opening(old) == first


def test_what_was_migrated_is_stored_again_under_the_same_keys(old):
    """So the format has one definition, whatever the classes' fields are called."""
    with (storage := Storage(old)).opened(), storage.database.transaction() as connection:
        query = "select * from plans left join origin_routes on id = plan_id order by number desc"
        rows = connection.execute(query).fetchall()
        assert sum(bool(row["routes"]) for row in rows) == 3
        for row, record in zip(rows, storage.plans.newest_first(), strict=True):
            origin = record.inputs.origin
            again = {
                "inputs": json_values.stored_inputs(record.inputs),
                "routes": origin and json_values.stored_origin_routes(origin.read_routes()),
            }
            stored = {key: json.loads(row[key] or "null") for key in again}
            stored["inputs"] |= {"edits": [], "family": record.family}
            if old_origin := stored["inputs"]["origin"]:
                assert old_origin.pop("version") == record.version
                assert old_origin.pop("family") == record.family
                old_origin |= {"plan_file": None, "so_far": None}
            assert json.loads(json.dumps(again)) == stored
            settings = json.loads(json.dumps(json_values.stored_settings(record.settings)))
            assert json.loads(row["settings"]).items() <= settings.items()


def killed_at(step, folder, monkeypatch):
    """Opens the folder in a process that is killed before that statement or change of a file, if it comes."""
    if not (child := os.fork()):
        steps = itertools.count()

        def count(*_):
            if next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        def prepare(connection):
            # So small that a kill leaves the file half written.
            connection.execute("pragma cache_size = 2")
            connection.set_trace_callback(lambda sql: sql.startswith(("pragma", "select")) or count())

        try:
            on_connecting(monkeypatch, prepare)
            sys.addaudithook(lambda event, _: event in ("os.rename", "os.remove", "os.mkdir") and count())
            with Storage(folder).opened():
                os._exit(0)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return bool(code)


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_kill_at_any_point_of_the_migration_leaves_a_folder_that_opens_whole(old, tmp_path, monkeypatch):
    edit_json(old / "addresses.json", lambda stored: stored["pins"].update(damaged=None))
    before, whole = files_in(old), after_opening(shutil.copytree(old, tmp_path / "whole"))
    formats = set()
    for step in itertools.count():
        if not killed_at(step, folder := shutil.copytree(old, tmp_path / "killed"), monkeypatch):
            break
        formats.add(found := (folder / "carpool-format").read_text())
        # Until the format changes, the earlier release can still use the folder.
        assert found == "4\n" or before.items() <= files_in(folder).items()
        assert after_opening(folder) == whole, step
        shutil.rmtree(folder)
    assert formats == {"2\n", "4\n"} and step > 60


def test_what_the_earlier_release_stores_after_an_interrupted_migration_is_kept(old, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(migrations.DataFolder, "write_format", lambda _: signal.default_int_handler(2, None))
        after_opening(old)
    assert (old / "carpool.sqlite").exists()
    edit_json(old / "addresses.json", lambda stored: stored["pins"].update(later=[1, 2]))
    with (storage := Storage(old)).opened():
        assert storage.pins.all()["later"] == (1, 2)


@pytest.mark.parametrize("pages", [1, 10, 25])
def test_a_disk_too_full_for_the_database_leaves_the_folder_as_it_was(old, monkeypatch, pages):
    before = files_in(old)
    on_connecting(monkeypatch, lambda connection: connection.execute(f"pragma max_page_count = {pages}"))
    with pytest.raises(InputError, match="disk is full"):
        after_opening(old)
    assert files_in(old) == before


def test_a_disk_that_fills_at_any_other_point_of_the_migration_loses_nothing(old, tmp_path, monkeypatch):
    before, whole = files_in(old), after_opening(shutil.copytree(old, tmp_path / "whole"))
    refusals = []

    def failing(call, steps, step):
        def fail_or_call(*arguments):
            if next(steps) >= step:
                raise OSError(errno.ENOSPC, "No space left on device")
            return call(*arguments)

        return fail_or_call

    for step in range(8):
        folder, steps = shutil.copytree(old, tmp_path / str(step)), itertools.count()
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", failing(os.fsync, steps, step))
            patch.setattr(shutil, "copyfile", failing(shutil.copyfile, steps, step))
            try:
                after_opening(folder)
            except InputError:
                refusals.append(files_in(folder) == before)
        assert after_opening(folder) == whole
    # The last refusal comes once the folder has its new format. Later, it opens with old files left over.
    assert refusals == [True] * 4 + [False]


@pytest.mark.parametrize("pin", [None, "12", [1], [1, "north"], [91, 0], [float("nan"), 0], [10**400, 0]])
def test_a_damaged_pin_loses_only_itself(old, pin, caplog):
    file = old / "addresses.json"
    damaged = edit_json(file, lambda stored: stored.update(pins={"bad": pin, **stored["pins"]}))
    with (storage := Storage(old)).opened():
        storage.pins.change({"new": (1, 2)})
        assert list(storage.pins.all()) == ["2 mill lane", "9 mill lane", "new"]
    assert (old / "addresses.json.set-aside-1").read_bytes() == damaged
    assert "addresses.json.set-aside-1" in caplog.text


@pytest.mark.parametrize(
    "content", ["{", "[]", json.dumps({"format": 2, "trucks": [{"truck": "A"}], "pins": {"a": [1, 2]}})]
)
def test_a_json_file_that_is_damaged_or_newer_is_set_aside(old, content, caplog):
    draft, routes = next(old.glob("drafts/*/draft.json")), next(old.glob("plans/*/inputs/origin/routes.json"))
    files = [old / "addresses.json", old / "fleet.json", draft, routes]
    for file in files:
        file.write_text(content)
    (old / "fleet.json.set-aside-1").write_text("earlier")
    with (storage := Storage(old)).opened():
        assert (storage.pins.all(), storage.last_fleet.trucks()) == ({}, ())
        with pytest.raises(Refused, match="not here"):
            storage.drafts.get(draft.parent.name)
        with pytest.raises(Refused, match="missing or damaged"):
            storage.plans.find(routes.parents[2].name).inputs.origin.read_routes()
    for file in files:
        kept = max(file.parent.glob(f"{file.name}*"))
        assert (kept.read_text(), file.exists(), str(kept) in caplog.text) == (content, False, True)
    assert (old / "fleet.json.set-aside-1").read_text() == "earlier"


@pytest.mark.parametrize(
    ("name", "content"), [("rounds.sqlite", "not a database" * 20), ("plans.sqlite", "")]
)
def test_a_damaged_old_database_is_named_and_the_folder_stays_as_it_was(old, name, content):
    (old / name).write_text(content)
    before = files_in(old)
    with pytest.raises(InputError, match=name):
        after_opening(old)
    assert files_in(old) == before


def test_the_first_releases_problems_get_their_options_as_data(tmp_path):
    with (storage := Storage(unpacked("0.1.0", tmp_path))).opened():
        (failed,) = (record for record in storage.plans.newest_first() if record.problems)
    assert "--" not in failed.problems[0].message and "capacity" in failed.problems[0].message


def test_a_later_migration_runs_once_and_an_earlier_release_then_refuses(old, monkeypatch):
    after_opening(old)
    later = (*migrations.MIGRATIONS, lambda connection, _: connection.execute("create table later (a)"))
    with monkeypatch.context() as patch:
        patch.setattr(migrations, "MIGRATIONS", later)
        assert after_opening(old) == after_opening(old)
    with pytest.raises(InputError, match="Upgrade Carpool"):
        after_opening(old)


def test_past_the_limit_the_pins_that_were_set_longest_ago_go(storage, monkeypatch):
    monkeypatch.setattr(pins, "MOST_PINS", 3)
    storage.pins.change({"a": (1, 1), "b": (2, 2), "c": (3, 3), "d": (4, 4)})
    storage.pins.change({"b": (5, 5), "d": None, "e": (6, 6), "f": (7, 7)})
    assert storage.pins.all() == {"b": (5, 5), "e": (6, 6), "f": (7, 7)}


def test_routes_go_with_their_plan_or_draft(old):
    with (storage := Storage(old)).opened():
        for plan_id in storage.plans.ids():
            storage.plans.delete(plan_id)
        for folder in (old / "drafts").iterdir():
            os.utime(folder, (0, 0))
        with storage.drafts.new():
            pass
        with storage.database.transaction() as connection:
            left = connection.execute("select id from drafts union all select routes from origin_routes")
            assert left.fetchall() == []


def test_a_full_disk_refuses_a_change_whole_and_holds_a_plans_end_until_there_is_room(storage, monkeypatch):
    storage.plans.add("a", Inputs(site_files=()), Settings())
    storage.last_fleet.remember([{"truck": "Van"}])
    with monkeypatch.context() as patch:
        on_connecting(patch, lambda connection: connection.execute("pragma max_page_count = 1"))
        with pytest.raises(OSError) as full:
            storage.last_fleet.remember([{"truck": "Big" * 10_000}])
        storage.plans.end("a", "done", summary={"note": "long" * 10_000})
        assert (storage.plans.find("a").status, storage.plans.save_endings()) == ("done", False)
    assert (disk_error_message(full.value), storage.last_fleet.trucks()) == (DISK_FULL, ({"truck": "Van"},))
    assert storage.plans.save_endings() and Storage(storage.folder.path).plans.find("a").status == "done"


def test_a_saved_draft_is_read_back(storage):
    with storage.drafts.new() as draft:
        draft = replace(
            draft, inputs=Inputs(site_files=(draft.folder / "sites/a.csv",)), entries={"seed": "x"}
        )
        storage.drafts.save(draft)
    assert storage.drafts.get(draft.folder.name) == draft
