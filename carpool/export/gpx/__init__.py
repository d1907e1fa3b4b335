"""A GPX 1.1 file per route, for a navigation device or app."""

import re

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from carpool.export.describing.driver_columns import for_driver
from carpool.export.describing.itinerary import (
    ItineraryEntry,
    drives_to_its_end,
    itinerary,
    own_columns,
    truck_title,
)
from carpool.export.describing.outcome import date_and_version
from carpool.export.describing.page_template import page_template
from carpool.export.describing.vehicles import vehicle_sentence
from carpool.formatting import plainly_spaced
from carpool.model import Plan, Route, Settings

POSITION = 'lat="%.6f" lon="%.6f"'
# XML cannot hold these, not even escaped.
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_name(route_id: int) -> str:
    """The name of a route's GPX file in the plan folder."""
    return f"gpx/route-{route_id:02d}.gpx"


def gpx_files(plan: Plan) -> dict[str, bytes]:
    """Each route's GPX file, by its name in the plan folder."""
    template = page_template(__name__, "route.gpx")
    on_roads = plan.road_source != "matrix"
    files = {}
    for route in plan.routes:
        text = template.render(
            title=truck_title(route),
            about=f"{date_and_version(plan)}. {vehicle_sentence(route.vehicle, plan.road_source)}",
            points=_points(route, plan.settings),
            on_roads=on_roads,
            # A device would lead its driver along a matrix's straight lines.
            track=_each_position(f"<trkpt {POSITION}/>\n", route.path) if on_roads else None,
        )
        files[gpx_name(route.id)] = NOT_XML.sub(" ", plainly_spaced(text)).encode()
    return files


def _points(route: Route, settings: Settings) -> list[dict[str, str]]:
    """The waypoints of a route: each place that the truck drives to."""
    driven_to = ("start", "site", "reload", *(["return"] if drives_to_its_end(route) else []))
    entries = [entry for entry in itinerary(route) if entry.kind in driven_to]
    return [
        {
            "at": _each_position(POSITION, [(entry.stop.kerb.lon, entry.stop.kerb.lat)]),
            "name": _name(entry),
            "about": _about(entry, settings),
            "task": entry.task,
        }
        for entry in entries
    ]


def _name(entry: ItineraryEntry) -> str:
    """A waypoint's name."""
    site = entry.stop.site
    # Devices list waypoints by name.
    place = f"{entry.number:02d}" if entry.kind == "site" else f"{entry.task}:"
    return f"{place} {site.name or site.site_id}"


def _about(entry: ItineraryEntry, settings: Settings) -> str:
    """A waypoint's description: task, site, times, loads and notes."""
    site = entry.stop.site
    facts = [f"{term} {value}" for term, value in (*entry.time_facts, *entry.load_facts)]
    own = own_columns(for_driver(site.extras, settings))
    parts = [entry.task, site.company, site.site_id, entry.stop.kerb.street, *facts, *own, entry.note]
    return " · ".join(filter(None, parts))


def _each_position(pattern: str, lon_lat: ArrayLike) -> Markup:
    """The pattern filled in with each position, in one step: tracks have points by the hundred thousand."""
    lon, lat = np.round(np.asarray(lon_lat), 6).T
    # GPX takes longitudes from -180 up to, but without, 180.
    numbers = np.column_stack([lat, (lon + 180) % 360 - 180]).ravel().tolist()
    return Markup((pattern * len(lat)) % tuple(numbers))
