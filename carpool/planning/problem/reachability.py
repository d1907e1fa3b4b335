"""Puts the places on each vehicle's roads, and finds where each vehicle type cannot stop."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from carpool.errors import Problem, RoadError
from carpool.model import Day, Kerb, Leg, Settings, SiteKey, Street, Vehicle, VehicleType, Window
from carpool.model.times import common_windows, tidy_windows
from carpool.planning.problem.places import Places
from carpool.planning.problem.times import SiteTimes
from carpool.progress import Progress
from carpool.roads import (
    WARN_SNAP_M,
    FarFromRoad,
    Objective,
    OutOfReach,
    Place,
    RoadOptions,
    RoadSource,
    Travel,
    shared_networks,
    source_kind,
)
from carpool.spelling import marked

# A truck takes the quickest paths if, at this speed, its time costs more than its distance.
USUAL_METRES_PER_S = 40 / 3.6


class AccessDenial(NamedTuple):
    """Why a vehicle type cannot stop at a place."""

    # The equipment that it lacks.
    missing: tuple[str, ...] = ()
    # What keeps it off the roads there, or off those to its own base.
    unreachable: Problem | None = None
    # Where it would have to stop, if that is a long walk from a door that another truck can drive up to.
    far_kerb: Kerb | None = None
    # The site's limit on vehicles that it passes.
    too_large: str = ""
    # Whether the site admits only its own company's trucks, and this is none.
    not_own: bool = False

    def __bool__(self) -> bool:
        return bool(self.missing or self.too_large or self.not_own) or self.by_roads

    @property
    def by_roads(self) -> bool:
        """Whether the roads are a cause, so that no equipment would help."""
        return bool(self.unreachable or self.far_kerb)


@dataclass(frozen=True)
class VehicleRoads:
    """One vehicle's drives between the day's places, as far as it can reach them."""

    options: RoadOptions
    travel: Travel
    # For each place, its number in `travel`. A place in `unreached` has a number that means nothing.
    numbers: NDArray[np.int64]
    unreached: Mapping[int, Problem]

    def kerb(self, place: int) -> Kerb:
        """Where the vehicle stops for a place."""
        return self.travel.kerbs[self.numbers[place]]

    def legs(self, pairs: Sequence[tuple[int, int]]) -> list[Leg]:
        """The leg between each pair of places, traced along the roads."""
        return self.travel.legs([(int(self.numbers[start]), int(self.numbers[end])) for start, end in pairs])

    def straight_leg(self, pair: tuple[int, int]) -> Leg:
        """The leg between two places with its true metres and seconds, but drawn straight, which is quick."""
        ends, travel = (self.numbers.item(pair[0]), self.numbers.item(pair[1])), self.travel
        start, end = travel.kerbs[ends[0]], travel.kerbs[ends[1]]
        path = np.array([(start.lon, start.lat), (end.lon, end.lat)])
        return Leg(travel.metres.item(ends), travel.seconds.item(ends), path, straight=True)


class Reachability:
    """The roads of each vehicle type between a day's places, and the places at which it cannot stop.

    Making it raises RoadError for the places that no truck reaches, unless orders may be left out.
    """

    def __init__(self, day: Day, source: RoadSource, progress: Progress) -> None:
        self._set_day(day)
        places = [*self.places.all]
        for place in (day.positions[key] for key in day.off_timed_streets):
            places[place] = replace(places[place], needs_open_street=True)
        self.source = source_kind(source)
        self._networks = shared_networks(
            [truck.size for truck in day.vehicle_types], source, places, progress
        )
        self.roads: list[VehicleRoads] = []
        # These have an entry for each vehicle type: which of the roads are its own, and by place its denials.
        self.roads_index = [0] * len(day.vehicle_types)
        self.denials: list[dict[int, AccessDenial]] = [{} for _ in day.vehicle_types]
        for options, type_indices in self._road_profiles():
            roads, unreached = _connect_reachable(places, source, options, progress)
            self.roads += [roads] if roads else []
            for index in type_indices:
                self.roads_index[index] = len(self.roads) - 1 if roads else 0
                self.denials[index] = {
                    place: AccessDenial(unreachable=why) for place, why in unreached.items()
                }
        # The vehicle types that cannot get to their own base or end, and why.
        self.stranded = {n: why for n in range(len(day.vehicle_types)) if (why := self._why_stranded(n))}
        self._refuse_unreached()
        self._deny_unsuited()
        self._deny_far_stops()

    def for_variant(self, day: Day, sites: Sequence[int], type_indices: Sequence[int]) -> "Reachability":
        """A copy for a variant of the day, with no roads read again.

        `sites` and `type_indices` say which of this day's sites and vehicle types the variant's are.
        """
        other = copy(self)
        other._set_day(day)
        places = [*sites, *(self.places.at((base.lat, base.lon)) for base in other.places.all[len(sites) :])]

        def kept(by_place: Mapping[int, Any]) -> dict[int, Any]:
            return {new: by_place[old] for new, old in enumerate(places) if old in by_place}

        other.roads_index = [self.roads_index[index] for index in type_indices]
        other.roads = [
            replace(each, numbers=each.numbers[places], unreached=kept(each.unreached)) for each in self.roads
        ]
        other.denials = [
            {
                place: why._replace(missing=(), too_large="", not_own=False)
                for place, why in kept(self.denials[index]).items()
                if why.by_roads
            }
            for index in type_indices
        ]
        other.stranded = {
            new: self.stranded[old] for new, old in enumerate(type_indices) if old in self.stranded
        }
        other._deny_unsuited()
        return other

    def street_hours(self) -> dict[SiteKey, tuple[Window, ...]]:
        """For each site whose street admits deliveries only at certain hours, when its service may start.

        The truck must also park and finish in those hours. A site's spans are empty if it never can.
        """
        found: dict[SiteKey, list[Window]] = {}
        for place, site in enumerate(self._day.sites):
            kerbs = [roads.kerb(place) for roads in self.roads if place not in roads.unreached]
            for hours in {kerb.hours for kerb in kerbs if kerb.hours}:
                setup_s, service_s = self.times.setup[place], self.times.service[place]
                spans = [(opens + setup_s, closes - service_s) for opens, closes in sorted(hours)]
                so_far = found.get(site.key, [(self.times.first_start, None)])
                found[site.key] = [part for span in spans for part in common_windows(span, so_far)]
        return {key: tidy_windows(spans) for key, spans in found.items()}

    def backdrop(self) -> tuple[Street, ...]:
        """The streets around the places, to draw behind the routes."""
        return tuple(self.roads[0].travel.backdrop())

    def warnings(self) -> Iterator[str]:
        """What the roads warn of, and which vehicle types cannot be used."""
        for number, roads in enumerate(self.roads):
            denials = [self.denials[index] for index, own in enumerate(self.roads_index) if own == number]
            denied_to_all = set(denials[0]).intersection(*denials).difference(roads.unreached)
            # That a vehicle would stop far from a site is moot if it never goes there.
            moot = set(roads.numbers[list(denied_to_all)].tolist())
            for warning in roads.travel.warnings:
                if not (isinstance(warning, FarFromRoad) and warning.place in moot):
                    yield warning
        if self._networks.is_cautious:
            yield (
                "The fleet has too many sizes to find the roads of each, so trucks of a like weight are "
                "routed as the largest of them. Some may take a longer way than they must."
            )
        for index, why in self.stranded.items():
            message = f"{self._day.vehicle_types[index].name} is not used: {marked(why.message)}"
            yield str(replace(why, message=message))

    def _set_day(self, day: Day) -> None:
        """Sets the day, and the places and times that follow from the day alone."""
        self._day = day
        self.places = Places(day.sites, day.vehicle_types, day.settings, day.listed_depot)
        self.times = SiteTimes(day.sites, day.vehicle_types, day.settings, day.street_hours)

    def _road_profiles(self) -> Iterator[tuple[RoadOptions, list[int]]]:
        """Each distinct choice of roads with its vehicle types: the lightest first, since it reaches most."""
        trucks = self._day.vehicle_types
        alike: dict[tuple[Vehicle, Objective], list[int]] = defaultdict(list)
        for index, truck in enumerate(trucks):
            # A server or a matrix has the same roads for all.
            routed_as = truck if self.source == "osm" else trucks[0]
            alike[self._networks.routed_as[routed_as.size], self._objective_of_paths(routed_as)].append(index)
        for (vehicle, paths), own in sorted(alike.items(), key=lambda item: item[0][0].weight_t):
            hours = self.times.working_hours([trucks[index] for index in own])
            yield (
                replace(
                    road_options(self._day.settings),
                    vehicle=vehicle,
                    optimize=paths,
                    hours=hours,
                    speeds=self._day.speeds,
                ),
                own,
            )

    def _objective_of_paths(self, truck: VehicleType) -> Objective:
        """Whether the truck takes the shortest or the quickest way between two places."""
        by_cost = self._day.settings.optimize == "cost" and self.source == "osm"
        quickest = by_cost and truck.rates.per_second > truck.rates.per_metre * USUAL_METRES_PER_S
        return "time" if quickest else road_options(self._day.settings).optimize

    def _why_stranded(self, type_index: int) -> Problem | None:
        """What keeps a vehicle type from its own base or end, or from every place; None if nothing does."""
        truck, denials = self._day.vehicle_types[type_index], self.denials[type_index]
        ends = [self.places.at(position) for position in (truck.base, truck.end) if position]
        needed = list(denials) if len(denials) == len(self.places.all) else ends
        return next((denials[place].unreachable for place in needed if place in denials), None)

    def _refuse_unreached(self) -> None:
        """Raises RoadError if no truck can be used, or none reaches a place that must be visited."""
        day = self._day
        lightest_first = sorted(range(len(self.denials)), key=lambda n: day.vehicle_types[n].weight_t or 0)
        usable = [self.denials[index] for index in lightest_first if index not in self.stranded]
        if not usable:
            problems = [why.unreachable for _, why in sorted(self.denials[lightest_first[0]].items())]
            raise RoadError(dict.fromkeys(filter(None, [*problems, *self.stranded.values()])))
        needed = [*range(0 if day.settings.allow_unserved else len(day.sites)), self.places.depot]
        lost = [
            usable[0][place].unreachable
            for place in needed
            if place is not None and all(place in own for own in usable)
        ]
        if lost:
            raise RoadError(filter(None, lost))

    def _deny_unsuited(self) -> None:
        """Denies each truck the sites that it is too large for, lacks equipment for, or that want their own.

        Without a fleet, the trucks' equipment is unknown, and so none is lacking.
        """
        day = self._day
        limited = [
            place
            for place, site in enumerate(day.sites)
            if site.needs or site.vehicle_limits or site.own_truck
        ]
        for truck, denials in zip(day.vehicle_types, self.denials, strict=True):
            for place in limited:
                site = day.sites[place]
                missing = tuple(need for need in site.needs if day.fleet and need not in truck.equipment)
                not_own = site.own_truck and truck.company != site.company
                if (too_large := site.limit_passed_by(truck.size)) or missing or not_own:
                    denial = denials.get(place, AccessDenial())
                    denials[place] = denial._replace(missing=missing, too_large=too_large, not_own=not_own)

    def _deny_far_stops(self) -> None:
        """Denies a vehicle type each site where it would stop much farther from the door than another would.

        Much farther is by more than `WARN_SNAP_M`. A site at the vehicle type's own base is not denied.
        """
        bases = [truck.base and self.places.at(truck.base) for truck in self._day.vehicle_types]
        usable = [index for index in range(len(bases)) if index not in self.stranded]
        for place in range(len(self._day.sites)) if len(self.roads) > 1 else ():
            kerbs = {
                n: self.roads[self.roads_index[n]].kerb(place) for n in usable if place not in self.denials[n]
            }
            nearest = min((kerb.snap_m for kerb in kerbs.values()), default=0)
            for index, kerb in kerbs.items():
                if kerb.snap_m > nearest + WARN_SNAP_M and place != bases[index]:
                    self.denials[index][place] = AccessDenial(far_kerb=kerb)


def road_options(settings: Settings) -> RoadOptions:
    """What the settings ask of the roads, for their own vehicle and the usual hours."""
    paths: Objective = "time" if settings.optimize == "time" else "distance"
    return RoadOptions(
        settings.default_vehicle, paths, settings.max_snap_m, driving_side=settings.driving_side
    )


def _connect_reachable(
    places: Sequence[Place], source: RoadSource, options: RoadOptions, progress: Progress
) -> tuple[VehicleRoads | None, dict[int, Problem]]:
    """A vehicle's roads between the places that it reaches, and by index why it misses each other place.

    The roads are None if it reaches no place.
    """
    unreached: dict[int, Problem] = {}
    while left := [place for place in range(len(places)) if place not in unreached]:
        try:
            travel = source.connect([places[place] for place in left], options, progress)
        except OutOfReach as error:
            unreached |= {left[number]: problem for number, problem in error.places.items()}
        else:
            numbers = np.zeros(len(places), np.int64)
            numbers[left] = np.arange(len(left))
            return VehicleRoads(options, travel, numbers, unreached), unreached
    return None, unreached
