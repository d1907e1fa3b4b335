"""What OpenStreetMap tags mean for one vehicle."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

from carpool.roads.limits import LIMIT_FAMILIES, LIMIT_KEYS, fits, is_heavy
from carpool.roads.model import Vehicle
from carpool.roads.speeds import FERRY_KMH, driving_kmh, parse_duration_s

Tags = Mapping[str, str]


class Access(IntEnum):
    CLOSED = 0
    LOCAL = 1
    OPEN = 2


# Each class with its rank on the map and its driving speed in km/h where no limit is tagged.
ROAD_CLASSES = {
    "motorway": (0, 90),
    "trunk": (0, 75),
    "motorway_link": (1, 45),
    "trunk_link": (1, 40),
    "primary": (1, 55),
    "secondary": (1, 45),
    "tertiary": (1, 35),
    "primary_link": (1, 30),
    "secondary_link": (1, 25),
    "tertiary_link": (1, 20),
    "unclassified": (2, 25),
    "residential": (2, 25),
    "road": (2, 20),
    "living_street": (2, 10),
    "service": (3, 15),
    "track": (3, 10),
    "pedestrian": (3, 5),
}
FERRY_RANK = -1
# Values of `route` for ways on which a vehicle is carried.
CROSSINGS = ("ferry", "shuttle_train")

# Most specific first.
ACCESS_KEYS = ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "access")
_ACCESS_VALUES = {
    **dict.fromkeys(("no", "agricultural", "forestry", "emergency", "psv", "bus", "military"), Access.CLOSED),
    **dict.fromkeys(("destination", "delivery", "customers", "private", "permit"), Access.LOCAL),
    **dict.fromkeys(("yes", "designated", "permissive"), Access.OPEN),
}
_SOLID_BARRIERS = {
    *("bollard", "block", "jersey_barrier", "planter", "chain", "rope", "log", "debris", "tank_trap"),
    *("cycle_barrier", "motorcycle_barrier", "stile", "horse_stile", "kissing_gate", "wicket_gate"),
    *("turnstile", "full-height_turnstile", "bus_trap", "sump_buster"),
    *("fence", "wall", "retaining_wall", "hedge", "guard_rail", "ditch"),
}
_PLAIN_KEYS = {
    "highway",
    "route",
    "ferry",
    "duration",
    "area",
    "service",
    "junction",
    "tunnel",
    "name",
    "ref",
}
_KEY_FAMILIES = {*ACCESS_KEYS, *LIMIT_FAMILIES, "oneway", "maxspeed"}
# A node with one of these keys may stop a vehicle.
NODE_KEYS = ("barrier", *LIMIT_KEYS)


@dataclass(frozen=True)
class WayRule:
    """How a vehicle may use a way. Pairs are (forward, backward)."""

    access: tuple[Access, Access]
    kmh: tuple[float, float] = (FERRY_KMH, FERRY_KMH)
    rank: int = FERRY_RANK
    may_stop: bool = False
    # The time that the whole way takes, where a ferry's timetable gives it; else 0.
    duration_s: float = 0


_CLOSED_WAY = WayRule((Access.CLOSED, Access.CLOSED))


@cache
def matters(key: str) -> bool:
    return key in _PLAIN_KEYS or key.partition(":")[0] in _KEY_FAMILIES


def is_road(tags: Tags) -> bool:
    """Whether some vehicle might use the way."""
    return tags.get("highway") in ROAD_CLASSES or tags.get("route") == "ferry"


def way_rule(tags: Tags, vehicle: Vehicle) -> WayRule:
    keys = _access_keys(vehicle)
    ceiling = _class_access(tags, keys)
    if ceiling is Access.CLOSED:
        return _CLOSED_WAY
    forward, backward = (
        min(ceiling, _tagged_access(tags, keys, side))
        if allowed and fits(tags, side, vehicle)
        else Access.CLOSED
        for side, allowed in zip(("forward", "backward"), _directions(tags, keys), strict=True)
    )
    if tags.get("route") == "ferry":
        return WayRule((forward, backward), duration_s=parse_duration_s(tags.get("duration", "")) or 0)
    rank, usual_kmh = ROAD_CLASSES[tags["highway"]]
    return WayRule(
        (forward, backward),
        kmh=(
            driving_kmh(tags, "forward", usual_kmh, vehicle),
            driving_kmh(tags, "backward", usual_kmh, vehicle),
        ),
        rank=rank,
        may_stop=not tags["highway"].startswith("motorway") and tags.get("tunnel", "no") == "no",
    )


def barrier_access(tags: Tags, vehicle: Vehicle) -> Access:
    # A node has no direction of its own, so a limit for either one holds for both.
    if not (fits(tags, "forward", vehicle) and fits(tags, "backward", vehicle)):
        return Access.CLOSED
    for key in _access_keys(vehicle):
        if key in tags:
            return read_access(tags[key])
    return Access.CLOSED if tags.get("barrier") in _SOLID_BARRIERS else Access.OPEN


def restriction_kind(tags: Tags, vehicle: Vehicle) -> str | None:
    """Such as `no_left_turn`; None if the relation does not bind this vehicle."""
    modes = _access_keys(vehicle)[:-1]
    # A ban for cars binds a heavy truck too, but an exception for cars or light goods does not free it.
    exempting = set(modes) - ({"goods", "motorcar"} if is_heavy(vehicle) else set())
    if not exempting.isdisjoint(tags.get("except", "").replace(",", " ").replace(";", " ").split()):
        return None
    keys = [f"restriction:{mode}" for mode in modes]
    if tags.get("type", "restriction") in ("restriction", *keys):
        keys.append("restriction")
    kind = next((tags[key] for key in keys if key in tags), "none")
    return None if kind == "none" or kind.endswith("_on_red") else kind


def read_access(value: str) -> Access:
    """A list such as `agricultural;delivery` admits everyone it names; an unknown value bars nobody."""
    words = (word.strip() for word in value.split(";"))
    return max((_ACCESS_VALUES[word] for word in words if word in _ACCESS_VALUES), default=Access.OPEN)


def _access_keys(vehicle: Vehicle) -> tuple[str, ...]:
    return ACCESS_KEYS if is_heavy(vehicle) else ACCESS_KEYS[1:]


def _class_access(tags: Tags, keys: tuple[str, ...]) -> Access:
    """The most that this kind of way allows; access tags can only take away from it."""
    if not is_road(tags) or tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        return Access.CLOSED
    # On a ferry or a pedestrian street, a bare `access=yes` speaks of people on foot.
    names_vehicles = any(tags.get(key, "").split(";")[0] in _ACCESS_VALUES for key in keys[:-1])
    if tags.get("route") == "ferry":
        continues_road = tags.get("ferry") in ROAD_CLASSES.keys() - {"track", "pedestrian"}
        return Access.OPEN if names_vehicles or continues_road else Access.CLOSED
    if tags["highway"] == "pedestrian":
        admitted = names_vehicles or tags.get("access") in ("destination", "delivery")
    elif tags["highway"] == "track":
        admitted = names_vehicles or tags.get("access") in _ACCESS_VALUES
    else:
        return Access.OPEN
    return Access.LOCAL if admitted else Access.CLOSED


def _tagged_access(tags: Tags, keys: tuple[str, ...], side: str) -> Access:
    for key in keys:
        if value := tags.get(f"{key}:{side}") or tags.get(key):
            return read_access(value)
    return Access.OPEN


def _directions(tags: Tags, keys: tuple[str, ...]) -> tuple[bool, bool]:
    value = next((tags[f"oneway:{key}"] for key in keys if f"oneway:{key}" in tags), tags.get("oneway"))
    match value:
        case "yes" | "true" | "1":
            return True, False
        case "-1" | "reverse":
            return False, True
        case "reversible":
            return False, False
        case "no" | "false" | "0" | "alternating":
            return True, True
    implied = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
    return True, not implied
