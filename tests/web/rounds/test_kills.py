"""The writer is really killed: before each of its statements in turn, and as a whole server."""

import itertools
import os
import signal
import sqlite3
import sys
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from benchmarks.load import server
from carpool.web.storage.rounds import SentFile, Upload
from carpool.web.storage.tables import Storage
from tests.web.rounds.lists import BAKERY_ORDERS, open_round, send

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="needs fork"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]


def storage_in(folder):
    with (storage := Storage(folder)).opened():
        return storage


def saves(storage):
    """Every kind of save. It yields as each is confirmed."""
    store = storage.rounds
    round_ = store.open_round("Monday", ["A", "B"])
    yield
    for letter in "xy":
        # Larger than the cache below, so that a kill leaves the file half written.
        files = [SentFile(kind, letter, letter.encode() * 100_000) for kind in ("sites", "fleet")]
        lists = {"site_files": [letter], "fleet_files": [letter], "problems": [], "warnings": []}
        upload = Upload(time=datetime.fromtimestamp(0, UTC), reading={}, sites=1, trucks=1, **lists)
        store.replace_upload(round_.invitations[0].link.token.encode(), upload, files)
        yield
    yield store.revoke(round_.id, "B")
    yield store.invite(round_.id, "B")
    yield storage.drivers.link("earlier", [1, 2])
    yield storage.drivers.revoke("earlier", 1)
    record = SimpleNamespace(id="plan", family="earlier", inputs=SimpleNamespace(round_id=round_.id))
    yield storage.drivers.put_in_force(record, {("earlier", 2): 3}, releases=True)
    yield store.delete(round_.id)


def state(folder):
    storage = storage_in(folder)
    store = storage.rounds
    rounds = [
        (
            round_.released_plan,
            [(each.company, each.link, store.upload_of(each)) for each in round_.invitations],
        )
        for round_ in store.newest_first()
    ]
    return rounds, storage.drivers.links("earlier"), storage.drivers.links("plan")


def confirmed_before_a_kill(step, folder):
    """How many saves were confirmed; None if the writer finished in fewer steps."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        steps, connect = itertools.count(), sqlite3.connect

        def watch(statement):
            is_change = statement.split()[0] not in ("select", "pragma", "begin")
            if is_change and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        def watched(*arguments, **options):
            database = connect(*arguments, **options)
            database.execute("pragma cache_size = 5")
            database.set_trace_callback(watch)
            return database

        try:
            sqlite3.connect = watched
            for _ in saves(storage_in(folder)):
                os.write(writing, b".")
            os._exit(0)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    os.close(writing)
    with os.fdopen(reading, "rb") as confirmations:
        return len(confirmations.read()) if code else None


def test_a_kill_during_any_save_leaves_exactly_what_was_confirmed(tmp_path):
    states = [state(tmp_path), *(state(tmp_path) for _ in saves(storage_in(tmp_path)))]
    interrupted = set()
    for step in itertools.count():
        (folder := tmp_path / str(step)).mkdir()
        if (confirmed := confirmed_before_a_kill(step, folder)) is None:
            break
        assert state(folder) == states[confirmed]
        interrupted.add(confirmed)
    assert interrupted == set(range(len(states) - 1))


def test_a_link_outlives_a_killed_server_that_never_wrote_it_down(tmp_path, capfd):
    with server(tmp_path) as client:
        round_id, bakery, _ = open_round(client)
        state = send(client, bakery, BAKERY_ORDERS).json()
        secret = bakery["authorization"].rpartition("_")[2]
        assert secret in client.get(f"/rounds/{round_id}").text
    with server(tmp_path) as client:
        assert client.get("/api/invitation", headers=bakery).json() == state
        assert "cannot be shown" in client.get(f"/rounds/{round_id}").text
    written = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert b"Hotel" in written
    assert secret.encode() not in written + capfd.readouterr().err.encode()
