"""A week, planned day by day and settled."""

import csv
import random
from collections import Counter
from decimal import Decimal

import pytest

import carpool
from carpool.model.settlement import transfers
from tests.planning.crow_flies import CrowFlies, at

DATES = [f"2027-03-{day:02}" for day in range(8, 13)]
ORDERS = [
    {"company": company, "id": f"{company}{day}{n}", "role": "delivery", "load": 1, "date": date}
    | at(1 + (3 * day + 5 * n + index) % 7, (day + 2 * index) % 4)
    for day, date in enumerate(DATES)
    for index, company in enumerate(["=Bakery", "Dairy", "Mill"][: 3 - (day == 4)])
    for n in range(2)
]
FLEET = [
    {
        "truck": "Own",
        "company": "Dairy",
        "capacity": 3,
        "max_hours": 1,
        "cost_per_day": 33.33,
        "cost_per_km": 0.87,
        **at(0),
    },
    {"truck": "Hired", "count": 3, "capacity": 3, "cost_per_day": 71.1, "cost_per_km": 0.45, **at(0)},
]


@pytest.fixture(scope="module")
def week():
    return carpool.plan_days(ORDERS, CrowFlies(), fleet=FLEET, time_limit=0.5, currency="EUR")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_week_settles_to_the_cent(week, tmp_path):
    assert [plan.settings.date for plan in week] == DATES
    for plan in week:
        plan.write(tmp_path / "week" / plan.settings.date)
    out = carpool.settle(tmp_path / "week").write(tmp_path / "bill")
    accounts, paid = rows_of(out / "settlement.csv"), Counter()
    assert [(row["company"], row["days"]) for row in accounts] == [
        ("'=Bakery", "5"),
        ("Dairy", "5"),
        ("Mill", "4"),
    ]
    assert 100 * sum(Decimal(row["share"]) for row in accounts) == sum(plan.cost_cents for plan in week)
    for row in rows_of(out / "transfers.csv"):
        paid.update({row["from"]: Decimal(row["amount"]), row["to"]: -Decimal(row["amount"])})
    assert all(paid[row["company"]] == Decimal(row["pays"]) for row in accounts)
    assert (
        "You saved" in (statement := (out / "statements/company-03.html").read_text()) and " EUR" in statement
    )


def test_two_spellings_of_a_name_have_one_account(week):
    respelt = [row | {"company": row["company"].replace("Mill", "M ILL")} for row in ORDERS]
    second = carpool.plan(respelt, CrowFlies(), fleet=FLEET, date=DATES[1], time_limit=0.5)
    assert [len(account.days) for account in carpool.settle([week[0], second]).accounts] == [2, 2, 2]


def test_only_each_dates_last_version_counts(week):
    fewer = [row for row in ORDERS if row["id"] != "Mill00"]
    second = carpool.plan(fewer, CrowFlies(), fleet=FLEET, date=DATES[0], from_plan=week[0], time_limit=0.5)
    assert carpool.settle([second, *week, week[1]]).plans == (second, *week[1:])


def test_what_cannot_be_settled_is_refused(week, tmp_path):
    def monday(**options):
        return carpool.plan(ORDERS, CrowFlies(), date=DATES[0], depot=(10, 20), time_limit=0.2, **options)

    for plans, said in [([week[0], monday(cost_per_km=1)], "each version 1"), ([monday()], "no prices")]:
        with pytest.raises(carpool.InputError, match=said):
            carpool.settle(plans)
    with pytest.raises(carpool.InputError, match="EUR and USD"):
        carpool.settle(week, currency="usd")
    with pytest.raises(carpool.InputError, match="would replace"):
        carpool.settle(week).write(week[0].write(tmp_path))


def test_a_second_settlement_leaves_no_statement_of_the_first(week, tmp_path):
    for plans in (week, week[4:]):
        carpool.settle(plans).write(tmp_path)
    assert len(list(tmp_path.glob("statements/*"))) == 2


@pytest.mark.parametrize("seed", range(20))
def test_payments_clear_any_balances_and_are_fewer_than_the_parties(seed):
    chance = random.Random(seed)
    balances = Counter({name: chance.randint(-9, 9) for name in "abcdefg"})
    balances["h"] = -balances.total()
    payments = list(transfers(balances))
    assert len(payments) < max(1, sum(map(bool, balances.values())))
    for payer, payee, cents in payments:
        balances.update({payer: -cents, payee: cents})
    assert not any(balances.values())
