"""Each company's bill: its statement, and its figures in companies.csv and plan.json."""

import json
import re
from dataclasses import replace

import pytest

from carpool.export import write_plan
from carpool.export.statements import company_statements
from carpool.model import Kerb
from tests.export.plans import (
    AWKWARD_TEXT,
    billed,
    night_shift,
    one_truck,
    plan_of,
    read_csv,
    route,
    site,
    two_trucks,
    with_leg,
)

FIRST = "statements/company-01.html"


def open_statement(browser, plan, folder, name=FIRST):
    browser.page.goto((write_plan(plan, folder) / name).as_uri())
    return browser.page


def words_of(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_inner_texts()]


def test_a_statement_has_the_bill_the_method_and_the_rates(browser, tmp_path):
    page = open_statement(browser, billed(), tmp_path)
    assert words_of(page, ".bill tbody tr") == [
        "Distance 2.4 km 1.5 km 0.9 km",
        "Cost 6.00 3.75 2.25",
        "CO₂ 1.2 kg 0.8 kg 0.4 kg",
    ]
    assert words_of(page, ".stops tbody tr") == ["1 Oven 007 Pickup", "1 Café B2 Delivery"]
    _, _, split, share, rates, _ = words_of(page, "dd")
    assert share == "6.00 alone × 62.5000% = 3.75."
    assert split.startswith("What each adds.")
    assert split.endswith("Sampled. Your share is typically off by 0.1 km (its standard error).")
    assert rates == "2.5 per km; 0.5 kg of CO₂ per km."
    page = open_statement(browser, billed(), tmp_path, "statements/company-03.html")
    assert words_of(page, ".outcome") == ["Your share is 0.50 (20%) more than the cost of driving alone."]
    assert browser.blocked == []


def test_a_statement_has_the_times_on_every_truck_and_no_cost_without_a_rate(browser, tmp_path):
    page = open_statement(browser, night_shift(), tmp_path)
    assert words_of(page, ".stops tbody tr")[2:] == [
        "2 Oven P2 Pickup 120.5 23:01 23:11",
        "2 Café D2 open 23:50 to 23:55 Delivery 120.5 23:13 00:00 (+1 day)",
    ]
    # A lone company has nothing to save.
    assert not words_of(page, ".bill") and "cost" not in words_of(page, ".outcome")[0]


def test_a_statement_is_the_same_whoever_and_wherever_the_others_are():
    """Byte for byte, so no name, leg, stop number, note, total or hidden data can depend on them."""
    plan = billed()
    oven, _, cafe, _ = (stop.site for stop in plan.routes[0].stops)
    rivals = [site("Rival", f"R{n}", 20 + n, 9, name="Secret", load=7, extras={"a": "b"}) for n in range(4)]
    shared = route(1, [rivals[0], oven, *rivals[1:3], cafe, rivals[3]])
    stops = tuple(
        replace(with_leg(stop, ferry=True), kerb=Kerb(0, 0, 90, "Quay"), turn_around=True, on_board={"": 7})
        for stop in shared.stops
    )
    chosen = replace(
        plan.fairness.splits[0], metres=(1500, 9), cents=(375, 9), error_m=(100, 9), leavers=("Rival",)
    )
    (rival,) = plan_of(rivals).companies
    other = replace(
        plan,
        routes=(replace(shared, stops=stops),),
        companies=(plan.companies[0], replace(rival, alone_totals=(shared.totals,))),
        fairness=replace(plan.fairness, splits=(chosen,), coalitions=3, verdict="Rival would leave."),
        warnings=("Secret is far from a road.",),
        backdrop=(),
    )
    statement = company_statements(plan)[FIRST]
    assert statement == company_statements(other)[FIRST]
    assert b"Oven" in statement
    assert not re.search(rb"Dairy|Mill|Farm|Kiosk", statement)


@pytest.mark.parametrize("stops", [16, 60])
def test_a_statement_prints_on_one_page(browser, tmp_path, stops):
    plan = plan_of([site("Mill", f"M{n}", n, n % 3, name=f"Corner shop {n}") for n in range(stops)])
    page = open_statement(browser, plan, tmp_path)
    assert page.locator(".stops tbody tr").count() == stops
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def test_typed_text_stays_text_and_fits_a_phone(browser, tmp_path):
    browser.page.set_viewport_size({"width": 360, "height": 700})
    page = open_statement(browser, one_truck(AWKWARD_TEXT), tmp_path)
    assert page.inner_text("h1") == AWKWARD_TEXT
    assert page.locator("img, script").count() == 0
    assert browser.width() == 360


def test_a_new_plan_leaves_no_statement_of_a_company_that_has_gone(tmp_path):
    write_plan(two_trucks(), tmp_path)
    write_plan(one_truck(), tmp_path)
    assert list(tmp_path.glob("statements/*")) == [tmp_path / FIRST]


def test_the_table_has_money_carbon_and_every_split(tmp_path):
    bakery, _, mill = read_csv(write_plan(billed(), tmp_path) / "companies.csv")
    expected = {
        "share_cost": "3.00",
        "saving_cost": "-0.50",
        "saving_co2_kg": "-0.100",
        "split": "shapley",
        "share_error_km": "0.300",
        "better_off_leaving": "yes",
        "statement": "statements/company-03.html",
    }
    assert {name: mill[name] for name in expected} == expected
    assert [bakery[name] for name in ("nucleolus_km", "equal_profit_cost")] == ["1.600", "3.60"]
    assert bakery["better_off_leaving"] == ""
    plain = read_csv(write_plan(two_trucks(), tmp_path) / "companies.csv")[0]
    assert (plain["share_cost"], "shapley_km" in plain) == ("", False)


def test_the_json_has_money_carbon_and_fairness(tmp_path):
    plan = json.loads((write_plan(billed(), tmp_path) / "plan.json").read_bytes())
    totals = ("format", "cost_cents", "alone_cents", "saving_cents", "co2_kg", "saving_co2_kg")
    assert [plan[name] for name in totals] == [1, 850, 1250, 400, 1.7, 0.8]
    assert [company["saving_cents"] for company in plan["companies"]] == [225, 225, -50]
    chosen = plan["fairness"]["splits"][0]
    assert (chosen["share_m"], chosen["leavers"]) == ([1500, 700, 1200], ["Mill"])
    plain = json.loads((write_plan(two_trucks(), tmp_path) / "plan.json").read_bytes())
    assert (plain["cost_cents"], plain["fairness"]) == (None, None)
