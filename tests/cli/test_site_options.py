import csv
import json

import pytest

import carpool
from carpool.folders import sample_folder
from tests.export.plans import AWKWARD_TEXT, read_csv
from tests.town import SITES, write_sites


@pytest.fixture
def untidy(town):
    """The town's sites under an unknown header, with a bad row 9."""
    path = town[0]
    path.write_text(path.read_text().replace("lat", "up", 1) + "Dairy,D9,delivery,,\n")
    return path


def test_check_shows_which_column_it_took(run, untidy):
    options = ("--column", "lat=up", "--skip-bad-rows")
    code, out, errors = run("check", untidy, *options)
    assert code == 0
    assert ["lat", "'up'"] in [line.split() for line in out.splitlines()]
    assert "row 9: the row is skipped" in errors
    report = json.loads(run("check", untidy, *options, "--json")[1])
    assert (report["tables"][0]["columns"]["lat"], report["skipped"][0]["row"]) == ("up", 9)


def test_a_plan_records_the_rows_it_skipped(run, town, untidy, tmp_path):
    options = (untidy, "--roads", town[1], "--column", "lat=up", "--out")
    assert run("plan", *options, tmp_path / "plan")[0] == 2
    assert run("matrix", *options, tmp_path / "matrix.csv", "--skip-bad-rows")[0] == 0
    assert run("plan", *options, tmp_path / "plan", "--skip-bad-rows")[0] == 0
    plan = json.loads((tmp_path / "plan/plan.json").read_text("utf-8"))
    assert [(row["file"], row["row"], row["site_id"]) for row in plan["skipped_rows"]] == [
        ("sites.csv", 9, "D9")
    ]
    assert "row 9: the row is skipped" in plan["warnings"][0]


def test_python_takes_the_same_options(town, untidy):
    plan = carpool.plan(untidy, town[1], columns={"lat": "up"}, skip_bad_rows=True)
    assert [row.row for row in plan.skipped_rows] == [9]


@pytest.mark.parametrize("choices", [["lat"], ["lat=a", "lat=b"]])
def test_a_malformed_choice_is_explained(run, town, choices):
    code, _, errors = run("check", town[0], *(part for choice in choices for part in ("--column", choice)))
    assert (code, "=HEADER" in errors) == (2, True)


def test_the_template_is_a_clean_list():
    sites = carpool.read_sites(sample_folder() / "template.csv")
    assert ([site.role for site in sites], sites.warnings) == (["pickup", "delivery"], ())


def test_text_stays_text_from_the_site_file_to_every_output(run, town, tmp_path, browser):
    text = f"=1+1 {AWKWARD_TEXT}"
    rows = [(text, f"{text}{number}", *site[2:], text, text) for number, site in enumerate(SITES[:3])]
    path = write_sites(tmp_path / "awkward.csv", rows, ["name", text])
    with path.open("a", newline="", encoding="utf-8") as file:
        csv.writer(file).writerow([text, "bad", "", "", "", text, ""])
    out = tmp_path / "deep/plan"
    assert run("plan", path, "--roads", town[1], "--out", out, "--skip-bad-rows", "--tiles", "")[0] == 0

    plan = json.loads((out / "plan.json").read_text("utf-8"))
    stop = plan["routes"][0]["stops"][0]
    assert (stop["company"], stop["name"], stop["extras"]) == (text, text, {text: text})
    assert plan["skipped_rows"][0]["name"] == text
    assert [file.name for file in (out / "routes").iterdir()] == ["route-01.csv"]
    assert list(out.parent.iterdir()) == [out]
    for file in out.rglob("*.csv"):
        records = read_csv(file)
        assert records[0]["company"] == f"'{text}"
        assert not any(cell.startswith("=") for record in records for cell in (*record, *record.values()))

    browser.page.goto((out / "map.html").as_uri())
    browser.page.evaluate("carpoolMap.focusStop(1, 1)")
    for selector in [".card h3 span:last-child", ".card dt:last-of-type", ".company"]:
        assert browser.page.locator(selector).text_content() == text
    assert text in browser.page.locator("#warnings p").first.text_content()
    assert (browser.page.locator("img").count(), browser.blocked) == (0, [])


def test_check_reads_the_templates_together(run):
    arguments = ("check", sample_folder() / "template.csv", "--fleet", sample_folder() / "fleet-template.csv")
    code, out, errors = run(*arguments)
    assert (code, errors, "Read 3 trucks." in out) == (0, "", True)
    report = json.loads(run(*arguments, "--json")[1])
    shop, truck = report["sites"][1], report["fleet"][0]
    assert (shop["loads"], shop["windows"]) == ({"pallets": 1}, [[28800, 41400], [50400, 61200]])
    assert (truck["capacities"], truck["base"]["lat"]) == ({"": 5000, "pallets": 15}, -29.959454)


def test_check_takes_one_site_with_a_depot_and_names_a_trucks_mistake(run, tmp_path):
    (sites := tmp_path / "a.csv").write_text("lat,lon\n50.1,8.1\n")
    (fleet := tmp_path / "f.csv").write_text("truck,count\nA,1\nB,some\n")
    assert "pass --depot" in run("check", sites)[2]
    code, out, _ = run("check", sites, "--depot", "50,8", "--json")
    assert (code, json.loads(out)["depot"]) == (0, {"lat": 50, "lon": 8})
    code, _, errors = run("check", sites, "--fleet", fleet)
    assert (code, "f.csv, row 3: for B, count 'some'" in errors) == (2, True)
