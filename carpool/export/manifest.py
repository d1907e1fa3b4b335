"""manifest.csv and the files in routes/: what a driver takes along."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from carpool.export.itinerary import Call, itinerary
from carpool.export.spreadsheet import Cell, csv_bytes, fixed, kilometres, minutes, quantity
from carpool.export.stop_facts import schedule_fields
from carpool.formatting import clock
from carpool.planning import PlanData, Route

# Each column's field of the schedule, and how that is written.
SCHEDULE_COLUMNS: dict[str, tuple[str, Callable[[Any], Cell]]] = {
    "arrival": ("arrival_s", clock),
    "wait_min": ("wait_s", minutes),
    "service_min": ("service_s", minutes),
    "departure": ("departure_s", clock),
    "earliest": ("earliest_s", clock),
    "latest": ("latest_s", clock),
    "load": ("load", quantity),
    "on_board": ("on_board", quantity),
}
COLUMNS = (
    *("route", "stop", "company", "site_id", "name", "role", "lat", "lon", "leg_km", "total_km", "leg_min"),
    *("total_min", *SCHEDULE_COLUMNS, "shipment", "street", "snap_m", "note", "vehicle"),
)


def manifest_name(route_id: int) -> str:
    return f"routes/route-{route_id:02d}.csv"


def extra_columns(plan: PlanData) -> dict[str, str]:
    """The header that each of the sites' own columns gets. One that clashes takes `site_` in front."""
    own = dict.fromkeys(name for route in plan.routes for stop in route.stops for name in stop.site.extras)
    reserved = {*COLUMNS, *(name.casefold() for name in own)}
    headers = {}
    for name in own:
        header = name
        # Spreadsheets look columns up without regard to case.
        if name.casefold() in COLUMNS:
            while header.casefold() in reserved:
                header = f"site_{header}"
            reserved.add(header.casefold())
        headers[name] = header
    return headers


def manifest_csv(routes: Iterable[Route], extras: Mapping[str, str], vehicle: str) -> bytes:
    rows = [_row(call, extras, vehicle) for route in routes for call in itinerary(route)]
    return csv_bytes([[*COLUMNS, *extras.values()], *rows])


def _row(call: Call, extras: Iterable[str], vehicle: str) -> list[Cell]:
    site, kerb, leg = call.stop.site, call.stop.kerb, call.stop.leg
    schedule = schedule_fields(call)
    return [
        call.route_id,
        call.number,
        site.company,
        site.site_id,
        site.name,
        call.role,
        fixed(site.lat, 7),
        fixed(site.lon, 7),
        kilometres(leg.metres),
        kilometres(call.total_m),
        minutes(leg.seconds),
        minutes(call.total_s),
        *(
            None if schedule[name] is None else write(schedule[name])
            for name, write in SCHEDULE_COLUMNS.values()
        ),
        site.shipment,
        kerb.street,
        round(kerb.snap_m),
        call.note,
        vehicle,
        *(site.extras.get(name) for name in extras),
    ]
