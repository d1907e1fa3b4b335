"""The plan's hours choose the roads, and what they leave open reaches the driver."""

import csv

import pytest

import carpool
from tests.osm_builder import OsmBuilder, lat_lon


def planned(folder, town, second=(1000, 0), window=",", **options):
    rows = [("yard", "pickup", (0, 0), ","), ("shop", "delivery", second, window)]
    lines = [f"{name},{role},{','.join(map(str, lat_lon(*at)))},{hours}" for name, role, at, hours in rows]
    (folder / "sites.csv").write_text("\n".join(["id,role,lat,lon,earliest,latest", *lines]))
    plan = carpool.plan(folder / "sites.csv", town.write(folder / "town.osm"), time_limit=1, **options)
    with (plan.write(folder / "plan") / "manifest.csv").open(encoding="utf-8-sig") as file:
        return plan, [row["note"] for row in csv.DictReader(file)]


def with_night_ban():
    town = OsmBuilder()
    town.road((0, 0), (100, 0))
    town.road((100, 0), (900, 0), name="Quiet Row", **{"hgv:conditional": "no @ (21:00-05:00)"})
    town.road((900, 0), (1000, 0))
    town.road((100, 0), (100, 250), (900, 250), (900, 0))
    return town


@pytest.mark.parametrize(
    ("options", "metres"),
    [
        ({}, 2000),
        ({"start": "10:00"}, 2000),
        ({"start": "15:00"}, 3000),
        ({"start": "15:00", "max_hours": 4}, 2000),
        ({"start": "4:00", "max_hours": 4}, 3000),
        ({"window": "04:00,04:30"}, 3000),
        ({"window": "22:00,23:00"}, 3000),
        ({"window": "00:00,23:59"}, 2000),
    ],
)
def test_a_night_ban_applies_if_trucks_may_be_out(tmp_path, options, metres):
    plan, notes = planned(tmp_path, with_night_ban(), **options)
    assert plan.distance_m == metres
    assert not any("Quiet Row" in note for note in notes)


def test_a_trip_that_runs_past_the_assumed_hours_is_told_of_the_ban(tmp_path):
    plan, notes = planned(tmp_path, with_night_ban(), start="8:00", service_min=420)
    caution = "Quiet Row is closed to trucks (21:00-05:00)."
    assert [caution in note for note in notes] == [False, False, True]
    assert any(caution in warning for warning in plan.warnings)


def test_delivery_hours_are_told_at_their_stop_or_are_why_it_is_missed(tmp_path):
    town = OsmBuilder()
    town.road((0, 0), (500, 0))
    hours = {"vehicle:conditional": "delivery @ (Mo-Sa 05:30-10:30)"}
    town.road((500, 0), (500, 400), highway="pedestrian", name="Arcade", **hours)
    told = "Arcade admits deliveries only at these times: Mo-Sa 05:30-10:30."
    plan, notes = planned(tmp_path, town, (500, 300), start="8:00")
    assert (plan.distance_m, [told in note for note in notes]) == (1600, [False, True, False])
    plan, notes = planned(tmp_path, town, (500, 300), start="12:00")
    assert plan.distance_m == 1000
    assert f"Walk of 300 m from the road, as {told}" in notes[1]
