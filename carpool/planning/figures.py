"""Times and loads in messages."""

import math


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
