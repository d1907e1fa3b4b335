import json

import pytest

import carpool
from tests.export.plans import read_csv


def outputs(folder, printed):
    names = ("plan.json", "manifest.csv", "routes/route-01.csv", "sheets/route-01.html", "map.html")
    texts = [printed, *((folder / name).read_text("utf-8") for name in names)]
    return [text.replace("\\u00a0", " ").replace("\u00a0", " ") for text in texts]


def test_every_output_names_the_vehicle_with_its_own_sizes(run, town, tmp_path):
    sizes = ["--weight-t", 7.5, "--height-m", 3.1, "--width-m", 2.2, "--length-m", 8]
    _, printed, _ = run("plan", town[0], "--roads", town[1], "--out", tmp_path / "plan", *sizes)
    _, of_matrix, _ = run("matrix", town[0], "--roads", town[1], "--out", tmp_path / "m.csv", *sizes)
    for text in [*outputs(tmp_path / "plan", printed), of_matrix]:
        assert "truck: 7.5 t, 3.1 m high, 2.2 m wide, 8 m long" in text
        assert "not checked" not in text


def test_a_given_matrix_plans_as_its_roads_do_and_claims_no_more(run, town, tmp_path):
    matrix, folder = tmp_path / "m.csv", tmp_path / "plan"
    run("matrix", town[0], "--roads", town[1], "--out", matrix)
    code, printed, errors = run("plan", town[0], "--matrix", matrix, "--out", folder)
    assert code == 0
    assert "30 km/h" in errors
    for text in outputs(folder, printed):
        assert "roads not checked for this vehicle" in text
        assert "Routed for" not in text
    assert not any("Turn around" in row["note"] for row in read_csv(folder / "manifest.csv"))
    distance_m = json.loads((folder / "plan.json").read_bytes())["distance_m"]
    assert distance_m == carpool.plan(*town).distance_m == carpool.plan(town[0], matrix=matrix).distance_m


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--height-m", 0], "--height-m is 0"),
        (["--matrix", "m.csv"], "--roads and --matrix"),
        (["--osrm", "http://127.0.0.1:9"], "--roads and --osrm"),
    ],
)
def test_bad_road_options_are_refused(run, town, tmp_path, options, message):
    code, _, errors = run("plan", town[0], "--roads", town[1], "--out", tmp_path / "plan", *options)
    assert code == 2
    assert message in errors


def test_matrix_replaces_only_a_matrix_and_says_so_before_any_work(run, town, tmp_path):
    before = [path.read_bytes() for path in town]
    for out in (*town, tmp_path, town[0] / "m.csv"):
        code, _, errors = run("matrix", town[0], "--roads", town[1], "--out", out)
        assert code == 2
        assert errors.startswith(f"Error: {out}")
    assert [path.read_bytes() for path in town] == before
    for _ in range(2):
        assert run("matrix", town[0], "--roads", town[1], "--out", tmp_path / "m.csv")[0] == 0
