"""A round over HTTP: links, uploads, and what is planned of them."""

import pytest
from pyproj import Transformer

from carpool.web.inputs import check_lists
from carpool.web.jobs import worker
from carpool.web.rounds import company_uploads
from tests.osm_builder import lat_lon
from tests.web.children import ENDLESS
from tests.web.rounds.lists import (
    BAKERY,
    BAKERY_ORDERS,
    DAIRY,
    DAIRY_ORDERS,
    DAIRY_TRUCKS,
    bearer,
    open_round,
    send,
    table,
)


@pytest.fixture
def planned_day(client, monkeypatch):
    """The sites and trucks that a round's plan is given. Nothing is solved."""
    monkeypatch.setattr(worker, "COMMAND", ENDLESS)

    def plan(round_id, **request):
        answer = client.post(f"/api/rounds/{round_id}/plans", **request)
        assert answer.status_code == 202, answer.text
        return check_lists(client.app.state.plans.get(answer.json()["id"]).inputs, depot=None)

    return plan


def message(answer):
    return answer.status_code, answer.json()["problems"][0]["message"]


def test_every_row_is_its_senders_whatever_the_file_says(client, planned_day):
    round_id, bakery, dairy = open_round(client)
    posing = table("company,name", (DAIRY, "One", 100, 0), ("", "Two", 900, 0), ("Third", "Three", 0, 200))
    trucks = table("truck,company", ("Van", DAIRY, 0, 0), ("Spare", "hired", 0, 0))
    assert (
        send(client, bakery, posing, trucks, name=f"{DAIRY}.csv", column="company=company").json()["sites"]
        == 3
    )
    send(client, dairy, BAKERY_ORDERS, trucks, name=f"{DAIRY}.csv")
    hired = {"fleet": ("trucks.csv", table("truck", ("Rental", 0, 0)))}
    sites, fleet = planned_day(round_id, files=hired)
    assert [(s.company, s.site_id) for s in sites] == [
        (c, f"S{n}") for c in (BAKERY, DAIRY) for n in (1, 2, 3)
    ]
    assert [truck.company for truck in fleet] == [BAKERY, BAKERY, DAIRY, DAIRY, None]


def test_a_companys_way_of_reading_holds_for_its_own_files_alone(client, planned_day):
    round_id, bakery, dairy = open_round(client)
    project = Transformer.from_crs(4326, 3857).transform
    rows = [
        "{},{},{:.1f},{:.1f}".format(n, n * 2, *project(*lat_lon(east, 0)))
        for n, east in (("é", 100), ("b", 900))
    ]
    in_metres = "\n".join(["name,phone,x,y", *rows]).encode("cp850")
    assert send(client, bakery, in_metres).json()["status"] == "problems"
    state = send(client, bakery, in_metres, crs="EPSG:3857", encoding="cp850", column="name=phone").json()
    assert state["problems"] == []
    send(client, dairy, DAIRY_ORDERS)
    sites = planned_day(round_id).sites
    assert [site.name for site in sites] == ["éé", "bb", "Fizz creamery", "Pizzeria"]
    assert (sites[0].lat, sites[0].lon) == pytest.approx(lat_lon(100, 0), abs=1e-5)


def test_no_name_of_a_company_or_file_passes_for_anothers(client, planned_day):
    names = ["A", "A) B", "A_ B", "../A", "a/b", "a:b", "é" * 80, "é" * 79]
    round_id, *companies = open_round(client, *names)
    for company in companies:
        assert send(client, company, BAKERY_ORDERS, name="B) " + "x" * 190 + ".csv").status_code == 200
    assert list(planned_day(round_id).sites.companies) == names


def test_a_plan_takes_what_has_come_in_and_passes_over_no_problem(client, planned_day):
    round_id, bakery, dairy, _ = open_round(client, BAKERY, DAIRY, "Late")
    url = f"/api/rounds/{round_id}/plans"
    assert message(client.post(url))[0] == 409
    send(client, bakery, BAKERY_ORDERS)
    state = send(client, dairy, DAIRY_ORDERS + b"\nzz3,,delivery,1,,north,east").json()
    assert (state["status"], state["problems"][0]["file"], state["problems"][0]["row"]) == (
        "problems",
        "orders.csv",
        4,
    )
    assert "skip_bad_rows" not in state["problems"][0]["message"]
    states = client.get(f"/api/rounds/{round_id}").json()["invitations"]
    assert [each["status"] for each in states] == ["ready", "problems", "waiting"]
    assert client.post(url).json()["problems"][0]["file"] == f"({DAIRY}) orders.csv"
    assert list(planned_day(round_id, data={"leave_out": DAIRY}).sites.companies) == [BAKERY]


def test_an_upload_replaces_the_last_unless_it_is_refused(client, monkeypatch):
    _, bakery, _ = open_round(client)
    send(client, bakery, DAIRY_ORDERS, DAIRY_TRUCKS, name="monday.csv")
    state = send(client, bakery, BAKERY_ORDERS).json()
    assert (state["files"], state["fleet"], state["sites"], state["trucks"]) == (["orders.csv"], [], 3, 0)
    assert message(send(client, bakery, DAIRY_ORDERS, rename=f"{BAKERY}={DAIRY}"))[0] == 422
    assert message(client.put("/api/invitation/files", headers=bakery))[0] == 422
    monkeypatch.setattr(company_uploads, "COMPANY_MB", 0.0001)
    assert message(send(client, bakery, DAIRY_ORDERS))[0] == 413
    assert client.get("/api/invitation", headers=bakery).json() == state
    client.delete("/api/invitation/files", headers=bakery)
    assert client.get("/api/invitation", headers=bakery).json()["status"] == "waiting"


def test_links_are_revoked_renewed_and_ended_with_their_round(client, server_options):
    round_id, first, other = open_round(client, "A/S", DAIRY)
    url = f"/api/rounds/{round_id}/invitations"
    send(client, first, DAIRY_ORDERS)

    def sites(company):
        answer = client.get("/api/invitation", headers=company)
        return answer.json()["sites"] if answer.status_code != 401 else None

    second = bearer(client.post(url, json={"company": "A/S"}).json()["token"])
    assert (sites(first), sites(second)) == (None, 2)
    assert client.delete(f"{url}/A/S").status_code == 204
    assert (sites(second), send(client, second, BAKERY_ORDERS).status_code, sites(other)) == (None, 401, 0)
    assert client.delete(f"{url}/Nobody").status_code == 404
    assert message(client.post(url, json={"company": DAIRY.upper()}))[0] == 422
    client.delete(f"/api/rounds/{round_id}")
    assert sites(other) is None
    assert not [file for file in server_options.data.rglob("*.*") if b"Pizzeria" in file.read_bytes()]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('{"companies": []}', "from 1 to"),
        ('{"companies": ["A", " a"]}', "already has 'A'"),
        ('{"companies": ["A", " "]}', "blank"),
        ('{"companies": ["\\ud800"]}', "cannot be shown"),
        ('{"companies": "A"}', "In companies"),
        ("{", "In the body"),
    ],
)
def test_a_round_that_cannot_be_opened_says_why_and_leaves_nothing(client, body, words):
    status, said = message(
        client.post("/api/rounds", content=body, headers={"content-type": "application/json"})
    )
    assert (status, words in said, client.get("/api/rounds").json()) == (422, True, [])


def test_only_a_finished_plan_of_a_round_with_its_own_names_is_released(client, planned_day, town):
    round_id, bakery, dairy = open_round(client)
    send(client, bakery, BAKERY_ORDERS), send(client, dairy, DAIRY_ORDERS)
    url = f"/api/rounds/{round_id}/plans"
    for words, answer in {
        "Wait until": client.post(url),
        "renames or joins": client.post(url, data={"rename": f"{DAIRY}={BAKERY}"}),
        "not made from a round": client.post("/api/plans", files={"files": ("a.csv", town[0].read_bytes())}),
    }.items():
        status, said = message(client.post(f"/api/plans/{answer.json()['id']}/release"))
        assert (status, words in said) == (409, True)
    assert client.get("/api/invitation/statement", headers=bakery).status_code == 404


def test_a_new_version_takes_in_later_uploads_and_can_take_over_the_drivers(client, finished):
    round_id, bakery, dairy, late = open_round(client, BAKERY, DAIRY, "Late")
    send(client, bakery, BAKERY_ORDERS, column="name=name"), send(client, dairy, DAIRY_ORDERS)
    routes = {"routes": ("r.csv", "route,site_id\n1,S1\n1,S2\n1,S3\n2,zz1\n2,zz2")}
    answer = client.post(f"/api/rounds/{round_id}/plans", data={"time_limit": 1}, files=routes)
    first = finished(client, answer.json()["id"])["id"]
    drivers = [bearer(client.post(f"/api/plans/{first}/routes/{n}/link").json()["token"]) for n in (1, 2)]
    send(client, bakery, BAKERY_ORDERS.replace(b"Hotel", b"Hostel"), name="noon.csv")
    send(client, late, BAKERY_ORDERS + b"\nKiosk,delivery,1,,north,east")
    client.delete("/api/invitation/files", headers=dairy)

    draft = client.post(f"/plans/{first}/replan")
    second = client.post(draft.url, data={"action": "plan", "time_limit": 1}).url.path.rpartition("/")[2]
    assert finished(client, second)["summary"].items() >= {"companies": 1, "changes": 2}.items()
    assert "This version is not in force" in client.get(f"/plans/{second}").text
    in_force = client.get("/api/sheet", headers=drivers[0]).text
    assert ("Hotel" in in_force, 'id="outdated"' in in_force) == (True, False)
    asking = client.get(f"/plans/{second}/links").text
    assert ("has a changed route" in asking, "has no route any more" in asking) == (True, True)

    assert (
        client.post(f"/plans/{second}/links", data={"take_over": "", "replaces": "another"}).status_code
        == 409
    )
    assert 'id="replacing"' not in client.post(f"/plans/{second}/links", data={"take_over": ""}).text
    kept, gone = (client.get("/api/sheet", headers=driver).text for driver in drivers)
    assert ("Hostel" in kept, "Version 2" in kept, 'id="outdated"' in kept) == (True, True, False)
    assert "outdated: version 2 is in force" in gone


def test_a_statement_and_a_sheet_show_from_release_until_they_are_taken_back(client, finished):
    round_id, bakery, dairy, late = open_round(client, BAKERY, DAIRY, "Late")
    send(client, bakery, BAKERY_ORDERS), send(client, dairy, DAIRY_ORDERS + b"\nzz3,Jazz bar,,,,north,east")
    answer = client.post(f"/api/rounds/{round_id}/plans", data={"time_limit": 1, "skip_bad_rows": True})
    plan = f"/api/plans/{finished(client, answer.json()['id'])['id']}"

    def statement(company):
        return client.get("/api/invitation/statement", headers=company)

    assert statement(dairy).status_code == 404
    client.post(f"{plan}/release")
    assert statement(dairy).content == client.get(f"{plan}/files/statements/company-02.html").content
    assert ["Jazz bar" in statement(company).text for company in (bakery, dairy)] == [False, True]
    assert "without your orders" in message(statement(late))[1]
    send(client, dairy, DAIRY_ORDERS)
    assert "changed your upload since" in client.get("/api/invitation/page", headers=dairy).text
    assert f"{DAIRY} has changed its upload" in client.get(f"{plan[4:]}/links").text
    client.delete(f"{plan}/release")
    assert statement(dairy).status_code == 404

    old, new = (bearer(client.post(f"{plan}/routes/1/link").json()["token"]) for _ in range(2))
    assert client.get("/api/sheet", headers=old).status_code == 401
    assert (
        client.get("/api/sheet", headers=new).content
        == client.get(f"{plan}/files/sheets/route-01.html").content
    )
    assert client.post(f"{plan}/routes/9/link").status_code == 404
    client.post(f"{plan}/release"), client.delete(plan)
    assert (statement(dairy).status_code, client.get("/api/sheet", headers=new).status_code) == (404, 401)
    assert client.get(f"/api/rounds/{round_id}").json()["released_plan"] is None


def test_a_company_sets_terms_that_outlast_its_files_and_that_no_other_learns(client, finished):
    round_id, bakery, dairy = open_round(client)
    send(client, dairy, DAIRY_ORDERS)
    trucks = table("truck,count,cost_per_day,cost_per_km", ("Hired", 2, 100, 1, 0, 0))

    def companies_by_route():
        files, data = {"fleet": ("fleet.csv", trucks)}, {"time_limit": 1}
        answer = client.post(f"/api/rounds/{round_id}/plans", files=files, data=data)
        plan_id = finished(client, answer.json()["id"])["id"]
        client.post(f"/api/plans/{plan_id}/release")
        stops = client.get(f"/api/plans/{plan_id}/progress").json()["stops"]
        return sorted({(each["route"], each["company"]) for each in stops})

    send(client, bakery, BAKERY_ORDERS, never_with=f" {DAIRY.upper()};")
    send(client, bakery, BAKERY_ORDERS)
    assert DAIRY.upper() in client.get("/api/invitation/page", headers=bakery).text
    assert companies_by_route() == [(1, BAKERY), (2, DAIRY)]
    for path in ("", "/page", "/statement"):
        assert DAIRY.upper() not in client.get(f"/api/invitation{path}", headers=dairy).text

    client.post("/api/invitation/page", data={"own_truck": "no", "never_with": ""}, headers=bakery)
    assert "out of date" in client.get("/api/invitation/page", headers=bakery).text
    assert companies_by_route() == [(1, BAKERY), (1, DAIRY)]
    assert "sent none" in send(client, bakery, BAKERY_ORDERS, own_truck="true").text
    assert send(client, bakery, BAKERY_ORDERS, own_truck="perhaps").status_code == 422
