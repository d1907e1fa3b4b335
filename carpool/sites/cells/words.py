"""The cells that are not coordinates, from text to value."""

from functools import lru_cache

from carpool.sites import vocabulary
from carpool.sites.site import Role
from carpool.sites.table import UnreadableError
from carpool.spelling import no_column

ROLE_WORDS: dict[str, Role | None] = {
    **dict.fromkeys(vocabulary.PICKUP, "pickup"),
    **dict.fromkeys(vocabulary.DELIVERY, "delivery"),
    **dict.fromkeys(vocabulary.VISIT),
}
_LONGEST_ROLE = 40
_role_key = lru_cache(maxsize=256)(vocabulary.key_of)


def is_role(text: str) -> bool:
    return len(text) <= _LONGEST_ROLE and _role_key(text) in ROLE_WORDS


def parse_role(text: str) -> Role | None:
    if text in ("", "-"):
        return None
    if not is_role(text):
        raise UnreadableError(
            f"role {text[:_LONGEST_ROLE]!r} is not known. Write pickup or delivery, or leave it blank for a "
            f"plain visit; if the column holds no roles, {no_column('role')}."
        )
    return ROLE_WORDS[_role_key(text)]


def parse_company(text: str) -> str:
    if not text:
        raise UnreadableError("the company is blank. Fill it in on every row.")
    return text
