"""The files of random days agree with one another."""

import csv
import io
import json
from contextlib import suppress
from pathlib import Path

import pytest

import carpool
from carpool.cli.summary import show_summary
from carpool.export.folder import plan_files
from tests.planning.crow_flies import day
from tests.planning.test_random_days import random_day


def check_files(plan):
    files = plan_files(plan)
    document = json.loads(files["plan.json"])
    manifest = list(csv.DictReader(io.StringIO(files["manifest.csv"].decode("utf-8-sig"))))
    for route in document["routes"]:
        rows = [row for row in manifest if row["route"] == str(route["id"])]
        at_sites = [
            row["site_id"] for row in rows if row["role"] not in ("start", "reload", "break", "return")
        ]
        assert at_sites == [stop["site_id"] for stop in route["stops"]]
        assert round(1000 * sum(float(row["leg_km"]) for row in rows)) == route["distance_m"]
        assert sum(leg["leg_m"] for leg in [*route["stops"], route["return"]]) == route["distance_m"]
        minutes = [float(row["total_min"]) for row in rows]
        assert minutes[-1] == pytest.approx(route["duration_s"] / 60, abs=0.051)
        assert sum(row["role"] == "break" for row in rows) == bool(route["break"])
        assert b"None" not in files[f"sheets/route-{route['id']:02d}.html"]
        calls = [*route["stops"], *route["reloads"]]
        for unit in document["units"]:
            on, off = (
                sum(call[done][unit] for call in calls if unit in call[done])
                + sum(each["loads"].get(unit, 0) for each in route[listed])
                for done, listed in (("loaded", "to_load"), ("unloaded", "to_unload"))
            )
            assert on == pytest.approx(off, abs=1e-4)
    for company in document["companies"]:
        assert b"None" not in files[company["statement"]]
    shares = sum(company["share_co2_kg"] for company in document["companies"])
    assert shares == pytest.approx(document["co2_kg"], abs=0.01)


def test_manifest_sheets_statements_and_json_tell_one_story():
    checked = 0
    for seed in range(15):
        rows, fleet, options = random_day(seed)
        with suppress(carpool.NoPlanError, carpool.InputError):
            plan = day(rows, fleet, **options)
            check_files(plan)
            show_summary(plan, Path("plan"))
            checked += 1
    assert checked >= 9
