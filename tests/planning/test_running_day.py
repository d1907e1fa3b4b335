"""Replanning a day that is under way, on a line of sites whose times are easy to work out."""

import csv

import pytest

import carpool
from carpool.calibration.drives import DriveReader
from tests.planning.crow_flies import CrowFlies, at


def row(name, east, window=None, role="delivery", load=1):
    return {"id": name, "role": role, "load": load, "window": window, "service_min": 10, **at(east)}


WAREHOUSE = row("W", 0, "07:00-17:00", "pickup", None)
ORDERS = [WAREHOUSE, row("A", 5, "08:00-08:10"), row("B", 10, "12:00-12:10"), row("C", 15, "13:00-13:10")]
FLEET = [{"truck": "T", "earliest": "06:00", "latest": "18:00", "cost_per_km": 2, **at(0)}]
SPARE = FLEET[0] | {"truck": "Spare", "cost_per_km": 3}


@pytest.fixture
def replan(tmp_path):
    def run(orders=ORDERS, fleet=FLEET, reports=None, first=ORDERS, **options):
        options.setdefault("from_plan", carpool.plan(first, CrowFlies(), fleet=fleet[:1], time_limit=1))
        if reports is not None:
            options["reports"] = tmp_path / "reports.csv"
            options["reports"].write_text(f"site_id,status,time,note\n{reports}")
        return carpool.plan(orders, CrowFlies(), fleet=fleet, time_limit=1, **options)

    return run


def story(route):
    return " ".join(
        stop.site.site_id
        + "".join(f"-{each.order_id}" for each in stop.to_unload if each.order_id != stop.site.site_id)
        + {"planned": "", "done": "✓", "failed": "✕"}[stop.status]
        for stop in route.stops
    )


def test_a_new_order_needs_a_new_call_and_the_next_stop_stays(replan):
    (route,) = replan([*ORDERS, row("N", 1)], now="10:00").routes
    assert story(route) == "W✓ A✓ B C W N"


@pytest.mark.parametrize(
    ("orders", "reports", "expected"),
    [(ORDERS, "A,failed,08:25,closed", "W✓ A✕ B C W-A"), (ORDERS[:3], "A,done,08:25", "W✓ A✓ B W-C")],
)
def test_failed_and_cancelled_goods_ride_back_and_take_time_to_unload(replan, orders, reports, expected):
    (route,) = replan(orders, reports=reports, now="10:00").routes
    assert (story(route), route.stops[-1].service_s) == (expected, 600)


def test_goods_were_not_brought_back_before_their_stop_failed(replan):
    first = [WAREHOUSE, row("A", 5, "08:00-08:10"), row("B", 10, "12:00-12:10")]
    orders = [*first, row("N", 1, "09:00-10:00")]
    second = replan(orders, first=first, now="08:01")
    assert story(second.routes[0]) == "W✓ A W N B"
    (route,) = replan(orders, from_plan=second, reports="B,failed,12:15", now="12:20").routes
    assert story(route) == "W✓ A✓ W✓ N✓ B✕ W-B"


def test_another_truck_takes_time_to_collect_the_goods_of_a_broken_one(replan):
    broken, spare = replan(fleet=[*FLEET, SPARE], now="10:00", broken_down=1).routes
    assert (story(broken), story(spare), spare.stops[0].service_s) == ("W✓ A✓", "breakdown B C", 600)
    assert spare.start_s >= 36000


def test_a_new_order_keeps_off_a_truck_that_has_served_its_rival(replan):
    first = [each | {"company": "Mill"} for each in ORDERS]
    rival = [
        each | {"company": "Rival", "never_with": "Mill"}
        for each in (row("P", 14, role="pickup"), row("D", 13))
    ]
    plan = replan([*first, *rival], [*FLEET, SPARE], first=first, now="15:00")
    assert [route.companies for route in plan.routes] == [["Mill"], ["Rival"]]


def test_goods_on_board_go_late_as_a_broken_rule(replan):
    plan = replan(reports="A,done,12:30", now="12:35")
    assert [(each.rule, each.site.site_id) for each in plan.violations] == [("window", "B")]


def test_a_later_version_without_a_time_keeps_the_past(replan):
    third = replan(from_plan=replan(reports="A,failed,08:25", now="10:00"))
    assert (third.now_s, story(third.routes[0])) == (36000, "W✓ A✕ B C W-A")


def test_the_day_as_driven_lists_what_is_left_and_feeds_calibration(replan, tmp_path):
    orders = [WAREHOUSE, row("A", 5), row("B", 20), row("C", 21, "15:00-16:00")]
    (planned,) = carpool.plan(orders, CrowFlies(), fleet=FLEET, time_limit=1).routes
    first, second = planned.stops[1:3]
    left = [
        f"{seconds // 3600}:{seconds // 60 % 60:02}"
        for seconds in (first.departure_s, second.departure_s + 300)
    ]
    reports = f"{first.site.site_id},done,{left[0]}\n{second.site.site_id},done,{left[1]}"
    folder = replan(orders, first=orders, reports=reports).write(tmp_path / "driven")
    with (folder / "failed.csv").open(encoding="utf-8-sig") as file:
        assert [each["site_id"] for each in csv.DictReader(file)] == ["W", planned.stops[3].site.site_id]
    reader = DriveReader(None)
    reader.add(folder / "drives.csv")
    assert [each.seconds for each in reader.drives] == [pytest.approx(second.leg.seconds + 300, abs=60)]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"reports": "Z,done,08:00", "now": "10:00"}, "row 2: site Z is reported as done"),
        ({"reports": "A,gone,08:00", "now": "10:00"}, "row 2: the status 'gone' is not known"),
        ({"now": "10:00", "broken_down": 4}, "no such route"),
        ({"broken_down": 1}, "needs the time"),
        ({"now": "soon"}, "not a time of day"),
        ({"now": "10:00", "from_plan": None}, "Give that plan"),
    ],
)
def test_what_cannot_be_followed_is_refused(replan, options, said):
    with pytest.raises(carpool.InputError, match=said):
        replan(**options)


def test_the_hours_that_a_truck_has_worked_count_towards_its_overtime(replan):
    hours = {"cost_per_hour": 1, "overtime_after_hours": 5, "cost_per_overtime_hour": 1000}
    fleet, orders = [FLEET[0] | hours, SPARE], [*ORDERS, row("N", 16, "14:00-14:10", "pickup")]
    first, spare = replan(orders, fleet, now="12:30").routes
    assert "N" not in story(first) and "N" in story(spare)


def test_tomorrows_list_has_the_part_of_a_split_load_that_failed(replan, tmp_path):
    orders, fleet = [row("P", 1, role="pickup", load=15), row("D", 5, load=15)], [FLEET[0] | {"capacity": 10}]
    plan = replan(orders, fleet, first=orders, reports="D,failed,06:55\nD,done,07:55")
    (failed,) = (stop for stop in plan.routes[0].stops if stop.status == "failed")
    rows = csv.DictReader((plan.write(tmp_path / "plan") / "failed.csv").read_text("utf-8-sig").splitlines())
    assert {each["site_id"]: float(each["load"]) for each in rows} == dict.fromkeys(
        "PD", failed.part_loads[""]
    )
