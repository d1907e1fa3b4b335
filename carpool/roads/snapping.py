"""Where on the network the truck stops for each place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from carpool.errors import Problem, RoadError
from carpool.roads.area import geodesic_m
from carpool.roads.connectivity import connected_parts
from carpool.roads.model import Kerb, Place, RoadOptions
from carpool.roads.network import Flags, Integers, Network

WARN_SNAP_M = 150
# Coordinates come rounded to about a centimetre, so a kerb this near to a road vertex is on it.
_ON_VERTEX_M = 0.05


@dataclass(frozen=True)
class Spot:
    """A kerb and its position on the network."""

    kerb: Kerb
    link: int
    along_mm: int


class _Nearest(NamedTuple):
    """For each place: the point at which its nearest segment starts, and the distance to that segment."""

    points: Integers
    metres: NDArray[np.float64]


def snap(network: Network, places: Sequence[Place], options: RoadOptions) -> list[Spot]:
    """Spots that can all be reached from one another, or a RoadError naming the places that have none."""
    segments = _Segments(network, places)
    anywhere = segments.nearest(network.may_stop)
    best = _nearest_in_best_part(network, segments, anywhere, options.max_snap_m)
    if best is None:
        raise RoadError(
            _unreachable(place, np.inf, anywhere.metres[i], options) for i, place in enumerate(places)
        )
    spots = [segments.spot(index, int(point)) for index, point in enumerate(best.points)]
    if problems := [
        _unreachable(place, spot.kerb.snap_m, any_road_m, options)
        for place, spot, any_road_m in zip(places, spots, anywhere.metres, strict=True)
        if spot.kerb.snap_m > options.max_snap_m
    ]:
        raise RoadError(problems)
    return spots


def snap_warnings(places: Sequence[Place], spots: Sequence[Spot], options: RoadOptions) -> list[str]:
    return [
        str(
            Problem(
                f"{place.label} is {_distance(spot.kerb.snap_m)} from the nearest road that a "
                f"{options.vehicle.kind} can use; the route stops there. Check its coordinates.",
                place.file,
                place.row,
            )
        )
        for place, spot in zip(places, spots, strict=True)
        if spot.kerb.snap_m > WARN_SNAP_M
    ]


class _Segments:
    """The straight pieces of road on which one may stop, on a plane in metres centred on the places."""

    def __init__(self, network: Network, places: Sequence[Place]) -> None:
        self.network = network
        self.places = np.array([(place.lon, place.lat) for place in places], dtype=np.float64)
        lon, lat = np.median(self.places, axis=0)
        self.plane = pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84")
        self.places_xy = np.column_stack(self.plane(*self.places.T.tolist()))
        self.xy = np.column_stack(self.plane(*network.lonlat.T))
        self.link_of = link_of = network.link_of_points()
        self.starts = np.flatnonzero((link_of[:-1] == link_of[1:]) & network.may_stop[link_of[:-1]])
        self.lines = shapely.linestrings(np.stack([self.xy[self.starts], self.xy[self.starts + 1]], axis=1))

    def nearest(self, links: Flags) -> _Nearest:
        chosen = np.flatnonzero(links[self.link_of[self.starts]])
        tree = shapely.STRtree(self.lines[chosen])
        (_, found), metres = tree.query_nearest(
            shapely.points(self.places_xy), return_distance=True, all_matches=False
        )
        return _Nearest(self.starts[chosen[found]], metres)

    def spot(self, place: int, point: int) -> Spot:
        network, start = self.network, self.xy[point]
        step = self.xy[point + 1] - start
        length = float(np.hypot(*step))
        ahead = float((self.places_xy[place] - start) @ step) / length if length else 0
        if _ON_VERTEX_M < ahead < length - _ON_VERTEX_M:
            x, y = (start + step * ahead / length).tolist()
            lon, lat = self.plane(x, y, inverse=True)
            along_mm = round(np.interp(ahead, (0, length), network.along_mm[point : point + 2]).item())
        else:
            vertex = point + (ahead > length / 2)
            (lon, lat), along_mm = network.lonlat[vertex].tolist(), int(network.along_mm[vertex])
        link = int(self.link_of[point])
        snap_m = geodesic_m(self.places[[place]], np.array([(lon, lat)])).item()
        return Spot(Kerb(lat, lon, snap_m, network.names[network.name_index[link]]), link, along_mm)


def _nearest_in_best_part(
    network: Network, segments: _Segments, anywhere: _Nearest, max_snap_m: float
) -> _Nearest | None:
    """The best part serves the most places, then with the fewest long walks; among equals, the largest."""

    def shortfall(nearest: _Nearest) -> tuple[int, float]:
        walks = nearest.metres.clip(min(WARN_SNAP_M, max_snap_m), max_snap_m)
        return int((nearest.metres > max_snap_m).sum()), float(walks.sum())

    best = None
    for links in connected_parts(network, segments.link_of[anywhere.points]):
        if (links & network.may_stop).any():
            nearest = segments.nearest(links)
            if best is None or shortfall(nearest) < shortfall(best):
                best = nearest
            if shortfall(best) == shortfall(anywhere):
                break
    return best


def _unreachable(place: Place, connected_m: float, any_road_m: float, options: RoadOptions) -> Problem:
    kind = options.vehicle.kind
    if any_road_m <= options.max_snap_m:
        cause = (
            f"lies by a road on which a {kind} cannot both come from the other sites and return to them. "
            "Water, a barrier, a closed or one-way road, or the edge of the road data cuts it off. "
            "Move the site to a connected road, use roads that cover more, or try another --vehicle"
        )
        if np.isfinite(connected_m):
            cause += f"; or raise --max-snap-m to stop {_distance(connected_m)} away"
    else:
        cause = (
            f"is {_distance(any_road_m)} from the nearest road that a {kind} can use; the limit is "
            f"{_distance(options.max_snap_m)}. Check its coordinates, use roads that cover it, "
            "or raise --max-snap-m"
        )
    return Problem(f"{place.label} {cause}.", place.file, place.row)


def _distance(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.0f} km"
