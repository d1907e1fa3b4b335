"""Looks addresses up in every source that the user named, in their order, and keeps the best finding."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple, get_args

from carpool.addresses.geometry import LonLat, metres
from carpool.addresses.index.entries import Road
from carpool.addresses.index_cache import (
    AddressIndexCache,
    has_street_names,
    register_index_cache,
    road_index_cache,
)
from carpool.addresses.matching.finding import Doubt, Finding, far_apart
from carpool.addresses.matching.matcher import AddressMatcher
from carpool.addresses.messages import lookup_of
from carpool.addresses.text.words import whole_key
from carpool.errors import InputError, Problem
from carpool.model import Located
from carpool.progress import ASKING_GEOCODER, Progress, silent
from carpool.roads.server_url import parse_geocoder_url
from carpool.roads.sources.raw import Box
from carpool.sites import ReadOptions
from carpool.sites.address import NOT_LOOKED_UP, Address, Candidate, Lookup, Source
from carpool.sites.columns.choices import split_key
from carpool.spelling import Option

# A house may stand this far beyond the end of its street as mapped.
_BEYOND_STREET_M = 500
_LEVELS = (*get_args(Located), None)

Registers = str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None
Found = tuple[Finding, Source | None]

# About what a browser draws without a pause.
_MOST_ROADS, _MOST_HOUSES = 15_000, 600


class Surroundings(NamedTuple):
    """The streets in a view, with their names and house numbers: enough of a map to place a pin on."""

    # Main roads first.
    roads: list[Road]
    numbers: list[tuple[str, LonLat]]


class AddressBook:
    """Finds addresses in the user's pins, registers, roads and geocoder, in that order.

    It opens and asks nothing until an address is looked up.

    `roads` is what `load_roads` takes or returns, and `addresses` are the paths of registers.
    `pins` are the user's own corrections: (lat, lon) by `pin_key`. Of the `options`, the registers take the
    coordinate system, the encoding, and the columns that are chosen for them by name.
    """

    def __init__(
        self,
        roads: Any = None,
        addresses: Registers = None,
        geocoder: str | None = None,
        *,
        pins: Mapping[str, Sequence[float]] | None = None,
        options: ReadOptions | None = None,
        progress: Progress = silent,
    ) -> None:
        paths, options = _paths(addresses), options or ReadOptions()
        names = {name for path in paths for name in (os.fspath(path), Path(path).name)}
        self.chosen: Mapping[str, str] = {
            key: header for key, header in options.columns.items() if split_key(key)[0] in names
        }
        self._registers = [
            register_index_cache(path, replace(options, columns=self.chosen)) for path in paths
        ]
        self._roads = [roads] if has_street_names(roads) else []
        self._geocoder = parse_geocoder_url(geocoder) if geocoder else None
        self._pins, self._progress = pins, progress

    def __bool__(self) -> bool:
        """Whether it has any source to look in."""
        return bool(self._registers or self._roads or self._geocoder or self._pins)

    @property
    def warnings(self) -> list[Problem]:
        """The problems found in the registers that have been opened."""
        return [warning for index_cache in self._registers for warning in index_cache.warnings]

    def look_up(self, addresses: Sequence[Address]) -> list[Lookup]:
        """For each address, where it lies and how surely, or else why it is not found and what is near."""
        lookups = {address: pinned for address in addresses if (pinned := self._pinned(address))}
        if not (self._index_caches or self._geocoder):
            return [lookups.get(address, NOT_LOOKED_UP) for address in addresses]
        with self._closing_indexes():
            found = {
                each: self._find_in_indexes(each) for each in dict.fromkeys(addresses) if each not in lookups
            }
            found |= self._ask_geocoder(
                {each: best for each, best in found.items() if _is_imprecise(best[0])}
            )
            for address, (finding, source) in found.items():
                if not finding.candidates:
                    finding = replace(finding, candidates=self._suggestions(address))
                lookups[address] = lookup_of(address, finding, source)
        return [lookups[address] for address in addresses]

    def surroundings(self, box: Box, ranks: int, *, with_numbers: bool) -> Surroundings:
        """The roads of the first `ranks` ranks in a box, from every source, and house numbers if wanted."""
        ask = partial(_surroundings, box=box, ranks=ranks, with_numbers=with_numbers)
        with self._closing_indexes():
            found = [index_cache.ask(ask) for index_cache in self._index_caches]
        return Surroundings(
            [r for each in found for r in each.roads], [n for each in found for n in each.numbers]
        )

    def far_from_roads(self, points: Sequence[LonLat], reach_m: float) -> list[int]:
        """The indices of the points with no road within about so many metres; none with no extract."""

        def far(matcher: AddressMatcher) -> list[int]:
            return [n for n, point in enumerate(points) if not matcher.index.has_road_near(point, reach_m)]

        with self._closing_indexes():
            return self._index_caches[-1].ask(far) if self._roads and points else []

    def some_point(self) -> LonLat | None:
        """A point that some source covers, for a map to start at; None if there is none."""
        with self._closing_indexes():
            points = (
                index_cache.ask(lambda matcher: matcher.index.some_point())
                for index_cache in self._index_caches
            )
            return next(filter(None, points), None)

    @cached_property
    def _index_caches(self) -> list[AddressIndexCache]:
        """The indexes on this machine, in the order of asking: the registers', then the roads'."""
        return [*self._registers, *map(road_index_cache, self._roads)]

    @contextmanager
    def _closing_indexes(self) -> Iterator[None]:
        """A block at whose end every index that was opened is closed."""
        try:
            yield
        finally:
            for index_cache in self._index_caches:
                index_cache.close()

    def _pinned(self, address: Address) -> Lookup | None:
        """The place that the user gave an address on the map, if any."""
        at = self._pins and self._pins.get(pin_key(address))
        return Lookup(Candidate(address.text, *at), "house", "pin") if at else None

    def _find_in_indexes(self, address: Address) -> Found:
        """The best finding of the indexes on this machine, with its source.

        They are asked in turn, until one has the house under the street's name as it was typed.
        """
        best: Found = Finding(), None
        for index_cache in self._index_caches:
            best = _better(
                best,
                (
                    index_cache.ask(partial(AddressMatcher.find, address=address), self._progress),
                    index_cache.source,
                ),
            )
            if best[0].located == "house" and Doubt.RESPELLED not in best[0].doubts:
                break
        return best

    def _ask_geocoder(self, imprecise: Mapping[Address, Found]) -> dict[Address, Found]:
        """For each address, the better of its finding so far and the geocoder's; empty with no geocoder.

        If one street was found already, the geocoder's finding counts only if it lies along that street.
        """
        if not (self._geocoder and imprecise):
            return {}
        from carpool.addresses.geocoding import geocoded
        from carpool.addresses.sources.geocoder import Geocoder, UnansweredError

        found: dict[Address, Found] = {}
        with Geocoder(self._geocoder, self._progress) as geocoder:
            for done, (address, best) in enumerate(imprecise.items()):
                self._progress(ASKING_GEOCODER, done / len(imprecise))
                try:
                    answer = geocoded(geocoder, address)
                except UnansweredError:
                    found[address] = replace(best[0], doubts=best[0].doubts | {Doubt.UNANSWERED}), best[1]
                    continue
                # The geocoder knows the whole world, and the same address in another town is no better.
                is_in_another_town = (
                    best[0].located and not best[0].is_ambiguous and not _lies_in(answer, best[0])
                )
                found[address] = best if is_in_another_town else _better(best, (answer, "geocoder"))
        return found

    def _suggestions(self, address: Address) -> list[Candidate]:
        """Places with names like the address, from every index, for one that is not found."""
        suggest = partial(AddressMatcher.suggest, address=address)
        return far_apart([each for index_cache in self._index_caches for each in index_cache.ask(suggest)])


def pin_key(address: Address) -> str:
    """The key of an address among the pins, whatever its case, accents and punctuation."""
    return whole_key(address.text)


def _paths(given: Registers) -> list[str | os.PathLike[str]]:
    """The registers' paths as a list. Raises InputError for anything but paths."""
    paths = (
        [given] if isinstance(given, str | os.PathLike) or hasattr(given, "columns") else list(given or ())
    )
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"{Option('addresses')} cannot be a {type(path).__name__}. Give a file's path.")
    return paths  # type: ignore[return-value]


def _is_imprecise(finding: Finding) -> bool:
    """Whether a geocoder might do better: there is no match, or only the street of a numbered house."""
    return finding.located is None or (finding.located == "street" and finding.has_number)


def _better(earlier: Found, later: Found) -> Found:
    """The more exact of two findings, or the earlier of equals.

    But a finding under a respelled name loses to one under the name as typed, unless it lies along the street
    that the other matched.
    """

    def rank(finding: Finding, other: Finding) -> tuple[bool, bool, int, bool]:
        is_far_fetched = Doubt.RESPELLED in finding.doubts and not _lies_in(finding, other)
        return not finding.located, is_far_fetched, _LEVELS.index(finding.located), not finding.candidates

    return later if rank(later[0], earlier[0]) < rank(earlier[0], later[0]) else earlier


def _lies_in(finding: Finding, street: Finding) -> bool:
    """Whether a finding's house or place may lie along the street that another finding matched.

    The test is rough: the distance from the street's middle is at most its length plus `_BEYOND_STREET_M`.
    """
    if street.located != "street" or finding.located == "street" or not finding.candidates:
        return False
    own, reach_m = finding.candidates[0], (street.length_m or 0) + _BEYOND_STREET_M
    return any(metres((own.lon, own.lat), (each.lon, each.lat)) <= reach_m for each in street.candidates)


def _surroundings(matcher: AddressMatcher, box: Box, ranks: int, *, with_numbers: bool) -> Surroundings:
    """One index's roads of the first `ranks` ranks in a box, and its house numbers if wanted."""
    roads: list[Road] = []
    for rank in range(ranks):
        roads += matcher.index.roads_in(box, rank, _MOST_ROADS - len(roads))
    houses = matcher.index.houses_in(box, _MOST_HOUSES) if with_numbers else []
    return Surroundings(roads, [(house.number, house.at) for house in houses if house.located == "house"])
