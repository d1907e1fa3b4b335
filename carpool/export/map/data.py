"""What the map's scripts know of a plan. Figures are ready-made text."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from carpool.export.colours import company_colours, text_colour, truck_colour
from carpool.export.itinerary import Call, peak_load, site_calls
from carpool.export.map.packing import pack_lines
from carpool.export.stop_facts import load_facts, time_facts
from carpool.export.totals import alone_routes, depot_of
from carpool.formatting import amount, clock, counted, duration, km, km_figure, percent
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
        "depot": _depot(depot, sheet) if (depot := depot_of(plan)) else None,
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
    saved = ("loses " if share.saving_m < 0 else "") + percent(abs(share.saving_m), share.alone_m)
    return {
        "name": share.company,
        "colour": colour,
        "text_colour": text_colour(colour),
        "trucks": share.route_ids,
        "alone": f"{km(share.alone_m)}, {counted(len(share.alone_routes), 'truck')}",
        "alone_trucks": len(share.alone_routes),
        "share": km(share.share_m),
        "figures": [km_figure(share.alone_m), km_figure(share.share_m), saved],
        "alone_lines": sheet.lines(share.alone_routes),
    }


def _truck(route: Route, alone_numbers: dict[Site, int], sheet: _Sheet) -> dict[str, Any]:
    start, end, peak = route.start_s, route.end_s, peak_load(route)
    return {
        "id": route.id,
        "colour": truck_colour(route.id),
        "distance": km(route.distance_m),
        "working_time": duration(route.duration_s) if route.duration_s > route.driving_s else None,
        "driving_time": duration(route.driving_s),
        "stop_count": counted(len(route.stops), "stop"),
        "company_count": counted(len(route.companies), "company", "companies"),
        "hours": None if start is None or end is None else f"{clock(start)} to {clock(end)}",
        "peak_load": None if peak is None else amount(peak),
        "companies": route.companies,
        "lines": sheet.lines([route]),
        "stops": [_stop(call, alone_numbers.get(call.stop.site), sheet) for call in site_calls(route)],
    }


def _stop(call: Call, alone_number: int | None, sheet: _Sheet) -> dict[str, Any]:
    site, kerb = call.stop.site, call.stop.kerb
    starts = call.number == 1 and not call.total_m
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
        "progress": "Start of the route" if starts else f"After {km(call.total_m)}, {duration(call.total_s)}",
        "schedule": [*time_facts(call), *load_facts(call)],
        "note": call.note,
        "extras": [[header, value] for header, value in site.extras.items() if value],
    }
