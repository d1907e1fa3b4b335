"""Where on the network the truck stops for each place."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from carpool.errors import Problem, RoadError
from carpool.roads.area import geodesic_m
from carpool.roads.connectivity import connected_parts
from carpool.roads.model import WARN_SNAP_M, Kerb, Place, RoadOptions
from carpool.roads.nearest import Nearest, nearest_points
from carpool.roads.network import Flags, Network

# Coordinates come rounded to about a centimetre, so a kerb this near to a road vertex is on it.
_ON_VERTEX_M = 0.05


@dataclass(frozen=True)
class Spot:
    """A kerb and its position on the network."""

    kerb: Kerb
    link: int
    along_mm: int


class Unreachable(RoadError):
    """Holds a problem for each of `places`, which are positions in the list given."""

    places: Sequence[int] = ()


def snap(network: Network, main_part: Flags, places: Sequence[Place], options: RoadOptions) -> list[Spot]:
    """Spots that can all be reached from one another. Raises Unreachable for the places that have none."""
    lonlat = np.array([(place.lon, place.lat) for place in places], dtype=np.float64)
    best = nearest_points(network, main_part & network.may_stop, lonlat)
    if best.metres.max() > min(WARN_SNAP_M, options.max_snap_m):
        anywhere = nearest_points(network, network.may_stop, lonlat)
        best = _nearest_in_best_part(network, lonlat, best, anywhere, options.max_snap_m)
        if stranded := np.flatnonzero(best.metres > options.max_snap_m).tolist():
            error = Unreachable(
                _unreachable(places[i], best.metres[i], anywhere.metres[i], options) for i in stranded
            )
            error.places = stranded
            raise error
    return _spots(network, lonlat, best)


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


def _spots(network: Network, places: NDArray[np.float64], nearest: Nearest) -> list[Spot]:
    points, fractions = nearest.points, nearest.fractions.copy()
    step_mm = network.along_mm[points + 1] - network.along_mm[points]
    on_vertex = np.minimum(fractions, 1 - fractions) * step_mm <= 1000 * _ON_VERTEX_M
    fractions[on_vertex] = np.rint(fractions[on_vertex])
    kerbs = (
        network.lonlat[points] * (1 - fractions[:, None]) + network.lonlat[points + 1] * fractions[:, None]
    )
    along_mm = network.along_mm[points] + np.rint(fractions * step_mm).astype(np.int64)
    links = np.searchsorted(network.link_starts, points, side="right") - 1
    rows = zip(
        kerbs.tolist(), geodesic_m(places, kerbs).tolist(), links.tolist(), along_mm.tolist(), strict=True
    )
    return [
        Spot(Kerb(lat, lon, snap_m, network.names[network.name_index[link]]), link, along)
        for (lon, lat), snap_m, link, along in rows
    ]


def _nearest_in_best_part(
    network: Network, places: NDArray[np.float64], best: Nearest, anywhere: Nearest, max_snap_m: float
) -> Nearest:
    """The best part serves the most places, then with the fewest long walks; among equals, the largest."""

    def shortfall(nearest: Nearest) -> tuple[int, float]:
        walks = nearest.metres.clip(min(WARN_SNAP_M, max_snap_m), max_snap_m)
        return int((nearest.metres > max_snap_m).sum()), float(walks.sum())

    if shortfall(best) > shortfall(anywhere):
        for links in connected_parts(network, network.link_of_points()[anywhere.points]):
            best = min(best, nearest_points(network, links & network.may_stop, places), key=shortfall)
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
