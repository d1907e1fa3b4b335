"""The plan service and its child processes."""

import errno
import json
import os
import select
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from carpool import child_process
from carpool.child_process import start_python
from carpool.errors import InputError
from carpool.model import Settings
from carpool.progress import Step
from carpool.web.jobs import PlanService, service, worker
from carpool.web.storage import database
from carpool.web.values import Inputs, Refused, ServerOptions
from tests.town import SITES, write_sites
from tests.web.children import ENDLESS, child_program

QUICK = Settings(time_limit=1)
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX pipes and priorities")


@pytest.fixture
def cold_children(monkeypatch):
    monkeypatch.setattr(child_process, "start_python", start_python)


@pytest.fixture
def options(town, tmp_path):
    return ServerOptions(data=tmp_path / "data", roads=town[1], tiles="")


@pytest.fixture
def inputs(town):
    return Inputs(site_files=(town[0],))


@pytest.fixture
def endless(monkeypatch):
    monkeypatch.setattr(worker, "COMMAND", ENDLESS)


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def ended(plans, plan_id):
    wait_for(lambda: plans.get(plan_id).status not in ("queued", "running"))
    return plans.get(plan_id)


def child_pid(plans, plan_id):
    wait_for(lambda: plans.get(plan_id).stage.startswith("pid"))
    return int(plans.get(plan_id).stage.split()[1])


def refusal(call, *arguments):
    with pytest.raises(Refused) as refused:
        call(*arguments)
    return refused.value.status, " ".join(map(str, refused.value.problems))


def test_a_plan_is_made_from_copies_and_survives_a_move_of_the_folder(
    options, inputs, town, tmp_path, cold_children
):
    uploaded = replace(inputs, roads="upload", road_file=town[1], renamed={"Dairy": "Milk"})
    with PlanService(options) as plans:
        plan_id = plans.submit(replace(uploaded, left_out=("Florist",)), QUICK)
        for path in town:
            path.unlink()
        record = ended(plans, plan_id)
    assert (record.status, record.problems, record.settings.tiles) == ("done", (), "")
    assert (record.summary["companies"], record.summary["sites"]) == (2, 5)

    with PlanService(replace(options, data=options.data.rename(tmp_path / "moved"))) as plans:
        plans.cancel(plan_id)
        assert plans.get(plan_id).summary == record.summary
        assert plans.get(plan_id).inputs.road_file.is_file()
        folder = plans.folder(plan_id)
        assert "Milk" in (folder / "manifest.csv").read_text()
        plans.delete(plan_id)
        assert not folder.parent.exists()
        assert refusal(plans.get, plan_id)[0] == 404


@posix_only
def test_the_queue_is_bounded_ordered_and_can_be_cancelled(
    options, inputs, endless, cold_children, monkeypatch
):
    monkeypatch.setattr(service, "QUEUE_LIMIT", 3)
    with PlanService(options) as plans:
        first, second, third = (plans.submit(inputs, QUICK) for _ in range(3))
        assert refusal(plans.submit, inputs, QUICK)[0] == 429
        pid = child_pid(plans, first)
        assert os.getpriority(os.PRIO_PROCESS, pid) == min(os.getpriority(os.PRIO_PROCESS, 0) + 10, 19)
        assert [
            (plan.id, plan.status, plan.queue_position, plan.fraction) for plan in plans.newest_first()
        ] == [
            (third, "queued", 2, None),
            (second, "queued", 1, None),
            (first, "running", None, 0.5),
        ]
        assert refusal(plans.folder, first)[0] == 409
        plans.delete(second)
        plans.cancel(first)
        child_pid(plans, third)
        with pytest.raises(ProcessLookupError):
            os.getpriority(os.PRIO_PROCESS, pid)
    with PlanService(options) as plans:
        wait_for(lambda: plans.get(third).status == "running")
        assert plans.get(first).status == "cancelled"


def test_unusable_inputs_are_refused_and_leave_nothing(options, inputs, tmp_path):
    unsound = write_sites(tmp_path / "unsound.csv", [*SITES, ("Dairy", "D3", "juggling", 0, 0)])
    (tmp_path / "other").mkdir()
    namesake = Path(shutil.copy(inputs.site_files[0], tmp_path / "other"))
    with PlanService(options) as plans:
        for unusable, expected in [
            (Inputs(site_files=(unsound,)), "unsound.csv, row 9"),
            (Inputs(site_files=(*inputs.site_files, namesake)), "two files have this name"),
            (Inputs(site_files=(tmp_path / "gone.csv",)), "Upload it again"),
            (replace(inputs, roads="upload"), "No road extract"),
        ]:
            status, message = refusal(plans.submit, unusable, QUICK)
            assert status == 422 and expected in message and str(tmp_path) not in message
        assert plans.newest_first() == []
    assert not list(options.data.rglob("*.csv"))


def test_a_road_problem_names_the_file_but_not_its_folder(options, inputs, tmp_path):
    options.roads.write_text("no roads here")
    with PlanService(options) as plans:
        (problem,) = ended(plans, plans.submit(inputs, QUICK)).problems
    assert problem.file == "town.osm"
    assert str(tmp_path) not in problem.message


FULL_DISK = f"""
def refuse(descriptor): raise OSError({errno.ENOSPC}, 'No space left on device')
from carpool.export import folder
from carpool.model import Plan
job.make_plan = lambda day, *_, **__: Plan(day=day, routes=(), companies=())
folder.plan_files = lambda plan: {{'plan.json': b''}}
os.fsync = refuse
"""


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ("job.make_plan = lambda *_, **__: os._exit(9)", "stopped unexpectedly"),
        ("job.make_plan = lambda *_, **__: 1 / 0", "error in Carpool itself"),
        (FULL_DISK, "disk is full"),
    ],
    ids=["crash", "bug", "full disk"],
)
def test_a_fault_in_the_child_fails_that_plan_only(options, inputs, monkeypatch, fault, expected):
    monkeypatch.setattr(worker, "COMMAND", child_program(fault))
    with PlanService(options) as plans:
        record = ended(plans, plans.submit(inputs, QUICK))
        assert record.status == "failed" and expected in record.problems[0].message
        monkeypatch.setattr(worker, "COMMAND", ENDLESS)
        following = plans.submit(inputs, QUICK)
        wait_for(lambda: plans.get(following).status == "running")


NAMES_THE_CLUSTER = """
def refuse(*_, cluster, **__): raise job.InputError(f'{cluster} ends in {cluster[-2:]}')
job.make_plan = refuse
"""


def test_the_operators_cluster_reaches_the_plan_and_is_never_shown(options, inputs, monkeypatch):
    monkeypatch.setattr(worker, "COMMAND", child_program(NAMES_THE_CLUSTER))
    with PlanService(replace(options, cluster="tcp://127.0.0.1:9")) as plans:
        (problem,) = ended(plans, plans.submit(inputs, QUICK)).problems
    assert problem.message == "the operator's address ends in :9"


STEPS = """
from carpool.progress import MEASURING
job.carry_out = lambda _, progress: (progress(MEASURING, 1), progress('Waiting', None), time.sleep(600))
"""


def test_a_stage_that_belongs_to_no_step_keeps_the_last_step(options, inputs, monkeypatch):
    monkeypatch.setattr(worker, "COMMAND", child_program(STEPS))
    with PlanService(options) as plans:
        plan_id = plans.submit(inputs, QUICK)
        wait_for(lambda: plans.get(plan_id).stage == "Waiting")
        assert plans.get(plan_id).step is Step.MEASURE


def test_a_plan_is_deleted_on_a_disk_that_its_own_files_fill(options, inputs, endless, monkeypatch):
    with PlanService(options) as plans:
        plan_id, delete = plans.submit(inputs, QUICK), plans.storage.plans.delete

        def delete_if_room(plan_id):
            if any((options.data / "plans").iterdir()):
                raise OSError(errno.ENOSPC, "No space left on device")
            delete(plan_id)

        monkeypatch.setattr(plans.storage.plans, "delete", delete_if_room)
        plans.delete(plan_id)
        assert plans.newest_first() == []


def test_a_table_that_cannot_be_written_refuses_new_plans_and_catches_up(
    options, inputs, endless, monkeypatch
):
    def set_read_only(value):
        monkeypatch.setattr(database, "_PRAGMAS", (f"query_only = {value}",))

    with PlanService(options) as plans:
        plan_id = plans.submit(inputs, QUICK)
        set_read_only(True)
        assert refusal(plans.submit, inputs, QUICK)[0] == 507
        assert [path.name for path in (options.data / "plans").iterdir()] == [plan_id]
        plans.cancel(plan_id)
        assert plans.get(plan_id).status == "cancelled"
        set_read_only(False)
    with PlanService(options) as plans:
        assert [plan.status for plan in plans.newest_first()] == ["cancelled"]


SERVER = """
import sys, time
from pathlib import Path
from carpool.model import Settings
from carpool.web.jobs import PlanService, worker
from carpool.web.values import Inputs, ServerOptions
data, sites, roads, *worker.COMMAND = sys.argv[1:]
with PlanService(ServerOptions(data=Path(data), roads=Path(roads))) as plans:
    plan_id = plans.submit(Inputs(site_files=(Path(sites),)), Settings(time_limit=1))
    while not plans.get(plan_id).stage.startswith("pid"):
        time.sleep(0.02)
    print(plan_id, flush=True)
    time.sleep(600)
"""


@posix_only
def test_a_killed_server_takes_its_child_along_and_the_next_finishes_the_plan(options, town):
    command = [sys.executable, "-c", SERVER, options.data, *town, *ENDLESS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        plan_id = server.stdout.readline().strip()
        server.kill()
        # The child shares this pipe, which therefore ends only once both are gone.
        assert select.select([server.stderr], [], [], 60)[0] and server.stderr.read() == ""
    # As left by kills just before the table was written.
    unrecorded, stale = options.data / "plans" / "unrecorded", options.data / "plans" / plan_id / "plan"
    for folder in (unrecorded, stale):
        folder.mkdir()
        (folder / "stale.txt").touch()
    with PlanService(options) as plans:
        assert ended(plans, plan_id).summary["sites"] == len(SITES)
    assert (stale / "map.html").exists() and not (stale / "stale.txt").exists() and not unrecorded.exists()


def test_settings_stored_by_another_version_open(options, inputs, endless):
    with PlanService(options) as plans:
        plan_id = plans.submit(inputs, QUICK)
        plans.cancel(plan_id)
    with closing(sqlite3.connect(options.data / "carpool.sqlite")) as connection, connection:
        connection.execute("update plans set settings = ?", [json.dumps({"seed": 7, "retired": True})])
    with PlanService(options) as plans:
        assert plans.get(plan_id).settings == Settings(seed=7, traffic="none")


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"work/thesis.txt": "mine"}, "not a Carpool data folder"),
        ({"carpool-format": "5"}, "Upgrade Carpool"),
        ({"carpool-format": "two"}, "damaged"),
        ({"carpool-format": "1", "plans.sqlite": "not a database" * 20}, "cannot hold"),
        ({"carpool-format": "1", "plans/a/plan/map.html": "map"}, "no plans.sqlite"),
        ({"carpool-format": "3", "plans/a/plan/map.html": "map"}, "no carpool.sqlite"),
        ({"carpool-format": "3", "carpool.sqlite": "", "plans/a/plan/map.html": "map"}, "no carpool.sqlite"),
        ({"carpool-format": "3", "carpool.sqlite": "not a database" * 20}, "cannot hold"),
    ],
)
def test_an_unusable_folder_is_refused_and_its_files_are_kept(options, files, expected):
    for name, text in files.items():
        (options.data / name).parent.mkdir(parents=True, exist_ok=True)
        (options.data / name).write_text(text)
    with pytest.raises(InputError, match=expected), PlanService(options):
        pass
    assert {name: (options.data / name).read_text() for name in files} == files


def test_a_second_server_is_refused(options):
    with PlanService(options), pytest.raises(InputError, match="in use"), PlanService(options):
        pass
