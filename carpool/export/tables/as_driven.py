"""What a day that has been driven leaves behind: the orders to plan again, and the drives to learn from."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

from carpool.export.describing.itinerary import status_in_words
from carpool.export.tables.manifest import typed_window
from carpool.export.tables.spreadsheet import Cell, csv_bytes, fixed, minutes, quantity
from carpool.formatting import clock
from carpool.model import Amounts, Break, Plan, Site, SiteKey, Stop, Wait
from carpool.model.times import DAY_S, SOME_WEEKDAY
from carpool.model.vehicles import VEHICLE_SIZES

UNDONE, DRIVES = "failed.csv", "drives.csv"
_SIZE_LIMITS = [f"max_vehicle_{size}" for size in VEHICLE_SIZES]
_DRIVE_COLUMNS = ("date", "departure", "seconds", "from_lat", "from_lon", "to_lat", "to_lon")


def as_driven_files(plan: Plan) -> dict[str, bytes]:
    """Those of the two files that have any rows, by name."""
    if not plan.so_far:
        return {}
    rows, drives = list(_undone_rows(plan)), list(_drives(plan))
    header = list(dict.fromkeys(name for row in rows for name, cell in row.items() if cell not in (None, "")))
    files = {UNDONE: csv_bytes([header, *(map(row.get, header) for row in rows)])} if rows else {}
    return files | ({DRIVES: csv_bytes([_DRIVE_COLUMNS, *drives])} if drives else {})


def _undone_rows(plan: Plan) -> Iterator[dict[str, Cell]]:
    """A site list of the orders that failed or were not served, with the pickups and warehouses they need."""
    day, stops = plan.day, [stop for route in plan.routes for stop in route.stops if stop.kind == "site"]
    why = {each.site.key: "Not served" for each in plan.unserved}
    why |= {stop.site.key: status_in_words(stop) for stop in stops if stop.status == "failed"}
    served: dict[SiteKey, Counter[str]] = defaultdict(Counter)
    for stop in (stop for stop in stops if stop.status != "failed"):
        served[stop.site.key].update(stop.part_loads)
    left: dict[SiteKey, Counter[str]] = {key: Counter() for key in why.keys() - day.withdrawn}
    for order in day.orders:
        if order.site.key not in day.withdrawn and any(site.key in why for site in order.sites):
            for site in order.sites:
                left.setdefault(site.key, Counter()).update(order.amounts)
                left[site.key].subtract(sum((served[each.key] for each in order.sites), Counter()))
    for site in (site for site in day.sites if site.key in left):
        amounts = {unit: left[site.key].get(unit, load) for unit, load in site.amounts.items()}
        cells = _site_cells(site, amounts) | {"last_attempt": why.get(site.key)}
        yield cells | {header: text for header, text in site.extras.items() if header not in cells}


def _site_cells(site: Site, amounts: Amounts) -> dict[str, Cell]:
    """A site's row as a site list has it, with these loads."""
    return {
        "company": site.company,
        "site_id": site.site_id,
        "name": site.name,
        "role": site.role,
        "shipment": site.shipment,
        "lat": fixed(site.lat, 7),
        "lon": fixed(site.lon, 7),
        **{f"load_{unit or site.load_unit}".rstrip("_"): quantity(load) for unit, load in amounts.items()},
        "window": "; ".join(map(typed_window, site.windows)),
        "service_min": None if site.service_s is None else minutes(site.service_s),
        "setup_min": None if site.setup_s is None else minutes(site.setup_s),
        "needs": "; ".join(site.needs),
        "max_vehicle": site.max_vehicle,
        **{name: quantity(most) for name in _SIZE_LIMITS if (most := getattr(site, name))},
        "priority": site.priority or None,
        "own_truck": "yes" if site.own_truck else None,
        "never_with": "; ".join(site.never_with),
        "late_cost_per_hour": None if site.late_cost_per_hour is None else quantity(site.late_cost_per_hour),
    }


def _drives(plan: Plan) -> Iterator[list[Cell]]:
    """The drives between two reports, as `calibrate` reads them: the time between, less the planned stay."""
    day = plan.settings.day
    for before, stop in (pair for route in plan.routes for pair in pairwise(route.stops)):
        if before.report and stop.report and (seconds := _seconds_driven(before.report.time_s, stop)):
            days, left_s = divmod(before.report.time_s, DAY_S)
            yield [
                str(day + timedelta(days)) if day else SOME_WEEKDAY,
                clock(left_s),
                seconds,
                *(fixed(degrees, 7) for at in (before.kerb, stop.kerb) for degrees in (at.lat, at.lon)),
            ]


def _seconds_driven(left_s: int, stop: Stop) -> int:
    """How long the drive to a reported stop took; 0 if its stay, a wait or a break would hide that."""
    planned = stop.planned_times
    stay_s = planned.departure_s - planned.service_start_s + planned.setup_s
    may_have_waited = any(left_s + planned.drive_s < opens <= stop.service.end_s for opens, _ in stop.windows)
    has_stood = may_have_waited or any(isinstance(each, Break | Wait) for each in stop.activities)
    if has_stood or stop.status != "done" or 2 * planned.drive_s <= stay_s:
        return 0
    return max(0, stop.service.end_s - left_s - stay_s)
