import math
from dataclasses import replace

import networkx as nx
import pytest

from carpool.errors import RoadError
from carpool.roads import VEHICLES
from carpool.roads.network.builder import build_network
from carpool.roads.profile.size_limits import parse_limit
from carpool.roads.profile.tags import Access, node_rule, way_rule
from carpool.roads.sources.osmnx_graph import read_graph
from carpool.roads.sources.raw import RawCollector
from tests.osm_builder import OsmBuilder
from tests.roads.helpers import connect

TRUCK = VEHICLES["truck"]


def passes(text, vehicle=TRUCK):
    tags = {"highway": "residential", **dict(tag.split("=") for tag in text.split())}
    return tuple(access is Access.OPEN for access in way_rule(tags, vehicle).access)


@pytest.mark.parametrize(
    ("key", "value", "limit"),
    [
        ("maxheight", "3,5", 3.5),
        ("maxheight", "3.5 m", 3.5),
        ("maxheight", "12'6\"", 3.81),
        ("maxheight", "6'10", 2.0828),
        ("maxheight", "13 ft", 3.9624),
        ("maxheight", "4|3.2", 3.2),
        ("maxheight", "default", math.inf),
        ("maxheight", "3 t", None),
        ("maxheight", "below_default", None),
        ("maxweight", "7500 kg", 7.5),
        ("maxweight", "7,500", 7.5),
        ("maxweight", "10 st", 9.0718),
        ("maxweight", "20,000 lbs", 9.0718),
        ("maxweight", "none", math.inf),
        ("maxweight", "0", None),
    ],
)
def test_spellings(key, value, limit):
    assert parse_limit(key, value) == pytest.approx(limit, abs=1e-4)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("maxheight=3.6 maxweight=12000kg maxwidth=250cm maxlength=9", (True, True)),
        ("maxheight=3.59", (False, False)),
        ("maxweight=7.5", (False, False)),
        ("maxwidth=2.4", (False, False)),
        ("maxlength=8", (False, False)),
        ("maxheight=none maxheight:physical=3", (False, False)),
        ("maxweight:hgv=7.5", (False, False)),
        ("maxweight=7.5 maxweight:hgv=none", (True, True)),
        ("maxweight=7.5 maxweight:hgv=unknown", (False, False)),
        ("maxheight:forward=3", (False, True)),
        ("maxweight:hgv:backward=7.5", (True, False)),
        ("route=ferry motor_vehicle=yes maxweight=7.5", (False, False)),
    ],
)
def test_forms(tags, expected):
    assert passes(tags) == expected


def test_weight_and_not_kind_decides_what_is_heavy():
    for tags in ("hgv=no", "maxlength:hgv=5"):
        assert passes(tags, replace(VEHICLES["van"], weight_t=5)) == (False, False)
        assert passes(tags, replace(TRUCK, weight_t=3.5)) == (True, True)


def test_an_access_tag_does_not_lift_a_limit_on_a_node():
    gate = {"barrier": "height_restrictor", "access": "yes", "maxheight": "3"}
    assert [node_rule(gate, VEHICLES[kind]).access for kind in ("van", "truck")] == [
        Access.OPEN,
        Access.CLOSED,
    ]


def test_a_low_point_in_a_file_stops_a_truck_and_not_a_van(tmp_path):
    town = OsmBuilder()
    town.road((0, 0), (2000, 0), (4000, 0))
    town.node((2000, 0), maxheight="3")
    path = town.write(tmp_path / "town.osm")
    assert connect(path, (100, 0), (3900, 0), vehicle="van").costs[0, 1] == 3800
    with pytest.raises(RoadError):
        connect(path, (100, 0), (3900, 0))


def test_unreadable_limits_are_counted_and_close_nothing():
    collector = RawCollector()
    for way in (1, 2):
        points = [(node, node / 1000, 0.0) for node in (way, way + 1)]
        collector.add_way(way, {"highway": "residential", "maxheight": "low"}, points)
    collector.add_barrier(2, {"maxwidth": "narrow"})
    network = build_network(collector.finish(), TRUCK)
    assert network.is_open.all()
    assert network.warnings == (
        "3 size or weight limits in the road data could not be read and are not applied, "
        "such as maxheight=low, maxwidth=narrow.",
    )


@pytest.mark.parametrize(
    ("node_tags", "edge_tags"),
    [
        ({"maxheight": 3.0}, {}),
        ({}, {"maxweight": ["20", "7500 kg", "none"]}),
        ({}, {"maxheight:backward": "3"}),
    ],
)
def test_limits_in_a_graph(node_tags, edge_tags):
    graph = nx.MultiDiGraph(crs=4326)
    for node in range(3):
        graph.add_node(node, x=node / 1000, y=0, **(node_tags if node == 1 else {}))
    graph.add_edge(0, 1, highway="residential", oneway=True, reversed=False)
    graph.add_edge(1, 2, highway="residential", oneway=True, reversed=False, **edge_tags)
    raw = read_graph(graph, "graph")
    assert [len(build_network(raw, VEHICLES[kind]).turns.targets) for kind in ("van", "truck")] == [1, 0]
