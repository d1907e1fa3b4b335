"""The cells that operating rules use: loads, service times and time windows."""

import re

from carpool.sites.cells.angles import LONGEST, plain, read_grid_number
from carpool.sites.cells.times import time_of_day
from carpool.sites.table import UnreadableError
from carpool.sites.windows import DAY_S
from carpool.spelling import no_column

_BLANK = ("", "-")
_DECIMALS_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_TIME_CELL = re.compile(r"(\d\d?):([0-5]\d):([0-5]\d)")
_MINUTES = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:min(?:s|ut[eo]s?|uten)?\.?|')?")


def parse_load(text: str) -> float | None:
    if text in _BLANK:
        return None
    load, shown = read_grid_number(text), repr(text[:LONGEST])
    if load is None or plain(text).endswith("m"):
        raise UnreadableError(
            f"load {shown} is not a number. Write it without a unit, as 120 or 2.5; "
            f"if the column holds no loads, {no_column('load')}."
        )
    if load < 0:
        raise UnreadableError(
            f"load {shown} is negative. Leave out the sign: the role tells loading from unloading."
        )
    if _DECIMALS_OR_THOUSANDS.fullmatch(plain(text)):
        raise UnreadableError(
            f"load {shown} can be read with decimals or with thousands. "
            "Write it without a separator, or with two decimals."
        )
    return load


def parse_service(text: str) -> int | None:
    """Minutes, or a spreadsheet's time cell, to seconds."""
    if text in _BLANK:
        return None
    typed = plain(text[:LONGEST])
    if cell := _TIME_CELL.fullmatch(typed):
        seconds = int(cell[1]) * 3600 + int(cell[2]) * 60 + int(cell[3])
    elif minutes := _MINUTES.fullmatch(typed):
        seconds = round(float(minutes[1].replace(",", ".")) * 60)
    else:
        raise UnreadableError(
            f"service time {text[:LONGEST]!r} is not a number of minutes. Write it as 10 or 7.5; "
            f"if the column holds no service times, {no_column('service_min')}."
        )
    if seconds > DAY_S:
        raise UnreadableError(f"service time {text[:LONGEST]!r} is over a day. Write it in minutes.")
    return seconds


def parse_window(texts: tuple[str, str]) -> tuple[int | None, int | None]:
    """The earliest and the latest start of service; either may be blank."""
    earliest, latest = _parse_time("earliest", texts[0]), _parse_time("latest", texts[1])
    if earliest is not None and latest is not None and latest < earliest:
        raise UnreadableError(
            f"the window closes ({texts[1]}) before it opens ({texts[0]}). Write afternoons as 14:00 or "
            "2 PM, and the end of the day as 24:00; a window cannot pass midnight."
        )
    return earliest, latest


def _parse_time(field: str, text: str) -> int | None:
    try:
        return None if text in _BLANK else time_of_day(text)
    except ValueError as error:
        raise UnreadableError(f"{field} {error}") from None
