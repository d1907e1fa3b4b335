"""Parses both coordinates in one cell: a pair, or well-known text (WKT)."""

import re
from typing import NamedTuple

from carpool.sites.cells.angles import parse_degrees, read_angle
from carpool.sites.table import UnreadableError
from carpool.typed_text import LONGEST, plain

_WKT = re.compile(r"(?:srid=(\d{1,6});\s*)?((?:multi)?(?:point|polygon)\s*(?:zm?|m)?\s*\()", re.IGNORECASE)
_POINT = re.compile(r"point ?(?:zm?|m)? ?\( ?([^ (),]+) ([^ (),]+)(?: [^ (),]+){0,2} ?\)")
_BRACKETED_END = re.compile(r"\(([^()]*)\)$|^\[([^\[\]]*)\]$")
_SEPARATOR = re.compile(r" ?[,;/|] ?| ")


class Pair(NamedTuple):
    """The text of two coordinates, in the order in which they were written."""

    first: str
    second: str
    # "lat_lon" or "lon_lat" where the cell itself tells.
    order: str | None = None
    # The EPSG code that extended WKT carries.
    srid: str | None = None
    # The cell holds more than coordinates, such as an address.
    in_text: bool = False


def read_pair(text: str) -> Pair | None:
    """The two coordinates in a cell; None unless there is exactly one way to read them."""
    text = text.strip()
    if wkt := _WKT.match(text):
        point = _wkt_point(text[wkt.start(2) :])
        return Pair(*point, order="lon_lat", srid=wkt[1]) if point else None
    bracketed = _BRACKETED_END.search(text[-LONGEST:])
    inner = (bracketed[1] or bracketed[2] or "") if bracketed else text
    if len(inner) > LONGEST:
        return None
    inner = plain(inner).removeprefix("geo:")
    halves = ((inner[: gap.start()], inner[gap.end() :]) for gap in _SEPARATOR.finditer(inner))
    readings = {pair for first, second in halves if (pair := _as_pair(first, second))}
    if len(readings) != 1:
        return None
    return readings.pop()._replace(in_text=bracketed is not None and bracketed[0] != text)


def _as_pair(first: str, second: str) -> Pair | None:
    """The two texts as a Pair, if they are plausibly two coordinates; else None."""
    if first.endswith((",", ".")) or second.startswith(","):
        return None
    one, other = read_angle(first), read_angle(second)
    if not one or not other or bool(one.hemisphere) != bool(other.hemisphere):
        return None
    # "41,38" is more likely one coordinate than two whole degrees.
    if re.fullmatch(r"[+-]?\d{1,3}", first) and second.isdigit():
        return None
    order = None if not one.hemisphere else "lat_lon" if one.hemisphere in "NS" else "lon_lat"
    return Pair(first, second, order)


def _wkt_point(text: str) -> tuple[str, str] | None:
    """The x and y of a WKT point, or of a point inside a WKT shape; None if it gives no single one."""
    if text[:5].lower() == "point":
        point = _POINT.fullmatch(plain(text)) if len(text) <= 2 * LONGEST else None
        return (point[1], point[2]) if point else None

    import shapely

    try:
        shape = shapely.from_wkt(text)
        if shape.is_empty or (shape.geom_type == "MultiPoint" and len(shape.geoms) > 1):
            return None
        inside = shape.point_on_surface()
        return f"{inside.x:.9f}", f"{inside.y:.9f}"
    except (shapely.errors.ShapelyError, ValueError):
        return None


def parse_place(typed: str) -> tuple[float, float]:
    """The latitude and longitude in a typed text. Raises UnreadableError if it is no place."""
    if not (pair := read_pair(typed)):
        raise UnreadableError(typed)
    texts = (pair.second, pair.first) if pair.order == "lon_lat" else (pair.first, pair.second)
    lat, lon = (
        parse_degrees(texts[0], "latitude", None).value,
        parse_degrees(texts[1], "longitude", None).value,
    )
    if not (abs(lat) < 90 and abs(lon) <= 180):
        raise UnreadableError(typed)
    return lat, lon
