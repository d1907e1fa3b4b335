from dataclasses import replace
from xml.etree import ElementTree

import gpxpy
import numpy as np

from carpool.export import write_plan
from tests.export.fleet_day import fleet_day
from tests.export.plans import AWKWARD_TEXT, one_truck, plan_of, site

GPX_1_1 = "{http://www.topografix.com/GPX/1/1}"


def read_gpx(plan, folder, route=1):
    return gpxpy.parse((write_plan(plan, folder) / f"gpx/route-{route:02d}.gpx").read_text("utf-8"))


def test_a_route_has_its_stops_in_order_and_the_roads_between_them(tmp_path):
    plan = fleet_day()
    gpx = read_gpx(plan, tmp_path)
    stops = ["01 Oven", "02 Café", "03 Kiosk", "04 Hotel", "05 Oven", "06 Hotel"]
    names = ["Start: Base of Box truck", *stops, "Return: Base of Box truck"]
    assert [point.name for point in gpx.waypoints] == [point.name for point in gpx.routes[0].points] == names
    assert "Window 07:00 to 08:00 or 11:00 to 12:00" in gpx.waypoints[2].description
    kerbs = [(stop.kerb.lat, stop.kerb.lon) for stop in plan.routes[0].stops]
    np.testing.assert_allclose(
        [(p.latitude, p.longitude) for p in gpx.waypoints[1:-1]], kerbs, rtol=0, atol=1e-6
    )
    track = [(point.longitude, point.latitude) for point in gpx.tracks[0].segments[0].points]
    np.testing.assert_allclose(track, plan.routes[0].path, rtol=0, atol=1e-6)
    assert gpx.copyright_author == "OpenStreetMap contributors"
    # The schema fixes this order.
    root = ElementTree.parse(tmp_path / "gpx/route-01.gpx").getroot()
    assert [each.tag for each in root] == [GPX_1_1 + tag for tag in ("metadata", *["wpt"] * 8, "rte", "trk")]


def test_a_truck_that_does_not_return_ends_at_its_last_call(tmp_path):
    assert read_gpx(fleet_day(), tmp_path, route=2).waypoints[-1].name == "Unload: Base of Milk van"


def test_straight_lines_of_a_matrix_are_no_track(tmp_path):
    gpx = read_gpx(replace(one_truck(), road_source="matrix"), tmp_path)
    assert (len(gpx.routes[0].points), gpx.tracks, gpx.copyright_author) == (3, [], None)


def test_typed_text_stays_text(tmp_path):
    assert (
        read_gpx(one_truck(f"{AWKWARD_TEXT}\x0b\udc80."), tmp_path).waypoints[0].name
        == f"01 {AWKWARD_TEXT}  ."
    )


def test_longitudes_stay_below_180(tmp_path):
    gpx = read_gpx(plan_of([site("A", "1", 251_299, 0), site("A", "2", 251_300, 0)]), tmp_path)
    assert [point.longitude for point in gpx.waypoints] == [179.999, -180, 179.999]
