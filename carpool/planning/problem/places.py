"""Puts the sites, and the depot after them, on the roads."""

import math
from dataclasses import replace

from carpool.errors import InputError
from carpool.formatting import distance_off
from carpool.planning.problem.timetable import working_hours
from carpool.planning.settings import Settings
from carpool.progress import Progress
from carpool.roads import Place, RoadSource, Travel
from carpool.sites import Site, SiteList
from carpool.spelling import Option

# The matrix grows with the square of the sites, and at this size the search needs several gigabytes.
MOST_SITES = 12_000
# A depot farther than this from every site is a typing error.
FARTHEST_DEPOT_KM = 1000
EARTH_RADIUS_KM = 6371


def connect_sites(sites: SiteList, roads: RoadSource, settings: Settings, progress: Progress) -> Travel:
    if len(sites) > MOST_SITES:
        raise InputError(f"There are {len(sites):,} sites; a plan takes {MOST_SITES:,}. Plan them by region.")
    places = [
        Place(site.lat, site.lon, site.label, site.file, site.row, site.company, site.site_id)
        for site in sites
    ]
    if position := settings.depot_position:
        depot = Place(*position, "the depot", site_id="depot")
        if (away := min(straight_km(depot, site) for site in sites)) > FARTHEST_DEPOT_KM:
            raise InputError(
                f"{Option('depot', settings.depot)} is {distance_off(1000 * away)} from the nearest site. "
                "Give the latitude first, and check the signs."
            )
        places.append(depot)
    return roads.connect(
        places, replace(settings.road_options, hours=working_hours(sites, settings)), progress
    )


def straight_km(start: Place | Site, end: Site) -> float:
    lat, to_lat, across = map(math.radians, (start.lat, end.lat, end.lon - start.lon))
    cosine = math.sin(lat) * math.sin(to_lat) + math.cos(lat) * math.cos(to_lat) * math.cos(across)
    return EARTH_RADIUS_KM * math.acos(max(-1, min(1, cosine)))
