"""routes.geojson, and the same features as a GeoDataFrame."""

from typing import TYPE_CHECKING, Any

from carpool.export.itinerary import Call, site_calls
from carpool.export.plan_json import json_bytes
from carpool.planning import PlanData, Route

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

DECIMALS = 7


def routes_geojson(plan: PlanData) -> bytes:
    return json_bytes({"type": "FeatureCollection", "features": _features(plan)})


def to_geodataframe(plan: PlanData) -> "GeoDataFrame":
    """A line per route and a point per stop, in WGS84; the column `kind` tells them apart."""
    import geopandas

    frame = geopandas.GeoDataFrame.from_features(_features(plan), crs="EPSG:4326")
    # Each of these is empty for one kind of row, which would otherwise turn it into floats.
    return frame.astype(dict.fromkeys(["stop", "stops", "distance_m", "duration_s", "leg_m"], "Int64"))


def _features(plan: PlanData) -> list[dict[str, Any]]:
    points = [_point(call) for route in plan.routes for call in site_calls(route)]
    return [*map(_line, plan.routes), *points]


def _line(route: Route) -> dict[str, Any]:
    return {
        "type": "Feature",
        "properties": {
            "kind": "route",
            "route": route.id,
            "stops": len(route.stops),
            "distance_m": route.distance_m,
            "duration_s": route.duration_s,
        },
        "geometry": {"type": "LineString", "coordinates": route.path.round(DECIMALS).tolist()},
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
        },
        "geometry": {"type": "Point", "coordinates": [round(site.lon, DECIMALS), round(site.lat, DECIMALS)]},
    }
