"""Decides which requests reach the app, and gives every answer its security headers."""

import base64
import ipaddress
import secrets
import socket
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from carpool.sites.formats.ceilings import MEGABYTE
from carpool.web.guests import HEALTH, is_for_guests, is_token
from carpool.web.refusals import refusal_response
from carpool.web.rendering import root_path
from carpool.web.uploads import REQUEST_MB
from carpool.web.values import Refused, ServerOptions

POLICY = "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
HEADERS = {
    "Content-Security-Policy": f"script-src 'self'; {POLICY}",
    "X-Content-Type-Options": "nosniff",
    # Tile servers want a Referer. They get the origin, never a plan's address.
    "Referrer-Policy": "strict-origin-when-cross-origin",
}
GUEST_HEADERS = HEADERS | {"Referrer-Policy": "no-referrer", "Cache-Control": "no-store"}
_SET_BY_PROXIES = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


def is_loopback(host: str) -> bool:
    """Whether a host name or address means this computer alone."""
    address = _ip_address(host)
    return address.is_loopback if address else host.lower() == "localhost"


class Guard:
    """Middleware that refuses requests: to another host, from another site, with no password, too large."""

    def __init__(self, app: ASGIApp, options: ServerOptions) -> None:
        self._app, self._options = app, options
        self._names = {name.lower() for name in options.allowed_hosts}
        public = urlsplit(options.public_url or "")
        self._root, self._public_origin = public.path, f"{public.scheme}://{public.netloc}".lower()
        self._names |= {public.hostname} if public.hostname else set()
        if not is_loopback(options.host):
            self._names |= {options.host.lower(), socket.gethostname().lower()}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        root_path.set(self._root)
        # A proxy may or may not take its own part off the path.
        if self._root and f"{scope['path']}/".startswith(f"{self._root}/"):
            scope = {**scope, "path": scope["path"].removeprefix(self._root) or "/"}
        received, for_guests = 0, is_for_guests(scope["path"])

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            _check_size(received)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in (GUEST_HEADERS if for_guests else HEADERS).items():
                    headers.setdefault(name, value)
                if headers.get("location", "").startswith("/"):
                    headers["location"] = self._root + headers["location"]
            await send(message)

        try:
            # Whatever watches the server knows neither its password nor, often, its name.
            if scope["path"] != HEALTH:
                self._admit(scope["method"], Headers(scope=scope), for_guests)
        except Refused as refusal:
            await refusal_response(Request(scope), refusal)(scope, receive, send_with_headers)
        else:
            await self._app(scope, receive_within_limit, send_with_headers)

    def _admit(self, method: str, headers: Headers, for_guests: bool) -> None:
        """Raises Refused unless the request may reach the app."""
        host = headers.get("host", "")
        if not self._is_own_host(host):
            raise Refused(
                403,
                "This server does not go by that name. Add it with the allow-host option of carpool serve.",
            )
        if _is_from_elsewhere(method, headers, (f"http://{host}", f"https://{host}", self._public_origin)):
            raise Refused(
                403, "The request came from another website. Open Carpool's own page and try there."
            )
        if for_guests:
            self._admit_guest(headers)
        else:
            self._admit_coordinator(headers)
        if (length := headers.get("content-length", "")).isdecimal():
            _check_size(int(length))

    def _admit_coordinator(self, headers: Headers) -> None:
        """Raises Refused unless the request has the server's password.

        A server without a password refuses only a request that carries a link's token.
        """
        password, given = self._options.password, credential(headers)
        if password and not secrets.compare_digest(given, password.encode()):
            raise Refused(401, "This server needs its password, with any user name or as a bearer token.")
        if not password and is_token(given):
            raise Refused(403, "A link's token opens only its own page. Send this request without it.")

    def _admit_guest(self, headers: Headers) -> None:
        """Raises Refused if a proxy forwards a guest to a server that has no password.

        The routes for guests check the token themselves.
        """
        if not self._options.password and any(name in headers for name in _SET_BY_PROXIES):
            raise Refused(
                403, "Links from afar work only once this server has a password. Tell whoever sent the link."
            )

    def _is_own_host(self, host: str) -> bool:
        """Whether a Host header names this server.

        A server that listens on the network accepts any IP address too. Another website can point its own
        name at this machine, but cannot pose as an IP address.
        """
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        on_network = not is_loopback(self._options.host) and _ip_address(name) is not None
        return "@" not in host and (is_loopback(name) or on_network or name in self._names)


def _is_from_elsewhere(method: str, headers: Headers, own_origins: Iterable[str]) -> bool:
    """Whether another website made the browser send the request, other than by a link that was followed."""
    origin = headers.get("origin")
    if origin is not None and origin.lower() not in map(str.lower, own_origins):
        return True
    followed_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
    return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not followed_link


def credential(headers: Headers) -> bytes:
    """The password or token in the Authorization header, Basic or Bearer; empty if there is none."""
    scheme, _, value = headers.get("authorization", "").partition(" ")
    try:
        if scheme.lower() == "basic":
            return base64.b64decode(value).partition(b":")[2]
    except ValueError:
        return b""
    return value.encode("latin-1") if scheme.lower() == "bearer" else b""


def _check_size(size: int) -> None:
    """Raises Refused if a request of this many bytes is over the limit."""
    if size > REQUEST_MB * MEGABYTE:
        raise Refused(413, f"The upload is over the limit of {REQUEST_MB} MB. Send a smaller road extract.")


def _ip_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
