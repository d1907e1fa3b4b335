import base64
import json
import os
import re
import threading
import time
import traceback
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest

from carpool.errors import InputError, RoadError
from carpool.progress import silent
from carpool.roads import Place, load_roads
from carpool.roads.sources import overpass
from carpool.roads.sources.download import download_roads
from tests.osm_builder import OsmBuilder, grid, lat_lon
from tests.roads.helpers import connect

POINTS = [(0, 0), (400, 0)]
ERROR_PAGE = '<html><p><strong style="color:#FF0000">Error</strong>: {} </p></html>'
TOO_BUSY = (
    "runtime error: open64: 0 Success /osm3s_osm_base Dispatcher_Client::request_read_and_idx::timeout."
)


class StandIn(BaseHTTPRequestHandler):
    """Gives the server's scripted replies in turn, and after them its town."""

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self.server.asked.append((self.path, self.headers["User-Agent"], form["data"][0]))
        status, body = self.server.script.pop(0) if self.server.script else (200, self.server.town)
        self.server.login = self.headers["Authorization"]
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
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
    (cached,) = (path for path in tmp_path.rglob("*") if path.is_file() and path.parent.name != "networks")
    cached.write_bytes(cached.read_bytes()[:50])
    assert connect(None, *POINTS).costs[0, 1] == 800
    assert len(server.asked) == 2


def test_a_busy_server_is_waited_for_but_not_for_ever(server):
    server.script = [(429, "")] * 4 + [(504, "")]
    with pytest.raises(RoadError, match="429"):
        connect(None, *POINTS)
    assert server.pauses == [30, 45, 60]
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
        ((307, ""), "redirects elsewhere"),
        ((400, ERROR_PAGE.format("line 1: Unknown type &quot;x&quot;")), 'Unknown type "x"'),
        ((200, ERROR_PAGE.format("The dispatcher is turned off.")), "turned off"),
        ((200, '{"elements": [{"type": "no'), "broke off"),
    ],
)
def test_a_bad_answer_is_not_cached(server, reply, cause):
    server.script = [reply]
    with pytest.raises(RoadError, match=cause):
        connect(None, *POINTS)
    assert connect(None, *POINTS).costs[0, 1] == 800


def download(warnings):
    return download_roads(
        [Place(*lat_lon(0, 0), "A")], os.environ["CARPOOL_OVERPASS_URL"], silent, warnings.append
    )


def age_cache(folder, days):
    (cached,) = folder.rglob("*.json.gz")
    os.utime(cached, (time.time() - days * 86_400,) * 2)


def test_restrictions_and_limits_on_nodes_are_downloaded_and_cached(server):
    town = OsmBuilder()
    first, second = town.road((0, 0), (100, 0)), town.road((100, 0), (100, 100))
    corner = town.node((100, 0), maxheight="3")
    town.node((0, 0), highway="crossing")
    town.restriction("no_left_turn", first, (100, 0), second)
    server.town = json.dumps({"elements": town.elements()})
    for raw in (download([]), download([])):
        assert raw.barriers == {corner: {"maxheight": "3"}}
        ((tags, members),) = raw.restrictions
        assert tags["restriction"] == "no_left_turn"
        assert members == (("from", "w", first), ("via", "n", corner), ("to", "w", second))
    ((*_, query),) = server.asked
    assert "rel(bw.roads)" in query


@pytest.mark.parametrize(
    "body", [ERROR_PAGE.format(TOO_BUSY), json.dumps({"elements": [], "remark": TOO_BUSY})]
)
def test_a_server_may_be_busy_under_status_200(server, body):
    server.script = [(200, body)]
    assert len(download([]).way_ids) == 6
    assert server.pauses == [30]


def test_a_download_expires_after_thirty_days(server, tmp_path):
    warnings = []
    download(warnings)
    server.town = json.dumps({"elements": grid(4).elements()})
    age_cache(tmp_path, 29)
    assert len(download(warnings).way_ids) == 6
    age_cache(tmp_path, 31)
    assert [len(download(warnings).way_ids) for _ in range(2)] == [8, 8]
    assert (len(server.asked), warnings) == (2, [])


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((500, ""), "status 500"),
        ((200, '{"elements": [7]}'), "malformed"),
        ((200, '{"elements": []}'), "no roads"),
    ],
)
def test_an_expired_copy_stands_in_when_the_server_fails(server, tmp_path, reply, cause):
    warnings = []
    download(warnings)
    age_cache(tmp_path, 45)
    server.script = [reply]
    assert len(download(warnings).way_ids) == 6
    download(warnings)
    (warning,) = warnings
    assert "45 days ago" in warning and cause in warning
    assert len(server.asked) == 3


def test_a_large_area_is_refused_before_asking(server):
    with pytest.raises(RoadError, match="with `roads`"):
        connect(None, (0, 0), (100_000, 100_000))
    assert not server.asked


def test_an_address_needs_its_scheme():
    with pytest.raises(InputError, match="not an Overpass address"):
        load_roads(overpass_url="127.0.0.1/api")


def test_a_duplicate_query_means_busy(server):
    server.script = [(400, ERROR_PAGE.format("Dispatcher_Client::request_read_and_idx::duplicate_query"))]
    assert len(download([]).way_ids) == 6
    assert server.pauses == [30]


def keyed(server):
    return f"http://me:secret%2F1@127.0.0.1:{server.server_port}/secret2/api/?key=secret3%2B/&to=a@b.test"


def test_keys_are_sent_whole_and_reach_no_file_or_message(server, tmp_path, run):
    sites = tmp_path / "sites.csv"
    sites.write_text("lat,lon\n" + "".join("{},{}\n".format(*lat_lon(*point)) for point in POINTS))
    command = ("plan", sites, "--overpass-url", keyed(server), "--out")
    assert run(*command, tmp_path / "fresh")[0] == 0
    assert server.asked[0][0] == "/secret2/api/interpreter?key=secret3%2B/&to=a@b.test"
    assert base64.b64decode(server.login.removeprefix("Basic ")) == b"me:secret/1"

    age_cache(tmp_path, 40)
    server.script = [(403, ERROR_PAGE.format("no key secret3+/ for /secret2"))]
    code, *shown = run(*command, tmp_path / "stale")
    written = [
        path.read_text("utf-8") for path in (tmp_path / "stale").rglob("*.*") if path.suffix != ".xlsx"
    ]
    assert code == 0 and any("no key … for /…" in text for text in written)
    source = load_roads(overpass_url=keyed(server))
    assert not any(re.search(r"secret[\d/%]", text) for text in (*shown, *written, repr(source), source.name))


@pytest.mark.parametrize(
    "reply",
    [(200, '{"remark": "secret2"}'), (200, '{"elements": []}'), (200, '{"elements": [7]}'), (302, ""), None],
)
def test_no_failure_shows_a_key(server, monkeypatch, reply):
    # Without a reply, it fails on speaking TLS to a plain server.
    monkeypatch.setenv("CARPOOL_OVERPASS_URL", keyed(server).replace("http", "http" if reply else "https"))
    server.script = [reply]
    with pytest.raises(RoadError, match=f"//127.0.0.1:{server.server_port}") as raised:
        connect(None, *POINTS)
    assert "secret" not in "".join(traceback.format_exception(raised.value, limit=0))


def test_both_sides_of_the_180th_meridian_are_asked_for_with_their_shuttle_trains(server):
    places = [Place(-17, 179.99, "A"), Place(-17, -179.99, "B")]
    download_roads(places, os.environ["CARPOOL_OVERPASS_URL"], silent)
    boxes = re.findall(r"shuttle_train[^(]*\(([-\d.,]+)\)", server.asked[0][2])
    assert [tuple(map(float, box.split(",")[1::2])) for box in boxes] == [(179.96, 180), (-180, -179.96)]
