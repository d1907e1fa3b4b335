"""The pool's terms, against a brute force that prices each route from the lists' own cells."""

import math
import random
import zipfile
from itertools import permutations, product

import pytest

import carpool
from tests.planning.crow_flies import CrowFlies, at
from tests.planning.test_random_days import maybe

STARTS_S, SERVICE_S = 8 * 3600, 1800
HOME = at(0, 0)


def random_day(seed):
    """Visits of three companies, and trucks that all set out from one yard, at 08:00 or later."""
    chance, rows = random.Random(seed), []
    for number, place in enumerate(chance.sample(list(product(range(1, 5), range(3))), 5)):
        opens = chance.choice([8, 9, 10])
        rows.append(
            {
                "company": "ABC"[number % 3],
                "id": f"s{number}",
                "service_min": 30,
                **at(place[0] * 4, place[1] * 4),
            }
            | maybe(chance, 0.6, window=f"{opens:02}:00-{opens:02}:50")
            | maybe(chance, 0.6, late_cost_per_hour=chance.choice([0, 10, 200]))
            | maybe(chance, 0.15, own_truck="yes")
            | maybe(chance, 0.2, never_with=chance.choice("ABC"))
        )
    fleet = [
        {
            "truck": f"T{owner}",
            "company": owner,
            "earliest": "08:00",
            "cost_per_km": chance.choice([0.3, 1]),
            **HOME,
        }
        | {"cost_per_day": chance.choice([0, 30, 90]), "cost_per_hour": chance.choice([0, 25])}
        | maybe(chance, 0.4, min_hours=chance.choice([2, 4]))
        | maybe(chance, 0.4, overtime_after_hours=2, cost_per_overtime_hour=chance.choice([10, 80]))
        | maybe(chance, 0.3, paid_anyway="yes")
        | maybe(chance, 0.3, cost_per_stop=4)
        for owner in "ABC"
    ]
    return rows, fleet


def route_cost(truck, stops, drive):
    """A route's price and that of its lateness; infinite if it breaks a rule."""
    companies = {stop["company"] for stop in stops}
    for stop in stops:
        if stop.get("never_with") in companies - {stop["company"]}:
            return math.inf, 0
        if stop.get("own_truck") and truck["company"] != stop["company"]:
            return math.inf, 0
    now, busy, metres, late, latest_start, here = STARTS_S, 0, 0, 0, math.inf, None
    for stop in [*stops, None]:
        leg_m, leg_s = drive[here, here := stop and stop["id"]]
        now, busy, metres = now + leg_s, busy + leg_s, metres + leg_m
        if stop and "window" in stop:
            opens = int(stop["window"][:2]) * 3600
            now, closes = max(now, opens), opens + 3000
            if now > closes and "late_cost_per_hour" not in stop:
                return math.inf, 0
            late += max(0, now - closes) / 3600 * stop.get("late_cost_per_hour", 0)
            latest_start = min(latest_start, max(now, closes) - busy)
        now, busy = now + SERVICE_S * bool(stop), busy + SERVICE_S * bool(stop)
    hours = max(busy / 3600, (now - latest_start) / 3600, truck.get("min_hours", 0))
    overtime = max(0, hours - truck.get("overtime_after_hours", math.inf))
    price = truck["cost_per_day"] * ("paid_anyway" not in truck) + truck["cost_per_km"] * metres / 1000
    price += truck["cost_per_hour"] * (hours - overtime) + truck.get("cost_per_overtime_hour", 0) * overtime
    return price + truck.get("cost_per_stop", 0) * len(stops), late


def drives(rows):
    """The metres and seconds between any two sites, with None for the yard, read off plans of two visits."""
    found, fleet = {}, [{"truck": "T", **HOME}]
    for one, other in (pair for pair in permutations(rows, 2) if pair[0]["id"] < pair[1]["id"]):
        two = [{name: row[name] for name in ("id", "lat", "lon")} for row in (one, other)]
        (route,) = carpool.plan(two, CrowFlies(), fleet=fleet, keep_together="company").routes
        ids = [None, *(stop.site.site_id for stop in route.stops), None]
        for start, end, leg in zip(ids, ids[1:], route.legs, strict=False):
            found[start, end] = found[end, start] = leg.metres, leg.seconds
    return found


@pytest.mark.parametrize("seed", range(25))
def test_a_small_day_with_any_terms_costs_what_brute_force_finds(seed):
    rows, fleet = random_day(seed)
    drive, least = drives(rows), math.inf
    for owners in product(range(len(fleet)), repeat=len(rows)):
        own = [
            [row for row, owner in zip(rows, owners, strict=True) if owner == n] for n in range(len(fleet))
        ]
        costs = (
            min(sum(route_cost(truck, order, drive)) for order in permutations(stops))
            for truck, stops in zip(fleet, own, strict=True)
            if stops
        )
        least = min(least, sum(costs))
    if least == math.inf:
        with pytest.raises(carpool.NoPlanError):
            carpool.plan(rows, CrowFlies(), fleet=fleet)
        return
    plan, by_id = carpool.plan(rows, CrowFlies(), fleet=fleet), {row["id"]: row for row in rows}
    found = [
        route_cost(
            fleet["ABC".index(route.truck.company)], [by_id[s.site.site_id] for s in route.stops], drive
        )
        for route in plan.routes
    ]
    assert sum(map(sum, found)) == pytest.approx(least, abs=0.05)
    assert plan.cost_cents / 100 == pytest.approx(sum(price for price, _ in found), abs=0.05)


def order(company, name, east, **cells):
    return {"company": company, "id": name, "role": "delivery", "load": 1, **at(east), **cells}


VANS = [{"truck": "Van", "count": 3, "cost_per_day": 100, "cost_per_km": 1, **HOME}]


def test_the_coordinator_learns_what_a_term_costs_and_no_other_company_does(tmp_path):
    rows = [order("A", "a", 5, never_with="b; Nobody"), order("B", "b", 5)]
    plan = carpool.plan(rows, CrowFlies(), fleet=VANS, currency="eur")
    assert plan.term_costs == (("A", "never_with", plan.cost_cents // 2),)
    assert any("'Nobody'" in warning for warning in plan.warnings)
    folder = plan.write(tmp_path)
    assert carpool.read_plan(folder).term_costs == plan.term_costs
    assert " EUR" in (folder / "statements/company-02.html").read_text()
    (workbook,) = folder.glob("*.xlsx")
    assert "EUR" in zipfile.ZipFile(workbook).read("xl/styles.xml").decode()
    for page in (*folder.glob("statements/*"), *folder.glob("sheets/*")):
        assert "never" not in page.read_text().lower()


def test_given_routes_that_break_terms_say_so(tmp_path):
    (tmp_path / "routes.csv").write_text("route,site_id\n1,a\n1,b\n")
    rows = [order("A", "a", 5, never_with="B"), order("B", "b", 5, own_truck="yes")]
    plan = carpool.plan(rows, CrowFlies(), fleet=VANS, routes=tmp_path / "routes.csv")
    assert [(each.rule, each.site.site_id) for each in plan.violations] == [
        ("never_with", "a"),
        ("own_truck", "b"),
    ]


def test_balance_evens_out_the_days_within_its_budget():
    rows = [order("A", f"a{n}", 5 + n / 10, service_min=60) for n in range(8)]
    fleet = [VANS[0] | {"max_hours": 7.9}]
    plain, even = (carpool.plan(rows, CrowFlies(), fleet=fleet, time_limit=2, balance=b) for b in (None, 3))
    assert sorted(len(route.stops) for route in plain.routes) == [1, 7]
    assert sorted(len(route.stops) for route in even.routes) == [4, 4]
    assert plain.cost_cents < even.cost_cents <= 1.03 * plain.cost_cents and not even.optimal


@pytest.mark.parametrize("split", ["proportional", "equal-profit"])
def test_hiding_a_dear_truck_does_not_lower_a_share(split):
    rows = [order(company, f"{company}{n}", 4 + n) for company in "ABC" for n in range(2)]
    fleet = [VANS[0] | {"truck": f"{c} van", "company": c, "count": 1} for c in "ABC"]
    fleet[0]["cost_per_day"] = 250
    offered, hidden = (
        carpool.plan(rows, CrowFlies(), fleet=own, split=split).companies[0] for own in (fleet, fleet[1:])
    )
    assert offered.alone_cents > 2 * hidden.alone_cents
    assert offered.share_cents <= hidden.share_cents + 1


def test_of_equal_plans_it_takes_the_one_with_the_least_payments():
    rows = [order("A", "a", 5), order("B", "b", -5)]
    fleet = [
        VANS[0] | {"truck": f"{c} van", "company": c, "count": 2, "capacity": 1, "max_hours": 0.6}
        for c in "AB"
    ]
    plan = carpool.plan(rows, CrowFlies(), fleet=fleet, depot=tuple(HOME.values()))
    assert [share.pays_cents for share in plan.companies] == [0, 0]


def test_many_companies_get_a_verdict_on_groups():
    rows = [order(f"C{n}", f"c{n}", 4 if n < 4 else -4) for n in range(6)]
    fleet = [VANS[0] | {"max_hours": 0.5}]
    quick, full = (
        carpool.plan(
            rows, CrowFlies(), fleet=fleet, depot=tuple(HOME.values()), compare_splits=asked
        ).fairness
        for asked in (False, True)
    )
    assert quick.coalitions > 7 and "not checked" not in quick.verdict
    assert quick.splits[0].leavers == full.splits[0].leavers


def test_the_verdict_finds_a_group_that_fills_its_trucks():
    # Eleven companies need three vans, and eight of them only two.
    rows = [order(f"C{n}", f"c{n}", 5, service_min=60) for n in range(11)]
    fleet = [VANS[0] | {"max_hours": 4.9}]
    split = carpool.plan(rows, CrowFlies(), fleet=fleet, time_limit=4).fairness.splits[0]
    assert len(split.leavers) == 8


@pytest.mark.parametrize(
    ("cells", "said"), [({"overtime_after_hours": 8}, "both"), ({"min_hours": 4}, "a price")]
)
def test_half_a_term_is_refused(cells, said):
    with pytest.raises(carpool.InputError, match=said):
        carpool.plan([order("A", "a", 5)], CrowFlies(), fleet=[VANS[0] | cells])
