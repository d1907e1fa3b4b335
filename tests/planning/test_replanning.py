"""A plan brought up to date after orders were added, changed or cancelled."""

import json
import random

import pytest

import carpool
from carpool import InputError, NoPlanError
from tests.planning.crow_flies import at, day

FLEET = [{"truck": "Van", "count": 6, "capacity": 10, "cost_per_day": 20, "cost_per_km": 1, **at(10, 10)}]


def order(name, x_km, y_km, load=1):
    return {"company": "Mill", "site_id": name, "role": "delivery", "load": load, **at(x_km, y_km)}


def stops(plan):
    return {route.id: [stop.site.site_id for stop in route.site_stops] for route in plan.routes}


@pytest.fixture(scope="module")
def morning():
    chance = random.Random(4)
    orders = [order(f"D{number}", chance.uniform(0, 20), chance.uniform(0, 20)) for number in range(26)]
    fleet = [FLEET[0] | {"max_hours": 2.2}]
    return orders, fleet, day(orders, fleet)


def test_nothing_changes_where_the_orders_did_not(morning):
    orders, fleet, plan = morning
    again = day(orders, fleet, from_plan=plan, seed=5)
    assert (stops(again), again.changes, plan.changes) == (stops(plan), (), None)


def test_new_and_cancelled_stops_are_listed_and_the_others_stay(morning, tmp_path):
    orders, fleet, plan = morning
    home = {site: number for number, sites in stops(plan).items() for site in sites}
    later = [*orders[1:], orders[0] | {"site_id": "New"}]
    folder = day(later, fleet, from_plan=plan.write(tmp_path / "plan")).write(tmp_path / "plan")
    changes = json.loads((folder / "plan.json").read_text())["changes"]
    assert [(bool(each.pop("from_s")), bool(each.pop("to_s"))) for each in changes] == [(1, 0), (0, 1)]
    assert changes == [
        {"company": "Mill", "site_id": "D0", "from_route": home["D0"], "to_route": None},
        {"company": "Mill", "site_id": "New", "from_route": None, "to_route": home["D0"]},
    ]
    assert f"Mill,New,,{home['D0']}," in (folder / "changes.csv").read_text("utf-8-sig")


def test_a_stop_changes_truck_only_for_a_good_saving(tmp_path):
    fleet = [{"truck": "Van", "count": 2, "capacity": 5, "returns": "no", **at(10, 10)}]
    west, east = (
        [order(f"{side}{n}", x_km, 10 + n) for n in range(4)] for side, x_km in (("W", 0), ("E", 20))
    )
    rows = ["route,site_id", "4,M", *(f"4,W{n}" for n in range(4)), *(f"9,E{n}" for n in range(4))]
    (tmp_path / "routes.csv").write_text("\n".join(rows))

    def replanned(x_km):
        orders = [*west, *east, order("M", x_km, 10)]
        given = day(orders, fleet, routes=tmp_path / "routes.csv")
        assert day(orders, fleet).distance_m < given.distance_m
        return day(orders, fleet, from_plan=given).changes

    assert replanned(11) == ()
    assert replanned(19) == (("Mill", "M", 4, 9),)


def test_room_is_made_on_the_trucks_that_drive_before_a_further_one_is_taken(tmp_path):
    # Each van has a quarter of an hour to spare, and the new order takes an hour.
    fleet = [{"truck": "Van", "count": 5, "max_hours": 2.1, "cost_per_day": 500, "cost_per_km": 1, **at(0)}]
    orders = [
        order(f"{van}{minutes}", 0.1 * van, 0.01 * minutes) | {"service_min": minutes}
        for van in range(1, 5)
        for minutes in (15, 30, 60)
    ]
    rows = ["route,site_id", *(f"{each['site_id'][0]},{each['site_id']}" for each in orders)]
    (tmp_path / "routes.csv").write_text("\n".join(rows))
    first = day(orders, fleet, routes=tmp_path / "routes.csv")
    again = day([*orders, order("New", 0, 0.1) | {"service_min": 60}], fleet, from_plan=first, time_limit=5)
    assert len(again.routes) == 4
    assert sum(bool(each.from_route) for each in again.changes) <= 4


def test_two_trucks_that_cancellations_leave_half_empty_become_one():
    fleet = [{"truck": "Van", "count": 2, "max_hours": 4.5, "cost_per_day": 200, "cost_per_km": 1, **at(0)}]
    orders = [order(f"D{n}", 1, n / 10) | {"service_min": 30} for n in range(16)]
    first = day(orders, fleet)
    kept = {site for sites in stops(first).values() for site in sites[:4]}
    again = day([each for each in orders if each["site_id"] in kept], fleet, from_plan=first)
    assert (len(first.routes), len(again.routes)) == (2, 1)


def test_a_locked_route_stays_whatever_it_costs_and_keeps_its_id(morning):
    orders, fleet, plan = morning
    number, sites = list(stops(plan).items())[-1]
    on_it = [each for each in orders if each["site_id"] in sites]
    later = day([*on_it, on_it[0] | {"site_id": "Twin", "load": 0}], fleet, from_plan=plan, lock=number)
    assert stops(later) == {number: sites, number + 1: ["Twin"]}


def test_a_locked_route_that_now_breaks_a_rule_says_so(morning):
    orders, fleet, plan = morning
    last = stops(plan)[1][-1]
    later = [each | {"window": "00:00-00:01"} if each["site_id"] == last else each for each in orders]
    again = day(later, fleet, from_plan=plan, lock=["1"])
    assert stops(again)[1] == stops(plan)[1]
    assert [(each.route, each.site.site_id, each.rule) for each in again.violations] == [(1, last, "window")]


def test_locks_that_cannot_be_kept_are_refused_with_a_way_out_that_works(morning):
    orders, fleet, plan = morning
    cancelled = [each for each in orders if each["site_id"] != stops(plan)[1][0]]
    with pytest.raises(InputError, match="On route 1, the lists have no site"):
        day(cancelled, fleet, from_plan=plan, lock=[1])
    with pytest.raises(InputError, match="no such route"):
        day(orders, fleet, from_plan=plan, lock=[77])
    with pytest.raises(InputError, match="goes with that alone"):
        day(orders, fleet, lock=[1])

    more, few = [*orders, order("New", 10, 11, 0)], [fleet[0] | {"count": len(plan.routes)}]
    with pytest.raises(NoPlanError, match="not locked was found to take site New"):
        day(more, few, from_plan=plan, lock=list(stops(plan)))
    (left,) = day(more, few, from_plan=plan, lock=list(stops(plan)), allow_unserved=True).unserved
    assert (left.site.site_id, left.reason) == ("New", "No truck that is not locked can take it.")
    assert not day(more, few, from_plan=plan).unserved


def test_the_stops_of_a_truck_that_broke_down_go_to_others(morning):
    orders, fleet, plan = morning
    later = day(orders, [fleet[0] | {"truck": "Spare"}], from_plan=plan)
    assert {route.truck.name for route in later.routes} == {"Spare"}
    assert len(later.changes) == len(orders)


def test_the_command_line_replans_in_place_and_exits_with_4_for_a_broken_rule(run, town, tmp_path):
    command = ["plan", town[0], "--roads", town[1], "--out", tmp_path / "plan"]
    assert run(*command)[0] == 0
    code, shown, _ = run(*command, "--from", tmp_path / "plan", "--lock", 1)
    assert (code, "Every stop is on the same truck" in shown) == (0, True)
    (tmp_path / "routes.csv").write_text(
        "route,site_id\n" + "".join(f"1,{site}\n" for site in ["B2", "B1", "B3"])
    )
    code, shown, _ = run(*command, "--routes", tmp_path / "routes.csv")
    assert (code, shown.startswith("These routes break 5 rules:\n  Truck 1, site B2 of Bakery")) == (4, True)
    assert len(carpool.read_plan(tmp_path / "plan").violations) == 5


def test_without_ids_a_customer_is_known_by_name_and_place():
    def rows(*customers):
        return [{"name": name, "role": "delivery", "load": 1, **at(x_km)} for name, x_km in customers]

    before = day(rows(("Ash", 1), ("Beech", 2), ("Beech", 2), ("Elm", 3), ("Oak", 4)), FLEET)
    later = rows(("Yew", 6), ("Beech", 2), ("Beech", 2), ("Oak", 5), ("Elm Ltd", 3))
    after = day(later, FLEET, from_plan=before)
    assert [site.site_id for site in after.day.sites] == ["S6", "S2", "S3", "S5", "S4"]
    assert {(each.site_id, each.to_route is None) for each in after.changes} == {("S1", True), ("S6", False)}


def test_a_route_can_be_locked_in_a_plan_that_leaves_an_order_out():
    orders = [order("a", 1, 1, 6), order("b", 2, 2, 1) | {"needs": "crane"}]
    options = {"keep_together": "company", "allow_unserved": True}
    before = day(orders, FLEET, **options)
    after = day(orders, FLEET, from_plan=before, lock=[1], **options)
    assert (stops(after), [each.site.site_id for each in after.unserved]) == ({1: ["a"]}, ["b"])


@pytest.mark.parametrize("row", ["#DIV/0!,a,Van", "1,#REF!,Van", "1,a,#N/A"])
def test_a_formulas_error_in_a_routes_file_is_a_bad_row(tmp_path, row):
    (tmp_path / "routes.csv").write_text(f"route,site_id,truck\n1,b,Van\n{row}\n")
    with pytest.raises(InputError, match=r"row 3: the \w+ is the spreadsheet error #"):
        day([order("a", 1, 1), order("b", 2, 2)], FLEET, routes=tmp_path / "routes.csv")


def test_a_stop_that_keeps_its_truck_and_gets_a_new_time_is_listed(tmp_path):
    def planned_with(minutes, **options):
        rows = [
            {"site_id": name, "service_min": service, "earliest": opens, "latest": "12:00", **at(x)}
            for name, x, service, opens in (("a", 1, minutes, "08:00"), ("b", 2, 5, "08:10"))
        ]
        return day([rows[0] | {"latest": "08:00"}, rows[1]], start="8:00", **options)

    first = planned_with(10)
    assert planned_with(25, from_plan=first).retimed == ()
    later = planned_with(40, from_plan=first)
    (change,) = carpool.read_plan(later.write(tmp_path / "plan")).retimed
    assert (later.changes, change[1:], change.from_s, change.to_s) == ((), ("b", 1, 1), 29_520, 31_320)
    assert "now at 08:42 in place of 08:12" in (tmp_path / "plan/retimed.csv").read_text("utf-8")
