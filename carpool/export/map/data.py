"""What the map's scripts know of a plan."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from carpool.export.colours import company_colours, text_colour, truck_colour
from carpool.export.itinerary import Call, peak_load, site_calls
from carpool.export.map.packing import pack_lines
from carpool.export.rule_summary import rules_in_words
from carpool.export.schedule import load_facts, time_facts
from carpool.export.totals import alone_routes, depot_of, driving_s
from carpool.export.vehicle_note import vehicle_sentence
from carpool.formatting import amount, clock
from carpool.planning import Depot, PlanData, Route, Share
from carpool.roads import Kerb, Street
from carpool.roads.sources.area import unwrapped
from carpool.sites import Site

STREET_RANKS = range(4)


class _Sheet(NamedTuple):
    """Lays everything out around one longitude, so that the 180th meridian does not tear the map."""

    lon: float

    def position(self, place: Site | Depot | Kerb) -> list[float]:
        lon, lat = unwrapped(np.array([place.lon, place.lat]), self.lon).tolist()
        return [round(lat, 6), round(lon, 6)]

    def lines(self, drawn: Iterable[Route | Street]) -> dict[str, str]:
        return pack_lines([unwrapped(line.path, self.lon) for line in drawn])


def map_data(plan: PlanData) -> dict[str, Any]:
    sheet = _Sheet(next((stop.site.lon for route in plan.routes for stop in route.stops), 0))
    colours = company_colours(plan)
    alone_numbers = {
        call.stop.site: call.number for route in alone_routes(plan) for call in site_calls(route)
    }
    return {
        "distance_m": plan.distance_m,
        "duration_s": plan.duration_s,
        "alone_distance_m": plan.alone_distance_m,
        "alone_duration_s": plan.alone_duration_s,
        "driving_s": driving_s(plan.routes),
        "alone_driving_s": driving_s(alone_routes(plan)),
        "alone_trucks": len(alone_routes(plan)),
        "rules": rules_in_words(plan.settings),
        "depot": _depot(depot, sheet) if (depot := depot_of(plan)) else None,
        "quality": plan.quality,
        "optimize": plan.settings.optimize,
        "vehicle": vehicle_sentence(plan.vehicle, plan.road_source),
        "tiles": plan.settings.tiles,
        "warnings": plan.warnings,
        "companies": [_company(share, colours[share.company], sheet) for share in plan.companies],
        "trucks": [_truck(route, alone_numbers, sheet) for route in plan.routes],
        "streets": [
            sheet.lines(street for street in plan.backdrop if street.rank == rank) for rank in STREET_RANKS
        ],
    }


def _depot(depot: Depot, sheet: _Sheet) -> dict[str, Any]:
    return {
        "at": sheet.position(depot),
        "kerb": sheet.position(depot.kerb),
        "street": depot.kerb.street,
    }


def _company(share: Share, colour: str, sheet: _Sheet) -> dict[str, Any]:
    return {
        "name": share.company,
        "colour": colour,
        "text_colour": text_colour(colour),
        "trucks": share.route_ids,
        "alone_m": share.alone_m,
        "alone_trucks": len(share.alone_routes),
        "share_m": share.share_m,
        "alone_lines": sheet.lines(share.alone_routes),
    }


def _truck(route: Route, alone_numbers: dict[Site, int], sheet: _Sheet) -> dict[str, Any]:
    start, end, peak = route.start_s, route.end_s, peak_load(route)
    return {
        "id": route.id,
        "colour": truck_colour(route.id),
        "distance_m": route.distance_m,
        "duration_s": route.duration_s,
        "driving_s": route.driving_s,
        "hours": None if start is None or end is None else f"{clock(start)} to {clock(end)}",
        "peak_load": None if peak is None else amount(peak),
        "companies": route.companies,
        "lines": sheet.lines([route]),
        "stops": [_stop(call, alone_numbers.get(call.stop.site), sheet) for call in site_calls(route)],
    }


def _stop(call: Call, alone_number: int | None, sheet: _Sheet) -> dict[str, Any]:
    site, kerb = call.stop.site, call.stop.kerb
    return {
        "number": call.number,
        "alone_number": alone_number,
        "company": site.company,
        "site_id": site.site_id,
        "name": site.name,
        "role": site.role or "visit",
        "shipment": site.shipment,
        "at": sheet.position(site),
        "kerb": sheet.position(kerb),
        "street": kerb.street,
        "total_m": call.total_m,
        "total_s": call.total_s,
        "schedule": [*time_facts(call), *load_facts(call)],
        "note": call.note,
        "extras": [[header, value] for header, value in site.extras.items() if value],
    }
