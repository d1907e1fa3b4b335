"""What dispatchers' own headers for loads and times say, such as "Gross weight (kg)" and "tw_open_s"."""

from functools import lru_cache
from typing import NamedTuple

from carpool.sites import order_vocabulary as known
from carpool.sites.columns.choices import LENIENT_FIELDS
from carpool.sites.columns.headers import read_header
from carpool.sites.units import COUNTED, known_unit, measures
from carpool.sites.vocabulary import LOAD

TIME_UNITS = ("s", "min", "h")
_FIELDS = ("service_min", "earliest", "latest", *LENIENT_FIELDS)
_SURE = {key: field for field, keys in known.RULE_HEADERS.items() for key in keys}
_DOUBTFUL = {key: field for field, keys in known.DOUBTFUL_RULE_HEADERS.items() for key in keys}
_NOUNS = {"demand": known.DEMAND, "quantity": known.QUANTITY}
# Alone, these are as often a code or a number: of a flat, or a post box.
_NO_AMOUNTS = ("t", "l", "g", "to", "unit", "box")
# Where a list has several, the first is the load that a plain capacity limits.
LOAD_KINDS = ("demand", "weight", "quantity", "pieces", "volume")


class RuleHeader(NamedTuple):
    field: str
    is_sure: bool


class LoadHeader(NamedTuple):
    kind: str
    unit: str


def time_unit(text: str) -> str:
    """The unit that a header ends in, or ""."""
    words = read_header(text).words
    unit = known_unit(words[-1:]) if len(words) > 1 else None
    return unit if unit in TIME_UNITS else ""


@lru_cache(maxsize=4096)
def rule_named(text: str) -> RuleHeader | None:
    """Any rule but a load."""
    header = read_header(text)
    # Elsewhere "van" is a filler, but "tijd van" is not "tijd".
    if header.words[1:] and header.words[-1] in ("van", "de"):
        return rule_named(" ".join([*header.words[:-1], "from"]))
    phrases = [text]
    if time_unit(text):
        phrases.append(" ".join(word for word in header.words[:-1] if word not in ("in", "en", "em")))
    for phrase in map(read_header, phrases):
        field = next((field for field in _FIELDS if phrase.rank(field) is not None), _SURE.get(phrase.key))
        if field:
            return RuleHeader(field, True)
    field = next(filter(None, (_DOUBTFUL.get(read_header(phrase).key) for phrase in phrases)), None)
    return RuleHeader(field, field == "service_min" and bool(time_unit(text))) if field else None


@lru_cache(maxsize=4096)
def load_named(text: str) -> LoadHeader | None:
    """For a header that does not say "load". Demand and quantity may have no unit."""
    typed = [word for word in read_header(text).words if word != "s"]
    if len(typed) == 2 and typed[0] in LOAD and typed[1] == "1":
        return LoadHeader("demand", "")
    words = [_plain(word) for word in typed if word not in known.OF_THE_LOAD]
    # "Package count".
    words = words or [word for word in typed if known_unit([word]) and "count" in typed]
    kind = next((k for k, nouns in _NOUNS.items() if words and words[0] in nouns), None)
    if len(words) == 2 and words[1] in known.QUANTITY:
        words = words[:1]
    rest = words[1:] if kind else words
    # "Weight (kg)".
    if len(rest) > 1 and known_unit(rest[:1]) in ("weight", "volume"):
        rest = rest[1:]
    unit = known_unit(rest) if rest else ""
    is_slight = len(words) == 1 and words[0] in _NO_AMOUNTS
    if unit is None or is_slight or (unit and not kind_of(unit)) or not (unit or kind):
        return None
    return LoadHeader("demand" if kind == "demand" else kind_of(unit) or "quantity", unit)


def kind_of(unit: str) -> str | None:
    """None if goods are not measured in it."""
    if unit in COUNTED:
        return "pieces"
    return next((kind for kind in ("weight", "volume") if unit == kind or measures(unit, kind)), None)


def _plain(word: str) -> str:
    rests = (word.removeprefix(start) for start in known.BEFORE_THE_LOAD)
    return next((rest for rest in rests if known_unit([rest]) or rest in known.QUANTITY), word)
