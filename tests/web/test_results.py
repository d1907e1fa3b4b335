import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

import carpool
from carpool.errors import Problem
from carpool.export import write_plan
from carpool.model import Settings
from carpool.progress import Step
from carpool.spelling import Option
from carpool.web.jobs import PlanService, job, worker
from carpool.web.values import Inputs, PlanRecord
from tests.export.fleet_day import fleet_day
from tests.export.plans import (
    AWKWARD_TEXT,
    LOSS,
    billed,
    losing,
    night_shift,
    one_truck,
    plan_of,
    share,
    site,
    two_trucks,
    with_settings,
)
from tests.web.children import ENDLESS

RECORD = PlanRecord(
    id="monday",
    status="done",
    created=datetime(2025, 3, 3, tzinfo=UTC),
    inputs=Inputs(site_files=(Path("shops.csv"),)),
    settings=Settings(),
    family="monday",
    version=1,
)


@pytest.fixture
def store(monkeypatch, tmp_path):
    """Holds the plan `monday` in whatever state a test needs, with nothing to solve."""

    def store(plan=None, **fields):
        folder = write_plan(plan or two_trucks(), tmp_path / "stored")
        monkeypatch.setattr(PlanService, "get", lambda *_: replace(RECORD, **fields))
        monkeypatch.setattr(PlanService, "folder", lambda *_: folder)
        return folder

    return store


def open_results(browser, server):
    browser.page.goto(f"{server}/plans/monday")
    frame = browser.page.frame_locator("#map")
    expect(frame.locator("#fold")).to_be_visible()
    expect(browser.page.locator("#map")).not_to_have_class("loading")
    return browser.page, frame


def test_the_figures_come_first_and_only_once(browser, server, store):
    store()
    page, frame = open_results(browser, server)
    figures = ["32% less driving", "2", "3.4 km", "7 min", "At most 3.1%"]
    expect(page.locator(".figures .figure")).to_have_text(figures)
    expect(frame.locator("#saving")).to_be_hidden()
    expect(page.locator("tbody th")).to_have_text(["Bakery", "Dairy", "Mill"])
    assert browser.blocked == []


def test_a_company_on_its_own_is_shown_its_day_and_no_saving(browser, server, store, town):
    folder = store(carpool.plan(town[0], town[1], leave_out=["Dairy", "Florist"], cost_per_km=2))
    page, _ = open_results(browser, server)
    expect(page.locator(".figures dt").first).to_have_text("Cost")
    expect(page.locator(".figures")).not_to_contain_text("alone")
    distance = page.locator(".figures .figure").nth(2).inner_text()
    page.goto((folder / "map.html").as_uri())
    expect(page.locator("#saving")).to_have_text(distance)
    expect(page.get_by_text("Driving alone")).to_be_hidden()


def test_the_list_and_the_map_show_each_others_stops(browser, server, store):
    store()
    page, frame = open_results(browser, server)
    farm = page.get_by_role("button", name="Farm")
    page.get_by_role("button", name="Oven").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(frame.locator(".card h3")).to_have_text("2Farm")
    colour = farm.locator(".badge").evaluate("badge => getComputedStyle(badge).backgroundColor")
    expect(frame.locator(".card .badge")).to_have_css("background-color", colour)

    page.get_by_role("searchbox").fill("cafe")
    expect(page.locator(".stop:visible b")).to_have_text(["Café"])
    site = two_trucks().routes[1].stops[1].site
    frame.locator("body").evaluate(
        "(_, at) => void carpoolMap.leaflet.closePopup().setView(at, 17, { animate: false })",
        [site.lat, site.lon],
    )
    frame.locator(".folium-map").click()
    expect(page.locator(".stop[aria-current] b")).to_have_text("M2")
    expect(page.locator(".stop[aria-current]")).to_be_in_viewport()


def test_every_file_can_be_downloaded(browser, server, store):
    folder = store()
    page, _ = open_results(browser, server)
    links = page.locator("a[download]").evaluate_all("links => links.map((link) => link.href)")
    served = {link.partition("/files/")[2]: httpx.get(link).content for link in links}
    assert served == {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def test_typed_text_stays_text_and_fits_a_phone(browser, server, store):
    store(one_truck(AWKWARD_TEXT))
    browser.page.set_viewport_size({"width": 360, "height": 700})
    page, _ = open_results(browser, server)
    for place in (".stop b", ".warnings li", "tbody th"):
        expect(page.locator(place).first).to_have_text(AWKWARD_TEXT)
    assert browser.width() == 360


def test_progress_follows_the_plan_to_its_results(browser, server, store):
    page = browser.page
    store(status="queued", queue_position=2)
    page.goto(f"{server}/plans/monday")
    expect(page.locator("#stage")).to_have_text("Waiting behind 2 other plans")
    store(status="running", stage="Planning shared routes", step=Step.PLAN, fraction=0.4)
    expect(page.locator("[aria-current=step]")).to_have_text("Plan the routes 40%")
    store()
    expect(page.frame_locator("#map").locator("#fold")).to_be_visible()


def test_a_failed_plan_says_what_to_change_and_leads_back(client, store):
    store(
        status="failed",
        problems=(Problem(f"<Depot> is far: raise {Option('max_snap_m')}.", "shops.csv", 4),) * 5,
    )
    page = client.get("/plans/monday").text
    assert "shops.csv, row 4: &lt;Depot&gt; is far: raise “Farthest from a road”." in page
    assert "1 more problem" in page
    assert 'action="/plans/monday/again"' in page


def test_a_plan_whose_files_are_gone_says_so(client, store):
    (store() / "plan.json").unlink()
    response = client.get("/plans/monday")
    assert response.status_code == 410
    assert "missing or damaged" in response.text


def test_a_long_history_comes_in_pages(client, monkeypatch):
    records = [replace(RECORD, id=f"plan{number}") for number in range(26)]
    monkeypatch.setattr(PlanService, "newest_first", lambda _: records)
    assert client.get("/plans").text.count("<article") == 25
    last = client.get("/plans?page=9").text
    assert last.count("<article") == 1
    assert 'href="/plans/plan25"' in last


def submit(server, sites):
    files = {"files": (sites.name, sites.read_bytes())}
    return httpx.post(f"{server}/api/plans", files=files, data={"time_limit": 1}).json()["id"]


def test_history_reopens_a_plan_and_deletes_it_only_when_confirmed(browser, server, town, finished):
    page, plan_id = browser.page, submit(server, town[0])
    # The first child of a test run waits for `WarmParent` to warm up, and the server's answers with it.
    with httpx.Client(base_url=server, timeout=120) as client:
        assert finished(client, plan_id)["status"] == "done"
    page.goto(f"{server}/plans")
    expect(page.locator("article")).to_contain_text("3 companies · 7 sites")
    page.get_by_role("link", name="sites").click()
    expect(page.locator(".stop")).to_have_count(7)
    page.get_by_role("link", name="History").click()
    page.get_by_role("link", name="Delete").click()
    page.get_by_role("link", name="Keep it").click()
    page.get_by_role("link", name="Delete").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("No plans yet")).to_be_visible()
    assert httpx.get(f"{server}/plans/{plan_id}").status_code == 404


def test_cancel_stops_the_plan(server, town, monkeypatch):
    monkeypatch.setattr(worker, "COMMAND", ENDLESS)
    response = httpx.post(
        f"{server}/plans/{submit(server, town[0])}/cancel", follow_redirects=True, timeout=120
    )
    assert "This plan was cancelled" in response.text


def test_a_plan_with_rules_has_charts_and_calls_its_hours_work(browser, server, store):
    store(night_shift(), settings=night_shift().settings)
    browser.page.set_viewport_size({"width": 360, "height": 700})
    page, _ = open_results(browser, server)
    expect(page.locator(".figures")).to_contain_text("Working time 2 h 6 min 12 min of it driving")
    expect(page.get_by_role("img", name="Load of truck 2: at most 120.5 of 200")).to_be_visible()
    page.get_by_text("Truck 1 as a table").click()
    expect(page.get_by_role("row", name="2. Café")).to_contain_text("23:50 to 23:55")
    assert browser.width() == 360


def test_savings_money_carbon_and_the_four_splits_are_shown(browser, server, store):
    store(billed())
    page, _ = open_results(browser, server)
    expect(page.locator(".figures")).to_contain_text("4.00 less to pay · 0.8 kg less CO₂")
    expect(page.locator(".savings .number")).to_have_text(["0.9 km 38%", "0.9 km 56%", "loses 0.2 km 20%"])
    widths = page.locator(".savings i").evaluate_all("parts => parts.map((i) => parseInt(i.style.width))")
    assert widths == [62, 37, 0, 29, 37, 0, 41, 0, 8]
    expect(page.locator("#verdict")).to_have_text("Mill would save 200 m on its own.")
    bakery = page.locator(".splits tbody tr").first.locator("td")
    expect(bakery).to_contain_text(["1.5 km ± 0.1 km 38% costs 3.75", "1.4 km", "1.6 km", "1.4 km"])
    expect(page.locator(".splits tfoot td").first).to_have_text("1 company, by 200 m Mill")
    expect(page.get_by_role("button", name="Compare the four splits")).to_have_count(0)
    with page.expect_popup() as statement:
        page.get_by_role("link", name="Open statement of Dairy").click()
    expect(statement.value.locator("h1")).to_have_text("Dairy")


def test_sixty_companies_fit_a_phone(browser, server, store):
    store(plan_of([site(f"Wholesale company {n // 2}", str(n), n % 17, n % 11) for n in range(120)]))
    browser.page.set_viewport_size({"width": 360, "height": 700})
    page, _ = open_results(browser, server)
    expect(page.locator(".savings").get_by_role("img")).to_have_count(60)
    assert browser.width() == 360


def test_a_plan_that_loses_says_so_before_its_figures_and_in_the_history(client, store, monkeypatch):
    store(losing())
    page = client.get("/plans/monday").text.replace("\u00a0", " ")
    assert page.index(LOSS) < page.index('class="figures"')
    assert "distance is optimal under these rules: each company on one truck" in page
    assert not re.search(r"[>\s]-\d+\.\d", page)
    summary = job._summary(losing())
    assert next(iter(summary.items())) == ("loss_note", LOSS)
    monkeypatch.setattr(PlanService, "newest_first", lambda _: [replace(RECORD, summary=summary)])
    assert LOSS in client.get("/plans").text


def test_a_working_day_shows_its_trucks_events_and_payments(browser, server, store):
    store(plan := fleet_day())
    page, _ = open_results(browser, server)
    expect(page.locator("#unserved tbody")).to_have_text(
        re.compile(r"B4 Tower\s+Bakery\s+No truck has a crane")
    )
    expect(page.locator(".figure").first).to_contain_text("less to pay")
    expect(page.locator("#stop-list summary")).to_contain_text(["Truck 1 · Box truck", "Truck 2 · Hired van"])
    box, hired = (page.locator(f"[data-route='{number}'] li") for number in (1, 2))
    expect(box).to_contain_text(
        ["Sets out", "Oven", "Café", "Kiosk", "Break", "Part 1 of 2", "Oven", "Part 2 of 2"]
    )
    expect(hired).to_contain_text(["Sets out", "Reloads", "School", "Market", "Unloads"])
    expect(page.locator(".back").last).to_contain_text("Ends at its last stop")
    expect(page.get_by_role("img", name="Load of truck 1: at most 4 of 5 pallets")).to_be_visible()
    expect(page.locator(".charts .window")).to_have_count(1)
    expect(page.locator(".charts .rest")).to_have_count(1)
    expect(page.locator(".companies tbody tr")).to_contain_text(["receives 10.00", "pays"])
    expect(page.locator("#settling")).to_contain_text(
        f"{plan.routes[1].cost_cents / 100:.2f}, pays for the hired"
    )
    assert browser.errors == []


def test_a_plan_that_serves_nothing_still_says_why(client, store):
    day = fleet_day()
    nothing = tuple(share(own.company, 0, (), (), 0, alone_cents=0, share_cents=0) for own in day.companies)
    store(replace(day, routes=(), companies=nothing, fairness=None))
    assert "No truck has a crane" in client.get("/plans/monday").text


def test_a_plan_in_miles_is_shown_in_miles(client, store):
    plan = billed()
    plan = with_settings(plan, miles=True)
    store(plan, settings=plan.settings)
    page = client.get("/plans/monday").text
    assert "2.1\u00a0mi" in page
    assert not re.search(r"\bkm\b", page)
