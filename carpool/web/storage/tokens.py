"""The tokens of companies' and drivers' links: making them, and finding the row that one opens."""

import sqlite3
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from carpool.web.guests import hash_of_token, new_token
from carpool.web.values import Refused

DEAD_LINK = "This link does not work. It may be cut short, revoked or replaced: ask its sender for a new one."
EXPIRED_LINK = "This link has expired. Ask its sender for a new one."
MOST_DAYS = 3650


class Link(NamedTuple):
    """A company's or driver's link that has not been revoked."""

    # Known only until the server stops: the disk holds its hash.
    token: str | None
    expires: datetime | None = None

    @property
    def has_expired(self) -> bool:
        """Whether its time is up."""
        return self.expires is not None and self.expires <= datetime.now(UTC)


class IssuedToken(NamedTuple):
    """A new token, and the columns under which it is stored."""

    token: str
    token_hash: str
    valid_days: float | None
    expires: str | None


class Tokens:
    """Makes tokens, and remembers them while the server runs, so that a link can be copied again."""

    def __init__(self, usual_days: float | None) -> None:
        self._usual_days = usual_days
        self._by_hash: dict[str, str] = {}

    def issue(self, valid_days: float | None) -> IssuedToken:
        """A new token that works for so many days; for None, as long as the server's links usually do."""
        days = self._usual_days if valid_days is None else valid_days
        if days is not None and not 0 < days <= MOST_DAYS:
            raise Refused(
                422, f"A link cannot work for {days:g} days. Give more than 0, and up to {MOST_DAYS}."
            )
        token = new_token()
        self._by_hash[token_hash := hash_of_token(token.encode())] = token
        expires = None if days is None else (datetime.now(UTC) + timedelta(days=days)).isoformat()
        return IssuedToken(token, token_hash, valid_days, expires)

    def link_of(self, row: sqlite3.Row) -> Link:
        """The link of a row of `invitations` or `driver_links`."""
        return Link(
            self._by_hash.get(row["token_hash"]), row["expires"] and datetime.fromisoformat(row["expires"])
        )

    def row_of(self, connection: sqlite3.Connection, table: str, token: bytes) -> sqlite3.Row:
        """The row of `invitations` or `driver_links` that a token opens. Raises Refused if it opens none."""
        query = f"select * from {table} where token_hash = ?"
        if not (row := connection.execute(query, (hash_of_token(token),)).fetchone()):
            raise Refused(401, DEAD_LINK)
        if self.link_of(row).has_expired:
            raise Refused(401, EXPIRED_LINK)
        return row
