"""Headers that end in a unit, such as "load_pallets" and "Capacity (kg)"."""

from collections.abc import Sequence

from carpool.sites import vocabulary
from carpool.sites.units import known_unit, unit_of
from carpool.sites.vocabulary import key_of

_MOST_UNIT_WORDS = 3
_BEFORE_A_UNIT = ("in", "en", "em", "de", "of")


def unit_after(words: Sequence[str], nouns: Sequence[str]) -> str | None:
    """The unit that follows one of the nouns; "" if none does, and None for any other header."""
    for split in range(len(words), 0, -1):
        # Joined as they are, since the l of "load l" is no filler.
        if "".join(words[:split]) in nouns or (
            words[split - 1] != "l" and key_of(" ".join(words[:split])) in nouns
        ):
            return _unit([word for word in words[split:] if word not in _BEFORE_A_UNIT])
    joined = "".join(words)
    rests = (joined.removeprefix(noun) for noun in nouns if joined.startswith(noun))
    return next(filter(None, (known_unit([rest]) for rest in rests)), None)


def _unit(words: list[str]) -> str | None:
    words = [word for word in words if word not in vocabulary.AMOUNT]
    # "Load weight (kg)".
    if len(words) > 1 and known_unit(words[:1]) in ("weight", "volume") and known_unit(words[1:]):
        words = words[1:]
    if not words or known_unit(words):
        return unit_of(words)
    if len(words) > _MOST_UNIT_WORDS or words[0].isdigit() or any(w in vocabulary.NOT_UNITS for w in words):
        return None
    return unit_of(words)
