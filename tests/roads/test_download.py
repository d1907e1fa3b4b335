import json
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import osmnx
import pytest

from carpool.errors import InputError, RoadError
from carpool.roads import load_roads, overpass
from tests.osm_builder import grid, lat_lon
from tests.roads.helpers import connect

POINTS = [(0, 0), (400, 0)]


class StandIn(BaseHTTPRequestHandler):
    """Gives the server's scripted replies in turn, and after them its town."""

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self.server.asked.append((self.path, self.headers["User-Agent"], form["data"][0]))
        status, body = self.server.script.pop(0) if self.server.script else (200, self.server.town)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    town = grid(3)
    town.node((200, 0), barrier="gate", hgv="no")
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.asked, server.script, server.pauses = [], [], []
        server.town = json.dumps({"elements": town.elements()})
        monkeypatch.setenv("CARPOOL_OVERPASS_URL", f"http://127.0.0.1:{server.server_port}/api")
        monkeypatch.setenv("CARPOOL_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(overpass, "sleep", server.pauses.append)
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_one_padded_download_serves_every_vehicle(server):
    assert [connect(None, *POINTS, vehicle=kind).costs[0, 1] for kind in ("van", "truck")] == [400, 800]
    ((path, agent, query),) = server.asked
    assert (path, agent.split()[0]) == ("/api/interpreter", "carpool")
    south, west, north, east = map(float, re.search(r"\(([\d.,]+)\)", query)[1].split(","))
    for lat, lon in (lat_lon(-2900, -2900), lat_lon(3300, 2900)):
        assert south < lat < north and west < lon < east


def test_a_damaged_cache_is_fetched_again(server, tmp_path):
    connect(None, *POINTS)
    (cached,) = (path for path in tmp_path.rglob("*") if path.is_file())
    cached.write_bytes(cached.read_bytes()[:50])
    assert connect(None, *POINTS).costs[0, 1] == 800
    assert len(server.asked) == 2


def test_a_busy_server_is_waited_for_but_not_for_ever(server):
    server.script = [(429, "")] * 4 + [(504, "")]
    with pytest.raises(RoadError, match="429"):
        connect(None, *POINTS)
    assert server.pauses == [15, 30, 60]
    assert connect(None, *POINTS).costs[0, 1] == 800


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((200, '{"elements": [], "remark": "runtime error: timed out"}'), "only part of the roads"),
        ((200, "<html>"), "did not answer with road data"),
        ((200, "[]"), "did not answer with road data"),
        ((200, '{"elements": [{"type": "node"}]}'), "malformed"),
        ((200, '{"elements": []}'), "holds no road"),
        ((400, ""), "status 400"),
    ],
)
def test_a_bad_answer_is_not_cached_and_leaves_no_trace(server, reply, cause):
    before = dict(vars(osmnx.settings)), socket.getaddrinfo
    server.script = [reply]
    with pytest.raises(RoadError, match=cause):
        connect(None, *POINTS)
    assert connect(None, *POINTS).costs[0, 1] == 800
    assert (vars(osmnx.settings), socket.getaddrinfo) == before


def test_a_large_area_is_refused_before_asking(server):
    with pytest.raises(RoadError, match="--roads"):
        connect(None, (0, 0), (100_000, 100_000))
    assert not server.asked


def test_an_address_needs_its_scheme():
    with pytest.raises(InputError, match="not an Overpass address"):
        load_roads(overpass_url="127.0.0.1/api")
