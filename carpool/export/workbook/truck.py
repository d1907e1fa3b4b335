"""The sheet of one truck: its stops in driving order."""

import re

from carpool.export.colours import truck_colour
from carpool.export.describing.itinerary import (
    BROKEN,
    ItineraryEntry,
    drives_to_its_end,
    itinerary,
    own_columns,
    truck_title,
    windows_in_words,
)
from carpool.export.describing.outcome import date_and_version
from carpool.export.describing.vehicles import vehicle_sentence
from carpool.export.tables.spreadsheet import quantity
from carpool.export.workbook.book import Book, Row, length, moment
from carpool.formatting import clock, counted, distance_unit, duration, mileage, plainly_spaced
from carpool.model import Plan, Route

# Excel's limit, which it counts in UTF-16.
LONGEST_NAME = 31
NOT_IN_A_NAME = re.compile(r"[\s\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]+")


def tab_name(route: Route) -> str:
    """The name of a route's sheet. The number in front keeps it unique, however it is cut."""
    name = NOT_IN_A_NAME.sub(" ", f"Truck {route.id} {route.truck.name}").replace("'", "’")
    return name.encode("utf-16-le")[: 2 * LONGEST_NAME].decode("utf-16-le", errors="ignore").rstrip()


def add_truck(book: Book, route: Route, plan: Plan) -> None:
    """Adds the sheet of one route."""
    entries = [entry for entry in itinerary(route) if entry.kind != "return" or drives_to_its_end(route)]
    units = list(dict.fromkeys(unit for entry in entries for unit in (*entry.on_board, *entry.loads)))
    facts = [
        counted(len(route.site_stops), "stop"),
        mileage(route.distance_m),
        f"{duration(route.driving_s)} of driving",
    ]
    if route.start_s is not None and route.end_s is not None:
        facts.append(f"{clock(route.start_s)} to {clock(route.end_s)}")
    if route.truck.name:
        facts.append(f"Owned by {route.truck.company}" if route.truck.company else "Hired")
    facts += [date_and_version(plan), *own_columns(route.truck.extras)]
    above = [" · ".join(facts), vehicle_sentence(route.vehicle, plan.road_source)]
    above += [f"{BROKEN} {each.message}" for each in route.violations if each.stop is None]
    sheet = book.add_sheet(tab_name(route))
    sheet.cells.set_tab_color(truck_colour(route.id))
    rows = [_row(entry, units, entries[0].plain_unit) for entry in entries]
    sheet.report(truck_title(route), list(map(plainly_spaced, above)), rows)


def _row(entry: ItineraryEntry, units: list[str], plain_unit: str) -> Row:
    """An entry's row, with columns for what is unloaded, loaded and on board in each of the `units`."""
    stop, site = entry.stop, entry.stop.site
    own = own_columns(site.extras)
    needs = f"Needs {', '.join(site.needs)}." if site.needs else ""
    goods = {"Unload": entry.unloaded, "Load": entry.loaded, "On board": entry.on_board}
    return {
        "Stop": entry.number if entry.kind == "site" else None,
        "Task": entry.task,
        "Site": None if entry.kind == "break" else _lines(site.name, stop.kerb.street),
        "Id": site.site_id,
        "Company": site.company,
        "Arrive": moment(entry.arrival_s),
        "Leave": moment(entry.departure_s),
        "Window": windows_in_words(entry.windows).replace(" or ", " or\n"),
        **{
            _with_unit(verb, unit or plain_unit): quantity(amounts[unit]) if unit in amounts else None
            for verb, amounts in goods.items()
            for unit in units
        },
        f"Drive ({distance_unit().symbol})": length(stop.leg.metres, 2) if stop.leg.metres else None,
        "Notes": _lines(needs, entry.note, *own),
    }


def _lines(*texts: str | None) -> str:
    return "\n".join(filter(None, texts))


def _with_unit(verb: str, unit: str) -> str:
    return f"{verb}\n({unit.replace('_', ' ')})" if unit else verb
