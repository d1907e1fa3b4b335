"""The streets in a view, with their names and house numbers: enough of a map to place a pin on."""

from typing import NamedTuple

from carpool.addresses.ground import LonLat
from carpool.addresses.index.entries import Road
from carpool.addresses.matching.matcher import Matcher
from carpool.roads.sources.raw import Box

# About what a browser draws without a pause.
_MOST_ROADS, _MOST_HOUSES = 15_000, 600


class Surroundings(NamedTuple):
    # Main roads first.
    roads: list[Road]
    numbers: list[tuple[str, LonLat]]


def surroundings(matcher: Matcher, box: Box, ranks: int, *, with_numbers: bool) -> Surroundings:
    """`ranks` is how many ranks of road to give, from the highest."""
    roads: list[Road] = []
    for rank in range(ranks):
        roads += matcher.index.roads_in(box, rank, _MOST_ROADS - len(roads))
    houses = matcher.index.houses_in(box, _MOST_HOUSES) if with_numbers else []
    return Surroundings(roads, [(house.number, house.at) for house in houses if house.located == "house"])
