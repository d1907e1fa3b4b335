"""The cells that operating rules use: loads, times at a stop and priorities."""

import re

from carpool.sites import vocabulary
from carpool.sites.cells.amounts import read_amount
from carpool.sites.cells.angles import LONGEST, plain
from carpool.sites.table import BLANK, UnreadableError
from carpool.sites.units import converted, unit_of
from carpool.sites.windows import DAY_S
from carpool.spelling import no_column

_TIME_CELL = re.compile(r"(\d\d?):([0-5]\d):([0-5]\d)")
_MINUTES = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:min(?:s|ut[eo]s?|uten)?\.?|')?")


def parse_load(text: str, field: str, unit: str, decimal_mark: str | None) -> float | None:
    """`unit` is the header's, which a cell may repeat."""
    if text in BLANK:
        return None
    amount, shown = read_amount(text, field, decimal_mark), repr(text[:LONGEST])
    load = amount and amount.value
    if amount and amount.unit:
        load = converted(amount.value, unit_of(vocabulary.words_of(amount.unit)), unit) if unit else None
    if load is None:
        raise UnreadableError(
            f"{field} {shown} is not a number. Write it without a unit, as 120 or 2.5; "
            f"if the column holds no loads, {no_column(field)}."
        )
    if load < 0:
        raise UnreadableError(
            f"{field} {shown} is negative. Leave out the sign: the role tells loading from unloading."
        )
    return load


def parse_stop_time(text: str, field: str) -> int | None:
    """Minutes, or a spreadsheet's time cell, to seconds."""
    if text in BLANK:
        return None
    subject = field.replace("_min", " time")
    typed = plain(text[:LONGEST])
    if cell := _TIME_CELL.fullmatch(typed):
        seconds = int(cell[1]) * 3600 + int(cell[2]) * 60 + int(cell[3])
    elif minutes := _MINUTES.fullmatch(typed):
        seconds = round(float(minutes[1].replace(",", ".")) * 60)
    else:
        raise UnreadableError(
            f"{subject} {text[:LONGEST]!r} is not a number of minutes. Write it as 10 or 7.5; "
            f"if the column holds no {subject}s, {no_column(field)}."
        )
    if seconds > DAY_S:
        raise UnreadableError(f"{subject} {text[:LONGEST]!r} is over a day. Write it in minutes.")
    return seconds


def parse_priority(text: str) -> int:
    if text in BLANK:
        return 0
    for priority, words in vocabulary.PRIORITIES.items():
        if vocabulary.key_of(text[:LONGEST]) in words:
            return priority
    if not (whole := re.fullmatch(r"([+-]?\d{1,9})(?:[.,]00?)?", plain(text[:LONGEST]))):
        raise UnreadableError(
            f"priority {text[:LONGEST]!r} is not a whole number. Write a higher one for what is served first."
        )
    return int(whole[1])
