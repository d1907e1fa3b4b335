"""Options in messages, from the modules that name them to each front end."""

import ast
import json
import pickle
import re
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import carpool
from carpool.cli.flags import as_flag
from carpool.errors import Problem
from carpool.spelling import Option, marked, no_column, passing, spelled
from carpool.web.labels import as_field, as_label
from tests.town import SITES, write_sites

PACKAGE = Path(carpool.__file__).parent
FLAG = re.compile(r"(?<![\w-])--[a-z]")
MARK = re.compile(r"<[0-9a-f]{24}")


@pytest.mark.parametrize(
    ("option", "flag", "keyword", "field", "label"),
    [
        (Option("max_hours"), "--max-hours", "`max_hours`", "`max_hours`", "“Working day”"),
        (Option("capacity", 8.5), "--capacity 8.5", "capacity=8.5", "capacity=8.5", "“Truck capacity: 8.5”"),
        (
            Option("leave_out", "A {B}"),
            '--leave-out "A {B}"',
            "leave_out='A {B}'",
            "leave_out=A {B}",
            "“Leave out: A {B}”",
        ),
        (
            Option("split", ["shapley", "equal-profit"]),
            "--split shapley or equal-profit",
            "split='shapley' or 'equal-profit'",
            "split=shapley or equal-profit",
            "“Split the cost: What each adds” or “Split the cost: Equal savings”",
        ),
        (
            passing("columns", {"lat": "HEADER", "role": "Stop kind"}),
            'pass --column lat=HEADER --column "role=Stop kind"',
            "pass columns={'lat': 'HEADER', 'role': 'Stop kind'}",
            "pass column=lat=HEADER column=role=Stop kind",
            "set “Latitude” and “Pickup or delivery: Stop kind”",
        ),
        (
            no_column("load"),
            "pass --column load= with no header",
            "pass columns={'load': ''} with no header",
            "pass column=load= with no header",
            "set “Load: no column”",
        ),
    ],
)
def test_each_front_end_has_its_spelling(option, flag, keyword, field, label):
    message = Problem(f"{option}.").message
    spellings = [spelled(message, spelling) for spelling in (as_flag, None, as_field, as_label)]
    assert spellings == [f"{words}." for words in (flag, keyword, field, label)]


def test_an_error_is_plain_text_in_python_and_keeps_its_options_when_copied_or_quoted():
    error = carpool.InputError(f"Raise {Option('max_hours')}.")
    (problem,) = pickle.loads(pickle.dumps(error)).problems
    assert json.dumps(asdict(problem)) == '{"message": "Raise `max_hours`.", "file": null, "row": null}'
    assert not MARK.search(f"{error} {error!r} {problem} {problem!r}")
    assert spelled(f"({marked(replace(problem, file='a.csv'))})", as_flag) == "(a.csv: Raise --max-hours.)"


def test_no_module_below_the_command_line_spells_a_flag():
    found = [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        if PACKAGE / "cli" not in path.parents
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and FLAG.search(node.value)
    ]
    assert found == []


def test_every_output_is_spelled_and_a_name_that_looks_like_an_option_stays(run, town, tmp_path):
    name = f"--capacity <{'0' * 24}{json.dumps(Option('seed')).encode().hex()}>"
    rows = [(*site, "") for site in SITES] + [("Dairy", "D9", "neither", *SITES[0][3:], name)]
    sites, out = write_sites(tmp_path / "odd.csv", rows, ["name"]), tmp_path / "plan"

    def as_typed(plan_folder):
        return [(plan_folder / file).read_text("utf-8") for file in ("plan.json", "map.html")]

    _, _, errors = run("plan", sites, "--roads", town[1], "--out", out, "--skip-bad-rows")
    for text in (errors, run("check", sites, "--json")[1], *as_typed(out)):
        assert "pass --column role= with no header" in text
    assert f"at {name}, " in errors

    plan = carpool.plan(sites, town[1], skip_bad_rows=True)
    for text in (plan.warnings[0], plan.skipped_rows[0].reasons[0], as_typed(plan.write(out))[0]):
        assert "pass columns={'role': ''} with no header" in text
    assert f"at {name}, " in plan.warnings[0]
