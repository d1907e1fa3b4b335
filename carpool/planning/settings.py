"""The options of a plan, shared by every front end."""

import math
import numbers
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from carpool.errors import InputError
from carpool.roads import VEHICLES, DrivingSide, Objective, RoadOptions
from carpool.sites import time_of_day
from carpool.solver import ALGORITHMS, DEFAULT_TIME_LIMIT, option_problems
from carpool.spelling import Option

VEHICLE_SIZES = ("weight_t", "height_m", "width_m", "length_m")
# The settings that limit which plans are allowed. Service and start times alone only fill the timetable.
LIMITS = ("capacity", "max_hours", "depot", "max_trucks")
SEARCHES = ("auto", "exact")
SPLITS = ("proportional", "shapley", "nucleolus", "equal-profit")
RATES = ("cost_per_km", "cost_per_hour", "co2_kg_per_km")
HIGHEST_RATE = 10**9
DAY_MIN = 24 * 60


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Raises InputError, listing every option that is wrong."""

    vehicle: str = "truck"
    # Each takes the place of the vehicle's own.
    weight_t: float | None = None
    height_m: float | None = None
    width_m: float | None = None
    length_m: float | None = None
    optimize: Objective = "distance"
    max_snap_m: float = 1000
    driving_side: DrivingSide = "auto"
    algorithm: str = "auto"
    # For `one-two`: legs up to this long count as cheap.
    near_km: float | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    repeating: bool = False
    capacity: float | None = None
    # Driving, service and waiting, for each truck.
    max_hours: float | None = None
    # For sites that state none.
    service_min: float = 0
    # A time of day, as typed, before which no truck sets out.
    start: str | None = None
    # "LAT,LON". A (lat, lon) pair is turned into that.
    depot: str | None = None
    max_trucks: int | None = None
    keep_together: str = "company"
    split: str = "proportional"
    # Solve the coalitions, to judge stability and compare the splits, even for the proportional one.
    compare_splits: bool = False
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    # In place of the vehicle's own factor.
    co2_kg_per_km: float | None = None
    # An address with {z}, {x} and {y}; empty for no tiles.
    tiles: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)
        # NumPy's numbers, as from a notebook, could not be written to plan.json.
        for name, value in vars(self).items():
            if hasattr(value, "item"):
                object.__setattr__(self, name, value.item())
        if self.start is not None:
            object.__setattr__(self, "start", str(self.start))
        if not isinstance(self.depot, str | None):
            object.__setattr__(self, "depot", ",".join(map(str, _lat_lon(self.depot))))

    @property
    def start_s(self) -> int | None:
        return None if self.start is None else time_of_day(self.start)

    @property
    def max_duration_s(self) -> float:
        return math.inf if self.max_hours is None else math.floor(round(self.max_hours * 3600, 6))

    @property
    def depot_position(self) -> tuple[float, float] | None:
        """(lat, lon)"""
        return None if self.depot is None else _lat_lon(self.depot)

    @property
    def limits(self) -> list[str]:
        """The limits that are set, to name in a message."""
        return [str(Option(name)) for name in LIMITS if getattr(self, name) is not None]

    @property
    def road_options(self) -> RoadOptions:
        vehicle = replace(VEHICLES[self.vehicle], **self._given_sizes())
        return RoadOptions(vehicle, self.optimize, self.max_snap_m, driving_side=self.driving_side)

    def _given_sizes(self) -> dict[str, Any]:
        return {name: size for name in VEHICLE_SIZES if (size := getattr(self, name)) is not None}

    def _problems(self) -> Iterator[str]:
        yield from self._one_of("vehicle", VEHICLES)
        for name in self._given_sizes():
            yield from self._positive(name)
        yield from self._one_of("optimize", ("distance", "time"))
        yield from self._positive("max_snap_m")
        yield from self._one_of("driving_side", ("auto", "left", "right"))
        yield from option_problems(self.algorithm, self.time_limit, self.seed)
        if self.near_km is not None:
            yield from self._positive("near_km")
        one_two = Option("algorithm", "one-two")
        if (self.algorithm == "one-two") != (self.near_km is not None):
            yield f"{one_two} and {Option('near_km')}, the longest leg that counts as cheap, need each other."
        elif self.near_km is not None and self.optimize == "time":
            yield f"{one_two} tells legs apart by their length. Use it with {Option('optimize', 'distance')}."
        for name in ("repeating", "compare_splits"):
            if getattr(self, name) not in (True, False):
                yield f"{Option(name)} is {getattr(self, name)!r}. Give True or False."
        yield from self._one_of("split", SPLITS)
        for name in RATES:
            rate = getattr(self, name)
            if rate is not None and not (isinstance(rate, numbers.Real) and 0 <= float(rate) <= HIGHEST_RATE):
                yield f"{Option(name)} is {rate!r}. Give a number from 0 to {HIGHEST_RATE:,}."
        tiles = str(self.tiles)
        if tiles and not (tiles.startswith(("http://", "https://")) and "{z}" in tiles):
            yield (
                f"{Option('tiles')} is {self.tiles!r}. "
                + "Give an address with {z}, {x} and {y}, or '' for none."
            )
        yield from self._rule_problems()

    def _rule_problems(self) -> Iterator[str]:
        for name in ("capacity", "max_hours"):
            if getattr(self, name) is not None:
                yield from self._positive(name)
        if not isinstance(self.service_min, numbers.Real) or not 0 <= float(self.service_min) <= DAY_MIN:
            yield f"{Option('service_min')} is {self.service_min!r}. Give minutes, from 0 to {DAY_MIN}."
        trucks = self.max_trucks
        if trucks is not None and (not isinstance(trucks, numbers.Integral) or int(trucks) < 1):
            yield f"{Option('max_trucks')} is {trucks!r}. Give a whole number above 0."
        yield from self._one_of("keep_together", ("company", "shipment"))
        if self.start is not None:
            try:
                time_of_day(str(self.start))
            except ValueError:
                yield f"{Option('start')} is {self.start!r}. Give a time of day, such as 8:30 or 2 PM."
        if self.depot is not None:
            try:
                _lat_lon(self.depot)
            except (TypeError, ValueError):
                yield f"{Option('depot')} is {self.depot!r}. Give LAT,LON in degrees, such as 41.15,-8.61."
        if self.repeating is True and self.capacity is not None:
            yield (
                f"{Option('repeating')} cannot be used with {Option('capacity')}: goods that ride into the "
                "next lap are not counted. Leave one of the two out."
            )
        if self.limits and self.algorithm in ALGORITHMS and self.algorithm not in SEARCHES:
            yield approximation_refusal(self.algorithm, " or ".join(self.limits))

    def _one_of(self, name: str, choices: Collection[str]) -> Iterator[str]:
        if (value := getattr(self, name)) not in tuple(choices):
            yield f"{Option(name)} is {value!r}. Choose from {', '.join(choices)}."

    def _positive(self, name: str) -> Iterator[str]:
        value = getattr(self, name)
        if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
            yield f"{Option(name)} is {value!r}. Give a number above 0."


def approximation_refusal(algorithm: str, rules: str) -> str:
    return f"{Option('algorithm', algorithm)} cannot follow {rules}. Use {' or '.join(SEARCHES)}."


def _lat_lon(given: Any) -> tuple[float, float]:
    lat, lon = map(float, given.split(",") if isinstance(given, str) else given)
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError(given)
    return lat, lon
