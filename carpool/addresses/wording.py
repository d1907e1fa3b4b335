"""A finding as the user is told of it."""

from collections.abc import Sequence

from carpool.addresses.matching.finding import Doubt, Finding
from carpool.addresses.matching.matcher import MOST_CANDIDATES
from carpool.formatting import distance, some_names
from carpool.sites.address import Address, Candidate, Lookup, Source
from carpool.spelling import Option

_LONGEST_QUOTE = 120


def _or_on_page(typed: str) -> Option:
    return Option("addresses", None, typed, "place it under Addresses")


_MEND = _or_on_page("fill in its coordinates")
_MEND_OR_REGISTER = _or_on_page("fill in its coordinates, or pass a list that has them with {}")


def lookup_of(address: Address, finding: Finding, source: Source | None) -> Lookup:
    quoted, found = repr(address.text[:_LONGEST_QUOTE]), tuple(finding.candidates[:MOST_CANDIDATES])
    if finding.located is None:
        cause = "is not found in that town or postcode" if finding.is_elsewhere else "is not found"
        nearest = f" The nearest: {_named(found)}." if found else " Nothing like it is known."
        doubt = f"the address {quoted} {cause}.{nearest} Correct it, or {_MEND_OR_REGISTER}."
        return Lookup(doubt=doubt, candidates=found)
    if finding.is_ambiguous:
        doubt = (
            f"the address {quoted} is found in places far apart: {_named(finding.candidates)}. "
            f"Add its postcode or town, or {_MEND}."
        )
        return Lookup(doubt=doubt, candidates=found)
    remarks = " ".join(_remarks(finding))
    if finding.located == "street":
        doubt = f"the address {quoted} is put in the middle of {found[0].label}{_length(finding)}. {remarks}"
        doubt = f"{doubt.strip()} To be exact, {_MEND_OR_REGISTER}."
    elif finding.doubts:
        doubt = f"the address {quoted} is taken for {found[0].label}. {remarks} If that is wrong, {_MEND}."
    else:
        doubt = ""
    return Lookup(found[0], finding.located, source, doubt, found[1:])


def _remarks(finding: Finding) -> list[str]:
    remarks = {
        Doubt.RESPELLED: "The name is not quite as typed.",
        Doubt.BY_NEIGHBOURS: "The number itself is not known, so its neighbours place it.",
        Doubt.NAMESAKES: f"The name is also found elsewhere, without that number: {_named(finding.candidates[1:], 2)}.",
        Doubt.DISPUTED: "Its postcode and town do not both agree.",
    }
    why = "The number is not known there." if finding.has_number else "The address has no house number."
    return [why] * (finding.located == "street") + [
        text for doubt, text in remarks.items() if doubt in finding.doubts
    ]


def _length(finding: Finding) -> str:
    if finding.length_m is None:
        return ", a street of unknown length"
    return f", a street {'at least ' * finding.is_part}{distance(round(finding.length_m, -1))} long"


def _named(candidates: Sequence[Candidate], most: int = 3) -> str:
    return some_names([f"{each.label} ({each.lat:.5f}, {each.lon:.5f})" for each in candidates], most, "; ")
