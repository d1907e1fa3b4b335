"""An option is declared once, as a field of a dataclass. Every front end derives from that."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cache
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

from carpool.errors import InputError
from carpool.spelling import Option

# They group the options in a command's help, in this order, and on the check page.
SECTIONS = (
    "Options",
    "Site lists",
    "Roads and vehicle",
    "Operating rules",
    "Changing a plan",
    "Cost sharing",
    "Search",
)
GENERAL, LISTS, ROADS, RULES, CHANGES, COSTS, SEARCH = SECTIONS


class Limit(NamedTuple):
    """The values that an option allows, and what to tell someone who gave another."""

    # It may also refuse by raising TypeError or ValueError.
    allows: Callable[[Any], bool]
    advice: str


class Choice(NamedTuple):
    """One of an option's fixed values, as pages name and explain it."""

    name: str
    meaning: str = ""


POSITIVE = Limit(lambda number: 0 < number < math.inf, "Give a number above 0.")
# A number of hours, which a page also takes as 8:30.
HOURS = Limit(*POSITIVE)
_KINDS: dict[type, Limit] = {
    bool: Limit(lambda value: value in (True, False), "Give true or false."),
    int: Limit(lambda value: isinstance(value, numbers.Integral), "Give a whole number."),
    float: Limit(lambda value: isinstance(value, numbers.Real), "Give a number."),
}


@dataclass(frozen=True)
class Declaration:
    """All that the front ends need to know of one option."""

    section: str
    # On a page, with any unit in brackets. Blank if only whoever starts the app may set it.
    label: str
    metavar: str
    help: str
    limit: Limit | None = None
    # None is a value only if it is the default.
    default: Any = None
    choices: Mapping[str, Choice] = field(default_factory=dict)
    commands: str = "plan"
    # Its name on the command line and over HTTP, if not its own.
    alias: str = ""
    # "name=value": the page shows it only under that choice.
    only_if: str = ""
    # These three come from the field: the type of one value, and what holds several.
    name: str = ""
    kind: type = str
    holder: type | None = None

    @property
    def widget(self) -> str:
        """How a page asks for it: with a "tick", with "radios" or in a "field"."""
        explained = any(choice.meaning for choice in self.choices.values())
        return "tick" if self.kind is bool else "radios" if explained else "field"

    def refusal(self, value: object, limit: Limit | None = None) -> str:
        """The message for a value that is outside a limit, or of the wrong type."""
        return f"{Option(self.name)} is {value!r}. {(limit or _KINDS[self.kind]).advice}"

    def pairs(self, texts: Iterable[str]) -> dict[str, str]:
        """The mapping that texts of the form KEY=VALUE stand for. Raises InputError."""
        pairs: dict[str, str] = {}
        for text in texts:
            key, equals, value = text.partition("=")
            if not equals:
                raise InputError(f"{Option(self.name, text)} has no equals sign. Write {self.metavar}.")
            if pairs.setdefault(key.strip(), value) != value:
                raise InputError(f"{Option(self.name)} names {key} twice. Give each once, as {self.metavar}.")
        return pairs

    def problems(self, given: Any) -> Iterator[str]:
        """A message for each of the given values that the option does not allow."""
        one_of = Limit(self.choices.__contains__, f"Choose from {', '.join(self.choices)}.")
        limits = list(filter(None, [self.limit or (one_of if self.choices else None), _KINDS.get(self.kind)]))
        several = self.holder and isinstance(given, list | tuple)
        if self.holder and not several:
            limits = [Limit(lambda _: False, "Give a list.")]
        for value in given if several else [] if given is self.default else [given]:
            with suppress(TypeError, ValueError):
                if all(limit.allows(value) for limit in limits):
                    continue
            yield self.refusal(value, limits[0])


def option(*args: Any, **keywords: Any) -> Any:
    """A dataclass field that is an option. It takes the arguments of `Declaration`."""
    about = Declaration(*args, **keywords)
    if isinstance(about.default, dict):
        return field(default_factory=dict, hash=False, metadata={"option": about})
    # An address may hold a password, so what users may not set is not shown either.
    return field(default=about.default, repr=bool(about.label), metadata={"option": about})


@cache
def declared(group: Any) -> dict[str, Declaration]:
    """The options of a dataclass, by name."""
    return {each.name: _completed(each.metadata["option"], each.name, each.type) for each in fields(group)}


def picked(group: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the given values that are options of this dataclass."""
    return {name: given[name] for name in declared(group) if name in given}


def as_text(value: object) -> str:
    """An option's value as it would be typed into a form."""
    if isinstance(value, tuple | list):
        return "\n".join(map(as_text, value))
    if isinstance(value, bool) or value is None:
        return "true" if value else ""
    if not isinstance(value, float):
        return str(value)
    # With three decimals, it could be taken for thousands.
    return re.sub(r"^([1-9]\d{0,2}\.\d{3})$", r"\g<1>0", str(value)).removesuffix(".0")


def _completed(about: Declaration, name: str, annotation: Any) -> Declaration:
    """The declaration with the name and the type of its field."""
    holder = {Mapping: dict, tuple: tuple}.get(get_origin(annotation))
    kind = get_args(annotation)[0] if holder or isinstance(annotation, UnionType) else annotation
    kind = kind if isinstance(kind, type) else str
    return replace(about, name=name, alias=about.alias or name, kind=kind, holder=holder)
