"""What the results page shows, read from a plan folder's plan.json."""

import json
from pathlib import Path
from typing import Any

from carpool.export.colours import company_colour, text_colour, truck_colour
from carpool.export.sheets import sheet_name
from carpool.roads import Vehicle
from carpool.solver import nearness
from carpool.web.model import Refused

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
    cost = plan["duration_s" if by_time else "distance_m"]
    return {
        "plan": plan,
        "by_time": by_time,
        "cost": cost,
        "alone_cost": plan["alone_duration_s" if by_time else "alone_distance_m"],
        "quality": nearness(cost, plan["lower_bound"], plan["optimal"]),
        "vehicle": Vehicle(**plan["vehicle"]),
        "road_source": plan.get("road_source", "osm"),
        "colours": colours,
        "inks": {company: text_colour(colour) for company, colour in colours.items()},
        "trucks": [_truck(route) for route in plan["routes"]],
        "stop_count": sum(len(route["stops"]) for route in plan["routes"]),
        "files": FILE_PURPOSES,
    }


def _stored_plan(folder: Path) -> dict[str, Any]:
    try:
        return json.loads((folder / "plan.json").read_bytes())
    except (OSError, ValueError) as error:
        raise Refused(410, "This plan's files are missing or damaged. Run it again from History.") from error


def _truck(route: dict[str, Any]) -> dict[str, Any]:
    return route | {
        "colour": truck_colour(route["id"]),
        "sheet": sheet_name(route["id"]),
        "manifest": f"routes/route-{route['id']:02d}.csv",
    }
