"""The points that trucks drive between: the sites in their order, then the depot, bases and other ends."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from carpool.errors import InputError
from carpool.formatting import distance_off
from carpool.model import LatLon, Site, VehicleType
from carpool.model.settings import Settings
from carpool.roads import Place, geodesic_m
from carpool.spelling import Option

# The matrix grows with the square of the sites, and at this size the search needs several gigabytes.
MOST_SITES = 12_000
# A depot farther than this from every site is a typing error.
FARTHEST_DEPOT_M = 1_000_000
# Coordinates that agree to so many decimals, about a decimetre, are one place.
_DECIMALS = 6


class Places:
    """The day's places in `all`. Making it raises InputError for too many sites, or a depot far from them."""

    def __init__(
        self,
        sites: Sequence[Site],
        trucks: Sequence[VehicleType],
        settings: Settings,
        listed_depot: Site | None,
    ) -> None:
        if len(sites) > MOST_SITES:
            raise InputError(
                f"There are {len(sites):,} sites; a plan takes {MOST_SITES:,}. Plan them by region."
            )
        self.all = [Place(s.lat, s.lon, s.label, s.file, s.row, s.company, s.site_id) for s in sites]
        self._sites = len(sites)
        self._at = {_rounded((site.lat, site.lon)): index for index, site in reversed([*enumerate(sites)])}
        self.depot = self._add_depot(sites, settings, listed_depot)
        for truck in trucks:
            self._add_base(truck.base, truck, f"the base of {truck.name}", truck.name)
            self._add_base(truck.end, truck, f"the end of {truck.name}", f"{truck.name} end")

    def at(self, position: LatLon) -> int:
        """The index of the place at a base's or an end's position: the depot or a site, if one lies there."""
        return self._at[_rounded(position)]

    def has(self, position: LatLon) -> bool:
        """Whether a site or a base lies at a position."""
        return _rounded(position) in self._at

    def _add_depot(self, sites: Sequence[Site], settings: Settings, listed: Site | None) -> int | None:
        """Adds the depot, if there is one, and returns its index."""
        if not (position := settings.depot_position):
            return None
        if (away := straight_m(position, sites).min()) > FARTHEST_DEPOT_M:
            raise InputError(
                f"{Option('depot', settings.depot)} is {distance_off(away)} from the nearest site. "
                "Give the latitude first, and check the signs."
            )
        there = [sites[self.at(position)]] if _rounded(position) in self._at else []
        there += [listed] if listed else []
        aliases = tuple(name for site in there for name in (f"{site.company}/{site.site_id}", site.site_id))
        self._at[_rounded(position)] = len(self.all)
        self.all.append(Place(*position, "the depot", site_id="depot", aliases=aliases))
        return len(self.all) - 1

    def _add_base(self, position: LatLon | None, truck: VehicleType, label: str, name: str) -> None:
        """Adds a truck's base or end as a place; or, if a base lies there, gives that base another alias.

        `name` is the place's row in a given matrix.
        """
        if position is None:
            return
        index = self._at.setdefault(_rounded(position), len(self.all))
        if index == len(self.all):
            self.all.append(Place(*position, label, truck.file, truck.row, "base", name))
        elif index >= self._sites:
            self.all[index] = replace(self.all[index], aliases=(*self.all[index].aliases, name))


def straight_m(start: LatLon, sites: Sequence[Site]) -> NDArray[np.float64]:
    """The distance from a position to each site, as the crow flies."""
    ends = np.array([(site.lon, site.lat) for site in sites], np.float64)
    return geodesic_m(np.tile(start[::-1], (len(ends), 1)), ends)


def _rounded(position: LatLon) -> LatLon:
    return round(position[0], _DECIMALS), round(position[1], _DECIMALS)
