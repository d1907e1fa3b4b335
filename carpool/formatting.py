"""The one place that turns seconds, metres, cents, loads and lists into text for people.

Figures for pages keep their unit beside them with a no-break space. Those for messages have a plain one.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any


def unbroken(text: str) -> str:
    return text.replace(" ", "\u00a0")


def plainly_spaced(text: str) -> str:
    """For terminals and CSV, where a no-break space would defeat a search."""
    return text.replace("\u00a0", " ")


def km_figure(metres: float, decimals: int = 1) -> str:
    """Without its unit, for a column that names it. Every long distance is converted here."""
    return f"{metres / 1000:z,.{decimals}f}"


def km(metres: float) -> str:
    return unbroken(f"{km_figure(metres)} km")


def distance(metres: float, *, in_metres_below: float = 1000, decimals: int = 1) -> str:
    """For a message, or a difference that may be too small to show in kilometres."""
    return f"{metres:,.0f} m" if metres < in_metres_below else f"{km_figure(metres, decimals)} km"


def distance_off(metres: float) -> str:
    """How far a place is from where it should be, in the unit of the limits that it is held against."""
    return distance(metres, in_metres_below=10_000, decimals=0)


def hours_figure(seconds: float) -> str:
    return f"{seconds / 3600:,.1f}"


def duration(seconds: float) -> str:
    hours, minutes = divmod(int(seconds / 60 + 0.5), 60)
    return unbroken(f"{hours} h {minutes} min" if hours else f"{minutes} min")


def short_duration(seconds: int) -> str:
    """For a difference that may be too small to show in minutes."""
    return duration(seconds) if seconds >= 60 else unbroken(f"{seconds} s")


def time_span(seconds: float) -> str:
    """For a message. Rounded up, so that a small excess never reads as none."""
    return plainly_spaced(duration(60 * math.ceil(seconds / 60))).removesuffix(" 0 min")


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


def typed_amount(load: float) -> str:
    """For a message, from which it may be copied into an option."""
    return amount(load).replace(",", "")


def money(cents: int) -> str:
    return f"{cents / 100:,.2f}"


def kg(kilograms: float) -> str:
    return unbroken(f"{kilograms:z,.1f} kg")


def percent(part: float, whole: float) -> str:
    return f"{part / whole if whole else 0:z.0%}"


def saving(saved: float, unit: Callable[[Any], str]) -> str:
    """For a column of savings, where a minus sign is too easily missed."""
    lost = saved < 0 and unit(-saved) != unit(0)
    return f"loses {unit(-saved)}" if lost else unit(max(saved, 0))


def rates(cost_per_km: float | None, cost_per_hour: float | None, co2_kg_per_km: float) -> str:
    costs = {"km": cost_per_km, "hour": cost_per_hour}
    priced = " and ".join(f"{amount(cost)} per {unit}" for unit, cost in costs.items() if cost is not None)
    carbon = f"{amount(co2_kg_per_km)}\u00a0kg of CO₂ per km"
    return f"{priced}; {carbon}" if priced else carbon


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def some_names(names: Sequence[str], most: int = 4, separator: str = ", ") -> str:
    """The first few, and how many more there are."""
    more = len(names) - most
    return separator.join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
