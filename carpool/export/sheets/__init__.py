"""A page per truck for its driver, to print or to read on a phone. It needs no other file."""

from carpool.export.colours import company_colours, text_colour, truck_colour
from carpool.export.itinerary import itinerary, peak_load
from carpool.export.page_template import page_template
from carpool.export.stop_facts import load_facts, time_facts
from carpool.export.vehicle_note import vehicle_sentence
from carpool.planning import PlanData
from carpool.roads import Kerb


def sheet_name(route_id: int) -> str:
    return f"sheets/route-{route_id:02d}.html"


def driver_sheets(plan: PlanData) -> dict[str, bytes]:
    """Each sheet by its name in the plan folder."""
    template = page_template(__name__, "sheet.html")
    shared = {
        "trucks": len(plan.routes),
        "vehicle_sentence": vehicle_sentence(plan.vehicle, plan.road_source),
        "road_source": plan.road_source,
        "colours": company_colours(plan),
        "text_colour": text_colour,
        "navigation_link": navigation_link,
        "capacity": plan.settings.capacity,
        "peak_load": peak_load,
        "time_facts": time_facts,
        "load_facts": load_facts,
    }
    return {
        sheet_name(route.id): template.render(
            shared, route=route, calls=itinerary(route), colour=truck_colour(route.id)
        ).encode(errors="replace")
        for route in plan.routes
    }


def navigation_link(kerb: Kerb) -> str:
    """To where the truck stops: given the site itself, an app may choose a street on its other side."""
    return (
        f"https://www.google.com/maps/dir/?api=1&destination={kerb.lat:.6f},{kerb.lon:.6f}&travelmode=driving"
    )
