"""Opening hours as mapped, laid over a plan's working hours."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from opening_hours import OpeningHours, State, validate

from carpool.roads.boundary import Hours

DAY_S = 24 * 3600
_DAYS = 366
_HOLIDAY = re.compile(r"\b[PS]H\b")
_DOTTED_TIME = re.compile(r"(?<=\d)\.(?=\d\d\b)")


@lru_cache(maxsize=4096)
def share_of_each_day(text: str, hours: Hours, first_day: date) -> NDArray[np.float64] | None:
    """For a year of days, the share of the working hours that the text covers. None if it cannot be read."""
    # The country's holidays are unknown, but any rare day serves to show that days differ.
    text = _HOLIDAY.sub("Su[1]", _DOTTED_TIME.sub(":", text))
    if not validate(text):
        return None
    origin = datetime.combine(first_day, time())
    spans = list(OpeningHours(text).intervals(origin, origin + timedelta(_DAYS, hours.until_s)))
    ends = [0, *((end - origin).total_seconds() for _, end, _, _ in spans)]
    covered = np.r_[0, np.cumsum(np.diff(ends) * [state != State.CLOSED for _, _, state, _ in spans])]
    before, after = (np.interp(DAY_S * np.arange(_DAYS) + edge, ends, covered).round() for edge in hours)
    return (after - before) / (hours.until_s - hours.from_s)
