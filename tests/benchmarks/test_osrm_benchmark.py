import numpy as np
import pytest

from benchmarks import osrm_server
from benchmarks.road_files import copy_for_osmnx, copy_for_osrm
from benchmarks.road_peers import run_networkx, run_osrm
from benchmarks.roads import agreement
from tests.osm_builder import OsmBuilder, lat_lon


def test_agreement_skips_the_diagonal_and_counts_missing_routes():
    theirs = np.array([[0, 100, 100], [100, 0, 100], [100, np.nan, 0]])
    ours = np.array([[0, 101, 102], [99, 0, 150], [104, 100, 0]])
    assert "median of +2.00% (2.00% ignoring sign); 66.7% of 6 pairs" in agreement(ours, theirs)


@pytest.mark.skipif(not osrm_server.is_installed(), reason=osrm_server.NOT_INSTALLED)
def test_the_peers_take_an_edited_and_clipped_file_and_osrm_goes_by_distance(tmp_path):
    town = OsmBuilder(id_sign=-1)
    town.road((-200, 0), (0, 0), (1000, 0), (1200, 0), (1400, 0), maxspeed="10")
    town.road((0, 0), (500, 300), (1000, 0), highway="primary")
    town.road((0, 0), (0, -100), highway="footway")
    town.clip((1400, 0))
    lonlat = np.array([lat_lon(-100, 0)[::-1], lat_lon(1100, 0)[::-1]])
    copy = copy_for_osrm(town.write(tmp_path / "edited.osm"), tmp_path / "roads.osm.pbf")
    assert run_osrm(copy, lonlat).metres[0, 1] == pytest.approx(1200, abs=5)
    assert run_networkx(copy_for_osmnx(copy, tmp_path / "drivable.osm"), lonlat, 5).junctions == 4
