"""The options of a plan, shared by every front end."""

import math
import numbers
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from carpool.errors import InputError
from carpool.roads import VEHICLES, Objective, RoadOptions
from carpool.solver import DEFAULT_TIME_LIMIT, option_problems

VEHICLE_SIZES = ("weight_t", "height_m", "width_m", "length_m")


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
    # "LAT,LON"
    depot: str | None = None
    max_trucks: int | None = None
    keep_together: str = "company"
    # An address with {z}, {x} and {y}; empty for no tiles.
    tiles: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)
        # NumPy's numbers, as from a notebook, could not be written to plan.json.
        for name, value in vars(self).items():
            if hasattr(value, "item"):
                object.__setattr__(self, name, value.item())

    @property
    def road_options(self) -> RoadOptions:
        vehicle = replace(VEHICLES[self.vehicle], **self._given_sizes())
        return RoadOptions(vehicle, self.optimize, self.max_snap_m)

    def _given_sizes(self) -> dict[str, Any]:
        return {name: size for name in VEHICLE_SIZES if (size := getattr(self, name)) is not None}

    def _problems(self) -> Iterator[str]:
        yield from self._one_of("vehicle", VEHICLES)
        for name in self._given_sizes():
            yield from self._positive(name)
        yield from self._one_of("optimize", ("distance", "time"))
        yield from self._positive("max_snap_m")
        yield from option_problems(self.algorithm, self.time_limit, self.seed)
        if self.near_km is not None:
            yield from self._positive("near_km")
        if (self.algorithm == "one-two") != (self.near_km is not None):
            yield "--algorithm one-two and --near-km, the longest leg that counts as cheap, need each other."
        elif self.near_km is not None and self.optimize == "time":
            yield "--algorithm one-two tells legs apart by their length. Use it with --optimize distance."
        if self.repeating not in (True, False):
            yield f"repeating is {self.repeating!r}. Give True or False."
        tiles = str(self.tiles)
        if tiles and not (tiles.startswith(("http://", "https://")) and "{z}" in tiles):
            yield f"--tiles is {self.tiles!r}. Give an address with {{z}}, {{x}} and {{y}}, or '' for none."

    def _one_of(self, name: str, choices: Collection[str]) -> Iterator[str]:
        if (value := getattr(self, name)) not in tuple(choices):
            yield f"{_flag(name)} is {value!r}. Choose from {', '.join(choices)}."

    def _positive(self, name: str) -> Iterator[str]:
        value = getattr(self, name)
        if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
            yield f"{_flag(name)} is {value!r}. Give a number above 0."


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
