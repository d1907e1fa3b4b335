"""A link's whole address, and what the coordinator should know before sending it."""

from urllib.parse import urlsplit

from fastapi import Request

from carpool.web.guard import is_loopback

NO_PASSWORD = (
    "This server has no password, so a link keeps no secrets: it works only on this computer, where anyone "
    "can open everything. To invite others, start Carpool with a password and an address they can reach."
)
LOCAL_ADDRESS = (
    "These links lead to this computer by a name that only it knows. Open Carpool by the address that "
    "the others will use, and copy the links there."
)


def link_url(request: Request, page: str, token: str) -> str:
    """The link to a guest's page with this token: under the public address, or else the request's own."""
    return f"{_address(request)}{page}#{token}"


def _address(request: Request) -> str:
    return request.app.state.options.public_url or str(request.base_url).rstrip("/")


def link_warnings(request: Request) -> list[str]:
    """The warning, if any, that links made at this address keep no secret or do not work for others."""
    if not request.app.state.options.password:
        return [NO_PASSWORD]
    return [LOCAL_ADDRESS] if is_loopback(urlsplit(_address(request)).hostname or "") else []
