"""The orders that a plan leaves out."""

from carpool.export.itinerary import part_in_words
from carpool.export.load_figures import listed_loads
from carpool.export.spreadsheet import Cell, csv_bytes, fixed, quantity
from carpool.formatting import counted
from carpool.planning import PlanData, Unserved

COLUMNS = ("company", "site_id", "reason", "name", "role", "lat", "lon", "priority", "part", "load")


def unserved_csv(plan: PlanData) -> bytes:
    units = list(dict.fromkeys(unit for each in plan.unserved for unit in each.site.loads))
    header = [*COLUMNS, *(f"load_{unit}" for unit in units)]
    return csv_bytes([header, *(_row(each, ["", *units]) for each in plan.unserved)])


def unserved_note(plan: PlanData) -> str | None:
    count = len({each.site for each in plan.unserved})
    if not count:
        return None
    wholly = " in full" if any(each.portion for each in plan.unserved) else ""
    return f"{counted(count, 'order is', 'orders are')} not served{wholly}."


def _row(each: Unserved, units: list[str]) -> list[Cell]:
    site, loads = each.site, listed_loads(each.site)
    return [
        *(site.company, site.site_id, each.reason, site.name, site.role),
        *(fixed(site.lat, 7), fixed(site.lon, 7), site.priority, part_in_words(each.portion)),
        *(quantity(loads[unit]) if unit in loads else None for unit in units),
    ]
