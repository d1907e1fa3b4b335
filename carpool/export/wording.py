"""Figures as people read them, in the same words as on the map."""

from collections.abc import Callable, Sequence
from typing import Any

from carpool.planning.figures import distance
from carpool.planning.figures import money as money
from carpool.roads import SourceKind, Vehicle

# Where something else chose the roads, no output may claim that they suit the vehicle.
CAVEATS = {
    "osrm": "roads chosen by the OSRM server's profile, not checked for this vehicle",
    "matrix": "distances from a given matrix, roads not checked for this vehicle",
}


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def saving(saved: float, unit: Callable[[Any], str]) -> str:
    """For a column of savings, where a minus sign is too easily missed."""
    lost = saved < 0 and unit(-saved) != unit(0)
    return f"loses {unit(-saved)}" if lost else unit(max(saved, 0))


def km(metres: float) -> str:
    return f"{metres / 1000:z,.1f}\u00a0km"


def short_distance(metres: int) -> str:
    """For a difference that may be too small to show in kilometres."""
    return distance(metres).replace(" ", "\u00a0")


def kg(kilograms: float) -> str:
    return f"{kilograms:z,.1f}\u00a0kg"


def rates(cost_per_km: float | None, cost_per_hour: float | None, co2_kg_per_km: float) -> str:
    costs = {"km": cost_per_km, "hour": cost_per_hour}
    priced = " and ".join(f"{amount(cost)} per {unit}" for unit, cost in costs.items() if cost is not None)
    carbon = f"{amount(co2_kg_per_km)}\u00a0kg of CO₂ per km"
    return f"{priced}; {carbon}" if priced else carbon


def duration(seconds: float) -> str:
    hours, minutes = divmod(int(seconds / 60 + 0.5), 60)
    return f"{hours}\u00a0h\u00a0{minutes}\u00a0min" if hours else f"{minutes}\u00a0min"


def clock(seconds: float) -> str:
    """Seconds after midnight as "08:30", or as "01:15 (+1 day)" once midnight has passed."""
    days, minutes = divmod(int((seconds + 30) // 60), 24 * 60)
    time = f"{minutes // 60:02d}:{minutes % 60:02d}"
    return f"{time} ({days:+d} {'day' if abs(days) == 1 else 'days'})" if days else time


def window(earliest_s: int | None, latest_s: int | None) -> str:
    """Empty for a site that takes a truck at any time."""
    if earliest_s is None:
        return "" if latest_s is None else f"by {clock(latest_s)}"
    return f"from {clock(earliest_s)}" if latest_s is None else f"{clock(earliest_s)} to {clock(latest_s)}"


def amount(load: float) -> str:
    """Loads have the user's own unit, and may be fractions."""
    return f"{load:z,.6f}".rstrip("0").rstrip(".")


def percent(part: float, whole: float) -> str:
    return f"{part / whole if whole else 0:z.0%}"


def vehicle_size(vehicle: Vehicle) -> str:
    return (
        f"{vehicle.weight_t:g}\u00a0t, {vehicle.height_m:g}\u00a0m high, "
        f"{vehicle.width_m:g}\u00a0m wide, {vehicle.length_m:g}\u00a0m long"
    )


def vehicle_assumed(vehicle: Vehicle, source: SourceKind) -> str:
    """Such as "van: 3.5 t, 2.6 m high, 2 m wide, 6 m long"."""
    caveat = f" ({CAVEATS[source]})" if source in CAVEATS else ""
    return f"{vehicle.kind}: {vehicle_size(vehicle)}{caveat}"


def vehicle_sentence(vehicle: Vehicle, source: SourceKind) -> str:
    return f"{'Meant' if source in CAVEATS else 'Routed'} for a {vehicle_assumed(vehicle, source)}."


def plainly_spaced(text: str) -> str:
    """For terminals and CSV, where a no-break space would defeat a search."""
    return text.replace("\u00a0", " ")
