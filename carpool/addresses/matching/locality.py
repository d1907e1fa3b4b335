"""Whether a point lies in the town and postcode that an address gives."""

import math
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple, TypeVar

from carpool.addresses.ground import LonLat, metres
from carpool.addresses.index.reading import Index
from carpool.addresses.text.numbers import postcode_key
from carpool.addresses.text.words import words_in
from carpool.roads.sources.area import METRES_PER_DEGREE

Item = TypeVar("Item")

# From a house that is tagged with a town or postcode: surely the same, and perhaps the same.
_SAME_M, _MARK_REACH_M = 400, 2000
# A house on the border may have the postal address of the other side.
_BORDER_M = 150
# In reaches: how far beyond all that is known of a town it surely ends, and what makes one point nearer.
_BEYOND, _CLEARLY_NEARER = 6, 0.5
# Longer postcodes are those of a street, and their neighbours differ in the last two or three places.
_DISTRICT_CODE_LENGTH = 5


class Whereabouts(NamedTuple):
    # For each town or district that the address names, the names that it may be.
    towns: tuple[tuple[int, ...], ...] = ()
    # It seems to name a town that the index does not know.
    has_strange_town: bool = False
    postcode: str = ""
    postcode_names: tuple[int, ...] = ()


class Grade(IntEnum):
    AGREES = 0
    NEAR = 1
    UNTOLD = 2
    AGAINST = 3


class Fit(NamedTuple):
    """Lower is better."""

    grade: Grade
    # The sum of the grades of the postcode and each town.
    total: int = 0
    # How far it is from them, in their reaches.
    away: float = 0
    # One of them agrees, and another is against it.
    is_disputed: bool = False

    def beats(self, other: "Fit") -> bool:
        return self[:2] < other[:2] or (self[:2] == other[:2] and self.away + _CLEARLY_NEARER < other.away)


def best_of(items: Iterable[Item], fit: Callable[[Item], Fit]) -> list[Item]:
    """Those that nothing speaks against, and that no other clearly beats."""
    rated = [(fit(item), item) for item in items]
    best = min((each for each, _ in rated), default=Fit(Grade.AGAINST))
    return [item for each, item in rated if each.grade < Grade.AGAINST and not best.beats(each)]


def fit_at(
    index: Index, where: Whereabouts, at: LonLat, postcode: int | None = None, town: int | None = None
) -> Fit:
    """`postcode` and `town` are those that the house there is tagged with."""
    named = (*(name for names in where.towns for name in names), *where.postcode_names)
    # A country has thousands of streets of one name, and nearly all are settled here.
    if named and not any(index.extent(name).may_reach(at) for name in named):
        return Fit(Grade.AGAINST)
    parts = [_town_fit(index, names, at, town) for names in where.towns]
    if where.postcode:
        parts.append(_postcode_fit(index, where, at, postcode))
    grades = {part.grade for part in parts}
    best = min(grades, default=Grade.UNTOLD)
    if best >= Grade.UNTOLD and where.has_strange_town and (town or _lies_in_a_town(index, at)):
        return Fit(Grade.AGAINST)
    # Mere nearness does not outweigh a contradiction.
    if Grade.AGAINST in grades and best > Grade.AGREES:
        return Fit(Grade.AGAINST)
    total, away = sum(part.grade for part in parts), sum(part.away for part in parts)
    return Fit(best, total, away, Grade.AGAINST in grades)


def town_at(index: Index, at: LonLat) -> str:
    """To tell streets of one name apart; empty if none is known there."""
    if marks := [spot for spot in index.spots_around("town", at, _SAME_M) if not spot.reach_m]:
        return index.text(min(marks, key=lambda spot: metres(at, spot.at)).name)
    for name in index.areas_around("town", at):
        if _outside_m(index, [name], at) == 0:
            return index.text(name)
    spots = index.spots_around("town", at, _MARK_REACH_M)
    return f"near {index.text(min(spots, key=lambda spot: metres(at, spot.at)).name)}" if spots else ""


def _town_fit(index: Index, names: Sequence[int], at: LonLat, own: int | None) -> Fit:
    if own in names:
        return Fit(Grade.AGREES)
    fit = _by_position(index, names, at, is_tagged_otherwise=bool(own))
    if fit.grade == Grade.UNTOLD and _lies_in_a_town(index, at):
        return Fit(Grade.AGAINST)
    return fit


def _postcode_fit(index: Index, where: Whereabouts, at: LonLat, own: int | None) -> Fit:
    typed = where.postcode
    if own:
        theirs = _key(index, own)
        if typed.startswith(theirs) or theirs.startswith(typed):
            return Fit(Grade.AGREES)
        is_neighbour = len(typed) > _DISTRICT_CODE_LENGTH and theirs.startswith(typed[:-3])
        return Fit(Grade.NEAR if is_neighbour else Grade.AGAINST)
    if where.postcode_names:
        fit = _by_position(index, where.postcode_names, at, is_tagged_otherwise=False)
        if fit.grade != Grade.UNTOLD:
            return fit
    around = {_key(index, spot.name)[:2] for spot in index.spots_around("postcode", at, _SAME_M)}
    return Fit(Grade.AGAINST if around and typed[:2] not in around else Grade.UNTOLD)


def _by_position(index: Index, names: Sequence[int], at: LonLat, *, is_tagged_otherwise: bool) -> Fit:
    extents, outside_m = [index.extent(name) for name in names], _outside_m(index, names, at)
    # A district is no rival: its houses are tagged with their town's name, and none with its own.
    is_of_rival = is_tagged_otherwise and any(extent.marks for extent in extents)
    if outside_m == 0:
        return Fit(Grade.NEAR if is_of_rival or _only_in_the_larger(index, names, at) else Grade.AGREES)
    marked_m = min(extent.marked_m(at) for extent in extents)
    centres = [spot for extent in extents for spot in extent.centres]
    from_centre = min((metres(at, spot.at) / spot.reach_m for spot in centres), default=math.inf)
    away = min(from_centre, marked_m / _MARK_REACH_M)
    if marked_m <= _SAME_M and not is_tagged_otherwise:
        return Fit(Grade.AGREES)
    if outside_m is not None or is_of_rival:
        on_border = min(marked_m, outside_m or math.inf) <= _BORDER_M
        return Fit(Grade.NEAR if on_border else Grade.AGAINST)
    if away <= 1:
        return Fit(Grade.NEAR, away=away)
    beyond = is_tagged_otherwise or away > _BEYOND or (from_centre < math.inf and away > 2)
    return Fit(Grade.AGAINST if beyond else Grade.UNTOLD)


def _outside_m(index: Index, names: Sequence[int], at: LonLat) -> float | None:
    """At most. None if there is no boundary."""
    if not (shapes := [shape for name in names for shape in index.shapes(name)]):
        return None
    import shapely

    if shapely.intersects_xy(shapes, *at).any():
        return 0
    return float(shapely.distance(shapes, shapely.Point(at)).min()) * METRES_PER_DEGREE


def _only_in_the_larger(index: Index, names: Sequence[int], at: LonLat) -> bool:
    """A province is often named after its town."""
    import shapely

    shapes = [shape for name in names for shape in index.shapes(name)]
    holding = [shape for shape in shapes if shapely.intersects_xy(shape, *at)]
    smallest = min(holding, key=lambda shape: shape.area)
    return any(2 * other.area < smallest.area and smallest.contains(other.centroid) for other in shapes)


def _lies_in_a_town(index: Index, at: LonLat) -> bool:
    marks = index.spots_around("town", at, _SAME_M)
    return any(not spot.reach_m for spot in marks) or any(
        _outside_m(index, [name], at) == 0 for name in index.areas_around("town", at)
    )


def _key(index: Index, postcode: int) -> str:
    return postcode_key(words_in(index.text(postcode)))
