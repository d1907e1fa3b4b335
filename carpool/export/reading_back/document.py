"""Gives the plan.json of an earlier release the keys that have been added since."""

from typing import Any

from carpool.planning.allocation.shares import apportion


def up_to_date(plan: dict[str, Any]) -> dict[str, Any]:
    plan = {
        "driving_s": plan["duration_s"],
        "alone_driving_s": plan["alone_duration_s"],
        **dict.fromkeys(("depot", "fairness", "cost_cents", "alone_cents", "saving_cents", "co2_kg_per_km")),
        "fleet": [],
        "unserved": [],
        "violations": [],
        **dict.fromkeys(("changes", "revision", "revision_note")),
        "units": [""] if any(route.get("peak_load") is not None for route in plan["routes"]) else [],
    } | plan
    # Only the companies' total of driving was stored.
    driving = apportion(plan["alone_driving_s"], [each["alone_s"] for each in plan["companies"]])
    return plan | {
        "routes": [_route(route, plan["depot"]) for route in plan["routes"]],
        "companies": list(map(_company, plan["companies"], driving)),
    }


def _company(company: dict[str, Any], driving_s: int) -> dict[str, Any]:
    """The first of its trucks stands for the drive of all."""
    figures = {"distance_m": company["alone_m"], "duration_s": company["alone_s"], "driving_s": driving_s}
    routes = [figures, *[dict.fromkeys(figures, 0)] * (company.get("alone_trucks", 1) - 1)]
    return {"alone_routes": [{"truck": None, "cost_cents": None, **each} for each in routes]} | company


def _route(route: dict[str, Any], depot: dict[str, Any] | None) -> dict[str, Any]:
    """A truck with no name, which sets out empty and returns."""
    base = depot and {"name": "Depot"} | depot
    return {
        **dict.fromkeys(("truck", "owner", "cost_cents", "break", "start_s", "end_s")),
        "start": base,
        "end": base,
        "returns": True,
        "to_load": [],
        "to_unload": [],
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
        "loads": _plain(stop.get("load")),
        **dict.fromkeys(("located", "matched", "listed_service_s", "listed_setup_s")),
        **{name: [] for name in ("needs", "to_load", "to_unload")},
        **{name: {} for name in ("loaded", "unloaded")},
        "priority": 0,
        "load_unit": "",
        "setup_s": 0,
        "warehouse": False,
        "part": None,
        "part_loads": (stop["loaded"] or stop["unloaded"]) if stop.get("part") else None,
    } | stop


def _plain(load: float | None) -> dict[str, float]:
    return {} if load is None else {"": load}
