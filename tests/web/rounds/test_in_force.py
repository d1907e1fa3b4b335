"""Whatever the coordinator and the companies do, every link shows the version in force or says otherwise."""

import random
import re
from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

from carpool.web.app import create_app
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

VANS = table("truck,count,capacity_pallets,cost_per_km", ("Van", 3, 6, 1, 0, 0))


class Pool:
    """A round on a server, with a record of its own of what is in force and who holds which link."""

    def __init__(self, options, finished, rng):
        self.options, self.finished, self.rng, self.running = options, finished, rng, ExitStack()
        self.restart()
        self.round, *self.companies = open_round(self.client)
        self.versions, self.drivers, self.revoked = {}, [], []
        self.in_force = self.released = None
        self.uploads, self.planned_uploads = 0, {}
        send(self.client, self.companies[1], DAIRY_ORDERS)
        self.upload(), self.plan(), self.link()

    def restart(self):
        self.running.close()
        app = TestClient(create_app(self.options), base_url="http://127.0.0.1", headers=COORDINATOR)
        self.client = self.running.enter_context(app)

    def upload(self):
        self.uploads += 1
        rows = [
            (f"Shop {n}", "delivery", 3, 200 * n + self.uploads, 400) for n in range(self.rng.randint(1, 5))
        ]
        send(self.client, self.companies[0], table("name,role,load_pallets", *rows), VANS)

    def plan(self):
        self.note(self.client.post(f"/api/rounds/{self.round}/plans", data={"time_limit": 0.3}).json()["id"])

    def replan(self):
        draft = self.client.post(f"/plans/{self.some_plan()}/{self.rng.choice(['replan', 'again'])}")
        self.note(
            self.client.post(draft.url, data={"action": "plan", "time_limit": 0.3}).url.path.split("/")[-1]
        )

    def edit(self):
        url = f"/api/plans/{(plan_id := self.some_plan())}/editor"
        opening = self.client.get(url).json()
        routes = [{key: route[key] for key in ("id", "truck", "stops")} for route in opening["routes"]]
        answer = self.client.post(f"{url}/versions", json={"day": opening["day"], "routes": routes[:1]})
        self.note(answer.json()["id"], self.planned_uploads[plan_id])

    def release(self):
        self.in_force = self.released = self.some_plan()
        assert self.client.post(f"/api/plans/{self.in_force}/release").status_code == 200

    def put_in_force(self):
        self.in_force = self.some_plan()
        self.released = self.released and self.in_force
        assert self.client.post(f"/api/plans/{self.in_force}/in-force").status_code == 204

    def link(self):
        plan_id, route = self.some_route()
        self.end_links(plan_id, route)
        held = {self.shown(driver)[0] for driver in self.drivers} | {self.released}
        self.in_force = plan_id if held <= {None, plan_id} else self.in_force
        self.drivers.append(
            bearer(self.client.post(f"/api/plans/{plan_id}/routes/{route}/link").json()["token"])
        )

    def revoke(self):
        plan_id, route = self.shown(self.rng.choice(self.drivers)) if self.drivers else self.some_route()
        self.end_links(plan_id, route)
        self.client.delete(f"/api/plans/{plan_id}/routes/{route}/link")

    def end_links(self, plan_id, route):
        self.revoked += [driver for driver in self.drivers if self.shown(driver) == (plan_id, route)]
        self.drivers = [driver for driver in self.drivers if driver not in self.revoked]

    def note(self, plan_id, uploads=None):
        state = self.finished(self.client, plan_id)
        assert (state["status"], state["version"]) == ("done", len(self.versions) + 1), state
        self.versions[state["version"]], self.planned_uploads[plan_id] = plan_id, uploads or self.uploads

    def some_plan(self):
        return self.rng.choice(list(self.versions.values()))

    def some_route(self):
        routes = self.client.get(f"/api/plans/{(plan_id := self.some_plan())}/files/plan.json").json()[
            "routes"
        ]
        return plan_id, self.rng.choice(routes)["id"]

    def shown(self, driver):
        """The plan and route that a driver's sheet says that it is of."""
        sheet = self.client.get("/api/sheet", headers=driver).text
        version, route = (
            int(re.search(each, sheet)[1]) for each in (r"<strong>Version (\d+)", r"<h1>Truck (\d+)")
        )
        return self.versions[version], route

    def check(self):
        states = self.client.get("/api/plans").json()
        assert [each["id"] for each in states if each["in_force"]] == [self.in_force]
        for driver in self.drivers:
            sheet, (plan_id, route) = self.client.get("/api/sheet", headers=driver).text, self.shown(driver)
            if plan_id == self.in_force:
                assert (
                    sheet == self.client.get(f"/api/plans/{plan_id}/files/sheets/route-{route:02d}.html").text
                )
            assert ('id="outdated"' in sheet) == (plan_id != self.in_force)
        assert all(self.client.get("/api/sheet", headers=each).status_code == 401 for each in self.revoked)
        statement = self.client.get("/api/invitation/statement", headers=self.companies[0])
        assert (statement.status_code == 200) == bool(self.released)
        if self.released:
            assert self.versions[int(re.search(r"Version (\d+)", statement.text)[1])] == self.in_force
            page = self.client.get("/api/invitation/page", headers=self.companies[0]).text
            assert ("out of date" in page) == (self.planned_uploads[self.released] != self.uploads)


@pytest.mark.parametrize("seed", range(2))
def test_after_any_steps_each_link_shows_the_version_in_force_or_says_otherwise(
    server_options, finished, seed
):
    pool = Pool(server_options, finished, rng := random.Random(seed))
    steps = [
        "upload",
        "plan",
        "edit",
        "replan",
        "restart",
        *["release", "put_in_force", "link", "link"] * 2,
        "revoke",
    ]
    with pool.running:
        for step in rng.sample(steps * 2, 2 * len(steps)):
            getattr(pool, step)()
            pool.check()


def planned(client, finished, page, **form):
    plan_id = client.post(page.url, data={"action": "plan", "time_limit": 0.3, **form}).url.path.split("/")[
        -1
    ]
    assert finished(client, plan_id)["status"] == "done"
    return plan_id, client.get(f"/api/plans/{plan_id}/files/plan.json").json()


def test_a_typed_truck_and_the_companies_newer_trucks_are_planned_together(client, finished):
    round_id, bakery, dairy = open_round(client)
    send(client, bakery, BAKERY_ORDERS), send(client, dairy, DAIRY_ORDERS, DAIRY_TRUCKS)
    page = client.post(f"/rounds/{round_id}/plan")
    assert ("Buzzard" in page.text, 'value="Buzzard"' in page.text) == (True, False)
    hired = {"fleet_shown": "", "truck:truck": "Rental", "truck:cost_per_km": "3"}
    first, plan = planned(client, finished, page, **hired)
    assert [truck["truck"] for truck in plan["fleet"]] == ["Buzzard", "Rental"]

    send(client, dairy, DAIRY_ORDERS, DAIRY_TRUCKS, column="name=name")
    send(client, dairy, DAIRY_ORDERS, DAIRY_TRUCKS.replace(b"Buzzard", b"Blizzard"))
    for url in (f"/rounds/{round_id}", f"/plans/{first}"):
        assert f"out of date:</b> it lacks the latest upload of {DAIRY}" in client.get(url).text
    for url in (f"/plans/{first}/replan", f"/plans/{first}/again", f"/rounds/{round_id}/plan"):
        fleet = planned(client, finished, client.post(url))[1]["fleet"]
        assert [truck["truck"] for truck in fleet] == ["Blizzard", "Rental"]
    assert 'id="outdated"' not in client.get(f"/rounds/{round_id}").text


def test_saving_with_no_change_outdates_nothing(client):
    _, bakery, _ = open_round(client)
    first = send(client, bakery, BAKERY_ORDERS, column="name=name").json()["uploaded"]
    client.post("/api/invitation/page", data={"column:orders.csv%3Aname": "=name"}, headers=bakery)
    assert client.get("/api/invitation", headers=bakery).json()["uploaded"] == first
    assert send(client, bakery, BAKERY_ORDERS, column="name=name").json()["uploaded"] == first
    assert send(client, bakery, BAKERY_ORDERS).json()["uploaded"] != first


def test_a_company_is_told_of_sites_off_the_map_of_unpriced_trucks_and_of_what_drivers_see(client):
    round_id, bakery, _ = open_round(client)
    orders = table("name,phone,price", ("Cafe", "555", 9, 900, 0), ("Far inn", "556", 8, 9000, 0))
    warnings = send(client, bakery, orders, table("truck,capacity", ("Van", 5, 0, 0))).json()["warnings"]
    assert [(each["row"], each["message"][:20]) for each in warnings[:2]] == [
        (3, "Far inn is off the c"),
        (2, "Van has no price, so"),
    ]
    page = client.get("/api/invitation/page", headers=bakery).text
    assert ("✓" in page, "2 things to check" in page) == (False, True)
    assert "your column <b>phone</b>" in page and "chooses so: price." in page
    assert "Far inn is off" in client.get(f"/rounds/{round_id}").text


@pytest.mark.parametrize("split", ["proportional", "shapley", "nucleolus", "equal-profit"])
def test_a_company_with_nothing_served_is_not_billed(client, finished, split):
    round_id, bakery, dairy, cold = open_round(client, BAKERY, DAIRY, "Ice")
    send(client, bakery, BAKERY_ORDERS, VANS), send(client, dairy, DAIRY_ORDERS)
    send(
        client,
        cold,
        table("name,role,needs", ("A", "pickup", "frozen", 0, 200), ("B", "delivery", "frozen", 400, 0)),
    )
    form = {"time_limit": 0.3, "allow_unserved": True, "split": split}
    plan_id = finished(client, client.post(f"/api/rounds/{round_id}/plans", data=form).json()["id"])["id"]
    share = client.get(f"/api/plans/{plan_id}/files/plan.json").json()["companies"][2]
    assert (share["sites"], share["share_m"], share["pays_cents"]) == (0, 0, 0)
    client.post(f"/api/plans/{plan_id}/release")
    statement = client.get("/api/invitation/statement", headers=cold).text
    assert ("you are not billed" in statement, "You pay" in statement) == (True, False)


def test_a_plan_for_another_date_is_no_version_and_takes_no_link(client, finished):
    round_id, bakery, _ = open_round(client)
    send(client, bakery, BAKERY_ORDERS)

    def plan(date):
        answer = client.post(f"/api/rounds/{round_id}/plans", data={"time_limit": 0.3, "date": date})
        return finished(client, answer.json()["id"])

    monday, tuesday, again = plan("2027-03-08"), plan("2027-03-09"), plan("2027-03-08")
    assert [each["version"] for each in (monday, tuesday, again)] == [1, 1, 2]
    driver = bearer(client.post(f"/api/plans/{again['id']}/routes/1/link").json()["token"])
    client.post(f"/api/plans/{tuesday['id']}/release")
    sheet = client.get("/api/sheet", headers=driver).text
    assert ("Monday 2027-03-08, version 2" in sheet, 'id="outdated"' in sheet) == (True, False)

    url = f"/api/plans/{again['id']}"
    for name in ("map.html", "statements/company-01.html", "gpx/route-01.gpx"):
        answer = client.get(f"{url}/files/{name}")
        assert "Monday 2027-03-08, version 2" in answer.text
        assert f'"carpool-2027-03-08-v2-{name.split("/")[-1]}"' in answer.headers["content-disposition"]
    assert "carpool-2027-03-08-v2-plan.zip" in client.get(f"{url}/archive").headers["content-disposition"]
