"""What the holder of one link can see and change: nothing of another company."""

import itertools
import json
import re
from dataclasses import replace

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient
from starlette.routing import Mount

from carpool.web.app import create_app
from carpool.web.rounds.guest_pages import ASSETS
from tests.osm_builder import lat_lon
from tests.web.rounds.lists import (
    BAKERY,
    BAKERY_ORDERS,
    COORDINATOR,
    DAIRY,
    DAIRY_ORDERS,
    DAIRY_TRUCKS,
    bearer,
    open_round,
    send,
    table,
)

OPEN_TO_ALL = {"GET /health", "GET /invitation", "GET /sheet", "GET /guest/{name}"}
OPEN_TO_A_COMPANY = {
    *("GET /api/invitation", "GET /api/invitation/statement"),
    *("GET /api/invitation/page", "POST /api/invitation/page"),
    *("GET /api/invitation/progress", "GET /api/invitation/progress/page"),
    *("PUT /api/invitation/files", "DELETE /api/invitation/files"),
}
# The bakery has no truck and no warehouse. So its goods lie at the dairy's base, its drive alone is priced
# with the dairy's truck, and that truck is why the early order is left out.
DEPENDENT = table(
    "name,role,load_pallets,latest,service_min",
    ("Cafe", "delivery", 2, "", 5, 900, 0),
    ("Night owl", "delivery", 1, "00:01", 5, 2200, 2200),
)


def walk(client, headers, values):
    """Each route's answers, for each method and each of the values that its path may take."""
    for route in iter_route_contexts(client.app.routes):
        mounted = isinstance(route.route, Mount)
        template = route.path + "/{name}" * mounted
        # A new kind of parameter raises a KeyError here: give it the values that lead to others' data.
        choices = [values[name] for name in re.findall(r"{(\w+)", template)]
        for method in sorted({"GET"} if mounted else route.methods - {"HEAD"}):
            for chosen in itertools.product(*choices):
                path = re.sub(r"{.*?}", "{}", template).format(*chosen)
                body = {} if method == "GET" else {"files": {"files": ("own.csv", DEPENDENT)}}
                answer = client.request(method, path, headers=headers, follow_redirects=False, **body)
                yield f"{method} {template}", answer


def test_no_route_shows_a_link_anything_of_another_company(client, finished):
    round_id, bakery, dairy = open_round(client)
    send(client, bakery, DEPENDENT)
    send(client, dairy, DAIRY_ORDERS, DAIRY_TRUCKS, name="fuzz.csv")
    options = {"time_limit": 1, "allow_unserved": True, "start": "00:00"}
    plan_id = client.post(f"/api/rounds/{round_id}/plans", data=options).json()["id"]
    files = finished(client, plan_id)["files"]
    assert client.post(f"/api/plans/{plan_id}/release").status_code == 200
    driver = bearer(client.post(f"/api/plans/{plan_id}/routes/1/link").json()["token"])
    draft = client.post(f"/rounds/{round_id}/plan").url.path.rpartition("/")[2]

    plan = client.get(f"/api/plans/{plan_id}/files/plan.json").json()
    assert "Buzzard" in plan["unserved"][0]["reason"]
    assert "Buzzard" in plan["companies"][0]["note"]
    statement = client.get("/api/invitation/statement", headers=bakery).text
    assert all(words in statement for words in ("Night owl", "cannot manage alone", "Load 2"))
    assert "Buzzard" in client.get("/api/invitation/statement", headers=dairy).text

    values = {
        "plan_id": [plan_id],
        "round_id": [round_id],
        "draft_id": [draft],
        "company": [DAIRY],
        "route": [1],
        "stop": [1],
        "name": [*files, *ASSETS],
    }

    def of_the_others():
        seen = [client.get(path).json() for path in ("/api/plans", "/api/rounds")]
        del seen[1][0]["invitations"][0]
        return (
            seen,
            client.get("/api/invitation", headers=dairy).json(),
            client.get("/api/sheet", headers=driver).text,
        )

    before = of_the_others()
    for headers, allowed in ((bakery, OPEN_TO_A_COMPANY), ({"authorization": ""}, set())):
        answers = list(walk(client, headers, values))
        assert {route for route, answer in answers if answer.status_code != 401} == OPEN_TO_ALL | allowed
        for route, answer in answers:
            if route != "GET /guest/{name}":
                said = json.dumps(dict(answer.headers)) + answer.text
                assert not re.search(f"zz|{plan_id}|{round_id}", said, re.IGNORECASE), route
            elif answer.status_code == 200:
                assert answer.content == ASSETS[answer.url.path.rpartition("/")[2]].read_bytes()
    opened = {route for route, answer in walk(client, driver, values) if answer.status_code != 401}
    assert opened == OPEN_TO_ALL | {
        "GET /api/sheet",
        "GET /api/sheet/stops",
        "PUT /api/sheet/stops/{stop}",
        "PUT /api/sheet/confirmation",
    }
    assert of_the_others() == before


def test_a_company_is_told_the_same_whatever_the_others_sent(client):
    """Checked together, these would clash in their ids, trucks, days, units and whereabouts."""
    _, bakery, dairy = open_round(client)
    trucks = table("truck,company,capacity_kg", ("Buzzard", DAIRY[:-1], 900, 0, 0))
    assert send(client, bakery, BAKERY_ORDERS, trucks).json()["status"] == "ready"

    def told():
        return [client.get(f"/api/invitation{path}", headers=bakery).text for path in ("", "/page")]

    alone = told()
    send(client, dairy, f"company,site_id,lat,lon\n{BAKERY},S1,50,50\n{BAKERY},S1,x,y".encode(), DAIRY_TRUCKS)
    assert told() == alone


def test_known_addresses_and_pins_are_not_searched_for_a_company(server_options, tmp_path):
    """Either may be made of the others' customers."""
    register = tmp_path / "last week.csv"
    register.write_bytes(table("address", ("Fizzgasse 7", 300, 0)))
    options = replace(server_options, addresses=(register,))
    with TestClient(create_app(options), base_url="http://127.0.0.1") as client:
        round_id, bakery, _ = open_round(client)
        client.headers.update(COORDINATOR)
        state = send(client, bakery, b"name,address\nShop,Fizzgasse 7\nKiosk,Lost Lane 9\n").json()
        assert (state["sites"], len(state["problems"])) == (0, 2)

        draft = client.post(f"/rounds/{round_id}/plan")
        pin = re.search(r'name="(at:[^"]*lane[^"]*)"', draft.text, re.IGNORECASE)[1]
        pinned = client.post(draft.url, data={pin: "{}, {}".format(*lat_lon(900, 0))})
        assert "Ready to plan" in pinned.text
        assert client.post("/api/invitation/page", headers=bakery).text.count("site-data") == 0
        assert client.get("/api/invitation", headers=bakery).json()["problems"] == state["problems"]


def test_without_a_password_a_token_still_opens_nothing_else(server_options):
    with TestClient(
        create_app(replace(server_options, password=None)), base_url="http://127.0.0.1"
    ) as client:
        opened = client.post("/api/rounds", json={"companies": [BAKERY]}).json()
        assert "has no password" in opened["warnings"][0]
        assert "has no password" in client.get(f"/rounds/{opened['id']}").text
        bakery = bearer(opened["invitations"][0]["token"])
        assert client.get("/api/invitation", headers=bakery).status_code == 200
        assert client.get("/api/rounds", headers=bakery).status_code == 403
        tunnelled = client.get("/invitation", headers={"x-forwarded-for": "192.0.2.1"})
        assert (tunnelled.status_code, "has a password" in tunnelled.text) == (403, True)


@pytest.mark.parametrize("path", ["/invitation", "/sheet", "/api/invitation", "/api/sheet"])
def test_a_guests_answers_are_neither_kept_nor_referred_to_and_ask_for_no_password(client, path):
    headers = client.get(path, headers=bearer("link_cut")).headers
    assert (headers["referrer-policy"], headers["cache-control"]) == ("no-referrer", "no-store")
    assert "Basic" not in headers.get("www-authenticate", "")
