"""Days with every mix of columns and options, from file to folder. The verifier judges each plan.

CARPOOL_RANDOM_DAYS=2000 runs that many.
"""

import csv
import os
import random
import re

import pytest

import carpool
from tests.planning.crow_flies import CrowFlies, at

FLOWS = (
    "warehouse",
    "warehouses",
    "collector",
    "deliveries",
    "pickups",
    "unrelated",
    "pairs",
    "star",
    "mesh",
)


def maybe(chance, odds, **cells):
    return cells if chance.random() < odds else {}


def goods(chance, flow):
    """Rows of (role, load, shipment)."""
    loads = [chance.choice([1, 2, 3, 5, 14]) for _ in range(chance.randint(1, 3))]
    drops, picks = ([(role, load, None) for load in loads] for role in ("delivery", "pickup"))
    blank = ("pickup", None, None)
    return {
        "warehouse": [blank, *drops, *picks[: chance.randint(0, 1)]],
        "warehouses": [blank, blank, *drops],
        "collector": [*picks, ("delivery", None, None)],
        "deliveries": drops,
        "pickups": picks,
        "unrelated": [*drops, ("pickup", 0.5, None)],
        "pairs": [(role, load, f"s{n}") for n, load in enumerate(loads) for role in ("pickup", "delivery")],
        "star": [("pickup", chance.choice([None, sum(loads)]), "x"), *(("delivery", n, "x") for n in loads)],
        "mesh": [*picks, *drops[::-1]],
    }[flow]


def random_orders(chance, companies):
    rows = []
    for company in companies:
        own = goods(chance, chance.choice(FLOWS)) + [(None, None, None)] * chance.randint(0, 1)
        own += [("pickup", 2, "p"), ("delivery", 2, "p")] * (chance.random() < 0.2)
        for number, (role, load, shipment) in enumerate(own):
            window = chance.choice(["08:00-10:00", "09:00-09:30; 13:00-16:00", "22:00-02:00", "04:00-05:00"])
            rows.append(
                {"company": company, "site_id": f"{company}{number}", "role": role, "shipment": shipment}
                | {"load": load, "load_pallets": load and load / 2}
                | at(chance.randint(0, 4) * 5, chance.randint(0, 2) * 5)
                | maybe(chance, 0.15, window=window)
                | maybe(chance, 0.1, needs="chilled")
                | maybe(chance, 0.3, priority=chance.randint(-1, 2))
                | maybe(chance, 0.3, service_min=chance.choice([10, 50, 200]))
                | maybe(chance, 0.05, max_vehicle="van")
                | maybe(chance, 0.03, status="cancelled")
            )
    return rows


def random_hours(chance):
    earliest, latest, hour = chance.choice(
        [("06:00", "15:00", 9), ("08:00", "03:00", 9), ("21:00", "06:00", 1)]
    )
    pause = {"break_min": 30, "break_earliest": f"{hour}:00", "break_latest": f"{hour + 1}:00"}
    return maybe(chance, 0.6, earliest=earliest, latest=latest) | maybe(chance, 0.4, **pause)


def random_fleet(chance, companies):
    return [
        {"truck": f"T{number}", "count": chance.randint(1, 2), "company": chance.choice([None, *companies])}
        | maybe(chance, 0.85, **at(chance.randint(0, 2) * 5))
        | maybe(chance, 0.15, end_lat=10.1, end_lon=20.1)
        | maybe(chance, 0.15, returns="no")
        | maybe(chance, 0.8, capacity=chance.choice([4, 10, 20]))
        | maybe(chance, 0.3, capacity_pallets=4)
        | maybe(chance, 0.4, vehicle="van")
        | maybe(chance, 0.6, equipment="chilled")
        | random_hours(chance)
        | maybe(chance, 0.2, max_hours=4)
        | maybe(chance, 0.6, cost_per_day=chance.choice([0, 50]), cost_per_km=chance.choice([0, 0.45, 0.85]))
        | maybe(chance, 0.3, cost_per_hour=31)
        | maybe(chance, 0.3, cost_per_stop=4)
        for number in range(chance.randint(1, 3))
    ]


def add_terms(chance, rows, fleet):
    for row in rows:
        row |= maybe(chance, 0.08, own_truck="yes") | maybe(chance, 0.12, never_with=chance.choice("ABC"))
        row |= maybe(chance, 0.5, late_cost_per_hour=chance.choice([0, 5, 60]))
    for truck in fleet or ():
        truck |= maybe(chance, 0.3, min_hours=4, cost_per_hour=20) | maybe(chance, 0.2, paid_anyway="yes")
        truck |= maybe(chance, 0.3, overtime_after_hours=2, cost_per_overtime_hour=chance.choice([10, 50]))


def random_day(seed):
    chance = random.Random(seed)
    companies = "ABC"[: chance.randint(1, 3)]
    rows = random_orders(chance, companies)
    fleet = random_fleet(chance, companies) if chance.random() < 0.75 else None
    if has_terms := seed % 3 == 0:
        add_terms(random.Random(seed), rows, fleet)
    based = fleet and any("lat" in truck for truck in fleet)
    return (
        rows,
        fleet,
        (
            {"time_limit": 0.1}
            | maybe(chance, 0.2 if based else 0.9, depot=tuple(at(5, 5).values()))
            | maybe(chance, 0.5, allow_unserved=True)
            | maybe(chance, 0.3, loading_min=20)
            | maybe(chance, 0.3, keep_together=chance.choice(["company", "shipment"]))
            | maybe(chance, 0 if fleet else 0.7, capacity=10)
            | maybe(chance, 0.3, setup_min=12)
            | maybe(chance, 0.2, start="07:00")
            | maybe(chance, 0.1, max_trucks=2)
            | maybe(chance, 0.3, split="shapley")
            | maybe(chance, 0.3, traffic="usual", date=chance.choice([None, "2027-03-06"]))
            | maybe(chance, 0.15, margin=chance.choice(["none", "wide"]))
            | maybe(chance, 0.25, driver_hours=chance.choice(["eu", "us"]))
            | maybe(chance, 0.3 * has_terms, balance=5)
        ),
    )


def planned_from_files(folder, rows, fleet, options):
    for name, table in (("orders", rows), ("fleet", fleet or [])):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list({header: None for row in table for header in row}))
            writer.writeheader()
            writer.writerows(table)
    return carpool.plan(folder / "orders.csv", CrowFlies(), fleet=fleet and folder / "fleet.csv", **options)


def followed(advice, rows, fleet, options):
    """The lists and options after a planner has typed in one piece of advice."""
    rows, fleet, options = [dict(row) for row in rows], fleet and [dict(row) for row in fleet], dict(options)
    for name, cells in re.findall(
        r"or (T\d) \(.*?\) set (.*?)(?=for T\d|keep site|set `start|raise|$)", advice
    ):
        truck = next(row for row in fleet if row["truck"] == name)
        for field, value, unit in re.findall(r'(\w+) to "?([\w:.]*\w)"?( pallets)?', cells):
            truck[field + unit.replace(" ", "_")] = value
    for site_id, closes in re.findall(r"eep site (\w+) .*? open until (\d+:\d+)", advice):
        row = next(row for row in rows if row["site_id"] == site_id)
        row["window"] = row["window"][:-5] + closes
    for name, value in re.findall(r"(?:aise|et) `(\w+)` to ([\d:.]*\d)", advice):
        options[name] = value if name == "start" else int(value) if name == "max_trucks" else float(value)
    for name, value in re.findall(r"(\w+)=('.*?'|True)", advice):
        value = value.strip("'")
        options[name] = [*options.get(name, ()), value] if name == "leave_out" else value == "True" or value
    return rows, fleet, options


def check_refusal(folder, message, rows, fleet, options):
    if "No plan is possible" in message:
        # Small days are then planned by trying every sequence.
        assert planned_from_files(folder, rows, fleet, options | {"allow_unserved": True}).unserved
    first_words = "For T|Keep site|Raise|Set |Spread|Plan |Give a depot|Send vans|Let trucks|Or "
    for advice in re.findall(rf"(?:^|(?<=\. ))(?:{first_words}).*?\.(?= [A-Z]|$)", message, re.MULTILINE):
        plan = planned_from_files(folder, *followed(advice, rows, fleet, options | {"time_limit": 1}))
        assert "plan what fits" in advice.lower() or not plan.unserved


@pytest.mark.parametrize("first", range(0, int(os.environ.get("CARPOOL_RANDOM_DAYS", 60)), 20))
def test_a_random_day_is_planned_or_refused_with_advice_that_works(first, tmp_path):
    plans = 0
    for seed in range(first, first + 20):
        print("Seed", seed)
        rows, fleet, options = random_day(seed)
        try:
            plan = planned_from_files(tmp_path, rows, fleet, options)
        except carpool.NoPlanError as error:
            assert not options.get("allow_unserved")
            check_refusal(tmp_path, str(error), rows, fleet, options)
        except carpool.InputError as error:
            assert re.search("picks up|only one site|only site|no sites|no rows", str(error))
        else:
            plans += 1
            hired = sum(route.cost_cents or 0 for route in plan.routes if not route.truck.company)
            assert sum(share.pays_cents or 0 for share in plan.companies) == hired
            assert carpool.read_plan(plan.write(tmp_path / "plan")).routes == plan.routes
    assert plans >= 5
