"""The boundary between road sources and planning. Coordinate arrays are (lon, lat), WGS84."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from carpool.progress import Progress

Objective = Literal["distance", "time"]
# What decided the roads. Only on OpenStreetMap data does Carpool apply the vehicle's limits itself.
SourceKind = Literal["osm", "osrm", "matrix"]
# A kerb farther than this from its place gets a warning.
WARN_SNAP_M = 150


@dataclass(frozen=True)
class Vehicle:
    kind: str
    weight_t: float
    height_m: float
    width_m: float
    length_m: float


VEHICLES = {
    "van": Vehicle("van", 3.5, 2.6, 2.0, 6),
    "truck": Vehicle("truck", 12, 3.6, 2.5, 9),
    "semi": Vehicle("semi", 40, 4, 2.55, 16.5),
}


@dataclass(frozen=True)
class RoadOptions:
    vehicle: Vehicle = VEHICLES["truck"]
    optimize: Objective = "distance"
    max_snap_m: float = 1000


@dataclass(frozen=True)
class Place:
    """A point to reach. The label, file and row name it in messages; company and id, in a given matrix."""

    lat: float
    lon: float
    label: str
    file: str | None = None
    row: int | None = None
    company: str = ""
    site_id: str = ""


@dataclass(frozen=True)
class Kerb:
    """Where the truck stops for a place, how far that is from it, and the street's name if it has one."""

    lat: float
    lon: float
    snap_m: float
    street: str = ""


@dataclass(frozen=True, eq=False)
class Leg:
    """One drive from kerb to kerb. Metres and seconds describe the path that is drawn."""

    metres: int
    seconds: int
    # Every road vertex driven, both kerbs included; a single point when the truck does not move.
    path: NDArray[np.float64]
    ferry: bool = False
    touches_data_edge: bool = False
    # The roads are unknown, and the path only joins the two ends.
    straight: bool = False


@dataclass(frozen=True, eq=False)
class Street:
    """A line of the map's backdrop. Rank 0 is a motorway or trunk road, 1 main, 2 local, 3 service."""

    rank: int
    path: NDArray[np.float64]


class Travel(Protocol):
    """The drives between a list of places, indexed in that list's order."""

    @property
    def kerbs(self) -> Sequence[Kerb]: ...

    @property
    def warnings(self) -> Sequence[str]: ...

    @property
    def costs(self) -> NDArray[np.int32]:
        """Whole metres or seconds, as optimized, without penalties; row = from. Equal to the legs'."""

    @property
    def metres(self) -> NDArray[np.int32]:
        """The length of each drive, along the same paths as `costs`. Equal to the legs'."""

    @property
    def seconds(self) -> NDArray[np.int32]:
        """The time of each drive, along the same paths as `costs`. Equal to the legs'."""

    def legs(self, pairs: Sequence[tuple[int, int]]) -> list[Leg]: ...

    def backdrop(self) -> list[Street]:
        """The roads around the places, for a map that works offline."""


@runtime_checkable
class RoadSource(Protocol):
    def connect(self, places: Sequence[Place], options: RoadOptions, progress: Progress) -> Travel:
        """Raises RoadError, naming every place that the vehicle cannot both reach and leave."""
