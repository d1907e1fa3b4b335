"""Gives the plan.json of an earlier release the keys that have been added since."""

from typing import Any

from carpool.spelling import spelled
from carpool.web.early_messages import flags_as_options


def up_to_date(plan: dict[str, Any]) -> dict[str, Any]:
    # Only the first release lacks this key. Later plans are written with the labels of the pages.
    if "loss_note" not in plan:
        plan["warnings"] = [spelled(flags_as_options(warning)) for warning in plan["warnings"]]
        if fairness := plan.get("fairness"):
            fairness["verdict"] = spelled(flags_as_options(fairness["verdict"]))
    plan = {
        "driving_s": plan["duration_s"],
        "alone_driving_s": plan["alone_duration_s"],
        **dict.fromkeys(("depot", "fairness", "cost_cents", "alone_cents", "saving_cents", "co2_kg_per_km")),
        "fleet": [],
        "unserved": [],
    } | plan
    return plan | {"routes": [_route(route, plan["depot"]) for route in plan["routes"]]}


def _route(route: dict[str, Any], depot: dict[str, Any] | None) -> dict[str, Any]:
    """A truck with no name, which sets out empty and returns."""
    base = depot and {"name": "Depot"} | depot
    return {
        **dict.fromkeys(("truck", "owner", "cost_cents", "break", "start_s", "end_s")),
        "start": base,
        "end": base,
        "returns": True,
        "to_load": [],
        "reloads": [],
        "peak_loads": _plain(route.get("peak_load")),
        **route,
        "stops": list(map(_stop, route["stops"])),
    }


def _stop(stop: dict[str, Any]) -> dict[str, Any]:
    opens, closes = stop.get("earliest_s"), stop.get("latest_s")
    return {
        "windows": [] if opens is None and closes is None else [[opens or 0, closes]],
        "carrying": _plain(stop.get("on_board")),
        "load_unit": "",
        "setup_s": 0,
        "warehouse": False,
        "part": None,
    } | stop


def _plain(load: float | None) -> dict[str, float]:
    return {} if load is None else {"": load}
