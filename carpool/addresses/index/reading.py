"""Queries an address index, and remembers its answers."""

import json
import math
import sqlite3
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from carpool.addresses.geometry import LonLat
from carpool.addresses.index.entries import Entry, NameKind, Road
from carpool.addresses.index.extent import Centre, Extent
from carpool.addresses.index.writing import write_index
from carpool.errors import Problem
from carpool.model import Located
from carpool.roads.sources.area import METRES_PER_DEGREE
from carpool.roads.sources.raw import Box
from carpool.spelling import from_parts

if TYPE_CHECKING:
    from shapely import Geometry

# Older SQLite takes no more than 999 values in a statement.
_KEYS_AT_ONCE = 900
# Hardly any piece of road stretches further from south to north.
_TALLEST_PIECE_DEGREES = 0.1
_HOUSE = "select street, base, key, stated, number, lon, lat, postcode, town, located from houses"


class KeyHit(NamedTuple):
    """A name that is indexed under a key, and whether the key is its literal spelling."""

    kind: NameKind
    name: int
    literal: bool


class IndexedHouse(NamedTuple):
    """One number of a house, as the index holds it. Its street, postcode and town are ids of names."""

    street: int
    base: int
    key: str
    # False for a number that is only implied by a range, as 4 is by 2-16.
    stated: bool
    number: str
    lon: float
    lat: float
    postcode: int | None
    town: int | None
    located: Located

    @property
    def at(self) -> LonLat:
        """Its longitude and latitude."""
        return self.lon, self.lat


class IndexedPoint(NamedTuple):
    """A `NamedPoint` as the index holds it, under the id of one of its names."""

    name: int
    lon: float
    lat: float
    reach_m: float
    located: Located

    @property
    def at(self) -> LonLat:
        """Its longitude and latitude."""
        return self.lon, self.lat


class AddressIndex:
    """One source's houses, roads, places and towns in SQLite.

    A *name* is an integer id here, and `text` gives its spelling. A *key* is a normalised spelling under
    which names are looked up, as `keys_of` makes them.
    """

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._hits: dict[str, list[KeyHit]] = {}
        self._rows = cache(lambda query, *values: database.execute(query, values).fetchall())
        self.keys_of_length, self.named_points = cache(self._keys_of_length), cache(self._named_points)
        self.shapes, self.extent = cache(self._shapes), cache(self._extent)

    @classmethod
    def in_memory(cls, entries: Iterable[Entry]) -> Self:
        """An index of these entries that is stored nowhere."""
        write_index(database := sqlite3.connect(":memory:"), entries)
        return cls(database)

    def close(self) -> None:
        """Closes the database."""
        self._database.close()

    def notes(self, file: str) -> list[Problem]:
        """The warnings from reading the source, as problems of this file."""
        rows = self._rows("select parts, row from notes")
        return [Problem(from_parts(json.loads(parts)), file, row) for parts, row in rows]

    def text(self, name: int | None) -> str:
        """The name that an id stands for; "" for None."""
        return self._rows("select text from names where id = ?", name)[0][0] if name else ""

    def fetch(self, keys: Iterable[str]) -> None:
        """Loads the hits of many keys at once, which is several times quicker than `hits` for each."""
        new = list(set(keys).difference(self._hits))
        self._hits |= {key: [] for key in new}
        for start in range(0, len(new), _KEYS_AT_ONCE):
            some = new[start : start + _KEYS_AT_ONCE]
            query = f"select key, kind, name, literal from keys where key in (?{',?' * (len(some) - 1)})"
            for key, *hit in self._database.execute(query, some):
                self._hits[key].append(KeyHit(*hit))

    def hits(self, key: str) -> list[KeyHit]:
        """The names of any kind that are indexed under a key."""
        if key not in self._hits:
            self.fetch([key])
        return self._hits[key]

    def named(self, kind: NameKind, key: str) -> list[int]:
        """The ids of the names of one kind that are indexed under a key."""
        return [hit.name for hit in self.hits(key) if hit.kind == kind]

    def aliases(self, names: Collection[int]) -> set[int]:
        """The other names of any road that has one of these."""
        query = "select other from aliases where name = ?"
        return {other for name in names for (other,) in self._rows(query, name)}.difference(names)

    def houses(self, streets: Iterable[int], lowest: int, highest: int) -> list[IndexedHouse]:
        """The houses in streets of these names whose number, without any letter, is in this range."""
        query = f"{_HOUSE} where street = ? and base between ? and ?"
        return [IndexedHouse(*row) for name in streets for row in self._ask(query, name, lowest, highest)]

    def houses_by_postcode(self, postcodes: Iterable[int], base: int) -> list[IndexedHouse]:
        """The houses with one of these postcodes and this number, whatever its letter."""
        query = f"{_HOUSE} where postcode = ? and base = ?"
        return [IndexedHouse(*row) for name in postcodes for row in self._ask(query, name, base)]

    def houses_in(self, box: Box, most: int) -> list[IndexedHouse]:
        """Up to `most` of the houses in a box, without the numbers that are only implied by a range."""
        query = f"{_HOUSE} where lat between ? and ? and lon between ? and ? and stated limit ?"
        return [
            IndexedHouse(*row) for row in self._ask(query, box.south, box.north, box.west, box.east, most)
        ]

    def roads(self, name: int) -> list[list[LonLat]]:
        """The pieces of road that have this name, each as its points."""
        return [_points(packed) for (packed,) in self._ask("select points from roads where name = ?", name)]

    def roads_in(self, box: Box, rank: int, most: int) -> list[Road]:
        """Up to `most` of the pieces of road of one rank that reach into a box."""
        rows = self._ask(
            "select name, points from roads where rank = ? and south between ? and ? "
            "and north >= ? and east >= ? and west <= ? limit ?",
            *(rank, box.south - _TALLEST_PIECE_DEGREES, box.north, box.south, box.west, box.east, most),
        )
        return [Road([self.text(name)] if name else [], _points(packed), rank) for name, packed in rows]

    def has_road_near(self, at: LonLat, reach_m: float) -> bool:
        """Whether a piece of road reaches into the square of so many metres around a point."""
        north = reach_m / METRES_PER_DEGREE
        east = north / max(math.cos(math.radians(at[1])), 0.01)
        box = Box(at[0] - east, at[1] - north, at[0] + east, at[1] + north)
        return any(self.roads_in(box, rank, 1) for rank in range(4))

    def some_point(self) -> LonLat | None:
        """A point in the midst of what is indexed; None if nothing is."""
        for table, point in (("roads", "west, south"), ("houses", "lon, lat"), ("named_points", "lon, lat")):
            query = f"select {point} from {table} where rowid = (select (max(rowid) + 1) / 2 from {table})"
            for row in self._rows(query):
                return row
        return None

    def points_around(self, kind: NameKind, at: LonLat, reach_m: float) -> list[IndexedPoint]:
        """The named points of one kind in the square that reaches this far from a point."""
        north = reach_m / METRES_PER_DEGREE
        east = north / math.cos(math.radians(at[1]))
        rows = self._ask(
            "select name, lon, lat, reach_m, located from named_points "
            "where kind = ? and lat between ? and ? and lon between ? and ?",
            *(kind, at[1] - north, at[1] + north, at[0] - east, at[0] + east),
        )
        return [IndexedPoint(*row) for row in rows]

    def areas_around(self, kind: NameKind, at: LonLat) -> list[int]:
        """The names of the areas of one kind whose bounding box holds a point, the smallest first."""
        rows = self._ask(
            "select name from areas where kind = ? and ? between west and east and ? between south and north "
            "order by (east - west) * (north - south), rowid",
            *(kind, *at),
        )
        return [name for (name,) in rows]

    def _keys_of_length(self, kind: NameKind, length: int) -> Sequence[str]:
        """All the keys of one kind of name that have this many characters."""
        query = "select distinct key from keys where kind = ? and length(key) = ?"
        return [key for (key,) in self._ask(query, kind, length)]

    def _named_points(self, name: int) -> Sequence[IndexedPoint]:
        """The points that have this name."""
        query = "select name, lon, lat, reach_m, located from named_points where name = ?"
        return [IndexedPoint(*row) for row in self._ask(query, name)]

    def _extent(self, name: int) -> Extent:
        """Where the town or postcode of this name lies."""
        boxes = self._ask("select west, south, east, north from areas where name = ?", name).fetchall()
        return Extent([Centre(point.at, point.reach_m) for point in self.named_points(name)], boxes)

    def _shapes(self, name: int) -> Sequence["Geometry"]:
        """The boundaries that have this name, as prepared Shapely shapes."""
        if not (rows := self._ask("select shape from areas where name = ?", name).fetchall()):
            return ()
        import shapely

        shapes = shapely.from_wkb([shape for (shape,) in rows])
        shapely.prepare(shapes)
        return list(shapes)

    def _ask(self, query: str, *values: Any) -> sqlite3.Cursor:
        return self._database.execute(query, values)


def _points(packed: bytes) -> list[LonLat]:
    """The (lon, lat) points of a road, from the bytes that are stored."""
    values: Iterator[float] = iter(array("d", packed))
    return list(zip(values, values, strict=True))
