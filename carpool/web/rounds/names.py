"""The names that a round and its companies may have."""

import unicodedata
from collections.abc import Sequence

from carpool.sites.checks.identities import company_key
from carpool.web.values import Refused

MOST_COMPANIES = 300
LONGEST_NAME = 80


def round_name(typed: str) -> str:
    return _tidy(typed)


def company_names(typed: Sequence[str]) -> list[str]:
    """Planning would take two spellings of a name for one company, and give it both their orders."""
    if not 0 < len(typed) <= MOST_COMPANIES:
        raise Refused(422, f"A round has from 1 to {MOST_COMPANIES} companies. Give a name for each.")
    names: dict[str, str] = {}
    for name in map(_tidy, typed):
        if not (key := company_key(name)):
            raise Refused(422, "A company's name is blank. Give each company a name.")
        if key in names:
            raise Refused(422, f"The round already has {names[key]!r}. Give each company a name of its own.")
        names[key] = name
    return list(names.values())


def _tidy(typed: str) -> str:
    name = " ".join(typed.split())
    if len(name) > LONGEST_NAME:
        raise Refused(422, f"The name {name[:40]!r}… is over {LONGEST_NAME} characters. Shorten it.")
    if any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
        raise Refused(422, f"The name {name!r} has a character that cannot be shown. Type it again.")
    return name
