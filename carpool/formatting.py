"""The one place that turns seconds, metres, cents, loads and lists into text for people.

Figures for pages keep their unit beside them with a no-break space. Those for messages have a plain one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class DistanceUnit(NamedTuple):
    """Kilometres or miles, with the symbols that go with it."""

    symbol: str
    # After "per".
    word: str
    metres: float
    # For less than a thousand of these.
    small_symbol: str
    small_metres: float
    per_hour: str


KILOMETRES = DistanceUnit("km", "km", 1000, "m", 1, "km/h")
MILES = DistanceUnit("mi", "mile", 1609.344, "ft", 0.3048, "mph")
# A wider gap than this says more of the bound than of the plan.
WIDEST_USEFUL_GAP = 0.25
_unit = ContextVar("distance_unit", default=KILOMETRES)
_currency = ContextVar[str | None]("currency", default=None)


def unbroken(text: str) -> str:
    """The text with no-break spaces, so that a figure stays on one line with its unit."""
    return text.replace(" ", "\u00a0")


def plainly_spaced(text: str) -> str:
    """The text with ordinary spaces, for terminals and CSV, where others would defeat a search."""
    return text.replace("\u00a0", " ")


@contextmanager
def units_shown(*, miles: bool, currency: str | None = None) -> Iterator[None]:
    """Sets the unit of every distance, and the currency, that this thread puts into words meanwhile.

    Like a locale, it is not handed down: messages arise in parts that know nothing of a plan's settings.
    """
    before, currency_before = _unit.set(MILES if miles else KILOMETRES), _currency.set(currency)
    try:
        yield
    finally:
        _unit.reset(before)
        _currency.reset(currency_before)


def distance_unit() -> DistanceUnit:
    """The unit in which this thread shows distances."""
    return _unit.get()


def currency_shown() -> str | None:
    """The currency with which this thread shows money, if any."""
    return _currency.get()


def mileage_figure(metres: float, decimals: int = 1) -> str:
    """A distance in kilometres or miles, without its unit, for a column that names it."""
    return f"{metres / distance_unit().metres:z,.{decimals}f}"


def mileage(metres: float, decimals: int = 1) -> str:
    """A distance in kilometres or miles, with its unit."""
    return unbroken(f"{mileage_figure(metres, decimals)} {distance_unit().symbol}")


def distance(metres: float) -> str:
    """A distance with its unit, in metres or feet if it is too short for kilometres or miles."""
    unit = distance_unit()
    if metres < unit.small_metres * 1000:
        return f"{metres / unit.small_metres:,.0f} {unit.small_symbol}"
    return plainly_spaced(mileage(metres))


def distance_off(metres: float) -> str:
    """How far a place is from where it should be. A short way names its metres, as the limits do."""
    if metres >= 10_000:
        return plainly_spaced(mileage(metres, 0))
    in_metres = f"{metres:,.0f} m"
    return in_metres if distance_unit() == KILOMETRES else f"{distance(metres)} ({in_metres})"


def speed(kmh: float) -> str:
    """A speed in km/h or mph, with its unit."""
    return f"{mileage_figure(1000 * kmh, 0)} {distance_unit().per_hour}"


def hours_figure(seconds: float) -> str:
    """A duration in hours, without its unit."""
    return f"{seconds / 3600:,.1f}"


def duration(seconds: float) -> str:
    """A duration to the nearest minute, such as "1 h 5 min"."""
    hours, minutes = divmod(int(seconds / 60 + 0.5), 60)
    return unbroken(f"{hours} h {minutes} min" if hours else f"{minutes} min")


def short_duration(seconds: int) -> str:
    """A duration as `duration` has it, or in seconds if it is too short for minutes."""
    return duration(seconds) if seconds >= 60 else unbroken(f"{seconds} s")


def time_span(seconds: float) -> str:
    """A duration for a message, rounded up so that a small excess never reads as none."""
    return plainly_spaced(duration(60 * math.ceil(seconds / 60))).removesuffix(" 0 min")


def clock(seconds: float) -> str:
    """Seconds after midnight as "08:30", or as "01:15 (+1 day)" once midnight has passed."""
    days, minutes = divmod(int((seconds + 30) // 60), 24 * 60)
    time = f"{minutes // 60:02d}:{minutes % 60:02d}"
    return f"{time} ({days:+d} {'day' if abs(days) == 1 else 'days'})" if days else time


def window(earliest_s: int | None, latest_s: int | None) -> str:
    """A time window in words; empty for a site that takes a truck at any time."""
    if earliest_s is None:
        return "" if latest_s is None else f"by {clock(latest_s)}"
    if latest_s is None:
        return f"from {clock(earliest_s)}"
    return " to ".join(dict.fromkeys([clock(earliest_s), clock(latest_s)]))


def amount(load: float) -> str:
    """A load or a rate, with only the decimals that it needs."""
    return f"{load:z,.6f}".rstrip("0").rstrip(".")


def typed_amount(load: float) -> str:
    """An amount in a form that can be copied from a message into an option."""
    return amount(load).replace(",", "")


def money(cents: int) -> str:
    """Cents as an amount of money, with the currency if there is one."""
    return _in_currency(f"{cents / 100:,.2f}")


def _in_currency(figure: str) -> str:
    return f"{figure} {currency}" if (currency := _currency.get()) else figure


def settlement(pays_cents: int) -> str:
    """What a company pays or receives, such as "receives 12.50"."""
    return f"{'receives' if pays_cents < 0 else 'pays'} {money(abs(pays_cents))}" if pays_cents else "nothing"


def kg(kilograms: float) -> str:
    """A mass with its unit."""
    return unbroken(f"{kilograms:z,.1f} kg")


def percent(part: float, whole: float) -> str:
    """A part of a whole, in whole percent."""
    return f"{part / whole if whole else 0:z.0%}"


def saving(saved: float, unit: Callable[[Any], str]) -> str:
    """A saving, with a loss put in words, since a minus sign is too easily missed."""
    lost = saved < 0 and unit(-saved) != unit(0)
    return f"loses {unit(-saved)}" if lost else unit(max(saved, 0))


def per_distance(per_km: float) -> str:
    """A rate per kilometre, as a figure per kilometre or per mile."""
    unit = distance_unit()
    return amount(per_km if unit == KILOMETRES else round(per_km * unit.metres / 1000, 3))


def rates(cost_per_km: float | None, cost_per_hour: float | None, co2_kg_per_km: float) -> str:
    """The prices and the CO2 factor, as one phrase."""
    word = distance_unit().word
    costs = [] if cost_per_km is None else [f"{_in_currency(per_distance(cost_per_km))} per {word}"]
    costs += [] if cost_per_hour is None else [f"{_in_currency(amount(cost_per_hour))} per hour"]
    carbon = f"{per_distance(co2_kg_per_km)}\u00a0kg of CO₂ per {word}"
    return f"{' and '.join(costs)}; {carbon}" if costs else carbon


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun, such as "3 trucks"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def listed(parts: Sequence[str]) -> str:
    """The parts as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def some_names(names: Sequence[str], most: int = 4, separator: str = ", ") -> str:
    """The first few names, and how many more there are."""
    more = len(names) - most
    return separator.join(names[:most]) + (f" and {more:,} more" if more > 0 else "")


def gap_percent(cost: float, lower_bound: float | None) -> float | None:
    """By how many percent a cost may be above the best possible; None if no bound tells anything useful.

    It is rounded up, so that the claim stays true.
    """
    if not lower_bound or cost > lower_bound * (1 + WIDEST_USEFUL_GAP):
        return None
    return math.ceil(round((cost / lower_bound - 1) * 1000, 6)) / 10


def nearness(cost: float, lower_bound: float | None, optimal: bool) -> str | None:
    """Nearness to the best possible, in a planner's words; None if that is not known."""
    if optimal:
        return "optimal"
    gap = gap_percent(cost, lower_bound)
    return None if gap is None else f"at most {gap:g}% above the best possible"
