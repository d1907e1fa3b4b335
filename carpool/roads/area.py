"""Boxes around places, and distances on the ground."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from carpool.roads.model import Place
from carpool.roads.raw import Box

METRES_PER_DEGREE = 111_200


def geodesic_m(starts: NDArray[np.float64], ends: NDArray[np.float64]) -> NDArray[np.float64]:
    # Slow to import, and boxes have no need of it.
    from pyproj import Geod

    # pyproj mistakes an array of one element for a scalar, but not a list.
    columns = [column.tolist() if len(column) == 1 else column for column in (*starts.T, *ends.T)]
    return np.asarray(Geod(ellps="WGS84").inv(*columns)[2])


def box_around(lonlat: NDArray[np.float64]) -> Box:
    return Box(*lonlat.min(axis=0).tolist(), *lonlat.max(axis=0).tolist())


def box_around_places(places: Sequence[Place]) -> Box:
    return box_around(np.array([(place.lon, place.lat) for place in places]))


def metres_per_degree(box: Box) -> tuple[float, float]:
    """East and north, at the middle of the box."""
    return METRES_PER_DEGREE * math.cos(math.radians((box.south + box.north) / 2)), METRES_PER_DEGREE


def sides_m(box: Box) -> tuple[float, float]:
    east, north = metres_per_degree(box)
    return (box.east - box.west) * east, (box.north - box.south) * north


def padded(box: Box, metres: float) -> Box:
    lon, lat = (metres / scale for scale in metres_per_degree(box))
    return Box(
        max(box.west - lon, -180),
        max(box.south - lat, -90),
        min(box.east + lon, 180),
        min(box.north + lat, 90),
    )


def rounded_outward(box: Box, steps_per_degree: int) -> Box:
    return Box(
        *(math.floor(side * steps_per_degree) / steps_per_degree for side in box[:2]),
        *(math.ceil(side * steps_per_degree) / steps_per_degree for side in box[2:]),
    )


def inside(box: Box, lonlat: NDArray[np.float64]) -> NDArray[np.bool_]:
    lon, lat = lonlat.T
    return (box.west <= lon) & (lon <= box.east) & (box.south <= lat) & (lat <= box.north)


def overlap(one: Box, other: Box) -> Box | None:
    box = Box(*map(max, one[:2], other[:2]), *map(min, one[2:], other[2:]))
    return box if box.west < box.east and box.south < box.north else None
