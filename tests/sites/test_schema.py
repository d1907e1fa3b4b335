"""A column is declared once: the readers, the app and the manual all follow its declaration."""

import ast
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import carpool
from carpool.model import Site, VehicleType
from carpool.sites.columns.fleet_headers import read_fleet_header
from carpool.sites.columns.headers import fields_named
from carpool.sites.schema.column import Schema
from carpool.sites.schema.fleet_schema import FLEET_COLUMNS
from carpool.sites.schema.route_schema import ROUTE_COLUMNS
from carpool.sites.schema.site_schema import SITE_COLUMNS

ROOT = Path(carpool.__file__).parents[1]


@pytest.mark.parametrize(
    ("schema", "page", "heading"),
    [
        (SITE_COLUMNS, "site-columns.md", "Headers"),
        (FLEET_COLUMNS, "fleet.md", "Columns"),
        (ROUTE_COLUMNS, "site-columns.md", "Route files"),
    ],
)
def test_the_manual_lists_each_column_with_its_meaning(schema, page, heading):
    section = (ROOT / "docs" / page).read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \| (.*?) \|", section, re.MULTILINE)
    assert rows == [(column.name, column.meaning.removesuffix(".")) for column in schema]


@pytest.mark.parametrize(
    ("schema", "value", "named"),
    [
        (SITE_COLUMNS, Site, fields_named),
        (
            FLEET_COLUMNS,
            VehicleType,
            lambda header: {(read := read_fleet_header(header)).field, *read.may_be},
        ),
    ],
)
def test_a_plain_column_is_known_by_its_own_name_and_fills_a_field(schema, value, named):
    for column in (column for column in schema if column.fills):
        assert column.name in named(column.name)
        assert column.fills in {field.name for field in fields(value)}


def test_a_name_is_declared_only_once():
    with pytest.raises(ValueError, match="same name"):
        Schema(*SITE_COLUMNS, SITE_COLUMNS["lat"])


NEW_PRICE = """Column("cost_per_ferry", "Cost per ferry", "For a crossing.", cell_types.price("ferry"),
    fills="cost_per_ferry", headers=compounds(COST, keys("ferry", "fähre"))),"""
NEW_SITE_COLUMNS = """
Column("gate", "Gate", "Where to enter.", cell_types.TEXT, fills="gate", headers=keys("gate", "tor")),
Column("headroom_m", "Headroom", "The gate's height.", cell_types.measure("m", 1, 9, "3.6"),
    fills="headroom_m", headers=keys("headroom"), lenient=True),"""
READ = """
import json
from types import SimpleNamespace
from carpool.sites import check_day
from carpool.web.checking.fleet_table import FleetTable
from carpool.web.labels import ORDER_LABELS, SITE_LABELS

sites = [{"lat": 1, "lon": 2 + n / 99, "Tor": gate, "Headroom (cm)": room}
    for n, (gate, room) in enumerate([("B", "360"), ("", "400"), ("C", "low")])]
orders = [{"pickup_lat": 1, "pickup_lon": 2, "delivery_lat": 1, "delivery_lon": 2.1, "delivery_gate": "D"}]
fleet = [{"truck": name, "count": 2, "Kosten pro Fähre": cost}
    for name, cost in zip("ABC", ["€ 2,50", "", "dear"])]
day = check_day([sites, orders], fleet)
table = FleetTable(SimpleNamespace(trucks=(), is_sent=lambda file: False), day)
chosen = check_day(sites, [{"truck": "A", "Boat": "3"}], columns={"cost_per_ferry": "Boat"})
print(json.dumps({
    "sites": [(site.gate, site.headroom_m) for site in day.sites],
    "prices": [row.cost_per_ferry for row in (*day.fleet, *chosen.fleet)],
    "problems": [problem.message.partition(".")[0] for problem in day.problems],
    "warnings": [warning.message.partition(":")[0] for warning in day.warnings],
    "labels": [SITE_LABELS["gate"], ORDER_LABELS["pickup_gate"]],
    "table": [(c.label, table.rows[0].cells[c.key]) for c in table.columns if c.key == "cost_per_ferry"],
}))
"""


def test_a_plain_column_takes_one_declaration_and_its_field(tmp_path):
    shutil.copytree(ROOT / "carpool", tmp_path / "carpool", ignore=shutil.ignore_patterns("*.nb?"))
    for module, declared in (("fleet_schema", NEW_PRICE), ("site_schema", NEW_SITE_COLUMNS)):
        path = tmp_path / f"carpool/sites/schema/{module}.py"
        path.write_text(path.read_text("utf-8").replace("= Schema(", f"= Schema({declared}"), "utf-8")
    add_fields(tmp_path, VehicleType, "cost_per_ferry: float | None = None")
    add_fields(tmp_path, Site, 'gate: str = ""', "headroom_m: float | None = None")

    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    ended = subprocess.run([sys.executable, "-c", READ], cwd=tmp_path, env=environment, capture_output=True)
    assert ended.returncode == 0, ended.stderr.decode()
    assert json.loads(ended.stdout) == {
        "sites": [["B", 3.6], ["", 4], ["C", None], ["", None], ["D", None]],
        "prices": [2.5, None, 3],
        "problems": ["for C, cost_per_ferry 'dear' is not a price per ferry"],
        "warnings": ["the column 'Headroom (cm)' counts as blank in row 3, and is carried through"],
        "labels": ["Gate", "Pickup: gate"],
        "table": [["Cost per ferry", "€ 2,50"]],
    }


def add_fields(root, value, *lines):
    """Adds fields to a dataclass in the copy of the package under `root`, below its docstring."""
    path = root / Path(inspect.getfile(value)).relative_to(ROOT)
    text = path.read_text("utf-8")
    node = next(node for node in ast.parse(text).body if getattr(node, "name", "") == value.__name__)
    source, end = text.split("\n"), node.body[0].end_lineno
    path.write_text("\n".join([*source[:end], *(f"    {line}" for line in lines), *source[end:]]), "utf-8")
