"""A day while its trucks are out: reports, progress, replanning, and the driver's page in a browser."""

import csv
import io

import httpx
import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from carpool.web.app import create_app
from tests.browser import Tab
from tests.web.conftest import PATIENCE_MS, serving
from tests.web.rounds.lists import COORDINATOR, bearer, open_round, send, table

HEADER = "site_id,name,role,load,window,service_min"
BAKERY = table(
    HEADER,
    ("W", "Oven", "pickup", "", "", 10, 0, 0),
    ("A", "Cafe <b>", "delivery", 1, "08:00-08:10", 10, 400, 0),
    ("B", "Hotel", "delivery", 1, "10:00-10:10", 10, 1200, 0),
    ("C", "School", "delivery", 1, "11:00-11:10", 10, 1600, 0),
)
DAIRY = table(
    HEADER,
    ("zz1", "zz creamery", "pickup", "", "08:30-08:40", 10, 600, 0),
    ("zz2", "Pizzeria", "delivery", 1, "09:00-09:10", 10, 800, 0),
)
FLEET = table(
    "truck,count,earliest,latest,cost_per_day,cost_per_km", ("Van", 2, "07:00", "18:00", 100, 1, 0, 0)
)


class Day:
    """A round whose plan is released. Its one truck goes W, A, zz1, zz2, B, C."""

    def __init__(self, client, finished):
        self.client, self._finished = client, finished
        self.round_id, self.bakery, self.dairy = open_round(client)
        send(client, self.bakery, BAKERY), send(client, self.dairy, DAIRY)
        self.plan_id = self.new_version()
        client.post(f"/api/plans/{self.plan_id}/release")
        self.link = client.post(f"/api/plans/{self.plan_id}/routes/1/link").json()

    def new_version(self, **fields):
        files, data = {"fleet": ("fleet.csv", FLEET)}, {"time_limit": 1, **fields}
        answer = self.client.post(f"/api/rounds/{self.round_id}/plans", files=files, data=data)
        state = self._finished(self.client, answer.json()["id"])
        assert state["status"] == "done", state
        return state["id"]

    def report(self, stop, status="done", time="08:20", **more):
        sent = {"status": status, "time": time, **more}
        return self.client.put(f"/api/sheet/stops/{stop}", json=sent, headers=bearer(self.link["token"]))

    def stops(self, plan_id=None, **query):
        answer = self.client.get(f"/api/plans/{plan_id or self.plan_id}/progress", params=query)
        return {each["site_id"]: each for each in answer.json()["stops"]}

    def statuses(self, plan_id=None):
        return "".join(each["status"][0] for each in self.stops(plan_id).values())


@pytest.fixture
def day(client, finished):
    return Day(client, finished)


def test_a_report_moves_the_expected_times_and_warns_of_a_late_stop(day):
    assert day.statuses() == "pppppp"
    assert not any(each["late"] for each in day.stops(now="12:00").values())
    assert day.report(4, time="10:30").status_code == 200
    hotel = day.stops()["B"]
    assert day.statuses() == "ddddpp"
    assert hotel["late"] and 37800 < hotel["expected_s"] < 38100 and hotel["planned_s"] <= 36600
    assert not day.stops()["C"]["late"]
    assert day.stops(now="11:30")["C"]["late"]


def test_reports_that_come_twice_late_or_are_taken_back_do_no_harm(day):
    day.report(2, "failed", note="Closed", made=20), day.report(2, "failed", note="Closed", made=20)
    day.report(2, "done", made=10), day.report(1, time="07:55")
    assert (day.statuses(), day.stops()["A"]["note"]) == ("dfpppp", "Closed")
    day.report(2, "planned", made=30), day.report(2, "failed", made=20)
    assert day.statuses() == "dppppp"


@pytest.mark.parametrize(
    ("stop", "sent", "status"),
    [
        (7, {}, 404),
        (0, {}, 404),
        (1, {"status": "lost"}, 422),
        (1, {"time": "soon"}, 422),
        (1, {"version": 9}, 409),
    ],
)
def test_a_report_that_makes_no_sense_is_refused(day, stop, sent, status):
    assert day.report(stop, **sent).status_code == status
    assert day.statuses() == "pppppp"


def test_a_company_follows_only_its_own_orders_and_cannot_report(day):
    day.report(4, time="10:07", note="zz")
    answer = day.client.get("/api/invitation/progress", headers=day.bakery)
    own = answer.json()["stops"]
    assert "zz" not in answer.text + day.client.get("/api/invitation/progress/page", headers=day.bakery).text
    assert [(each["stop"], each["site_id"]) for each in own] == list(enumerate("WABC", 1))
    assert all((each["expected_s"] - each["planned_s"]) % 900 == 0 for each in own)
    assert (
        day.client.put("/api/sheet/stops/1", json={"status": "done"}, headers=day.bakery).status_code == 401
    )


def test_reports_outlast_a_restart_and_a_new_version(server_options, finished):
    def running():
        return TestClient(create_app(server_options), base_url="http://127.0.0.1", headers=COORDINATOR)

    with running() as client:
        day = Day(client, finished)
        day.report(2, "failed", note="Closed")
    with running() as day.client:
        # With no time given, it still must not undo what has happened.
        second = day.new_version(**{"from": day.plan_id})
        assert day.client.post(f"/api/plans/{second}/in-force").status_code == 204
        assert day.stops(second)["A"]["status"] == "failed"
        day.report(3, time="08:45", version=1)
        assert day.stops(second)["zz1"]["reported_s"] == 31500
        assert day.client.get(f"/plans/{second}/edit").status_code == 409


def test_a_version_that_has_moved_a_reported_stop_is_not_put_in_force(day):
    second = day.new_version(**{"from": day.plan_id, "now": "08:25", "broken_down": 1})
    day.report(4, time="09:15")
    refusal = day.client.post(f"/api/plans/{second}/in-force")
    assert (refusal.status_code, "zz2" in refusal.text) == (409, True)


def test_the_closed_day_has_real_times_and_a_list_for_tomorrow(day, finished):
    for stop, time in enumerate(["07:58", "08:15", "08:45", "09:15", "10:40", "11:15"], 1):
        day.report(stop, "failed" if stop == 2 else "done", time, note="=Closed" * (stop == 2))
    closed = day.new_version(**{"from": day.plan_id, "now": "end"})

    def file(name):
        return day.client.get(f"/api/plans/{closed}/files/{name}").content

    rows = {
        row["site_id"]: row for row in csv.DictReader(io.StringIO(file("manifest.csv").decode("utf-8-sig")))
    }
    assert [rows[site]["on_time"] for site in ("zz2", "B", "C")] == ["yes", "no", "yes"]
    assert (rows["A"]["status"], rows["A"]["reported_departure"], rows["A"]["reason"]) == (
        "failed",
        "08:15",
        "'=Closed",
    )
    assert "On time: 67%" in day.client.get(f"/plans/{closed}").text
    assert b"Failed at 08:15" in file("statements/company-01.html")
    again = day.client.post(
        "/api/plans", files={"files": ("failed.csv", file("failed.csv"))}, data={"time_limit": 1}
    )
    tomorrow = finished(day.client, again.json()["id"])["id"]
    assert list(day.stops(tomorrow)) == ["W", "A"]


@pytest.fixture
def live_day(server, finished):
    with httpx.Client(base_url=server, headers=COORDINATOR) as client:
        yield Day(client, finished)


def test_a_driver_reports_with_one_thumb_and_no_signal(server_options, finished, chromium):
    # The app is stopped, since the browser's offline mode lets a request through now and then after a reload.
    tab = Tab(chromium)
    page = tab.page
    page.set_default_timeout(PATIENCE_MS)
    page.set_viewport_size({"width": 360, "height": 640})
    panel = page.get_by_role("region", name="Next stop")
    done = panel.get_by_role("button", name="Done", exact=True)
    with serving(server_options) as server, httpx.Client(base_url=server, headers=COORDINATOR) as client:
        day = Day(client, finished)
        page.goto(day.link["link"])
        expect(done).to_be_in_viewport(ratio=1)
        assert tab.width() <= 360
        page.evaluate("navigator.serviceWorker.ready.then(() => null)")

    done.dblclick()
    expect(panel.get_by_role("heading", name="Cafe <b>")).to_be_visible()
    panel.get_by_role("button", name="Could not deliver").click()
    panel.get_by_role("button", name="Refused").click()
    page.reload()
    expect(panel).to_contain_text("2 reports wait on this phone")

    with (
        serving(server_options, httpx.URL(server).port),
        httpx.Client(base_url=server, headers=COORDINATOR) as day.client,
    ):
        page.evaluate("dispatchEvent(new Event('online'))")
        expect(panel).not_to_contain_text("No signal")
        assert (day.statuses(), day.stops()["A"]["note"]) == ("dfpppp", "Refused")
        with page.expect_response("**/api/sheet/stops/2"):
            panel.get_by_role("button", name="Undo stop 2").click()
        assert day.statuses() == "dppppp"
        tab.context.close()
    assert [error for error in tab.errors if "net::ERR_" not in error] == []


def test_the_board_replans_shows_who_is_affected_and_who_has_confirmed(live_day, browser, server):
    day, page = live_day, browser.page
    day.report(4, time="10:30")
    page.set_extra_http_headers(COORDINATOR)
    page.goto(f"{server}/plans/{day.plan_id}/board?now=10:31")
    expect(page.locator("#late")).to_contain_text("Hotel")
    expect(page.frame_locator("#map").locator(".progress", has_text="Truck 1")).to_be_visible()
    page.get_by_text("A truck has broken down").click()
    page.get_by_label("Truck 1 · Van").check()
    page.get_by_role("button", name="Replan from now").click()
    expect(page.locator("#replacing")).to_contain_text("has broken down")
    driver = bearer(day.link["token"])
    assert day.client.get("/api/sheet/stops", headers=driver).json()["version"] == 1

    page.get_by_role("button", name="Put version 2 in force").click()
    expect(page.locator("[data-route='1']")).to_contain_text("Has not confirmed")
    board = page.url
    page.set_extra_http_headers({})
    page.goto(day.link["link"])
    with page.expect_response("**/api/sheet/confirmation"):
        page.get_by_role("button", name="I have read this").click()
    page.set_extra_http_headers(COORDINATOR)
    page.goto(board)
    expect(page.locator("[data-route='1']")).to_contain_text("Knows its route")
