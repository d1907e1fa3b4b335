"""What each release offered is still offered, and what it stored still opens."""

import json
import re
import tarfile
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

import carpool
from carpool.web.app import create_app
from carpool.web.values import ServerOptions
from tests.released import surface


@pytest.fixture(params=sorted(path.parent.name for path in Path(__file__).parent.glob("*/surface.txt")))
def release(request):
    return Path(__file__).parent / request.param


@pytest.fixture
def stored(release, tmp_path):
    with tarfile.open(release / "stored.tar.xz") as archive:
        archive.extractall(tmp_path / "stored", filter="data")
    return tmp_path / "stored"


@pytest.fixture
def inputs(tmp_path):
    return surface.write_inputs(tmp_path)


def serving(data):
    return TestClient(create_app(ServerOptions(data=data, tiles="")), base_url="http://127.0.0.1")


def lost(release, kind, offered):
    promised = {line for line in (release / "surface.txt").read_text().splitlines() if line.startswith(kind)}
    assert promised
    return sorted(promised - set(offered))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def test_python_keeps_its_names_arguments_and_members(release, inputs):
    assert lost(release, "python", surface.python_surface(inputs)) == []


def test_the_commands_keep_their_flags_files_columns_and_keys(release, inputs, tmp_path):
    assert lost(release, "command", surface.command_surface(inputs, tmp_path / "plan")) == []


def test_the_http_api_keeps_its_routes_fields_and_keys(release, inputs, tmp_path):
    with serving(tmp_path / "data") as client:
        failed = surface.submit(client, inputs, {"capacity": 1})
        plan_id = surface.submit(client, inputs, surface.RULES)
        assert surface.final_state(client, failed)["status"] == "failed"
        assert lost(release, "http", surface.http_surface(client, plan_id)) == []


def test_the_settings_of_a_stored_plan_give_the_same_bill_in_python(stored, inputs):
    was = json.loads((stored / "plan" / "plan.json").read_bytes())
    plan = carpool.plan(*inputs, **was["settings"])
    assert (plan.distance_m, plan.alone_distance_m) == (was["distance_m"], was["alone_distance_m"])
    assert [share.share_cents for share in plan.companies] == [row["share_cents"] for row in was["companies"]]


def test_a_stored_plan_folder_is_replaced_and_keeps_the_users_files(stored, inputs):
    folder = stored / "plan"
    (folder / "notes.txt").write_text("Ring the dairy.")
    surface.command_output("plan", inputs[0], "--roads", inputs[1], "--out", folder, "--leave-out", "Dairy")
    files = contents(folder)
    assert files.pop("notes.txt") == b"Ring the dairy."
    assert not [name for name, content in files.items() if b"Dairy" in content]
    assert "statements/company-02.html" not in files


def test_a_stored_data_folder_opens_whole_and_finishes_its_queue(stored):
    answers = json.loads((stored / "answers.json").read_text())
    files = {
        was["id"]: contents(stored / "data/plans" / was["id"] / "plan") for was in answers["ended"].values()
    }
    with serving(stored / "data") as client:
        now = {name: surface.final_state(client, was["id"]) for name, was in answers["ended"].items()}
        for name, was in answers["ended"].items():
            for key in ("status", "created", "site_files", "files"):
                assert now[name][key] == was[key]
            assert (was["summary"] or {}).items() <= (now[name]["summary"] or {}).items()
            page = client.get(f"/plans/{was['id']}")
            assert page.status_code == 200
            assert set(re.findall(r'/files/([^"]+)"', page.text)) <= set(was["files"])
            for file in was["files"]:
                assert client.get(f"/api/plans/{was['id']}/files/{file}").content == files[was["id"]][file]
        assert "Bakery needs room for at least 6" in now["failed"]["problems"][0]["message"]

        assert now["losing"]["summary"]["loss_note"].startswith("This plan costs more than driving alone")
        assert "This plan costs more than driving alone" in client.get("/plans").text
        for plan_id in answers["queued"]:
            rerun = surface.final_state(client, plan_id)["summary"]
            for key in ("distance_m", "loss_note", "quality_note"):
                assert rerun[key] == now["with rules"]["summary"][key]


def test_a_damaged_stored_plan_leaves_the_history_open(stored):
    for index in stored.glob("data/plans/*/plan/plan.json"):
        index.write_text("{}")
    with serving(stored / "data") as client:
        assert client.get("/plans").status_code == 200
