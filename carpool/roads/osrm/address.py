"""A server's address, split into what may be shown and what may hold a secret."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote_to_bytes, urlsplit

from carpool.errors import InputError

_SERVICE_AND_PROFILE = re.compile(r"/(?:table|route)/v1(?:/([^/]+))?$")


@dataclass(frozen=True)
class Address:
    # Scheme, host and port only: gateways also take keys in the path and the query.
    shown: str
    path: str = field(repr=False)
    profile: str = field(repr=False)
    query: str = field(repr=False)
    login: tuple[bytes, bytes] | None = field(repr=False)

    def url(self, service: str, coordinates: str, options: str) -> str:
        query = "&".join(filter(None, [options, self.query]))
        return f"{self.shown}{self.path}/{service}/v1/{self.profile}/{coordinates}?{query}"


def parse_address(url: str) -> Address:
    try:
        parts = urlsplit(url.strip())
        usable = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        usable = False
    # A bare / ? or # in a password ends the host early, and the login would pass for the host.
    if not usable or "@" in parts.path + parts.query + parts.fragment:
        raise InputError(
            "The OSRM address cannot be used. Write it like http://localhost:5000, "
            "and percent-encode any of / ? # @ in a password or key."
        )
    path, profile = parts.path.rstrip("/"), "driving"
    if named := _SERVICE_AND_PROFILE.search(path):
        path, profile = path[: named.start()], named[1] or profile
    login = None
    if parts.username is not None:
        login = unquote_to_bytes(parts.username), unquote_to_bytes(parts.password or "")
    return Address(f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}", path, profile, parts.query, login)
