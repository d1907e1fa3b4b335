"""Geometries in any coordinate system to positions in WGS84."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from carpool.sites.table import Position, RawRow, UnreadableError

WGS84 = "EPSG:4326"


def with_positions(rows: Sequence[RawRow], geometries: Sequence[Any], crs: Any) -> tuple[RawRow, ...]:
    """Gives each row the position of its shapely geometry, which may be None."""
    import geopandas
    from pyproj.exceptions import ProjError

    try:
        in_wgs84 = geopandas.GeoSeries(list(geometries), crs=crs or WGS84).to_crs(WGS84)
    except ProjError as error:
        raise UnreadableError(
            f"the coordinate system '{crs}' cannot be converted. Export the sites in WGS84 ({WGS84})."
        ) from error
    return tuple(_placed(row, geometry) for row, geometry in zip(rows, in_wgs84, strict=True))


def _placed(row: RawRow, geometry: Any) -> RawRow:
    if geometry is None or geometry.is_empty:
        return row
    if geometry.geom_type == "MultiPoint" and len(geometry.geoms) == 1:
        geometry = geometry.geoms[0]
    if geometry.geom_type != "Point":
        return replace(
            row, fault=f"the geometry is a {geometry.geom_type}. Give the one point where the truck stops."
        )
    return replace(row, position=Position(lat=geometry.y, lon=geometry.x))
