"""A page per truck for its driver, to print or to read on a phone. It needs no other file."""

from collections.abc import Callable
from functools import partial
from typing import Any

from carpool.export.colours import company_colours, text_colour, truck_colour
from carpool.export.describing.driver_columns import for_driver
from carpool.export.describing.itinerary import (
    drives_to_its_end,
    itinerary,
    lines_to_load,
    lines_to_unload,
    truck_title,
)
from carpool.export.describing.loads import amounts_in_words, plain_unit
from carpool.export.describing.outcome import date_and_version, times_note
from carpool.export.describing.page_template import page_template
from carpool.export.describing.vehicles import vehicle_sentence
from carpool.model import Kerb, Plan, Route


def sheet_name(route_id: int) -> str:
    """The name of a route's sheet in the plan folder."""
    return f"sheets/route-{route_id:02d}.html"


def driver_sheets(plan: Plan) -> dict[str, bytes]:
    """Each route's sheet, by its name in the plan folder."""
    render = sheet_renderer(plan)
    return {sheet_name(route.id): render(route, "") for route in plan.routes}


def sheet_renderer(plan: Plan) -> Callable[[Route, str], bytes]:
    """A function that gives the sheet of one of the plan's routes, with any notice above it."""
    template = page_template(__name__, "sheet.html")
    shared = {
        "trucks": len(plan.routes),
        "last_id": max((route.id for route in plan.routes), default=0),
        "road_source": plan.road_source,
        "colours": company_colours(plan),
        "text_colour": text_colour,
        "for_driver": partial(for_driver, settings=plan.settings),
        "navigation_links": navigation_links,
        "lines_to_load": lines_to_load,
        "lines_to_unload": lines_to_unload,
    }

    def render(route: Route, notice: str) -> bytes:
        return template.render(shared | _route_values(route, plan), notice=notice).encode(errors="replace")

    return render


def _route_values(route: Route, plan: Plan) -> dict[str, Any]:
    """What the template is told of one route."""
    return {
        "route": route,
        "date_and_version": date_and_version(plan),
        "times_note": times_note(plan.settings, has_service=any(stop.service_s for stop in route.stops)),
        "has_date": plan.settings.date is not None,
        "title": truck_title(route),
        "entries": itinerary(route),
        "drives_to_its_end": drives_to_its_end(route),
        "colour": truck_colour(route.id),
        "vehicle_sentence": vehicle_sentence(route.vehicle, plan.road_source),
        "peak": amounts_in_words(route.peak_loads, plain_unit(route), route.truck.capacities),
    }


def navigation_links(kerb: Kerb) -> dict[str, str]:
    """For each maps app, by name, a link that navigates from the phone's position to the kerb.

    A link to the site itself could make the app choose a street on the site's other side.
    """
    to = f"{kerb.lat:.6f}%2C{kerb.lon:.6f}"
    return {
        "Google Maps": f"https://www.google.com/maps/dir/?api=1&destination={to}&travelmode=driving",
        # Apple's newer /directions form needs iOS 18.4.
        "Apple Maps": f"https://maps.apple.com/?daddr={to}&dirflg=d",
    }
