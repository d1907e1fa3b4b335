"""Drives a day through the HTTP interface, with delays, failures, a breakdown, late orders and a kill.

It is driven twice with the same luck: once replanned every hour, and once left as planned. It fails if a
report is lost, the past changes, or goods appear or vanish. The server verifies each version that it makes.
"""

import argparse
import csv
import io
import random
import socket
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx

from carpool.export import read_plan
from carpool.model import Break, Plan, Route, Stop

HOUR_S = 3600
LATE_ORDERS_AT, KILL_AT, BREAKDOWN_AT = 9, 10, 11
FAILING, HELD_UP = 0.04, 0.04


class Server:
    """`carpool serve` on a free port of this machine."""

    def __init__(self, roads: Path, data: str) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self._command = [sys.executable, "-m", "carpool", "serve", "--port", str(port), "--data", data]
        self._command += ["--roads", str(roads), "--tiles", ""]
        self.client = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60)
        self.start()

    def start(self) -> None:
        """Starts it, and waits until it answers."""
        self.process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL)
        while self.process.poll() is None:
            with suppress(httpx.TransportError):
                if self.client.get("/health").is_success:
                    return
            time.sleep(0.2)
        raise SystemExit("The server did not start.")

    def kill(self) -> None:
        """Ends it with no warning."""
        self.process.kill()
        self.process.wait()

    def ask(self, method: str, path: str, **more: Any) -> Any:
        """The JSON of an answer, which must be a success."""
        answer = self.client.request(method, f"/api/{path}", **more)
        if not answer.is_success:
            raise SystemExit(f"{method} {path}: {answer.text}")
        return answer.content and answer.json()


class DayDriven:
    """One day on a server: its version in force, its drivers' links, and what they have reported."""

    def __init__(self, server: Server, day: Path, seed: int, seconds: float, late_orders: int) -> None:
        self._server, self._day, self._seed, self._seconds = server, day, seed, seconds
        with (day / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
            self.all_orders = list(csv.DictReader(file))
        open_late = [
            row for row in self.all_orders if row["role"] == "delivery" and row["window"][-5:] > "14"
        ]
        late = random.Random(seed).sample(open_late, min(late_orders, len(open_late)))
        self.orders = [row for row in self.all_orders if row not in late]
        self._links: dict[int, dict[str, str]] = {}
        # By route and stop number.
        self.reports: dict[tuple[int, int], tuple[str, str, int]] = {}
        self.replanning_s: list[float] = []
        self.plan_id, self.plan = self._new_version({})

    def replan(self, now: str, broken_down: int | None = None) -> None:
        """Puts a version from this time on in force, and checks it against the one before."""
        fields = {"from": self.plan_id, "now": now, "broken_down": str(broken_down or "")}
        before, began = self.plan, time.perf_counter()
        self.plan_id, self.plan = self._new_version(fields)
        self.replanning_s.append(time.perf_counter() - began)
        after = _past(self.plan)
        for key, stop in _past(before).items():
            _require(after.get(key) == stop, f"the past has changed, from {stop} to {after.get(key)}")
        for route in self.plan.routes:
            loaded, unloaded = (
                Counter(each for stop in route.all_stops for each in getattr(stop, side))
                for side in ("to_load", "to_unload")
            )
            _require(loaded == unloaded, f"goods appear or vanish on route {route.id}")
        stops = self._server.ask("GET", f"plans/{self.plan_id}/progress")["stops"]
        known = {(s["route"], s["stop"]): (s["site_id"], s["status"], s["reported_s"]) for s in stops}
        _require(self.reports.items() <= known.items(), "a report is lost")

    def drive_until(self, now_s: float, stopped: int | None = None) -> None:
        """Sends the reports of the stops that the trucks leave by then, twice and in any order."""
        due = [
            each for route in self.plan.routes if route.id != stopped for each in self._driven(route, now_s)
        ]
        for route_id, number, stop, status, left_s in random.Random(self._seed).sample(due * 2, 2 * len(due)):
            report = {"status": status, "time": _clock(left_s)}
            self._server.ask("PUT", f"sheet/stops/{number}", json=report, headers=self._links[route_id])
            self.reports[route_id, number] = stop.site.site_id, status, left_s

    def slots_met(self, among: set[str]) -> int:
        """How many of some orders were reached within their windows."""
        stops = self._server.ask("GET", f"plans/{self.plan_id}/progress")["stops"]
        return len({s["site_id"] for s in stops if s["reported_s"] is not None and not s["late"]} & among)

    def _driven(self, route: Route, now_s: float) -> list[tuple[int, int, Stop, str, int]]:
        """A route's further stops up to a time. A site has the same luck on whichever truck it is."""
        left_s, number, due = route.all_stops[0].activities[0].start_s, 0, []
        for stop in route.all_stops[:-1]:
            number += stop.kind != "base"
            if stop.kind != "base" and (route.id, number) in self.reports:
                left_s = self.reports[route.id, number][2]
                continue
            luck, planned = random.Random(f"{self._seed} {stop.site.key}"), stop.planned_times
            way_s = planned.drive_s * luck.lognormvariate(0.1, 0.3) + 2400 * (luck.random() < HELD_UP)
            rest_s = sum(pause.duration_s for pause in stop.activities_of(Break))
            sets_out_s = max(left_s, stop.activities[0].start_s + stop.idle_s if stop.idle_s else 0)
            ready_s = sets_out_s + way_s + planned.setup_s + rest_s
            begins_s = next((max(a, ready_s) for a, b in stop.windows if b is None or ready_s <= b), ready_s)
            left_s = round(begins_s + planned.departure_s - planned.service_start_s)
            # The truck was still there when the last version was made.
            left_s = max(left_s, (self.plan.now_s or 0) * (stop.kind != "base"))
            if left_s > now_s:
                break
            fails = stop.kind == "site" and stop.site.role == "delivery" and luck.random() < FAILING
            due += [(route.id, number, stop, "failed" if fails else "done", left_s)] * (stop.kind != "base")
        return due

    def _new_version(self, fields: dict[str, str]) -> tuple[str, Plan]:
        """Has the server plan the orders, puts that in force, and gives each new truck a link."""
        orders = io.StringIO()
        writer = csv.DictWriter(orders, list(self.orders[0]))
        writer.writeheader()
        writer.writerows(self.orders)
        files = {
            "files": ("orders.csv", orders.getvalue()),
            "fleet": ("fleet.csv", (self._day / "fleet.csv").read_text()),
        }
        fields = fields | {"time_limit": str(self._seconds), "seed": str(self._seed)}
        plan_id = self._server.ask("POST", "plans", files=files, data=fields)["id"]
        while (state := self._server.ask("GET", f"plans/{plan_id}"))["status"] in ("queued", "running"):
            time.sleep(0.1)
        _require(state["status"] == "done", f"a version failed: {state['problems']}")
        self._server.ask("POST", f"plans/{plan_id}/in-force")
        with TemporaryDirectory() as folder:
            stored = Path(folder, "plan.json")
            stored.write_bytes(self._server.client.get(f"/api/plans/{plan_id}/files/plan.json").content)
            plan = read_plan(stored, lines=False)
        for route in (route for route in plan.routes if route.id not in self._links):
            token = self._server.ask("POST", f"plans/{plan_id}/routes/{route.id}/link")["token"]
            self._links[route.id] = {"Authorization": f"Bearer {token}"}
        return plan_id, plan


def _past(plan: Plan) -> dict[tuple[int, int], object]:
    """What each reported stop was, when it was made, and which goods changed hands there."""
    return {
        (route.id, index): (
            stop.site.key,
            stop.status,
            stop.arrival_s,
            stop.departure_s,
            [each.order_id for each in stop.to_load],
            [each.order_id for each in stop.to_unload],
        )
        for route in plan.routes
        for index, stop in enumerate(route.stops)
        if stop.report
    }


def _clock(seconds: int) -> str:
    return f"{seconds // HOUR_S}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"Fault: {fault}.")


def drive(server: Server, options: argparse.Namespace, seed: int, *, replans: bool) -> str:
    """Drives the day to its end, and says how many of the morning's slots were met."""
    day = DayDriven(server, options.day, seed, options.seconds, options.late_orders)
    morning = {row["site_id"] for row in day.orders if row["role"] == "delivery"}
    broken = None
    for hour in range(8, 15):
        day.drive_until(hour * HOUR_S, broken)
        if hour == KILL_AT:
            server.kill()
            server.start()
        if hour == LATE_ORDERS_AT:
            day.orders = day.all_orders
        if hour == BREAKDOWN_AT and options.breakdown:
            ahead = {
                route.id: sum(s.service.end_s > hour * HOUR_S for s in route.stops)
                for route in day.plan.routes
            }
            broken = max(ahead, key=ahead.__getitem__)
        if replans:
            day.replan(f"{hour}:00", broken if hour == BREAKDOWN_AT else None)
    day.drive_until(47 * HOUR_S, broken)
    said = f"{day.slots_met(morning)} of {len(morning)} slots met"
    if not replans:
        return said
    added = {row["site_id"] for row in day.all_orders if row["role"] == "delivery"} - morning
    said += f", and {day.slots_met(added)} of {len(added)} late orders"
    day.replan("end")
    return f"{said}; {len(day.reports)} reports; a version took up to {max(day.replanning_s):.1f} s"


def main(arguments: list[str] | None = None) -> None:
    """Prints, for each seed, the slots met with replanning and without."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=Path, help="a folder of orders.csv and fleet.csv")
    parser.add_argument("roads", type=Path, help="its road extract")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--late-orders", type=int, default=5)
    parser.add_argument("--breakdown", action=argparse.BooleanOptionalAction, default=True)
    options = parser.parse_args(arguments)
    with TemporaryDirectory() as data:
        server = Server(options.roads, data)
        try:
            for seed in options.seeds:
                print(f"Seed {seed}, replanned:  {drive(server, options, seed, replans=True)}", flush=True)
                print(f"Seed {seed}, as planned: {drive(server, options, seed, replans=False)}", flush=True)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
