"""The app as a service: JSON bodies, backups, links that expire, a proxy, and a full disk."""

import io
import sqlite3
import time
import zipfile
from dataclasses import replace

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from carpool.web.app import create_app
from tests.osm_builder import lat_lon
from tests.web.rounds.lists import BAKERY_ORDERS, COORDINATOR, PASSWORD, bearer, send


def row(east, north, **cells):
    return dict(zip(("lat", "lon"), lat_lon(east, north), strict=True), **cells)


BODY = {
    "orders": [row(900, 0, id="007", load=1.125, needs=["chilled"]), row(500, 200, id="B", load=2)],
    "fleet": [row(0, 0, truck="Van", capacity=4, equipment=["chilled", "lift"], cost_per_km=1)],
    "time_limit": 0.3,
    "allow_unserved": False,
}


def test_orders_and_fleet_come_as_json(client, finished):
    plan_id = finished(client, client.post("/api/plans", json=BODY).json()["id"])["id"]
    (route,) = client.get(f"/api/plans/{plan_id}/files/plan.json").json()["routes"]
    assert (route["truck"], route["peak_load"]) == ("Van", 3.125)
    assert {stop["site_id"] for stop in route["stops"]} == {"007", "B"}


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ([], "no JSON object"),
        (BODY | {"orders": "all"}, "no list of rows"),
        (BODY | {"roads": "/etc/hosts"}, "must be an uploaded file"),
        (BODY | {"orders": [*BODY["orders"], {"lat": "north"}]}, "'file': 'orders.json', 'row': 3"),
    ],
)
def test_a_bad_json_body_says_what_is_wrong(client, body, words):
    answer = client.post("/api/plans", json=body)
    assert (answer.status_code, words in str(answer.json())) == (422, True)


def test_a_backup_made_while_serving_opens_with_its_plans_and_links(
    client, finished, server_options, tmp_path
):
    _, bakery, _ = open_round_without_password(client)
    send(client, bakery, BAKERY_ORDERS)
    done = finished(client, client.post("/api/plans", json=BODY).json()["id"])["id"]
    driver = bearer(client.post(f"/api/plans/{done}/routes/1/link").json()["token"])
    running = client.post("/api/plans", json=BODY).json()["id"]
    zipfile.ZipFile(io.BytesIO(client.get("/api/backup").content)).extractall(tmp_path / "restored")
    options = replace(server_options, data=tmp_path / "restored")
    with TestClient(create_app(options), base_url="http://127.0.0.1") as other:
        assert other.get("/api/sheet", headers=driver).text == client.get("/api/sheet", headers=driver).text
        assert other.get("/api/invitation", headers=bakery).json()["sites"] == 3
        assert finished(other, running)["status"] == "done"


def open_round_without_password(client, **more):
    answer = client.post("/api/rounds", json={"companies": ["A", "B"], **more}).json()
    return answer["id"], *(bearer(each["token"]) for each in answer["invitations"])


def test_a_link_expires_and_its_successor_gets_as_long(client, finished):
    half_a_second = 0.5 / 86400
    plan_id = finished(client, client.post("/api/plans", json=BODY).json()["id"])["id"]
    round_id, company, _ = open_round_without_password(client, valid_days=half_a_second)
    renewed = bearer(
        client.post(f"/api/rounds/{round_id}/invitations", json={"company": "B"}).json()["token"]
    )
    link = client.post(f"/api/plans/{plan_id}/routes/1/link", params={"valid_days": half_a_second})
    _, lasting, _ = open_round_without_password(client, valid_days=1)
    time.sleep(0.5)
    for path, holder in (
        ("invitation", company),
        ("invitation", renewed),
        ("sheet", bearer(link.json()["token"])),
    ):
        answer = client.get(f"/api/{path}", headers=holder)
        assert (answer.status_code, "has expired" in answer.text) == (401, True)
    assert client.get("/api/invitation", headers=lasting).status_code == 200
    assert "Its link expired" in client.get(f"/rounds/{round_id}").text
    assert client.post("/api/rounds", json={"companies": ["A"], "valid_days": 0}).status_code == 422


def test_behind_a_tls_proxy_links_and_redirects_have_the_public_address(server_options):
    options = replace(server_options, password=PASSWORD, public_url="https://example.org/trucks")
    headers = COORDINATOR | {"origin": "https://example.org"}
    with TestClient(create_app(options), base_url="http://127.0.0.1", headers=headers) as client:
        for path in ("/trucks/api/rounds", "/api/rounds"):
            answer = client.post(path, json={"companies": ["A"]}).json()
            assert answer["invitations"][0]["link"].startswith("https://example.org/trucks/invitation#link_")
            assert answer["warnings"] == []
        assert (
            client.post("/sample", follow_redirects=False).headers["location"].startswith("/trucks/drafts/")
        )


class TestUnderASubPath:
    @pytest.fixture
    def server_options(self, server_options):
        return replace(server_options, public_url="http://127.0.0.1/trucks")

    def test_no_page_asks_for_anything_outside_it(self, server, browser, town):
        page, asked = browser.page, []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{server}/trucks/")
        page.get_by_label("Site lists").set_input_files(town[0])
        page.get_by_role("button", name="Check the sites").click()
        page.get_by_role("button", name="Plan the routes").click()
        page.get_by_role("link", name="Edit the routes").click()
        page.get_by_role("button", name="Re-optimise the rest").click()
        page.get_by_role("link", name="Drivers' links").click()
        page.get_by_role("button", name="Make a link for each truck").click()
        link = page.get_by_label("Link for truck 1", exact=True).input_value()
        page.goto(link.replace("http://127.0.0.1", server))
        expect(page.get_by_role("heading", level=1)).to_contain_text("Truck 1")
        assert [
            url for url in asked if url.startswith("http") and not url.startswith(f"{server}/trucks/")
        ] == []


def test_on_a_full_disk_links_are_revoked_and_things_deleted(client, finished, server_options, monkeypatch):
    round_id, company, other = open_round_without_password(client)
    send(client, company, BAKERY_ORDERS)
    plan_id = finished(client, client.post("/api/plans", json=BODY).json()["id"])["id"]
    driver = bearer(client.post(f"/api/plans/{plan_id}/routes/1/link").json()["token"])
    reserve, connect = server_options.data / "reserve", sqlite3.connect
    assert reserve.stat().st_size > (server_options.data / "carpool.sqlite").stat().st_size

    def with_room_only_for_the_reserve(*arguments, **keywords):
        connection = connect(*arguments, **keywords)
        connection.execute(f"pragma query_only = {reserve.exists()}")
        return connection

    monkeypatch.setattr(sqlite3, "connect", with_room_only_for_the_reserve)
    assert send(client, other, BAKERY_ORDERS).status_code == 507
    assert client.delete("/api/invitation/files", headers=company).status_code == 204
    for url in (f"plans/{plan_id}/routes/1/link", f"rounds/{round_id}/invitations/B", f"rounds/{round_id}"):
        assert client.delete(f"/api/{url}").status_code == 204
    assert client.get("/api/sheet", headers=driver).status_code == 401
    assert client.delete(f"/api/plans/{plan_id}").status_code == 204
