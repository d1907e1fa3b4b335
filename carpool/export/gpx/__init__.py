"""A GPX 1.1 file per route, for a navigation device or app."""

import re

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from carpool.export.itinerary import Call, itinerary, truck_title
from carpool.export.page_template import page_template
from carpool.export.stop_facts import load_facts, own_columns, time_facts
from carpool.export.vehicle_note import vehicle_sentence
from carpool.formatting import plainly_spaced
from carpool.planning import PlanData, Route

POSITION = 'lat="%.6f" lon="%.6f"'
# XML cannot hold these, not even escaped.
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_name(route_id: int) -> str:
    return f"gpx/route-{route_id:02d}.gpx"


def gpx_files(plan: PlanData) -> dict[str, bytes]:
    """Each file by its name in the plan folder."""
    template = page_template(__name__, "route.gpx")
    on_roads = plan.road_source != "matrix"
    files = {}
    for route in plan.routes:
        text = template.render(
            title=truck_title(route),
            vehicle=vehicle_sentence(route.vehicle or plan.vehicle, plan.road_source),
            points=_points(route),
            on_roads=on_roads,
            # A device would lead its driver along a matrix's straight lines.
            track=_each_position(f"<trkpt {POSITION}/>\n", route.path) if on_roads else None,
        )
        files[gpx_name(route.id)] = NOT_XML.sub(" ", plainly_spaced(text)).encode()
    return files


def _points(route: Route) -> list[dict[str, str]]:
    driven_to = ("start", "site", "reload", *(["return"] if route.end or route.returns else []))
    calls = [call for call in itinerary(route) if call.kind in driven_to]
    return [
        {
            "at": _each_position(POSITION, [(call.stop.kerb.lon, call.stop.kerb.lat)]),
            "name": _name(call),
            "about": _about(call),
            "task": call.task,
        }
        for call in calls
    ]


def _name(call: Call) -> str:
    site = call.stop.site
    # Devices list waypoints by name.
    place = f"{call.number:02d}" if call.kind == "site" else f"{call.task}:"
    return f"{place} {site.name or site.site_id}"


def _about(call: Call) -> str:
    site = call.stop.site
    facts = [f"{term} {value}" for term, value in (*time_facts(call), *load_facts(call))]
    own = own_columns(site.extras)
    parts = [call.task, site.company, site.site_id, call.stop.kerb.street, *facts, *own, call.note]
    return " · ".join(filter(None, parts))


def _each_position(pattern: str, lon_lat: ArrayLike) -> Markup:
    """All in one step, since a plan's tracks have points by the hundred thousand."""
    lon, lat = np.round(np.asarray(lon_lat), 6).T
    # GPX takes longitudes from -180 up to, but without, 180.
    numbers = np.column_stack([lat, (lon + 180) % 360 - 180]).ravel().tolist()
    return Markup((pattern * len(lat)) % tuple(numbers))
