"""Whether one name may be a slip for another."""

from collections.abc import Iterable
from difflib import SequenceMatcher

from carpool.sites.vocabulary import words_of

_ALIKE = 0.8
_LONGEST = 100


def spelling_key(name: str) -> str:
    """The same whatever the case, accents, spacing and punctuation."""
    return "".join(words_of(name)) or name


def near_miss(name: str, known: Iterable[str]) -> str | None:
    """The likeliest of `known` for `name` to be a misspelling or a shorter or longer form of."""
    words = words_of(name[:_LONGEST])
    likeness = {other: _likeness(words, words_of(other[:_LONGEST])) for other in known}
    best = max(likeness, key=likeness.__getitem__, default=None)
    return best if best is not None and likeness[best] >= _ALIKE else None


def _likeness(words: list[str], others: list[str]) -> float:
    own, theirs = set(words) - set(others), set(others) - set(words)
    # Depot 1 and Depot 2, or Company A and Company B, differ on purpose.
    if not words or not others or (_marks(own) and _marks(theirs)):
        return 0
    one, other = "".join(words), "".join(others)
    is_part = not (own and theirs) and min(len(one), len(other)) > 2
    return max(SequenceMatcher(None, one, other).ratio(), _ALIKE * is_part)


def _marks(words: set[str]) -> bool:
    return any(word.isdigit() or len(word) == 1 for word in words)
