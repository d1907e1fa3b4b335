"""Times of day and windows, in seconds after midnight."""

import re
from collections.abc import Iterable, Sequence

from carpool.typed_text import LONGEST, plain

HOUR_S = 3600
DAY_S = 24 * HOUR_S

# Opens and closes. 0 is no opening, and None no closing.
Window = tuple[int, int | None]


_WAY_OUT = "Write it as 08:30, 14:00 or 2 PM."
_CLOCK = re.compile(
    r"(?P<hours>\d\d?)(?:(?:[:.,]| ?[hu] ?)(?P<minutes>\d\d)(?::(?P<seconds>\d\d)(?:\.\d+)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|hs|hrs?\.?|horas?|heures?|uhr|u|uur|min)?"
)
# In place of a date, for a plan that has none.
SOME_WEEKDAY = "weekday"
_FRACTION = re.compile(r"0?[.,](\d+)")
# Shorter fractions than three digits could be clock times, but no site opens at 0:25.
_QUARTER_DAYS = ("25", "5", "75")
# Spreadsheets keep a time as a moment of their day zero, and 24:00 as the start of day one.
_DAY_ZERO = re.compile(r"(?:1899-12-3[01][ t]|0 days )")
_DAY_ONE = re.compile(r"1900-01-01(?:[ t]00:00:00)?|1 days 00:00:00")


def time_of_day(text: str) -> int:
    """Reads a typed time of day as seconds after midnight, up to 24:00.

    It also reads a spreadsheet's forms, such as 0.75 for 18:00. Raises ValueError, with advice on how to
    write the time, for anything unclear.
    """
    shown = repr(text.strip()[:LONGEST])
    typed = plain(text[: 2 * LONGEST])
    if _DAY_ONE.fullmatch(typed):
        return DAY_S
    if day_zero := _DAY_ZERO.match(typed):
        typed = typed[day_zero.end() :]
    fraction = _FRACTION.fullmatch(typed)
    if fraction and (len(fraction[1]) > 2 or fraction[1] in _QUARTER_DAYS):
        return round(float(f"0.{fraction[1]}") * 24 * 60) * 60
    # 8.5 is 8:30 or 8:50; 830 is 8:30 or minutes; 1 is 1:00 or a whole day.
    if (fraction and int(fraction[1])) or re.fullmatch(r"\d\d?[.,]\d ?h?|\d{3}|1", typed):
        raise ValueError(f"{shown} can be read as more than one time. {_WAY_OUT}")
    clock = _CLOCK.fullmatch(re.sub(r"^(\d\d)(\d\d)(?!\d)", r"\1:\2", typed))
    seconds = _seconds(clock) if clock else None
    if seconds is None:
        raise ValueError(f"{shown} is not a time of day from 00:00 to 24:00. {_WAY_OUT}")
    return seconds


def _seconds(clock: re.Match[str]) -> int | None:
    """The seconds after midnight of a matched time; None if it is out of range, or a duration."""
    hours, minutes, seconds = (int(part or 0) for part in clock.group("hours", "minutes", "seconds"))
    if clock["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if clock["half"] == "p" else 0)
    total = hours * HOUR_S + minutes * 60 + seconds
    is_duration = clock[0].endswith("min") and not clock["minutes"]
    return None if minutes > 59 or seconds > 59 or total > DAY_S or is_duration else total


def past_midnight(opens: int, closes: int | None) -> int | None:
    """`closes`, moved to the next day if it is before `opens`."""
    return closes + DAY_S if closes is not None and closes < opens else closes


def tidy_windows(windows: Iterable[Window]) -> tuple[Window, ...]:
    """The windows sorted, with those that overlap or touch joined.

    A window that closes before it opens runs into the next day. If the result is always open, it is empty.
    """
    tidy: list[Window] = []
    for opens, typed_close in sorted(windows, key=lambda window: window[0]):
        closes = past_midnight(opens, typed_close)
        if not tidy or (tidy[-1][1] is not None and tidy[-1][1] < opens):
            tidy.append((opens, closes))
        elif tidy[-1][1] is not None:
            tidy[-1] = (tidy[-1][0], None if closes is None else max(closes, tidy[-1][1]))
    return () if tidy == [(0, None)] else tuple(tidy)


def hull(windows: Sequence[Window]) -> tuple[int | None, int | None]:
    """The first opening and the last closing of tidy windows; None where there is none."""
    return (windows[0][0] or None, windows[-1][1]) if windows else (None, None)


def common_windows(bounds: Window, windows: Iterable[Window]) -> tuple[Window, ...]:
    """The parts of the windows that lie within the bounds."""
    common = []
    for window in windows:
        opens = max(bounds[0], window[0])
        closes = min((end for end in (bounds[1], window[1]) if end is not None), default=None)
        if closes is None or opens <= closes:
            common.append((opens, closes))
    return tuple(common)
