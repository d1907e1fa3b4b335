import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.town import SITES, write_sites, write_town


def read_matrix(path):
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert header == ["site_id", *(row[0] for row in rows)]
    return np.array([row[1:] for row in rows], int)


def test_plan_writes_the_folder_and_a_summary(run, town, tmp_path):
    code, out, _ = run("plan", town[0], "--roads", town[1], "--out", tmp_path / "plan", "--seed", 3)
    assert code == 0
    assert "2 trucks for 3 companies and 7 sites" in out
    assert "Sharing saves 1.2 km" in out
    assert json.loads((tmp_path / "plan/plan.json").read_text())["settings"]["seed"] == 3


def test_the_demo_has_several_trucks_some_shared(run, tmp_path):
    assert run("demo", "--out", tmp_path)[0] == 0
    plan = json.loads((tmp_path / "plan.json").read_text("utf-8"))
    assert len(plan["routes"]) > 1
    assert max(len(route["companies"]) for route in plan["routes"]) > 1
    assert plan["distance_m"] < 0.7 * plan["alone_distance_m"]


def test_exit_codes_tell_bad_input_from_road_trouble(run, town, tmp_path):
    out = tmp_path / "plan"
    far = write_sites(tmp_path / "far.csv", [*SITES, ("Dairy", "D9", "delivery", 9000, 0)])
    for expected, message, arguments in [
        (2, "missing.csv", ["missing.csv", "--roads", town[1]]),
        (2, "--vehicle is 'bus'", [town[0], "--roads", town[1], "--vehicle", "bus"]),
        (3, "missing.osm", [town[0], "--roads", "missing.osm"]),
        (3, "far.csv, row 9", [far, "--roads", town[1]]),
    ]:
        code, printed, errors = run("plan", *arguments, "--out", out)
        assert (code, printed, out.exists()) == (expected, "", False)
        assert message in errors


def test_check_lists_sound_rows_and_every_problem(run, tmp_path):
    path = tmp_path / "acme.csv"
    path.write_text("site_id,lat,lon\n007,50.1,8.1\n2,north,8\n3,50.2,8.2\n4,50,\n")
    code, out, _ = run("check", path, "--json")
    report = json.loads(out)
    assert code == 2
    assert [(site["company"], site["site_id"]) for site in report["sites"]] == [
        ("acme", "007"),
        ("acme", "3"),
    ]
    assert [problem["row"] for problem in report["problems"]] == [3, 5]
    assert "acme.csv, row 5" in run("check", path)[2]


def test_matrix_is_directed_unless_asked(run, tmp_path):
    sites, roads = write_town(tmp_path, one_way=True)
    run("matrix", sites, "--roads", roads, "--out", tmp_path / "d.csv")
    run("matrix", sites, "--roads", roads, "--out", tmp_path / "s.csv", "--symmetric")
    directed, symmetric = read_matrix(tmp_path / "d.csv"), read_matrix(tmp_path / "s.csv")
    assert directed[0, 1] == pytest.approx(800, abs=1)
    assert (directed != directed.T).any()
    assert (symmetric == symmetric.T).all()
    assert (symmetric[:, None] <= symmetric[:, :, None] + symmetric).all()


def test_solve_rounds_points_when_asked(run, tmp_path):
    path = tmp_path / "instance.json"
    points = [[0, 0], [50, 50], [1, 1], [50, 52.5]]
    path.write_text(json.dumps({"groups": [[0, 2], [1, 3]], "points": points, "round": True}))
    answer = json.loads(run("solve", path, "--json")[1])
    assert (sorted(map(sorted, answer["cycles"])), answer["cost"]) == ([[0, 2], [1, 3]], 8)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00\x01",
        b'{"groups": [[0',
        b"[" * 10**5,
        b"[]",
        b'{"groups": [[0, 1]], "points": [[0], 1]}',
    ],
    ids=["empty", "binary", "cut short", "nested", "a list", "bad points"],
)
def test_a_bad_instance_is_named(run, tmp_path, content):
    (tmp_path / "bad.json").write_bytes(content)
    code, _, errors = run("solve", tmp_path / "bad.json")
    assert code == 2
    assert "bad.json: " in errors


@pytest.mark.parametrize("launcher", [["-m", "carpool"], ["cli.py"]])
def test_launchers_are_one_program(launcher):
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, *launcher, "--version"], cwd=root, capture_output=True, text=True)
    assert done.stdout.startswith("carpool 0.")


def test_companies_can_be_renamed_joined_and_left_out(run, tmp_path):
    rows = [*SITES, ("Bakry", "B9", "delivery", 0, 0), ("Florist", "F9", "collect or not", 0, 0)]
    path = write_sites(tmp_path / "sites.csv", rows)
    assert run("check", path)[0] == 2
    code, out, _ = run("check", path, "--json", "--rename", "Bakry=Bakery", "--leave-out", "Florist")
    assert code == 0
    assert [site["company"] for site in json.loads(out)["sites"]] == [
        *["Bakery"] * 3,
        *["Dairy"] * 2,
        "Bakery",
    ]
    assert "No company is called 'Butcher'" in run("check", path, "--leave-out", "Butcher")[2]
