"""The rules in the app: its form, the second sample and the charts."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from carpool.export.records.plan_json import plan_json
from carpool.folders import sample_folder
from carpool.planning.samples import WITH_RULES
from carpool.web.jobs.stored_plan import read_plan
from carpool.web.pages.charts import LEFT, RIGHT
from carpool.web.pages.results import read_results
from carpool.web.pages.truck_day import truck_day
from tests.export.plans import night_shift, two_trucks


def results_of(plan, folder):
    (folder / "plan.json").write_bytes(plan_json(plan, []))
    return read_results(read_plan(folder), folder)


def test_the_second_sample_has_the_rules_of_its_readme():
    rules = WITH_RULES.settings
    command = f"--capacity {rules.capacity} --max-hours {rules.max_hours} --depot={rules.depot} "
    assert command in (sample_folder() / "README.md").read_text("utf-8")


def test_the_depot_is_typed_or_clicked(server, browser):
    page = browser.page
    page.goto(server)
    page.get_by_role("button", name="Try it with rules").click()
    expect(page.get_by_label("Truck capacity")).to_have_value("1500")
    expect(page.locator("select[name$='latest']").first).to_contain_text("(found)")
    field, marker = page.get_by_label("Depot (latitude"), page.locator("#site-map .depot")
    expect(marker).to_be_visible()
    field.fill("")
    page.locator("#site-map").click(position={"x": 90, "y": 200})
    expect(marker).to_have_count(0)

    page.get_by_role("button", name="Choose on the map").click()
    page.locator("#site-map").click(position={"x": 120, "y": 120})
    expect(field).to_have_value(re.compile(r"^-29\.\d{5},-71\.\d{5}$"))
    chosen = field.input_value()
    with page.expect_navigation():
        page.get_by_role("button", name="Apply changes").click()
    expect(field).to_have_value(chosen)
    expect(marker).to_be_visible()
    assert browser.errors == []


def test_a_wrong_rule_is_refused_under_its_label(client):
    draft = client.post("/sample").url
    page = client.post(draft, data={"action": "plan", "max_hours": "long", "capacity": "-1"})
    assert page.status_code == 422
    assert "“Working day” is" in page.text
    assert "“Truck capacity” is" in page.text


def test_the_chart_draws_load_against_capacity_and_service_within_its_window(tmp_path):
    chart = results_of(night_shift(), tmp_path)["trucks"][0]["chart"]
    heights = {float(point.split(",")[1]) for point in chart.loads[0].outline.split()}
    assert sorted(heights) == pytest.approx([64 * (1 - 120.5 / 200), 64], abs=0.1)
    pickup, delivery = chart.time.rows
    assert pickup.windows == []
    ((opens, closes),) = delivery.windows
    assert LEFT < delivery.parked < delivery.service == opens < closes < RIGHT
    assert [label for _, label in chart.ticks] == ["23:00", "23:30", "00:00+1", "00:30+1"]


def test_loads_without_times_are_drawn_along_the_distance(tmp_path):
    route = results_of(night_shift(), tmp_path)["plan"].routes[0]
    start, *stops, end = (replace(stop, timed=False) for stop in route.all_stops)
    unlimited = replace(route.truck, capacities={})
    chart = truck_day(replace(route, truck=unlimited, start=start, stops=tuple(stops), end=end))["chart"]
    assert (chart.time, chart.loads[0].top, chart.ticks[-1]) == (None, 120.5, (RIGHT, "3.0\u00a0km"))
    assert results_of(two_trucks(), tmp_path)["trucks"][0]["chart"] is None


def test_a_plan_for_time_is_judged_by_its_driving(tmp_path):
    plan = results_of(night_shift(optimize="time"), tmp_path)["plan"]
    assert (plan.cost, plan.alone_cost, len(plan.alone_totals)) == (720, 720, 2)
