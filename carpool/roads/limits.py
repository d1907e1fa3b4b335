"""Limits of height, weight, width and length, in the spellings that mappers use."""

import math
import re
from collections.abc import Iterator, Mapping

from carpool.roads.model import Vehicle

HEAVY_ABOVE_T = 3.5

# Each family of keys with the vehicle's measure that it limits.
LIMIT_FAMILIES = {
    "maxheight": "height_m",
    "maxwidth": "width_m",
    "maxlength": "length_m",
    "maxweight": "weight_t",
    "maxweightrating": "weight_t",
}
LIMIT_KEYS = tuple(
    family + form + side
    for family in LIMIT_FAMILIES
    for form in ("", ":physical", ":hgv")
    for side in ("", ":forward", ":backward")
)
_LIMIT_KEY_SET = frozenset(LIMIT_KEYS)

_FOOT_M, _INCH_M = 0.3048, 0.0254
_METRES = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0),
    "cm": 0.01,
    "ft": _FOOT_M,
    "feet": _FOOT_M,
}
_TONNES = {
    **dict.fromkeys(("", "t", "to", "ton", "tons", "tonne", "tonnes"), 1.0),
    **dict.fromkeys(("lb", "lbs"), 0.00045359237),
    "kg": 0.001,
    "st": 0.90718474,
    "lt": 1.0160469088,
}
_NO_LIMIT = {"default", "none", "no", "unsigned", "no_sign", "no_indications"}
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]*)\.?")
_FEET_AND_INCHES = re.compile(r"""(\d+(?:\.\d+)?)\s*(?:'|ft)\s*-?(?:(\d+(?:\.\d+)?)\s*(?:"|''|in)?)?""")
# Only before a small unit: `7,500` alone is seven and a half tonnes.
_THOUSANDS = re.compile(r"(?<=\d)[,. ](?=\d{3}(?:[,. ]\d{3})*\s*(?:kg|lb))")
_PLAIN_QUOTES = str.maketrans("\u2019\u2032\u201d\u2033", "''\"\"")
# Converting units must not turn a vehicle exactly at the limit into one above it.
_ROUNDING = 1e-6


def is_heavy(vehicle: Vehicle) -> bool:
    """Whether `hgv` tags speak of it. Its weight decides, whatever its kind is called."""
    return vehicle.weight_t > HEAVY_ABOVE_T


def fits(tags: Mapping[str, str], side: str, vehicle: Vehicle) -> bool:
    """Whether the vehicle is within every readable limit for driving `forward` or `backward`."""
    if _LIMIT_KEY_SET.isdisjoint(tags):
        return True
    return all(
        getattr(vehicle, measure) <= limit + _ROUNDING
        for family, measure in LIMIT_FAMILIES.items()
        for limit in _limits(tags, family, side, is_heavy(vehicle))
    )


def unreadable_limits(tags: Mapping[str, str]) -> list[str]:
    """As `key=value`."""
    return [
        f"{key}={value}"
        for key, value in tags.items()
        if key in _LIMIT_KEY_SET and parse_limit(key, value) is None
    ]


def parse_limit(key: str, value: str) -> float | None:
    """Metres or tonnes, the lowest of a list; infinite for no limit; None if it cannot be read."""
    is_weight = key.startswith("maxweight")
    parts = re.split("[;|]", value.lower().translate(_PLAIN_QUOTES))
    return min(filter(None, (_single_limit(part.strip(), is_weight) for part in parts)), default=None)


def _limits(tags: Mapping[str, str], family: str, side: str, heavy: bool) -> Iterator[float]:
    """The most specific legal limit, and the physical one, which no exemption lifts."""
    legal = [f"{family}:hgv", family] if heavy else [family]
    for forms in (legal, [f"{family}:physical"]):
        keys = (key for form in forms for key in (f"{form}:{side}", form) if key in tags)
        yield next(filter(None, (parse_limit(key, tags[key]) for key in keys)), math.inf)


def _single_limit(text: str, is_weight: bool) -> float | None:
    if text in _NO_LIMIT:
        return math.inf
    if not is_weight and (match := _FEET_AND_INCHES.fullmatch(text)):
        return float(match[1]) * _FOOT_M + float(match[2] or 0) * _INCH_M
    units = _TONNES if is_weight else _METRES
    if (match := _AMOUNT.fullmatch(_THOUSANDS.sub("", text))) and match[2] in units:
        return float(match[1].replace(",", ".")) * units[match[2]]
    return None
