"""Where a truck stops, which way it faces, and what it is told."""

import pytest

from carpool.errors import RoadError
from carpool.progress import silent
from carpool.roads import Place, RoadOptions, load_roads
from tests.osm_builder import OsmBuilder
from tests.roads.helpers import connect


@pytest.fixture
def file(tmp_path):
    return tmp_path / "town.osm"


def main_road(ring=None, **tags):
    """A road east from a yard at (0, 0), with a block to turn round by between 1000 and 1200."""
    town = OsmBuilder()
    town.road((0, -100), (0, 0))
    town.road((0, 0), (1000, 0), (1200, 0), (1250, 0), **tags)
    town.road((1000, 0), (1000, 100), (1200, 100), (1200, 0))
    if ring:
        town.road(*[(5000, 0), (5020, 0), (5020, 20), (5000, 20), (5000, 0)][::ring], junction="roundabout")
    return town


@pytest.mark.parametrize("tags", [{"highway": "trunk"}, {"lanes": "3"}, {"lanes:backward": "2"}])
@pytest.mark.parametrize(
    ("ring", "side", "there_and_back"),
    [
        (1, "auto", (600, 2200)),
        (-1, "auto", (2200, 600)),
        (-1, "right", (600, 2200)),
        (1, "left", (2200, 600)),
    ],
)
def test_a_truck_keeps_to_the_sites_kerb_and_goes_round_the_block(file, tags, ring, side, there_and_back):
    travel = connect(main_road(ring, **tags).write(file), (0, -100), (500, -8), driving_side=side)
    assert (travel.costs[0, 1], travel.costs[1, 0]) == there_and_back
    assert travel.warnings == []


def test_a_guessed_driving_side_is_said(file):
    (warning,) = connect(main_road(highway="primary").write(file), (0, -100), (500, -8)).warnings
    assert "assume the right" in warning


def test_a_van_or_a_quiet_road_allows_turning(file):
    assert (
        connect(main_road(highway="trunk").write(file), (0, -100), (500, -8), vehicle="van").costs[1, 0]
        == 600
    )
    assert connect(main_road(lanes="2").write(file), (0, -100), (500, -8)).costs[1, 0] == 600


def test_with_no_way_round_a_truck_turns_at_its_stop(file):
    town = OsmBuilder()
    town.road((0, 0), (9000, 0), highway="primary")
    assert connect(town.write(file), (100, -5), (400, 5)).costs.tolist() == [[0, 300], [300, 0]]


def test_shops_across_a_main_road_are_a_turn_apart(file):
    travel = connect(main_road(1, highway="primary").write(file), (500, -8), (500, 8))
    assert travel.costs.tolist() == [[0, 1600], [1200, 0]]
    assert [leg.metres for leg in travel.legs([(0, 1), (1, 0)])] == [1600, 1200]


def side_street(length, **tags):
    town = OsmBuilder()
    town.road((-2000, 0), (500, 0), (1000, 0), name="High Street")
    town.road((500, 0), (500, 20), (500, 40), name="Mill Lane", **tags)
    town.road((500, 40), (500, length), name="Mill Yard")
    return town


@pytest.mark.parametrize(
    ("tags", "reason", "van"),
    [
        ({"maxweight": "5"}, "has a weight limit of 5 t", True),
        ({"maxheight": "2.1"}, "has a height limit of 2.1 m", False),
        ({"hgv:conditional": "no @ (7:00-9:00 AND weight>6)"}, "is closed to trucks (7:00-9:00)", True),
        ({"highway": "pedestrian"}, "is a pedestrian street", False),
        ({"smoothness": "impassable"}, "is impassable", False),
        ({"hgv:backward": "no"}, "is closed to trucks", True),
    ],
)
def test_a_site_kept_from_its_door_is_told_by_what(file, tags, reason, van):
    side_street(3000, **tags).write(file)
    travel = connect(file, (0, 0), (505, 90), (505, 400))
    assert [kerb.kept_out_by for kerb in travel.kerbs] == ["", *[f"Mill Lane {reason}"] * 2]
    (warning,) = travel.warnings
    assert reason in warning
    assert ("A van could" in warning, "coordinates" in warning) == (van, False)
    with pytest.raises(RoadError) as raised:
        connect(file, (-1900, 0), (-1800, 0), (505, 2900))
    assert f"Mill Lane {reason}" in str(raised.value)


def test_a_barrier_is_named_too(file):
    town = side_street(300)
    town.node((500, 20), barrier="cycle_barrier")
    travel = connect(town.write(file), (0, 0), (100, 0), (505, 120))
    assert travel.kerbs[2].kept_out_by == "Mill Lane is blocked by a cycle barrier"


@pytest.mark.parametrize(
    ("tags", "caution"),
    [
        ({"ford": "stepping_stones"}, "Mill Lane has a ford."),
        ({"barrier": "height_restrictor"}, "Mill Lane has a height bar of unknown height."),
        ({"barrier": "gate", "locked": "yes"}, "Mill Lane has a locked gate."),
    ],
)
def test_a_leg_tells_of_the_points_that_it_passes(file, tags, caution):
    town = side_street(300)
    town.node((500, 20), **tags)
    legs = connect(town.write(file), (0, 0), (500, 200), (500, 10)).legs([(0, 1), (1, 0), (0, 2)])
    assert [leg.cautions for leg in legs] == [(caution,), (caution,), ()]


@pytest.mark.parametrize("crossing", [[[179.99, -179.98]], [[179.99, 180], [-180, -179.98]]])
def test_a_road_across_the_180th_meridian(file, crossing):
    lons = [179.9, 179.99, 180, -180, -179.98, -179.9]
    nodes = [f'<node id="{n}" lat="0" lon="{lon}"/>' for n, lon in enumerate(lons, 1)]
    refs = [[f'<nd ref="{lons.index(lon) + 1}"/>' for lon in way] for way in [lons[:2], *crossing, lons[-2:]]]
    ways = [f'<way id="{n}">{"".join(way)}<tag k="highway" v="road"/></way>' for n, way in enumerate(refs, 1)]
    file.write_text(f'<osm version="0.6">{"".join(nodes + ways)}</osm>')
    places = [Place(0.0001, lon, "site") for lon in (179.95, 179.998, -179.997, -179.95)]
    travel = load_roads(file).connect(places, RoadOptions(), silent)
    assert travel.costs[0] == pytest.approx([0, 5343, 5900, 11132], abs=1)
    assert [(round(kerb.snap_m), round(kerb.lon, 6)) for kerb in travel.kerbs] == [
        (11, p.lon) for p in places
    ]
