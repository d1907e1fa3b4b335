"""Times, loads, distances, money and names in messages."""

import math
from collections.abc import Sequence

COMPANIES_NAMED = 4


def clock_time(seconds: float) -> str:
    days, minutes = divmod(int(seconds // 60), 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" +{days}d" if days else "")


def time_span(seconds: float) -> str:
    """Rounded up, so that a small excess never reads as none."""
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def amount(load: float) -> str:
    return f"{round(load, 6):.12g}"


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"


def money(cents: int) -> str:
    return f"{cents / 100:,.2f}"


def some_names(companies: Sequence[str]) -> str:
    more = len(companies) - COMPANIES_NAMED
    return ", ".join(companies[:COMPANIES_NAMED]) + (f" and {more} more" if more > 0 else "")
