"""manifest.csv and the files in routes/: what a driver takes along."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from carpool.export.describing.itinerary import (
    ItineraryEntry,
    itinerary,
    lines_in_words,
    lines_to_load,
    lines_to_unload,
)
from carpool.export.describing.vehicles import vehicle_assumed
from carpool.export.tables.spreadsheet import Cell, TimeOfDay, csv_bytes, fixed, kilometres, minutes, quantity
from carpool.formatting import clock, plainly_spaced, window
from carpool.model import Plan, Route, Stop, Window

# Each column's field of the schedule, and how that is written.
SCHEDULE_COLUMNS: dict[str, tuple[str, Callable[[Any], Cell]]] = {
    "arrival": ("arrival_s", TimeOfDay),
    "wait_min": ("wait_s", minutes),
    "service_min": ("service_s", minutes),
    "departure": ("departure_s", TimeOfDay),
    "earliest": ("earliest_s", TimeOfDay),
    "latest": ("latest_s", TimeOfDay),
    "load": ("load", quantity),
    "on_board": ("on_board", quantity),
}
COLUMNS = (
    *("route", "stop", "company", "site_id", "name", "role", "lat", "lon", "leg_km", "total_km", "leg_min"),
    *("total_min", *SCHEDULE_COLUMNS, "shipment", "street", "snap_m", "note", "vehicle"),
)
# Each of these follows if some row fills it. The loads in further units come after them.
OPTIONAL_COLUMNS = (
    *("truck", "window", "needs", "priority", "setup_min", "part", "to_load", "to_unload"),
    *("status", "planned_departure", "reported_departure", "on_time", "reason"),
)


def manifest_name(route_id: int) -> str:
    """The name of one route's manifest in the plan folder."""
    return f"routes/route-{route_id:02d}.csv"


class Manifest(NamedTuple):
    """The table of all stops in driving order, as a header and each route's rows."""

    header: list[str]
    by_route: dict[int, list[list[Cell]]]

    @property
    def rows(self) -> list[list[Cell]]:
        """The rows of all routes."""
        return [row for rows in self.by_route.values() for row in rows]


def manifests(manifest: Manifest) -> dict[str, bytes]:
    """The CSV files of the whole plan and of each truck, by name. All have the same columns."""
    tables = {"manifest.csv": manifest.rows} | {
        manifest_name(id_): rows for id_, rows in manifest.by_route.items()
    }
    return {name: csv_bytes([manifest.header, *rows]) for name, rows in tables.items()}


def manifest_of(plan: Plan) -> Manifest:
    """The plan's manifest. It has an optional column only if some row fills it."""
    tables = {route.id: _rows(route, plan) for route in plan.routes}
    rows = [row for table in tables.values() for row in table]
    used = dict.fromkeys(name for cells, _ in rows for name, cell in cells.items() if cell not in (None, ""))
    # As in the plain columns, what changes hands stands before what is on board.
    in_units = sorted(used, key=lambda name: name.startswith("on_board_"))
    ours = list(dict.fromkeys([*COLUMNS, *(name for name in OPTIONAL_COLUMNS if name in used), *in_units]))
    extras = _extra_columns(plan, ours)
    by_route = {
        route_id: [
            [*map(cells.get, ours), *map(entry.stop.site.extras.get, extras)] for cells, entry in table
        ]
        for route_id, table in tables.items()
    }
    return Manifest([*ours, *extras.values()], by_route)


def _extra_columns(plan: Plan, ours: Sequence[str]) -> dict[str, str]:
    """The manifest's header for each column that is carried through, by the list's header.

    A header that clashes with one of `ours`, Carpool's own columns, takes `site_` in front.
    """
    own = dict.fromkeys(name for route in plan.routes for stop in route.stops for name in stop.site.extras)
    reserved = {*ours, *(name.casefold() for name in own)}
    headers = {}
    for name in own:
        header = name
        # Spreadsheets look columns up without regard to case.
        if name.casefold() in ours:
            while header.casefold() in reserved:
                header = f"site_{header}"
            reserved.add(header.casefold())
        headers[name] = header
    return headers


def _rows(route: Route, plan: Plan) -> list[tuple[dict[str, Cell], ItineraryEntry]]:
    """A route's rows, each as its cells by column and the entry that it describes."""
    vehicle = plainly_spaced(vehicle_assumed(route.vehicle, plan.road_source))
    entries, rows = itinerary(route), []
    for index, entry in enumerate(entries):
        of_route: dict[str, Cell] = {
            "vehicle": vehicle,
            "truck": route.truck.name,
            "to_load": lines_in_words(lines_to_load(route, entries, index)),
            "to_unload": lines_in_words(lines_to_unload(entries, index)),
        }
        if plan.so_far and entry.kind == "site":
            of_route |= _reported_cells(entry.stop)
        rows.append((_cells(entry) | of_route, entry))
    return rows


def _reported_cells(stop: Stop) -> dict[str, Cell]:
    """The cells that compare a stop as it was planned with its driver's report."""
    report = stop.report
    return {
        "status": stop.status,
        "planned_departure": TimeOfDay(stop.planned_times.departure_s),
        "reported_departure": TimeOfDay(report.time_s) if report else None,
        "on_time": ("no" if stop.is_late else "yes")
        if report and stop.status == "done" and stop.windows
        else None,
        "reason": report.note if report else None,
    }


def _cells(entry: ItineraryEntry) -> dict[str, Cell]:
    """The cells of an entry that do not depend on the rest of its route."""
    stop, site, schedule = entry.stop, entry.stop.site, entry.schedule
    by_unit = {"load": entry.loads, "on_board": entry.on_board}
    return {
        "route": entry.route_id,
        "stop": entry.number,
        "company": site.company,
        "site_id": site.site_id,
        "name": site.name,
        "role": entry.role,
        "lat": fixed(site.lat, 7),
        "lon": fixed(site.lon, 7),
        "leg_km": kilometres(stop.leg.metres),
        "total_km": kilometres(entry.total_m),
        "leg_min": minutes(stop.leg.seconds),
        "total_min": minutes(entry.total_s),
        **{
            column: None if schedule[name] is None else write(schedule[name])
            for column, (name, write) in SCHEDULE_COLUMNS.items()
        },
        "shipment": site.shipment,
        "street": stop.kerb.street,
        "snap_m": round(stop.kerb.snap_m),
        "note": entry.note,
        "window": "; ".join(map(typed_window, entry.windows)),
        "needs": "; ".join(site.needs),
        "priority": site.priority or None,
        "setup_min": minutes(stop.setup_s) if stop.setup_s or site.setup_s is not None else None,
        "part": str(stop.portion or ""),
        **{
            f"{name}_{unit}": quantity(value)
            for name, amounts in by_unit.items()
            for unit, value in amounts.items()
            if unit
        },
    }


def typed_window(span: Window) -> str:
    """A window as a site list would have it typed, so that a manifest can be read back."""
    opens, closes = span
    return window(opens, closes) if closes is None else f"{clock(opens)}-{clock(closes)}"
