import errno
import itertools
import json
import os
from pathlib import Path

import pytest

from carpool.errors import InputError
from carpool.export import check_destination, write_plan
from tests.export.plans import one_truck, two_trucks


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in folder.rglob("*")}


def fail_on_call(patch, owner, name, number, code):
    real, calls = getattr(owner, name), itertools.count(1)

    def failing(*args, **kwargs):
        if next(calls) == number:
            raise OSError(code, os.strerror(code))
        return real(*args, **kwargs)

    patch.setattr(owner, name, failing)


def test_a_new_plan_replaces_the_earlier_one_and_nothing_else(tmp_path):
    folder = write_plan(two_trucks(), tmp_path / "plans" / "monday")
    own = ["notes.txt", "routes/drivers.csv"]
    for name in own:
        (folder / name).write_text("mine")
    write_plan(one_truck(), folder)
    assert set(contents(folder)) == {
        "statements",
        *json.loads((folder / "plan.json").read_bytes())["files"],
        "routes",
        "gpx",
        "sheets",
        *own,
    }
    assert not (folder / "routes/route-02.csv").exists()
    assert not (folder / "sheets/route-02.html").exists()
    assert [(folder / name).read_text() for name in own] == ["mine", "mine"]


@pytest.mark.parametrize(
    "name",
    ["plan.json", "companies.csv", "routes", "routes/route-07.csv", "sheets/route-01.html", "map.html/a"],
)
@pytest.mark.parametrize("action", [check_destination, lambda folder: write_plan(one_truck(), folder)])
def test_a_file_of_the_users_in_the_way_is_refused(tmp_path, name, action):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text('{"format": 1, "files": ["plan.json"]}')
    before = contents(tmp_path)
    with pytest.raises(InputError, match=rf"{name.split('/')[0]}.*not part of an earlier plan.*with `write"):
        action(tmp_path)
    assert contents(tmp_path) == before


def test_an_edited_file_list_removes_nothing_of_the_users(tmp_path):
    folder = write_plan(one_truck(), tmp_path / "plan")
    index = json.loads((folder / "plan.json").read_bytes())
    for name in ["notes.txt", "../outside.txt"]:
        (folder / name).write_text("mine")
        index["files"].append(name)
    (folder / "plan.json").write_text(json.dumps(index))
    write_plan(one_truck(), folder)
    assert (folder / "notes.txt").read_text() == (tmp_path / "outside.txt").read_text() == "mine"


def test_the_working_folder_stays_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_plan(one_truck(), ".")
    write_plan(two_trucks(), ".")
    assert Path("routes/route-02.csv").exists()


def test_a_link_is_written_through(tmp_path):
    link = tmp_path / "latest"
    link.symlink_to(tmp_path / "monday")
    write_plan(one_truck(), link)
    write_plan(two_trucks(), link)
    assert link.is_symlink()
    assert (tmp_path / "monday/routes/route-02.csv").exists()


@pytest.mark.parametrize("name", ["file", "file/plan"])
def test_a_file_is_no_destination(tmp_path, name):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="is a file, not a folder"):
        check_destination(tmp_path / name)


def test_a_folder_without_permission_is_refused_before_solving(tmp_path, monkeypatch):
    fail_on_call(monkeypatch, Path, "mkdir", 1, errno.EACCES)
    with pytest.raises(InputError, match=r"Permission denied.*with `write"):
        check_destination(tmp_path / "plan")


@pytest.mark.parametrize("earlier", [False, True])
def test_a_full_disk_changes_nothing(tmp_path, monkeypatch, earlier):
    if earlier:
        write_plan(two_trucks(), tmp_path / "plan")
    before = contents(tmp_path)
    fail_on_call(monkeypatch, os, "fsync", 3, errno.ENOSPC)
    with pytest.raises(InputError, match="Free some space"):
        write_plan(one_truck(), tmp_path / "plan")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("move", [1, 4, 10, 16])
@pytest.mark.parametrize("working_folder", [".", "plan"])
def test_a_locked_file_leaves_the_earlier_plan_whole(tmp_path, monkeypatch, move, working_folder):
    write_plan(two_trucks(), tmp_path / "plan")
    before = contents(tmp_path)
    monkeypatch.chdir(tmp_path / working_folder)
    fail_on_call(monkeypatch, Path, "rename", move, errno.EACCES)
    with pytest.raises(InputError, match="open in another program"):
        write_plan(one_truck(), tmp_path / "plan")
    assert contents(tmp_path) == before
