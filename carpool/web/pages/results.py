"""What the results page shows, read from a plan folder's plan.json."""

import json
from pathlib import Path
from typing import Any

from carpool.export.colours import company_colour, text_colour, truck_colour
from carpool.export.outcome import Outcome
from carpool.export.sheets import sheet_name
from carpool.export.splits import SPLIT_WORDS
from carpool.roads import Vehicle
from carpool.solver import nearness
from carpool.spelling import spelled
from carpool.web.early_messages import with_options
from carpool.web.jobs.stored import settings_from
from carpool.web.pages.charts import truck_chart
from carpool.web.pages.savings import saving_bars
from carpool.web.values import Refused

FILE_PURPOSES = {
    "manifest.csv": "Every stop in driving order, for a spreadsheet",
    "companies.csv": "Each company's share and saving",
    "map.html": "The map; it opens without a network",
    "routes.geojson": "Routes and stops, for a GIS",
    "plan.json": "All figures and settings, for programs",
}


def read_results(folder: Path) -> dict[str, Any]:
    plan = _stored_plan(folder)
    colours = {share["company"]: company_colour(index) for index, share in enumerate(plan["companies"])}
    by_time = plan["settings"]["optimize"] == "time"
    cost = plan["driving_s" if by_time else "distance_m"]
    stops = [stop for route in plan["routes"] for stop in route["stops"]]
    outcome = Outcome(
        settings=settings_from(plan["settings"]),
        metres=(plan["distance_m"], plan["alone_distance_m"]),
        driving_s=(plan["driving_s"], plan["alone_driving_s"]),
        cents=(plan.get("cost_cents"), plan.get("alone_cents")),
        alone_trucks=sum(share.get("alone_trucks", 1) for share in plan["companies"]),
        companies=len(plan["companies"]),
        has_windows=any(stop.get(end) is not None for stop in stops for end in ("earliest_s", "latest_s")),
        quality=nearness(cost, plan["lower_bound"], plan["optimal"]),
    )
    return {
        "plan": plan,
        "outcome": outcome,
        "by_time": by_time,
        "cost": cost,
        "alone_cost": plan["alone_driving_s" if by_time else "alone_distance_m"],
        "quality": outcome.quality,
        "vehicle": Vehicle(**plan["vehicle"]),
        "road_source": plan.get("road_source", "osm"),
        "colours": colours,
        "inks": {company: text_colour(colour) for company, colour in colours.items()},
        "trucks": [_truck(route, plan["settings"].get("capacity")) for route in plan["routes"]],
        "stop_count": len(stops),
        "alone_trucks": outcome.alone_trucks,
        "has_windows": outcome.has_windows,
        "has_service": any(stop.get("service_s") for stop in stops),
        "method": SPLIT_WORDS[plan["settings"].get("split", "proportional")],
        "bars": saving_bars(plan["companies"]),
        "files": FILE_PURPOSES,
    }


def _stored_plan(folder: Path) -> dict[str, Any]:
    try:
        plan = json.loads((folder / "plan.json").read_bytes())
    except (OSError, ValueError) as error:
        raise Refused(410, "This plan's files are missing or damaged. Run it again from History.") from error
    # Only the first release lacks this key. Later plans are written with the labels of the pages.
    if "loss_note" not in plan:
        plan["warnings"] = [spelled(with_options(warning)) for warning in plan["warnings"]]
        if fairness := plan.get("fairness"):
            fairness["verdict"] = spelled(with_options(fairness["verdict"]))
    # A plan that an earlier version stored is all driving, and has no depot, rates or statements.
    return {
        "driving_s": plan["duration_s"],
        "alone_driving_s": plan["alone_duration_s"],
        "depot": None,
        "fairness": None,
        "saving_cents": None,
        "co2_kg_per_km": None,
    } | plan


def _truck(route: dict[str, Any], capacity: float | None) -> dict[str, Any]:
    return route | {
        "colour": truck_colour(route["id"]),
        "chart": truck_chart(route, capacity),
        "sheet": sheet_name(route["id"]),
        "manifest": f"routes/route-{route['id']:02d}.csv",
    }
