"""GeoJSON. Parsed as plain JSON, so that one broken feature does not hide the others."""

import json
import re
import warnings
from itertools import accumulate
from typing import Any

from carpool.sites.formats import ceilings
from carpool.sites.formats.features import Feature, feature_table, read_records
from carpool.sites.formats.geometry import placed_layer
from carpool.sites.formats.text import cell_text
from carpool.sites.read_options import ReadOptions
from carpool.sites.table import RawTable, UnreadableError

_CRS_CODE = re.compile(
    r"(?:urn:(?:x-)?ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(EPSG|ESRI|OGC|IGNF)[:/](?:[\d.]*[:/])?(\w+)",
    re.IGNORECASE,
)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def read_geojson(text: str, options: ReadOptions) -> RawTable:
    """The table in a GeoJSON text, with a row for each feature; or in a JSON list of objects."""
    parsed = _parse(text)
    if (
        isinstance(parsed, list)
        and parsed
        and all(isinstance(e, dict) and "geometry" not in e for e in parsed)
    ):
        ceilings.SITES.check(len(parsed))
        return read_records(parsed)
    document = _as_object(parsed)
    members = _features(document)
    ceilings.SITES.check(len(members))
    crs = _crs(document)
    features = [_feature(_as_object(member), crs) for member in members]
    geometries = [feature.geometry for feature in features]
    return placed_layer(feature_table(features), geometries, crs, options.crs).table


def _parse(text: str) -> Any:
    """The JSON value in a text, once its size and depth have been checked."""
    ceilings.VALUES.check(max(sum(map(text.count, ",[{")), text.count('"') / 4))
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text))
    ceilings.VALUES.check(len(brackets) / 2)
    ceilings.NESTING.check(max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0))
    try:
        return json.loads(text, strict=False)
    except ValueError as error:
        raise UnreadableError(f"the file is not valid JSON ({error}). Export it again as GeoJSON.") from error


def _as_object(value: object) -> dict[str, Any]:
    """The value if it is a JSON object, and else an empty one."""
    return value if isinstance(value, dict) else {}


def _features(document: dict[str, Any]) -> list[Any]:
    """A document's features. Raises UnreadableError if it is no Feature or FeatureCollection."""
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if isinstance(features, list):
        return features
    if "groups" in document:
        raise UnreadableError("this is a solver instance, not a site list. Run it with `carpool solve`.")
    raise UnreadableError("the file holds no GeoJSON features. Export the list as a FeatureCollection.")


def _feature(member: dict[str, Any], crs: str | None) -> Feature:
    """One member of `features` as a Feature. `crs` is the file's."""
    geometry, fault = _geometry(member.get("geometry"))
    # Older GeoJSON lets a feature or geometry overrule the file's coordinate system.
    if any(_crs(part) not in (None, crs) for part in (member, _as_object(member.get("geometry")))):
        geometry, fault = None, "the feature has its own 'crs'. Export all sites in one coordinate system."
    return Feature(_as_object(member.get("properties")), geometry, fault, cell_text(member.get("id")))


def _geometry(member: Any) -> tuple[Any, str | None]:
    """A GeoJSON geometry as a shapely one, and what is wrong with it, if anything."""
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    if member is None:
        return None, None
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            return shape(member), None
    except (ShapelyError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return None, 'the geometry is not valid. Write {"type": "Point", "coordinates": [lon, lat]}.'


def _crs(holder: dict[str, Any]) -> str | None:
    """The code in the `crs` member of older GeoJSON; None if there is no such member.

    Raises UnreadableError for anything but a code, since a link or a PROJ string could name files to open.
    """
    member = holder.get("crs")
    if member is None:
        return None
    properties = _as_object(_as_object(member).get("properties"))
    name = f"EPSG:{properties['code']}" if "code" in properties else properties.get("name", member)
    code = _CRS_CODE.fullmatch(name) if isinstance(name, str) else None
    if code is None:
        raise UnreadableError("the 'crs' member names no code such as EPSG:32719. Export the list in WGS84.")
    return f"{code[1].upper()}:{code[2]}"
