"""The boundary between road sources and planning. Coordinate arrays are (lon, lat), WGS84."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from carpool.errors import Problem, RoadError
from carpool.progress import Progress

Objective = Literal["distance", "time"]
# What decided the roads. Only on OpenStreetMap data does Carpool apply the vehicle's limits itself.
SourceKind = Literal["osm", "osrm", "matrix"]
# A kerb farther than this from its place gets a warning.
WARN_SNAP_M = 150
DrivingSide = Literal["auto", "left", "right"]
# Most specific first.
ACCESS_KEYS = ("hgv_articulated", "hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "access")
HEAVY_ABOVE_T = 3.5
# The most that a driven axle may carry in most of Europe.
HEAVIEST_AXLE_T = 11.5


class Hours(NamedTuple):
    """When vehicles are on the road, in seconds after midnight. The end may lie in the next day."""

    from_s: int
    until_s: int


USUAL_HOURS = Hours(6 * 3600, 20 * 3600)


@dataclass(frozen=True)
class Vehicle:
    kind: str
    weight_t: float
    height_m: float
    width_m: float
    length_m: float

    @property
    def is_heavy(self) -> bool:
        """Whether `hgv` tags speak of it. Its weight decides, whatever its kind is called."""
        return self.weight_t > HEAVY_ABOVE_T

    @property
    def axle_t(self) -> float:
        """An estimate: a laden two-axle truck has two thirds of its weight on the rear one."""
        return min(self.weight_t * 2 / 3, HEAVIEST_AXLE_T)

    @property
    def access_keys(self) -> tuple[str, ...]:
        return ACCESS_KEYS[(0 if self.kind == "semi" else 1) if self.is_heavy else 2 :]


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
    hours: Hours = USUAL_HOURS
    driving_side: DrivingSide = "auto"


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
    # Other rows of a given matrix that will do, if it has none of its own.
    aliases: tuple[str, ...] = ()


class OutOfReach(RoadError):
    """The roads are sound, but do not take the vehicle to some places."""

    def __init__(self, places: Mapping[int, Problem]) -> None:
        super().__init__(dict.fromkeys(places.values()))
        # By position among those asked for.
        self.places = dict(places)
        self.args = (self.places,)


@dataclass(frozen=True)
class Kerb:
    """Where the truck stops for a place, how far that is from it, and the street's name if it has one."""

    lat: float
    lon: float
    snap_m: float
    street: str = ""
    # Sentences for the driver about this street, such as its delivery hours.
    cautions: tuple[str, ...] = ()
    # The limits that keep the vehicle from a nearer road, as in "Mill Lane has a weight limit of 3.5 t".
    kept_out_by: str = ""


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
    # Sentences for the driver about the roads between the two streets, such as a ford.
    cautions: tuple[str, ...] = ()
    # Those that matter only if the leg is driven outside the hours that the roads were chosen for.
    off_hours: tuple[str, ...] = ()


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
        """Raises OutOfReach, naming every place that the vehicle cannot both reach and leave."""
