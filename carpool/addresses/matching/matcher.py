"""Tries the ways to read an address, the most literal first, and names candidates if none holds."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from carpool.addresses.index.entries import Kind
from carpool.addresses.index.reading import FiledSpot, Index
from carpool.addresses.matching.finding import Doubt, Finding, candidate, far_apart
from carpool.addresses.matching.locality import Whereabouts, best_of, fit_at, town_at
from carpool.addresses.matching.phrases import Context, Phrases
from carpool.addresses.matching.placing import Placing
from carpool.addresses.matching.slips import similar_names, slipped_names, unlikeness
from carpool.addresses.matching.streets import Streets
from carpool.addresses.text.likeness import is_shorter_form
from carpool.addresses.text.names import keys_of, main_words
from carpool.addresses.text.words import whole_key, words_in
from carpool.sites.address import Address, Candidate

MOST_CANDIDATES = 5
# With a shorter one, many streets have the number.
_STREET_CODE_LENGTH = 6
_MOST_PHRASES, _MOST_SHARING = 4, 50
# For a candidate, in shares of its letters: in all, and beyond the nearest one.
_TOO_UNLIKE, _FURTHER_OFF = 0.35, 0.1

Names = Mapping[int, bool]


class Matcher:
    def __init__(self, index: Index) -> None:
        self.index, self._streets = index, Streets(index)

    def find(self, address: Address) -> Finding:
        """A finding without a match has only the candidates that turned up on the way."""
        if whole := self._whole(address):
            return whole
        refused = Finding()
        for finding in self._findings(Phrases(self.index, address), address):
            if finding.located:
                return finding
            refused = refused if refused.candidates else finding
        return refused

    def suggest(self, address: Address) -> list[Candidate]:
        """The streets and places with the nearest names, or else the town."""
        phrases = Phrases(self.index, address)
        rated = sorted(self._resembling(phrases), key=lambda each: each[:2])
        found: list[Candidate] = []
        seen: set[int] = set()
        for unlike, name, kind, run in rated:
            if unlike > min(rated[0][0] + _FURTHER_OFF, _TOO_UNLIKE) or len(found) >= MOST_CANDIDATES:
                break
            if name not in seen:
                seen.add(name)
                found += self._candidates(kind, name, phrases.context(run))[:2]
        towns = [name for names in phrases.context(range(0)).where.towns for name in names]
        if not found and (spots := [spot for name in towns for spot in self.index.spots(name)]):
            centre = max(spots, key=lambda spot: spot.reach_m)
            found.append(candidate(centre.at, f"somewhere in {self.index.text(centre.name)}"))
        return found

    def _candidates(self, kind: Kind, name: int, context: Context) -> Sequence[Candidate]:
        if kind == "place":
            return self._spots(self.index.spots(name), context.where).candidates
        return Placing(self.index, self._streets, {name: True}, context).finding().candidates

    def _whole(self, address: Address) -> Finding | None:
        names = self.index.named("whole", whole_key(address.text))
        spots = [spot for name in names for spot in self.index.spots(name)]
        if found := far_apart([candidate(spot.at, self.index.text(spot.name)) for spot in spots]):
            return Finding(found, spots[0].located, is_ambiguous=len(found) > 1)
        return None

    def _findings(self, phrases: Phrases, address: Address) -> Iterator[Finding]:
        places = {run: names for run, names in phrases.named("place").items() if self._may_name(phrases, run)}
        own = [
            name for key in keys_of(words_in(address.site_name)) for name in self.index.named("place", key)
        ]
        streets = {
            run: names for run, names in phrases.named("street").items() if phrases.layout.stands_alone(run)
        }

        def in_streets(readings: Mapping[range, Names], *, is_respelled: bool = True) -> Iterator[Finding]:
            for run, context in _likeliest_first(phrases, readings):
                named = [name for other, names in places.items() if other != run for name in names]
                spots = [spot for name in {*named, *own} for spot in self.index.spots(name)]
                placing = Placing(self.index, self._streets, readings[run], context)
                finding = placing.finding(spots, is_respelled=is_respelled)
                yield _doubted(finding, Doubt.RESPELLED) if is_respelled else finding

        def at_places(readings: Mapping[range, Names], *doubts: Doubt) -> Iterator[Finding]:
            for run, context in _likeliest_first(phrases, readings):
                spots = [spot for name in readings[run] for spot in self.index.spots(name)]
                finding = _doubted(self._spots(spots, context.where), *doubts)
                yield _doubted(finding, Doubt.NO_STREET) if context.numbers else finding

        yield from in_streets(streets, is_respelled=False)
        yield from at_places(places)
        yield self._by_postcode(phrases.bare_number())
        runs = [run for run in phrases.keys if self._may_name(phrases, run)]
        yield from in_streets({run: self._longer_names(phrases, run) for run in runs})
        yield from in_streets({run: self._slipped(phrases, run, "street") for run in runs})
        yield from at_places({run: self._slipped(phrases, run, "place") for run in runs}, Doubt.RESPELLED)

    def _may_name(self, phrases: Phrases, run: range) -> bool:
        has_letters = any(len(word.text) > 1 and not word.is_figure for word in phrases[run])
        return has_letters and not phrases.is_town(run) and phrases.layout.stands_alone(run)

    def _longer_names(self, phrases: Phrases, run: range) -> Names:
        names = self._sharing_main_word(phrases, run)
        return {
            name: True for name in names if is_shorter_form(phrases[run], words_in(self.index.text(name)))
        }

    def _sharing_main_word(self, phrases: Phrases, run: range) -> list[int]:
        return [name for word in main_words(phrases[run]) for name in self.index.named("word", word)]

    def _slipped(self, phrases: Phrases, run: range, kind: Kind) -> Names:
        return dict.fromkeys(slipped_names(self.index, kind, phrases[run]), True)

    def _spots(self, spots: Sequence[FiledSpot], where: Whereabouts) -> Finding:
        best = best_of(spots, lambda spot: fit_at(self.index, where, spot.at))
        found = far_apart(
            [
                candidate(s.at, self.index.text(s.name), town_at(self.index, s.at))
                for s in (best or spots)[:50]
            ]
        )
        return Finding(found, "place", len(found) > 1) if best else Finding(found, is_elsewhere=True)

    def _by_postcode(self, context: Context) -> Finding:
        """In the Netherlands and Britain, these two are a whole address."""
        if (
            context.has_other_street
            or not context.numbers
            or len(context.where.postcode) < _STREET_CODE_LENGTH
        ):
            return Finding()
        houses = self.index.houses_by_postcode(context.where.postcode_names, context.numbers[0].base)
        return Placing(self.index, self._streets, {house.street: True for house in houses}, context).finding()

    def _resembling(self, phrases: Phrases) -> Iterator[tuple[float, int, Kind, range]]:
        """Each with how unlike it is, from 0 to 1."""
        for run, names in phrases.named("street").items():
            if not phrases.is_town(run) and any(len(word.text) > 3 for word in phrases[run]):
                yield from ((1 / (4 + len(run)), name, "street", run) for name in names)
        runs = [run for run in phrases.keys if self._may_name(phrases, run)]
        plain = [run for run in runs if not (phrases[run][0].is_figure or phrases[run][-1].is_figure)]
        for run in (plain or runs)[:_MOST_PHRASES]:
            words = phrases[run]
            for name in self._sharing_main_word(phrases, run)[:_MOST_SHARING]:
                yield unlikeness(words, self.index.text(name)) / 2, name, "street", run
            for kind in ("street", "place"):
                for name in similar_names(self.index, kind, words):
                    yield unlikeness(words, self.index.text(name)) + 0.1 * (kind == "place"), name, kind, run


def _likeliest_first(phrases: Phrases, readings: Mapping[range, Names]) -> list[tuple[range, Context]]:
    """Those with a number beside them, the literal and the longer."""
    contexts = {run: phrases.context(run) for run, names in readings.items() if names}
    usable = [
        run
        for run, context in contexts.items()
        if not context.has_other_street and (context.numbers or not phrases.is_town(run))
    ]
    usable.sort(key=lambda run: (not contexts[run].numbers, not any(readings[run].values()), -len(run)))
    # "Station Road" in "12 Mill Lane, Station Road" must not stand in for a Mill Lane that is elsewhere.
    numbered = [run for run in usable if contexts[run].numbers] or usable
    return [(run, contexts[run]) for run in numbered]


def _doubted(finding: Finding, *doubts: Doubt) -> Finding:
    return replace(finding, doubts=finding.doubts.union(doubts))
