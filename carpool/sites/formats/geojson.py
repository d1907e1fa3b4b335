"""GeoJSON. Parsed as plain JSON, so that one broken feature does not hide the others."""

import json
import re
from typing import Any

from carpool.sites.formats.geometry import with_positions
from carpool.sites.formats.text import cell_text, decode
from carpool.sites.table import RawRow, RawTable, UnreadableError

_CRS_CODE = re.compile(r"(urn:ogc:def:crs:)?[a-z]+:([\d.]*:)?\w+", re.IGNORECASE)


def read_geojson(content: bytes) -> RawTable:
    document = _parse(decode(content))
    features = [_as_object(feature) for feature in _features(document)]
    properties = [_as_object(feature.get("properties")) for feature in features]
    keys = list(dict.fromkeys(key for values in properties for key in values))
    rows, geometries = [], []
    for number, (feature, values) in enumerate(zip(features, properties, strict=True), start=1):
        geometry, fault = _geometry(feature.get("geometry"))
        cells = tuple(cell_text(values.get(key)) for key in keys)
        rows.append(RawRow(number, cells, own_id=cell_text(feature.get("id")), fault=fault))
        geometries.append(geometry)
    placed = with_positions(rows, geometries, _crs(document))
    return RawTable(tuple(map(cell_text, keys)), placed, has_geometry=True)


def _parse(text: str) -> dict[str, Any]:
    try:
        return _as_object(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise UnreadableError(f"the file is not valid JSON ({error}). Export it again as GeoJSON.") from error


def _as_object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _features(document: dict[str, Any]) -> list[Any]:
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise UnreadableError("the file holds no GeoJSON features. Export the sites as a FeatureCollection.")
    return features


def _geometry(member: Any) -> tuple[Any, str | None]:
    """The shapely geometry, or what is wrong with it."""
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    if member is None:
        return None, None
    try:
        return shape(member), None
    except (ShapelyError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return None, 'the geometry is not valid. Write {"type": "Point", "coordinates": [lon, lat]}.'


def _crs(document: dict[str, Any]) -> str | None:
    """The `crs` member of older GeoJSON. Only a code is taken: a PROJ string could name files."""
    if document.get("crs") is None:
        return None
    name = _as_object(_as_object(document["crs"]).get("properties")).get("name")
    if not isinstance(name, str) or not _CRS_CODE.fullmatch(name):
        raise UnreadableError("the 'crs' member names no code such as EPSG:32719. Export the sites in WGS84.")
    return name
