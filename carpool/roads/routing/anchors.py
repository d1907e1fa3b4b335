"""The edges by which a stop is left and reached: where searches start and end."""

from typing import NamedTuple

import numpy as np

from carpool.roads.network.arrays import Flags, Network
from carpool.roads.routing.snapping import Spot


class Anchor(NamedTuple):
    edge: int
    offset_mm: int
    # Leaving this way leads from a public road into local access.
    enters_local: bool = False


class Anchors(NamedTuple):
    departures: tuple[Anchor, ...]
    arrivals: tuple[Anchor, ...]


def anchor(network: Network, spot: Spot, kerbside: Flags, *, keeps_left: bool) -> Anchors:
    """Each legal direction of the spot's link or, on a junction, of every link that meets there.

    On a `kerbside` link, only the direction that has the site at its own kerb.
    """
    forward, length = 2 * spot.link, int(network.length_mm[2 * spot.link])
    sides = (Anchor(forward, spot.along_mm), Anchor(forward + 1, length - spot.along_mm))
    if kerbside[spot.link]:
        own = (sides[spot.on_left != keeps_left],)
        return Anchors(own, own)
    if 0 < spot.along_mm < length:
        legal = tuple(side for side in sides if network.is_open[side.edge])
        return Anchors(legal, legal)

    outward = np.flatnonzero(network.tail == network.tail[forward + (spot.along_mm > 0)])
    leaving, entering = (edges[network.is_open[edges]].tolist() for edges in (outward, outward ^ 1))
    is_public = not network.is_local[leaving + entering].all()
    return Anchors(
        tuple(Anchor(edge, 0, is_public and bool(network.is_local[edge])) for edge in leaving),
        tuple(Anchor(edge, int(network.length_mm[edge])) for edge in entering),
    )
