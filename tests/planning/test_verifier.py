"""Each check of a working day fails on a plan that breaks it."""

import re
from dataclasses import replace

import pytest

from carpool.planning import Consignment, DriverBreak, Portion, Unserved
from carpool.planning.verification.whole_plan import plan_faults
from carpool.roads import VEHICLES
from carpool.sites import SiteList
from tests.export import fleet_day as day
from tests.export.fleet_day import HOUR, SITES, goods, trip

PLAN = day.fleet_day()
BOX, HIRED = PLAN.routes


def with_route(route, **changes):
    return replace(
        PLAN, routes=tuple(replace(route, **changes) if r.id == route.id else r for r in PLAN.routes)
    )


def with_stop(route, index, **changes):
    stops = list(route.stops)
    stops[index] = replace(stops[index], **changes)
    return with_route(route, stops=tuple(stops))


def with_truck(route, **changes):
    truck = replace(route.truck, **changes)
    fleet = tuple(truck if row is route.truck else row for row in PLAN.fleet)
    return replace(with_route(route, truck=truck), fleet=fleet)


def with_share(index, **changes):
    shares = list(PLAN.companies)
    shares[index] = replace(shares[index], **changes)
    return replace(PLAN, companies=tuple(shares))


def with_settings(**changes):
    return replace(PLAN, settings=replace(PLAN.settings, **changes))


def hired_van(*calls, **ends):
    return with_route(trip(2, day.HIRED, calls, **ends))


def without_stops(route, *indexes):
    return with_route(route, stops=tuple(s for i, s in enumerate(route.stops) if i not in indexes))


school, empties = goods(day.SCHOOL), goods(day.EMPTIES)
FAULTS = [
    ("Tower.* is missed", replace(PLAN, unserved=())),
    ("Kiosk.* visited twice", replace(PLAN, unserved=(*PLAN.unserved, Unserved(day.KIOSK, "Late.")))),
    ("with no reason", replace(PLAN, unserved=(Unserved(day.TOWER, ""),))),
    ("without leave", with_settings(allow_unserved=False)),
    ("a part of the load of .*Hotel.* is missed", without_stops(BOX, 4, 5)),
    ("Hotel.* visited twice", with_stop(BOX, 5, portion=Portion(1, 2))),
    ("parts of the load .* do not add up", with_stop(BOX, 5, unloaded={"": 750, "pallets": 1})),
    ("Kiosk.* is no warehouse", with_stop(BOX, 2, kind="warehouse")),
    ("is not on the list", with_stop(BOX, 2, site=replace(day.KIOSK, site_id="X"))),
    ("Café.* before its pickup", without_stops(BOX, 0)),
    ("Hotel.* unloaded before they are loaded", without_stops(BOX, 4)),
    ("School.* unloaded before they are loaded", without_stops(HIRED, 0)),
    ("Market.* stay on board", without_stops(HIRED, 3)),
    ("does not return empty", without_stops(HIRED, 3)),
    ("School.* not kept at that base", hired_van((day.SCHOOL, [], [school]), to_load=[school])),
    ("Market.* not kept at that base", hired_van((day.EMPTIES, [empties], []), to_unload=[empties])),
    ("Kiosk.* at the wrong place", with_stop(BOX, 1, to_unload=(goods(day.KIOSK),))),
    ("School.* loaded at another company", with_stop(BOX, 0, to_load=(school,))),
    ("load at .*Kiosk.* is wrong", with_stop(BOX, 2, on_board={"": 750, "pallets": 1})),
    ("load at .*Oven.* is wrong", with_stop(BOX, 4, to_load=(Consignment(day.HOTEL, {"": 1}),))),
    ("lacks loads", with_stop(BOX, 2, on_board={})),
    ("over capacity in pallets", with_truck(BOX, capacities={"pallets": 3.5})),
    ("route 2 is over capacity", with_truck(HIRED, capacities={"": 399})),
    ("has no chilled", with_truck(BOX, equipment=())),
    ("2 of Box truck", with_route(HIRED, truck=day.BOX)),
    ("not in the fleet", with_route(BOX, truck=replace(day.BOX, capacities={}))),
    ("another vehicle", with_route(BOX, vehicle=VEHICLES["van"])),
    ("does not start at", with_truck(BOX, base=day.MILK.base)),
    ("route 1 does not end", with_truck(BOX, end=day.MILK.base)),
    ("route 2 does not end", with_truck(HIRED, returns=True)),
    ("does not join", with_route(HIRED, return_leg=BOX.return_leg)),
    ("Café.* outside its window", with_stop(BOX, 1, wait_s=0)),
    ("times at .*Kiosk", with_stop(BOX, 2, setup_s=120)),
    ("times at .*School", with_settings(setup_min=3)),
    ("too early", with_truck(BOX, earliest_s=11 * HOUR)),
    ("after its shift", with_truck(BOX, latest_s=12 * HOUR)),
    ("too long", with_truck(BOX, max_hours=2)),
    ("has no break", with_route(BOX, driver_break=None)),
    ("starts outside its window", with_truck(BOX, break_latest_s=11 * HOUR)),
    ("not its truck's", with_truck(BOX, break_s=2700)),
    ("times at .*Hotel", with_route(BOX, driver_break=DriverBreak(11 * HOUR, 1800, 3))),
    ("times at the end", with_route(BOX, span_s=(BOX.start_s, BOX.end_s - 1))),
    ("wrong price", with_truck(BOX, cost_per_hour=1)),
    ("shares of the cost", with_share(1, share_cents=1)),
    ("Dairy does not pay", with_share(1, own_trucks_cents=HIRED.cost_cents)),
    ("wrong price for driving alone", with_share(1, alone_cents=9500)),
    ("Dairy alone: .* is missed", with_share(1, alone_routes=())),
    ("Dairy alone: it drives another", with_share(1, alone_routes=(replace(HIRED, truck=day.BOX),))),
]


def test_a_sound_day_has_no_faults():
    assert list(plan_faults(PLAN, SITES)) == []


@pytest.mark.parametrize(("message", "plan"), FAULTS, ids=[message for message, _ in FAULTS])
def test_a_broken_rule_is_found(message, plan):
    assert any(re.search(message, fault) for fault in plan_faults(plan, SITES))


@pytest.mark.parametrize(("closes", "is_open"), [(9, True), (10, False)])
def test_only_a_window_that_is_over_before_the_shifts_is_the_next_mornings(closes, is_open):
    cafe = replace(day.CAFE, windows=((8 * HOUR, closes * HOUR),))
    plan = with_stop(BOX, 1, site=cafe, arrival_s=32 * HOUR, wait_s=0)
    faults = plan_faults(plan, SiteList((*SITES, cafe)))
    assert is_open != any("outside its window" in fault for fault in faults)


def test_a_company_that_cannot_manage_alone_may_be_priced_with_trucks_it_lacks():
    alone = (replace(HIRED, truck=replace(day.HIRED, count=9)),)
    assert any("not in the fleet" in fault for fault in plan_faults(with_share(1, alone_routes=alone), SITES))
    told = with_share(1, alone_routes=alone, alone_cents=HIRED.cost_cents, note="It cannot manage alone.")
    assert list(plan_faults(told, SITES)) == []
