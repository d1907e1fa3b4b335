"""Guests hold a link, and not the server's password: an invited company, or a driver.

A link carries its token after the #, which a browser sends to no server: not in the request, and not as a
Referer. The page's script sends it as a bearer token.
"""

import hashlib
import re
import secrets

INVITATION_PAGE, SHEET_PAGE = "/invitation", "/sheet"
# The one path that is open to anyone.
HEALTH = "/health"
_GUEST_PATHS = re.compile(r"/(?:invitation|sheet|guest/[^/]+|api/(?:sheet|invitation)(?:/.*)?)")
# In hexadecimal, since mail programs cut a closing - or _ off a link.
_TOKEN = re.compile(rb"link_[0-9a-f]{48}")


def is_for_guests(path: str) -> bool:
    """Whether a path is open to the holder of a link, without the server's password.

    Every other path is the coordinator's, so a new route is closed to guests unless it is put here.
    """
    return bool(_GUEST_PATHS.fullmatch(path))


def new_token() -> str:
    """A new random token for a link."""
    return f"link_{secrets.token_hex(24)}"


def is_token(credential: bytes) -> bool:
    """Whether a credential has the form of a link's token."""
    return bool(_TOKEN.fullmatch(credential))


def hash_of_token(token: bytes) -> str:
    """The hash under which a token is stored. A token is too random to need salt or a slow hash."""
    return hashlib.sha256(token).hexdigest()
