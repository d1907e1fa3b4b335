"""What the results page shows, read from a plan folder's plan.json."""

from pathlib import Path
from typing import Any

from carpool.export.colours import company_colour, text_colour, truck_colour
from carpool.export.manifest import manifest_name
from carpool.export.sheets import sheet_name
from carpool.planning.settings import SPLITS
from carpool.roads import Vehicle
from carpool.web.jobs.stored_plan import read_plan, stored_outcome
from carpool.web.pages.charts import truck_chart
from carpool.web.pages.savings import saving_bars

FILE_PURPOSES = {
    "manifest.csv": "Every stop in driving order, for a spreadsheet",
    "companies.csv": "Each company's share and saving",
    "map.html": "The map; it opens without a network",
    "routes.geojson": "Routes and stops, for a GIS",
    "plan.json": "All figures and settings, for programs",
}


def read_results(folder: Path) -> dict[str, Any]:
    plan = read_plan(folder)
    colours = {share["company"]: company_colour(index) for index, share in enumerate(plan["companies"])}
    by_time = plan["settings"]["optimize"] == "time"
    stops = [stop for route in plan["routes"] for stop in route["stops"]]
    outcome = stored_outcome(plan)
    return {
        "plan": plan,
        "outcome": outcome,
        "by_time": by_time,
        "cost": plan["driving_s" if by_time else "distance_m"],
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
        "method": SPLITS[plan["settings"].get("split", "proportional")],
        "bars": saving_bars(plan["companies"]),
        "files": FILE_PURPOSES,
    }


def _truck(route: dict[str, Any], capacity: float | None) -> dict[str, Any]:
    return route | {
        "colour": truck_colour(route["id"]),
        "chart": truck_chart(route, capacity),
        "sheet": sheet_name(route["id"]),
        "manifest": manifest_name(route["id"]),
    }
