"""What Nominatim and Photon answer, in one form."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from carpool.addresses.ground import LonLat, metres
from carpool.addresses.index.entries import Entry, House, Road, Spot
from carpool.addresses.text.splitting import Parts, split_address

_STREETS = ("road", "pedestrian", "square", "street", "place", "hamlet", "locality")
# The most telling first.
_TOWNS: tuple[str, ...] = ("city", "town", "village", "municipality", "hamlet", "suburb", "city_district")
_TOWNS += ("district", "borough", "quarter", "neighbourhood", "locality")
_REGIONS = ("county", "state_district", "state", "region", "country")
# Nominatim ranks streets 26 and 27, and what is smaller higher.
_STREET_RANK, _PLACE_RANK = 26, 28


class Answer(NamedTuple):
    label: str
    at: LonLat
    # "house" also for a shop; "street"; or anything else for a larger area.
    level: str
    name: str
    parts: Parts
    towns: tuple[str, ...]
    regions: tuple[str, ...]
    # Across its bounding box.
    size_m: float
    # Nominatim answers only with what has every word that was asked. Photon answers with whatever is nearest.
    has_every_word: bool

    def entries(self) -> Iterator[Entry]:
        yield from (Spot("town", [town], self.at) for town in self.towns)
        yield Spot("region", self.regions, self.at)
        if self.level == "street":
            yield Road([self.name or self.parts.street], [self.at, self.at])
            yield Spot("postcode", [self.parts.postcode], self.at)
        elif self.level == "house":
            yield House(self.parts.street, self.parts.number, self.at, self.parts.postcode, self.parts.town)
            yield Spot("place", [self.name], self.at)


def answers_in(body: Any) -> list[Answer]:
    """Raises ValueError, LookupError, TypeError or AttributeError if it is neither program's answer."""
    return list(map(_of_nominatim, body) if isinstance(body, list) else map(_of_photon, body["features"]))


def _of_nominatim(place: Mapping[str, Any]) -> Answer:
    details, label = place.get("address") or {}, str(place.get("display_name", ""))
    parts = _parts(details, "house_number") if details else split_address(label) or Parts("", "")
    is_road = (place.get("category") or place.get("class")) == "highway"
    is_area = (place.get("category") or place.get("class")) == "boundary" or place.get("type") in _TOWNS
    rank = int(place.get("place_rank") or (_STREET_RANK if is_road else 0 if is_area else _PLACE_RANK))
    level = "house" if rank >= _PLACE_RANK else "street" if rank >= _STREET_RANK else "area"
    south, north, west, east = map(float, place.get("boundingbox") or [0] * 4)
    at, name = _point(place["lon"], place["lat"]), str(place.get("name") or "")
    size_m = metres((west, south), (east, north))
    return Answer(
        label, at, level, name, parts, _texts(details, _TOWNS), _texts(details, _REGIONS), size_m, True
    )


def _of_photon(feature: Mapping[str, Any]) -> Answer:
    details = feature["properties"]
    parts, name = _parts(details, "housenumber"), str(details.get("name") or "")
    level = details.get("type") or ("street" if details.get("osm_key") == "highway" else "house")
    label = (name, f"{parts.street} {parts.number}".strip(), f"{parts.postcode} {parts.town}".strip())
    west, north, east, south = map(float, details.get("extent") or [0] * 4)
    return Answer(
        ", ".join(filter(None, label)),
        _point(*feature["geometry"]["coordinates"][:2]),
        *(str(level), name, parts, _texts(details, _TOWNS), _texts(details, _REGIONS)),
        *(metres((west, south), (east, north)), False),
    )


def _parts(details: Mapping[str, Any], number_key: str) -> Parts:
    keys = (_STREETS, (number_key,), ("postcode",), _TOWNS)
    return Parts(*(next(iter(_texts(details, each)), "") for each in keys))


def _texts(details: Mapping[str, Any], keys: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(str(details[key]) for key in keys if details.get(key))


def _point(lon: Any, lat: Any) -> LonLat:
    if not (abs(float(lon)) <= 180 and abs(float(lat)) < 90):
        raise ValueError("That is no place on earth.")
    return float(lon), float(lat)
