from importlib.resources import files
from pathlib import Path

import pytest

from carpool.web.rendering import STATIC

EXPECTED = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".map": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}


@pytest.fixture(autouse=True)
def misconfigured_machine(monkeypatch):
    monkeypatch.setattr("starlette.responses.guess_type", lambda *_: ("text/plain", None))


@pytest.mark.parametrize(
    ("address", "folder"),
    [("/static", STATIC), ("/vendor/leaflet", Path(str(files("xstatic.pkg.leaflet") / "data")))],
)
def test_every_asset_has_its_type_whatever_the_machine_says(client, address, folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    assert paths
    for path in paths:
        response = client.get(f"{address}/{path.relative_to(folder).as_posix()}")
        assert response.headers["content-type"].split(";")[0] == EXPECTED[path.suffix]


def test_a_cached_script_is_told_its_type_again(client):
    address = "/vendor/leaflet/leaflet.js"
    again = client.get(address, headers={"If-None-Match": client.get(address).headers["etag"]})
    assert (again.status_code, again.headers["content-type"]) == (304, "text/javascript; charset=utf-8")
