"""One cell's text to its value."""

import re

from carpool.sites.model import Role
from carpool.sites.table import UnreadableError

ROLE_WORDS: dict[str, Role] = {"pickup": "pickup", "delivery": "delivery"}

# Stricter than float(), which also takes "nan", "inf" and "1_0".
_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_LIMIT_DEGREES = {"latitude": 90, "longitude": 180}


def parse_degrees(text: str, axis: str) -> float:
    """`axis` is "latitude" or "longitude"."""
    if not text:
        raise UnreadableError(f"the {axis} is missing. Fill it in, or remove the row.")
    if not _DECIMAL.fullmatch(text):
        raise UnreadableError(f"{axis} {text!r} is not a number. Write decimal degrees, such as -29.9533.")
    return checked_degrees(float(text), axis)


def checked_degrees(value: float, axis: str) -> float:
    limit = _LIMIT_DEGREES[axis]
    if not -limit <= value <= limit:
        raise UnreadableError(
            f"{axis} {value:.10g} is not between -{limit} and {limit}. "
            "Give WGS84 degrees, and check that latitude and longitude are not swapped."
        )
    return value


def parse_role(text: str) -> Role | None:
    if not text:
        return None
    role = ROLE_WORDS.get(text.casefold())
    if role is None:
        raise UnreadableError(
            f"role {text!r} is not known. Write pickup or delivery, or leave it blank for a plain visit."
        )
    return role


def parse_company(text: str) -> str:
    if not text:
        raise UnreadableError("the company is blank. Fill it in on every row.")
    return text
