"""routes.geojson, and the same features as a GeoDataFrame."""

from typing import TYPE_CHECKING, Any

from carpool.export.itinerary import Call, site_calls
from carpool.export.plan_json import json_bytes, route_fields
from carpool.export.stop_facts import schedule_fields
from carpool.export.totals import depot_of
from carpool.planning import Depot, PlanData, Route
from carpool.roads.sources.area import unwrapped

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

DECIMALS = 7
WHOLE_NUMBERS = (
    *("route", "stop", "stops", "distance_m", "duration_s", "driving_s", "start_s", "end_s", "leg_m"),
    *("arrival_s", "wait_s", "service_s", "departure_s", "earliest_s", "latest_s"),
)
LOADS = ("start_load", "peak_load", "load", "on_board")


def routes_geojson(plan: PlanData) -> bytes:
    return json_bytes({"type": "FeatureCollection", "features": _features(plan)})


def to_geodataframe(plan: PlanData) -> "GeoDataFrame":
    """A line per route and a point per stop and depot, in WGS84; the column `kind` tells them apart."""
    import geopandas

    frame = geopandas.GeoDataFrame.from_features(_features(plan), crs="EPSG:4326")
    # Each of these is empty for one kind of row, which would otherwise turn it into floats.
    return frame.astype(dict.fromkeys(WHOLE_NUMBERS, "Int64") | dict.fromkeys(LOADS, "float64"))


def _features(plan: PlanData) -> list[dict[str, Any]]:
    points = [_point(call) for route in plan.routes for call in site_calls(route)]
    if depot := depot_of(plan):
        points.append(_depot(depot))
    return [*map(_line, plan.routes), *points]


def _line(route: Route) -> dict[str, Any]:
    # Past the 180th meridian it runs on to 181, where a jump to -179 would be drawn round the globe.
    path = unwrapped(route.path, route.path[0, 0])
    return {
        "type": "Feature",
        "properties": {
            "kind": "route",
            "route": route.id,
            "stops": len(route.stops),
            **route_fields(route),
        },
        "geometry": {"type": "LineString", "coordinates": path.round(DECIMALS).tolist()},
    }


def _point(call: Call) -> dict[str, Any]:
    site = call.stop.site
    return {
        "type": "Feature",
        "properties": {
            "kind": "stop",
            "route": call.route_id,
            "stop": call.number,
            "company": site.company,
            "site_id": site.site_id,
            "name": site.name,
            "role": site.role,
            "shipment": site.shipment,
            "leg_m": call.stop.leg.metres,
            **schedule_fields(call),
        },
        "geometry": {"type": "Point", "coordinates": [round(site.lon, DECIMALS), round(site.lat, DECIMALS)]},
    }


def _depot(depot: Depot) -> dict[str, Any]:
    position = [round(depot.lon, DECIMALS), round(depot.lat, DECIMALS)]
    return {
        "type": "Feature",
        "properties": {"kind": "depot", "route": None, "name": "Depot"},
        "geometry": {"type": "Point", "coordinates": position},
    }
