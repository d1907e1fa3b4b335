"""Random days on which things go wrong, replanned again and again. The verifier judges each version.

CARPOOL_RANDOM_DAYS=2000 runs that many.
"""

import os
import random
from collections import Counter

import pytest

import carpool
from tests.planning.crow_flies import at
from tests.planning.test_random_days import planned_from_files, random_day


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def reports_until(chance, plan, now_s):
    """Some reports on the stops that were due by then, early or late, and in order on each route."""
    lines = []
    for route in plan.routes:
        last_s, delay_s = plan.now_s or 0, chance.choice([0, 0, -300, 900, 4000])
        for stop in route.stops:
            left_s = stop.departure_s + delay_s
            is_open = stop.status == "planned" and stop.kind != "base"
            if is_open and last_s < left_s <= now_s and chance.random() < 0.7:
                status = "failed" if stop.kind == "site" and chance.random() < 0.3 else "done"
                lines.append(f"{stop.site.site_id},{status},{clock(left_s)},{route.id}")
                last_s = left_s
    return "\n".join(["site_id,status,time,route", *lines])


def changed_orders(chance, rows, step):
    """The orders, perhaps with one cancelled and some added."""
    rows, company = list(rows), rows[0]["company"]
    drops = [row for row in rows if row["role"] == "delivery" and row["load"] and not row["shipment"]]
    if len(drops) > 1 and chance.random() < 0.3:
        rows.remove(chance.choice(drops))
    for role in ("pickup", "delivery") * (chance.random() < 0.4):
        own = {
            "company": company,
            "site_id": f"{role}{step}",
            "role": role,
            "shipment": f"n{step}",
            "load": 1,
        }
        rows.append(own | {"load_pallets": 0.5} | at(chance.randint(0, 4) * 5, 5))
    return rows


def goods_at(stop):
    return [[(each.order_id, each.portion) for each in side] for side in (stop.to_unload, stop.to_load)]


def behind(plan):
    return {
        route.id: [
            (stop.site.key, stop.status, stop.arrival_s, stop.departure_s, goods_at(stop))
            for stop in route.stops
            if stop.report
        ]
        for route in plan.routes
    }


def check_version(before, after):
    for number, stops in behind(before).items():
        assert behind(after).get(number, [])[: len(stops)] == stops
    known = {(route.id, stop.site.key) for route in before.routes for stop in route.stops}
    for route in after.routes:
        aboard = Counter()
        for stop in route.all_stops:
            is_new = stop.kind == "site" and stop is not route.end and (route.id, stop.site.key) not in known
            assert after.is_over or not is_new or stop.service.start_s >= after.now_s
            aboard.subtract(stop.to_unload)
            assert min(aboard.values(), default=0) >= 0
            aboard.update(stop.to_load)
        assert not +aboard


def run_day(seed, folder):
    """Replans one day three times, and then closes it. Returns how many versions that made."""
    rows, fleet, options = random_day(seed)
    chance, options = random.Random(seed), {"start": "07:00"} | options | {"allow_unserved": True}
    try:
        plan = planned_from_files(folder, rows, fleet, options)
    except carpool.InputError:
        return 0
    if not plan.routes or plan.violations or max(route.end_s for route in plan.routes) > 40 * 3600:
        return 0
    times = [stop.departure_s for route in plan.routes for stop in route.all_stops]
    moments = sorted(chance.randint(min(times) - 60, max(times) + 60) for _ in range(3))
    for step, now_s in enumerate([*moments, None]):
        print("Seed", seed, "step", step)
        (folder / "reports.csv").write_text(reports_until(chance, plan, now_s or 2 * max(times)))
        rows = changed_orders(chance, rows, step) if now_s else rows
        driving = [route.id for route in plan.routes if not route.end.is_at_breakdown]
        running = {"from_plan": plan, "reports": folder / "reports.csv", "now": now_s and clock(now_s)}
        if now_s and driving and chance.random() < 0.25:
            running["broken_down"] = chance.choice(driving)
        running["allow_unserved"] = chance.random() < 0.5
        after = planned_from_files(folder, rows, fleet, options | running)
        check_version(plan, after)
        plan = carpool.read_plan(after.write(folder / "plan"))
        assert plan.routes == after.routes
    return plan.version


@pytest.mark.parametrize("first", range(0, int(os.environ.get("CARPOOL_RANDOM_DAYS", 40)), 20))
def test_the_past_stays_and_no_goods_appear_or_vanish(first, tmp_path):
    assert sum(run_day(seed, tmp_path) for seed in range(first, first + 20)) >= 40
