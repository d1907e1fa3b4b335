import subprocess
import sys

import networkx as nx
import numpy as np
import osmnx
import pytest

from carpool.errors import InputError, RoadError
from carpool.roads import load_roads
from tests.osm_builder import OsmBuilder, grid, grid_town
from tests.roads.helpers import connect

POINTS = [(30, -5), (250, 210), (610, 450), (950, 1005), (405, 720), (-205, 120)]
SUFFIXES = [".osm", ".osm.gz", ".osm.bz2", ".osm.pbf"]


@pytest.fixture
def file(tmp_path):
    town = grid(one_way=True)
    town.road((0, 0), (-200, 0), (-200, 200))
    town.road((-200, 200), (0, 200), highway="service", name="Back Lane")
    return town.write(tmp_path / "town.osm")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("id_sign", [1, -1])
def test_formats_and_negative_ids(tmp_path, suffix, id_sign):
    town = OsmBuilder(id_sign)
    town.road((0, 0), (300, 0), (300, 400))
    assert connect(town.write(tmp_path / f"town{suffix}"), (0, 0), (300, 400)).costs[0, 1] == 700


def test_xml_may_list_ways_before_nodes(file):
    expected = connect(file, *POINTS).costs
    lines = file.read_text().splitlines()
    file.write_text("\n".join([*lines[:2], *reversed(lines[2:-1]), lines[-1]]))
    assert np.array_equal(connect(file, *POINTS).costs, expected)


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("form", ["plain", "projected", "graphml", "all_oneway"])
def test_an_osmnx_graph_gives_the_matrix_of_its_file(file, monkeypatch, simplify, form):
    monkeypatch.setattr(osmnx.settings, "all_oneway", form == "all_oneway")
    source = osmnx.graph_from_xml(file, simplify=simplify and form != "all_oneway")
    if form in ("projected", "graphml"):
        source = osmnx.project_graph(source)
    if form in ("graphml", "all_oneway"):
        osmnx.save_graphml(source, file.with_suffix(".graphml"))
        source = file.with_suffix(".graphml")
    assert connect(source, *POINTS).costs == pytest.approx(connect(file, *POINTS).costs, abs=1)


def test_the_strictest_of_listed_tags_holds(file):
    graph = osmnx.graph_from_xml(file)
    for *_, edge in graph.edges(data=True):
        if "service" in edge["highway"]:
            edge["hgv"] = ["yes", "no"]
    walks = [connect(graph, *POINTS, vehicle=kind).kerbs[-1].snap_m for kind in ("van", "truck")]
    assert walks == pytest.approx([5, 205], abs=0.1)


@pytest.mark.parametrize("suffix", [*SUFFIXES, ".graphml"])
@pytest.mark.parametrize("damage", ["missing", "empty", "truncated", "binary"])
def test_damaged_files_are_named(file, suffix, damage):
    path = file.with_name(f"bad{suffix}")
    if suffix == ".graphml":
        osmnx.save_graphml(osmnx.graph_from_xml(file), path)
    else:
        grid_town(path)
    if damage == "missing":
        path.unlink()
    else:
        path.write_bytes(
            {"empty": b"", "truncated": path.read_bytes()[:-40], "binary": bytes(range(256))}[damage]
        )
    with pytest.raises(RoadError) as raised:
        connect(path, *POINTS)
    assert raised.value.problems[0].file == str(path)


@pytest.mark.parametrize("highway", ["footway", "track"])
def test_a_file_without_usable_roads(tmp_path, highway):
    town = OsmBuilder()
    town.road((0, 0), (100, 0), highway=highway)
    with pytest.raises(RoadError, match="holds no road on which a truck"):
        connect(town.write(tmp_path / "park.osm"), (0, 0))


@pytest.mark.parametrize("graph", [nx.MultiDiGraph([(1, 2)]), nx.MultiDiGraph(), nx.MultiGraph([(1, 2)])])
def test_graphs_that_are_not_road_networks(graph):
    with pytest.raises(RoadError, match="the road graph"):
        connect(graph, (0, 0))


def test_loading_checks_the_path_but_does_not_parse(tmp_path):
    path = tmp_path / "town.osm"
    with pytest.raises(RoadError, match="cannot be opened"):
        load_roads(path)
    path.write_text("not yet a map")
    source = load_roads(str(path))
    assert load_roads(source) is source
    with pytest.raises(InputError, match="cannot come from"):
        load_roads(7)


def test_importing_is_light():
    code = "import sys, carpool.roads; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"osmnx", "osmium", "shapely", "numba", "scipy"} & set(loaded.split())
