"""OsrmSource against a stand-in on loopback that fails on cue."""

import base64
import subprocess
import sys
import traceback

import pytest

from carpool.errors import InputError, RoadError
from carpool.roads import Place, RoadOptions
from carpool.roads.osrm import OsrmSource
from tests.stand_in import HANG_UP, SILENCE

PLACES = [Place(48, 11 + index / 100, name) for index, name in enumerate("ABC")]
WAYPOINTS = [{"location": [place.lon, place.lat], "distance": 0, "name": ""} for place in PLACES]
KERBS = 200, {"code": "Ok", "destinations": [WAYPOINTS[0], *WAYPOINTS]}
CELLS = [[0, 700, 1400], [700, 0, 700], [1400, 700, 0]]


def table(cells=CELLS):
    return 200, {"code": "Ok", "distances": cells, "durations": cells}


def connect(server, *replies, timeout_s=30):
    server.replies = replies
    return OsrmSource(server.url, timeout_s=timeout_s).connect(PLACES, RoadOptions())


def test_credentials_are_sent_but_not_shown(stand_in):
    travel = connect(stand_in, KERBS, table())
    path, authorization = stand_in.asked[0]
    assert path.startswith("/secret2/table/v1/driving/11.000000,48.000000;")
    assert path.endswith("&key=secret3")
    assert base64.b64decode(authorization.removeprefix("Basic ")) == b"me:secret/1"
    source = OsrmSource(stand_in.url)
    assert "secret" not in f"{travel.warnings} {source!r} {source.name}"


def test_an_address_may_name_the_profile(stand_in):
    stand_in.url = f"http://127.0.0.1:{stand_in.server_port}/route/v1/lorry/"
    connect(stand_in, KERBS, table())
    assert stand_in.asked[0][0].startswith("/table/v1/lorry/11.0")


def test_passing_faults_are_outlasted_with_capped_pauses(stand_in):
    travel = connect(stand_in, (429, "", ("Retry-After", "86400")), HANG_UP, (503, ""), KERBS, table())
    assert travel.costs.tolist() == CELLS
    assert stand_in.pauses == [30, 3, 9]


@pytest.mark.parametrize(
    ("replies", "message", "requests"),
    [
        ([(503, "")], "status 503, in 4 attempts", 4),
        ([HANG_UP], "cannot be reached", 4),
        ([(401, "")], "Check the login", 1),
        ([(302, "", ("Location", "/secret"))], "redirects", 1),
        ([(200, "<html>")], "did not answer as OSRM does", 1),
        ([(200, [])], "did not answer as OSRM does", 1),
        ([(400, {"code": "InvalidUrl", "message": "close to /secret2"})], "InvalidUrl", 1),
        ([(400, {"code": "NoSegment"})], "data covers them", 1),
        ([(400, {"code": "TooBig"})], "even the smallest request", 7),
        ([(200, {"code": "Ok", "destinations": WAYPOINTS})], "incomplete table", 1),
        ([KERBS, (200, {"code": "Ok", "durations": CELLS})], "5.21 or newer", 2),
        ([KERBS, table(CELLS[:1])], "incomplete table", 2),
    ],
)
def test_failures_name_their_cause_and_no_secret(stand_in, replies, message, requests):
    with pytest.raises(RoadError, match=message) as raised:
        connect(stand_in, *replies)
    assert len(stand_in.asked) == requests
    assert "secret" not in "".join(traceback.format_exception(raised.value, limit=0))


def test_blocks_are_halved_when_a_long_request_is_hung_up_on(stand_in):
    def answer(path):
        points = [pair.split(",") for pair in path.partition("?")[0].rpartition("/")[2].split(";")]
        if len(points) > 12:
            return HANG_UP
        sources = path.partition("sources=")[2].partition("&")[0].count(";") + 1
        lons = [float(lon) for lon, _ in points]
        cells = [[abs(end - start) * 1000 for end in lons[sources:]] for start in lons[:sources]]
        return 200, table(cells)[1] | {"destinations": [{"location": at, "distance": 0} for at in points]}

    stand_in.replies = [answer]
    places = [Place(48, 11 + index / 100, str(index)) for index in range(20)]
    travel = OsrmSource(stand_in.url).connect(places, RoadOptions())
    assert travel.metres.tolist() == [[10 * abs(end - start) for end in range(20)] for start in range(20)]


def test_a_silent_server_is_given_up(stand_in):
    with pytest.raises(RoadError, match=r"did not answer within 0\.05 s, in 4 attempts"):
        connect(stand_in, SILENCE, timeout_s=0.05)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([[0, None, None], [1, 0, 1], [1, 1, 0]], "A has no route to B and 1 more on"),
        ([[0, None, 1], [1, 0, 1], [1, None, 0]], "B has no route from A and 1 more on"),
    ],
)
def test_a_site_cut_off_in_one_direction_is_blamed_alone(stand_in, cells, message):
    with pytest.raises(RoadError, match=message) as raised:
        connect(stand_in, KERBS, table(cells))
    assert len(raised.value.problems) == 1


def test_a_route_that_departs_from_the_table_is_reported(stand_in):
    route = {"distance": 900, "geometry": {"coordinates": [[11, 48.001]]}, "legs": [{"steps": []}]}
    travel = connect(stand_in, KERBS, table(), (200, {"code": "Ok", "routes": [route]}))
    assert travel.legs([(0, 1)])[0].metres == 700
    assert "700 m from A to B but draws 900 m" in travel.warnings[-1]


@pytest.mark.parametrize(
    "url",
    ["", "localhost:5000", "ftp://me:secret@localhost", "http://localhost:secret", "http://me:1/secret@x"],
)
def test_a_bad_address_is_refused_without_being_quoted(url):
    with pytest.raises(InputError, match="Write it like") as raised:
        OsrmSource(url)
    assert "secret" not in str(raised.value)


def test_importing_is_light():
    code = "import sys, carpool.roads.osrm; print({'requests', 'numba', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
