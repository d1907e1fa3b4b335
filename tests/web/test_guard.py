from dataclasses import replace

import pytest
from fastapi.testclient import TestClient

from carpool.web import guard
from carpool.web.app import create_app


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"host": "localhost:8000"}, 200),
        ({"host": "[::1]:8000"}, 200),
        ({"origin": "http://127.0.0.1"}, 200),
        ({"sec-fetch-site": "cross-site", "sec-fetch-dest": "document"}, 200),
        ({"host": "other.example"}, 403),
        ({"host": "localhost.other.example"}, 403),
        ({"host": "other.example@localhost"}, 403),
        ({"host": "["}, 403),
        ({"origin": "http://other.example"}, 403),
        ({"origin": "http://127.0.0.1:9"}, 403),
        ({"origin": "null"}, 403),
        ({"sec-fetch-site": "cross-site", "sec-fetch-dest": "script"}, 403),
    ],
)
def test_only_the_servers_own_names_and_pages_are_served(client, headers, status):
    assert client.get("/api/plans", headers=headers).status_code == status


def test_a_password_is_asked_of_every_request(server_options):
    options = replace(server_options, password="pässword 1", allowed_hosts=("plans.example",))
    with TestClient(create_app(options), base_url="http://plans.example") as client:
        for path in ("/", "/api/plans", "/openapi.json", "/static/app.css"):
            assert client.get(path).headers["www-authenticate"].startswith("Basic")
            assert client.get(path, auth=("anyone", "wrong")).status_code == 401
            assert client.get(path, auth=("anyone", "pässword 1")).status_code == 200
        assert client.get("/", headers={"authorization": "Bearer pässword 1".encode()}).status_code == 200
        assert client.get("/", headers={"authorization": "Basic %"}).status_code == 401


def test_a_server_that_others_can_reach_does_not_start_without_a_password(run, town, tmp_path):
    code, _, errors = run("serve", "--host", "0.0.0.0", "--roads", town[1], "--data", tmp_path / "data")
    assert (code, (tmp_path / "data").exists()) == (2, False)
    assert "needs a password" in errors


def test_a_body_is_limited_whether_or_not_it_states_its_length(client, monkeypatch):
    monkeypatch.setattr(guard, "REQUEST_MB", 0.001)
    headers = {"content-type": "application/x-www-form-urlencoded"}
    for body in (b"x" * 2000, iter([b"x" * 2000])):
        assert client.post("/api/plans", content=body, headers=headers).status_code == 413


def test_tiles_get_their_referer_and_pages_run_only_our_scripts(client):
    headers = client.get("/").headers
    assert headers["referrer-policy"] == "strict-origin-when-cross-origin"
    assert "script-src 'self'" in headers["content-security-policy"]
