"""What the rest of an address says, once some of its words are taken for the street."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from carpool.addresses.index.entries import Kind
from carpool.addresses.index.reading import Index
from carpool.addresses.matching.locality import Whereabouts
from carpool.addresses.matching.slips import slipped_names
from carpool.addresses.text import vocabulary
from carpool.addresses.text.names import is_direction, is_kind, is_ordinal_ending, keys_of, meanings
from carpool.addresses.text.numbers import (
    LONGEST_POSTCODE_WORDS,
    HouseNumber,
    is_house_figure,
    looks_like_postcode,
    number_end,
    postcode_key,
    typed_numbers,
)
from carpool.addresses.text.vocabulary import FILLERS, KINDS, NUMBER_SIGNS, UNITS
from carpool.addresses.text.words import COMMA, Word, words_in
from carpool.sites.address import Address

_LONGEST_NAME_WORDS = 12
_HARMLESS = UNITS | vocabulary.ASIDES | vocabulary.COUNTRIES | NUMBER_SIGNS | vocabulary.CARE_OF
# A figure of this many digits may be a postcode.
_POSTCODE_DIGITS = 4
_AFTER_COMMA = ("jr", "junior", "sr", "senior")
_NOTHING = range(0)


class Context(NamedTuple):
    # As typed, and then the houses that it may be part of. Empty if there is none.
    numbers: list[HouseNumber]
    where: Whereabouts
    # Another phrase seems to be a street, or to have the house number.
    has_other_street: bool


class Phrases:
    """An address's words, and the runs of them that the index knows as names. A run is a range of words."""

    def __init__(self, index: Index, address: Address) -> None:
        self._index, self._address = index, address
        self.words = words_in(address.line)
        self.keys = {run: keys_of(self[run]) for run in self._runs()}
        index.fetch(key for keys in self.keys.values() for key in keys)
        self._hits = {
            run: hits
            for run, keys in self.keys.items()
            if (hits := [(hit, literal) for key, literal in keys.items() for hit in index.hits(key)])
        }
        self._towns = sorted(self.named("town") | self.named("region"), key=len, reverse=True)

    def __getitem__(self, run: range) -> tuple[Word, ...]:
        return self.words[run.start : run.stop]

    def named(self, kind: Kind) -> dict[range, dict[int, bool]]:
        """For each run that is such a name: the names, and whether it is each literally."""
        found: dict[range, dict[int, bool]] = {}
        for run, hits in self._hits.items():
            for hit, literal in hits:
                if hit.kind == kind:
                    names = found.setdefault(run, {})
                    names[hit.name] = names.get(hit.name) or bool(literal and hit.literal)
        return found

    def is_town(self, run: range) -> bool:
        return run in self._towns

    def stands_alone(self, run: range) -> bool:
        """Whether the words beside it can be no part of the name, as Alte is of Alte Hauptstraße."""
        return self._opens(run) and self._closes(run)

    def context(self, street: range) -> Context:
        number, before = self._number_beside(street)
        taken = {*street, *number}
        postcode = next((run for run in self._postcodes if taken.isdisjoint(run)), _NOTHING)
        taken.update(postcode)
        towns = []
        for run in self._towns:
            if taken.isdisjoint(run):
                taken.update(run)
                towns.append(self[run])
        unknown = list(self._unknown_runs(taken))
        # What comes before the street is a firm's name; what comes last, a town's.
        last = [self[run] for run in unknown[-1:] if run.start > street.start]
        given = [words_in(self._address.town)] if self._address.town else last
        code = words_in(self._address.postcode) or self[postcode]
        return Context(
            typed_numbers(self[number], before_street=before) if number else [],
            self._whereabouts(towns, given, postcode_key(code)),
            self._has_other_street(street, number, taken, unknown),
        )

    def bare_number(self) -> Context:
        """For an address with no street: its postcode and first other number."""
        context = self.context(_NOTHING)
        coded = self._postcodes[0] if self._postcodes and not self._address.postcode else _NOTHING
        for start, word in enumerate(self.words):
            if is_house_figure(word) and start not in coded:
                number = range(start, number_end(self.words, start, len(self.words)))
                taken = {*coded, *number, *(place for run in self._towns for place in run)}
                numbers = typed_numbers(self[number], before_street=False)
                return Context(numbers, context.where, any(self._unknown_runs(taken)))
        return context

    def _runs(self) -> Iterator[range]:
        words = self.words
        for start in range(len(words)):
            for stop in range(start + 1, min(start + _LONGEST_NAME_WORDS, len(words)) + 1):
                # A name's own comma comes before its last words: Martin Luther King, Junior Boulevard.
                if (
                    stop - 1 > start
                    and words[stop - 1].gap == COMMA
                    and words[stop - 1].text not in _AFTER_COMMA
                ):
                    break
                is_figures = all(word.is_figure for word in words[start:stop])
                if not (is_figures or self._splits_word(start) or self._splits_word(stop)):
                    yield range(start, stop)

    def _splits_word(self, place: int) -> bool:
        """As between 12 and a, though not between Weg and 12."""
        word = self.words[place] if place < len(self.words) else None
        return bool(word and not word.gap and not word.is_figure and len(word.text) < 3)

    def _opens(self, run: range) -> bool:
        first = self.words[run.start]
        if first.opens_phrase:
            return True
        before = self.words[run.start - 1]
        if before.text in _HARMLESS or any(
            run.start == other.stop for other in self._towns + self._postcodes
        ):
            return True
        if number := self._number_before(run.start):
            letters = self[number][1:]
            # The E of "12 E Main Street" is no letter of the house, nor is that of "2e Kruisstraat 5".
            if len(letters) == 1 and is_ordinal_ending(self.words[number.start], before):
                after = self._number_after(run.stop)
                is_numbered = bool(after) and len(self.words[after.start].text) < _POSTCODE_DIGITS
                return len(before.text) == 1 and not is_numbered
            is_only_kind = len(run) == 1 and not KINDS.isdisjoint(meanings(first))
            return not (letters and before.gap == " " and (is_direction(before) or is_only_kind))
        leads = len(run) > 1 and is_kind(first) and not is_kind(self.words[run.stop - 1])
        return leads and first.text != "st" and before.text not in FILLERS and not is_kind(before)

    def _closes(self, run: range) -> bool:
        if run.stop == len(self.words) or (after := self.words[run.stop]).opens_phrase or after.is_figure:
            return True
        if any(run.stop == other.start for other in self._towns + self._postcodes):
            return True
        # "s/n" says that there is no number.
        if self._number_after(run.stop) or [word.text for word in self.words[run.stop :][:2]] == ["s", "n"]:
            return True
        if is_direction(after) or after.text in KINDS:
            return False
        last = self.words[run.stop - 1]
        has_name = len(run) > 1 or KINDS.isdisjoint(meanings(last))
        ends_in_kind = has_name and is_kind(last) and after.text not in FILLERS
        return ends_in_kind or after.text in UNITS or after.text in vocabulary.COUNTRIES

    def _number_beside(self, street: range) -> tuple[range, bool]:
        """The house number, and whether it stands before the street."""
        before, after = self._number_before(street.start), self._number_after(street.stop)
        if before and before.start and not self.words[before.start].opens_phrase:
            lead = self.words[before.start - 1]
            in_other_phrase = self.words[street.start].opens_phrase and lead.text not in NUMBER_SIGNS
            is_unit = lead.text in UNITS or self.words[before.start].gap == "#"
            if is_unit or (
                lead.text not in NUMBER_SIGNS and not lead.is_figure and (after or in_other_phrase)
            ):
                before = _NOTHING
        if before and after:
            apart = self.words[street.start].opens_phrase and not self.words[after.start].opens_phrase
            coded = [len(self.words[run.start].text) >= _POSTCODE_DIGITS for run in (before, after)]
            is_floor = after.stop < len(self.words) and self.words[after.stop].text == "º"
            takes_after = not coded[1] and not is_floor and self.words[after.start].gap != "#"
            return (after, False) if takes_after and (apart or coded[0]) else (before, True)
        if after and self._is_postcode(after):
            return _NOTHING, False
        return before or after, bool(before)

    def _number_before(self, place: int) -> range:
        for start in range(max(0, place - 5), place):
            if is_house_figure(self.words[start]):
                stop = number_end(self.words, start, place)
                if stop == place or (stop == place - 1 and is_ordinal_ending(*self.words[stop - 1 : place])):
                    return range(start, place)
        return _NOTHING

    def _number_after(self, place: int) -> range:
        while place < len(self.words) and self.words[place].text in NUMBER_SIGNS:
            place += 1
        if place == len(self.words) or not is_house_figure(self.words[place]):
            return _NOTHING
        return range(place, number_end(self.words, place, len(self.words)))

    def _is_postcode(self, number: range) -> bool:
        """For the only figure beside the street: "Hauptstraße, 69117" but "Avenida Paulista, 1578"."""
        if self._address.postcode:
            return False
        runs = [run for run in self._postcodes if run.start >= number.start]
        if not runs or any(run.start >= number.stop for run in runs):
            return False
        key = postcode_key(self[runs[0]])
        town_follows = runs[0].stop < len(self.words) and not self.words[runs[0].stop].opens_phrase
        is_known = bool(self._index.named("postcode", key))
        apart = self.words[number.start].opens_phrase
        return (
            len(key) > 5
            or (len(key) == 5 and apart and town_follows)
            or (is_known and (apart or town_follows))
        )

    @cached_property
    def _postcodes(self) -> list[range]:
        """The likeliest first: those that the index knows, and the longer."""
        rated = []
        for start, word in enumerate(self.words):
            if not word.gap and not self.words[start - 1].text.isalpha():
                continue
            if start and self.words[start - 1].text in UNITS:
                continue
            for stop in range(start + 1, min(start + LONGEST_POSTCODE_WORDS, len(self.words)) + 1):
                if stop - 1 > start and (self.words[stop - 1].opens_phrase or word.text in _HARMLESS):
                    break
                if not self.words[stop - 1].is_figure and len(self.words[stop - 1].text) > 3:
                    break
                if stop == len(self.words) or self.words[stop].gap:
                    own = self.words[start:stop]
                    key = postcode_key(own)
                    is_known = len(key) > 2 and bool(self._index.named("postcode", key))
                    if is_known or looks_like_postcode(own):
                        rated.append((is_known, stop - start, start))
        return [range(start, start + size) for _, size, start in sorted(rated, reverse=True)]

    def _unknown_runs(self, taken: set[int]) -> Iterator[range]:
        """The words that nothing accounts for. One that follows "Building" or "c/o" is a name."""
        start, excused = None, False
        for place, word in enumerate([*self.words, Word("0", COMMA)] if self.words else []):
            excused = word.text in UNITS | vocabulary.CARE_OF or (excused and not word.opens_phrase)
            excused = (excused and place not in taken) or is_ordinal_ending(self.words[place - 1], word)
            is_open = place not in taken and not word.is_figure and word.text not in _HARMLESS and not excused
            if start is not None and (not is_open or word.opens_phrase):
                # Two letters are a state, a province or a floor.
                if any(len(each.text) > 2 and each.text not in FILLERS for each in self.words[start:place]):
                    yield range(start, place)
                start = None
            if is_open and start is None:
                start = place

    def _whereabouts(
        self, towns: list[tuple[Word, ...]], doubtful: list[tuple[Word, ...]], postcode: str
    ) -> Whereabouts:
        named = [self._town_names(words) for words in towns]
        strange = False
        for words in doubtful:
            # "Heidelberg-Rohrbach" in a column of towns.
            parts = [words[start:stop] for stop in range(len(words), 0, -1) for start in range(stop)]
            names = next(filter(None, map(self._town_names, parts)), None)
            names = names or tuple(slipped_names(self._index, "town", words))
            named.append(names)
            strange = not names
        postcodes = tuple(self._index.named("postcode", postcode))
        return Whereabouts(tuple(filter(None, named)), strange, postcode, postcodes)

    def _town_names(self, words: tuple[Word, ...]) -> tuple[int, ...]:
        return tuple({name: None for key in keys_of(words) for name in self._index.named("town", key)})

    def _has_other_street(self, street: range, number: range, taken: set[int], unknown: list[range]) -> bool:
        own = range(min(street.start, number.start if number else street.start), street.stop)
        has_kind = any(map(is_kind, self[street]))
        for run in unknown:
            names_kind = any(map(is_kind, self[run]))
            beside = [place for place in (run.start - 1, run.stop) if 0 <= place < len(self.words)]
            is_numbered = any(self.words[place].is_figure and place not in taken for place in beside)
            leads_in = run.stop == own.start and not self.words[own.start].opens_phrase
            if (is_numbered and not number) or (leads_in and (names_kind or not has_kind)):
                return True
            if names_kind and not has_kind and (is_numbered or not number):
                return True
        return False
