"""A route of plan.json as the results page tells it."""

from collections import defaultdict
from typing import Any

from carpool.export.colours import truck_colour
from carpool.export.gpx import gpx_name
from carpool.export.load_figures import amounts_in_words
from carpool.export.manifest import manifest_name
from carpool.export.sheets import sheet_name
from carpool.planning import Amounts
from carpool.web.pages.charts import Record, truck_chart


def truck_day(route: Record, plan: Record) -> dict[str, Any]:
    capacities = _capacities(route, plan)
    unit = next(filter(None, (stop["load_unit"] for stop in route["stops"])), "")
    start_loads = {
        each: sum(order["loads"].get(each, 0) for order in route["to_load"]) for each in route["peak_loads"]
    }
    events = [event | _loads_in_words(event, unit) for event in _in_order(route)]
    broken = defaultdict(list)
    for each in plan["violations"]:
        if each["route"] == route["id"]:
            broken[each["call"]].append(each["message"])
    for index, call in enumerate(event for event in events if event["kind"] != "break"):
        call["broken"] = broken.get(index, [])
    return {
        **route,
        "broken": broken.get(None, []),
        "broken_count": sum(map(len, broken.values())),
        "title": f"Truck {route['id']}" + (f" · {route['truck']}" if route["truck"] else ""),
        "colour": truck_colour(route["id"]),
        "events": events,
        "loaded_at_start": amounts_in_words(start_loads, unit) if route["to_load"] else "",
        "peak": amounts_in_words(route["peak_loads"], unit, capacities),
        "chart": truck_chart(route, events, start_loads, capacities),
        "sheet": sheet_name(route["id"]),
        "manifest": manifest_name(route["id"]),
        "gpx": gpx_name(route["id"]),
    }


def _capacities(route: Record, plan: Record) -> Amounts:
    if truck := next((truck for truck in plan["fleet"] if truck["truck"] == route["truck"]), None):
        return truck["capacities"]
    return {"": capacity} if (capacity := plan["settings"].get("capacity")) else {}


def _in_order(route: Record) -> list[dict[str, Any]]:
    """The stops, with the reloads and the break between them, each with its `kind`."""
    after = defaultdict(list)
    for reload in route["reloads"]:
        after[reload["after_stop"]].append(reload | {"kind": "reload"})
    if rest := route["break"]:
        times = {"arrival_s": rest["start_s"], "departure_s": rest["start_s"] + rest["duration_s"]}
        after[rest["after_stop"]].append(rest | times | {"kind": "break"})
        after[rest["after_stop"]].sort(key=lambda event: event["departure_s"])
    events = after[0]
    for number, stop in enumerate(route["stops"], start=1):
        events += [stop | {"kind": "site"}, *after[number]]
    return events


def _loads_in_words(event: Record, plain_unit: str) -> dict[str, str]:
    keys = ("loaded", "unloaded", "carrying")
    return {f"{key}_words": amounts_in_words(event.get(key, {}), plain_unit) for key in keys}
