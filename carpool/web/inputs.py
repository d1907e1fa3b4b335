"""The sites and trucks that a plan's uploads and choices come to."""

from carpool.sites import Day, FleetSources, check_day
from carpool.sites.columns.choices import is_fleet_field
from carpool.sites.intake import FLEET_TABLE
from carpool.web.values import Inputs

# Rows keep only their filled cells. Half a position is a mistake of its row, not a missing column.
_ALWAYS_THERE = ("truck", "lat", "lon", "end_lat", "end_lon")


def day_of(inputs: Inputs, *, has_depot: bool) -> Day:
    """Bad content shows as the day's problems; nothing is raised for it."""
    reading = dict(inputs.reading)
    fleet: FleetSources | None = inputs.fleet_files or None
    if inputs.trucks:
        fleet = trucks = [dict.fromkeys(_ALWAYS_THERE, "") | dict(truck) for truck in inputs.trucks]
        # The table's columns are known, so a mistake in a cell must not make the reader guess again.
        fields = {key for truck in trucks for key in truck if is_fleet_field(key)}
        reading["columns"] = {**reading.get("columns", {}), **{f"{FLEET_TABLE}:{key}": key for key in fields}}
    choices = {"rename": inputs.renamed, "leave_out": inputs.left_out}
    return check_day(inputs.site_files, fleet, from_base=has_depot, **reading, **choices)
