"""What a plan's next version takes over: its number, the drives alone, and a locked route's times."""

import pytest

import carpool
from carpool.planning.solving.coalition_problem import CoalitionProblem
from tests.osm_builder import lat_lon


def row(company, name, east, north, **cells):
    lat, lon = lat_lon(east, north)
    return {"company": company, "id": name, "role": "delivery", "load": 1, "lat": lat, "lon": lon, **cells}


ORDERS = [
    row(
        company,
        f"{company}{n}",
        200 * ((3 * n + 2 * index) % 11),
        200 * ((5 * n + index) % 11),
        window="07:00-11:00",
    )
    for index, company in enumerate("ABC")
    for n in range(3)
]
FLEET = [
    {
        "truck": "Van",
        "count": 4,
        "capacity": 4,
        "lat": lat_lon(0, 0)[0],
        "lon": lat_lon(0, 0)[1],
        "cost_per_km": 1,
    }
]


@pytest.fixture
def plan(town):
    return lambda orders=ORDERS, **options: carpool.plan(
        orders, town[1], fleet=FLEET, **{"time_limit": 1, "service_min": 10, **options}
    )


def test_only_a_company_whose_orders_changed_is_planned_alone_again(plan, monkeypatch, tmp_path):
    first, asked, cut = plan(), set(), CoalitionProblem.instances_by_fallback
    monkeypatch.setattr(
        CoalitionProblem,
        "instances_by_fallback",
        lambda self, mask, *more: asked.add(mask) or cut(self, mask, *more),
    )
    second = plan(from_plan=first.write(tmp_path / "first"), seed=5)
    assert (asked, second.version, second.companies) == (set(), 2, first.companies)
    third = plan([*ORDERS, row("C", "new", 600, 600)], from_plan=second)
    assert 4 in asked and not asked & {1, 2, 3}
    assert [share.alone_cents for share in third.companies[:2]] == [
        s.alone_cents for s in first.companies[:2]
    ]
    asked.clear()
    plan(from_plan=second, service_min=11)
    assert {1, 2, 4} <= asked


def test_another_date_begins_at_version_one(plan):
    assert plan(from_plan=plan(date="2027-03-08"), date="2027-03-09").version == 1


@pytest.mark.parametrize("change", ["later start", "wider windows"])
def test_a_locked_route_keeps_its_times(plan, change):
    first = plan(start="06:00")
    orders = [each | {"window": "06:00-11:00"} for each in ORDERS] if change == "wider windows" else ORDERS
    second = plan(orders, from_plan=first, lock=[1], start="09:00" if change == "later start" else "06:00")
    assert second.routes[0].activities[0] == first.routes[0].activities[0]
    assert [stop.service for stop in second.routes[0].stops] == [
        stop.service for stop in first.routes[0].stops
    ]
    assert not second.violations
    assert {each.to_route for each in second.retimed} == {route.id for route in second.routes[1:]}
