"""Starts the browser app."""

import re
import socket
from collections.abc import Callable

import uvicorn

from carpool.errors import InputError
from carpool.model import Settings
from carpool.roads import load_roads
from carpool.spelling import Option
from carpool.web.app import create_app
from carpool.web.guard import is_loopback
from carpool.web.storage.tokens import MOST_DAYS
from carpool.web.values import ServerOptions

SHORTEST_PASSWORD = 8


def serve(options: ServerOptions, announce: Callable[[str], None]) -> None:
    """Serves the app until interrupted, and calls `announce` with its address once it has started.

    What is wrong with the options is raised before anything starts.
    """
    _require_valid_links(options)
    reachable = options.allowed_hosts or options.public_url or not is_loopback(options.host)
    if reachable and len(options.password or "") < SHORTEST_PASSWORD:
        raise InputError(
            f"Others could reach this server, so it needs a password of {SHORTEST_PASSWORD} characters "
            f"or more. Set CARPOOL_PASSWORD, or pass {Option('password')}."
        )
    Settings(tiles=options.tiles)
    options.road_source()
    options.address_book({})
    if options.overpass_url:
        load_roads(overpass_url=options.overpass_url)
    with _listen(options) as listener:
        app = create_app(options)
        host = f"[{options.host}]" if ":" in options.host else options.host
        # Started here, not by uvicorn, which would show a bad data folder as a traceback.
        with app.state.plans:
            announce(f"http://{host}:{listener.getsockname()[1]}/")
            config = uvicorn.Config(app, lifespan="off", log_level="warning", timeout_graceful_shutdown=3)
            uvicorn.Server(config).run([listener])


def _require_valid_links(options: ServerOptions) -> None:
    """Raises InputError if links cannot be made with the options' public address or number of days."""
    if options.public_url and not re.fullmatch(
        r"https?://[\w.:\[\]-]+(/[\w.~-]+)*", options.public_url, re.ASCII
    ):
        raise InputError(
            f"{Option('public_url', options.public_url)} is no address of a site. "
            "Write it like https://example.org/carpool."
        )
    if options.link_days is not None and not 0 < options.link_days <= MOST_DAYS:
        raise InputError(
            f"{Option('link_days')} is {options.link_days:g}. Give more than 0, up to {MOST_DAYS}."
        )


def _listen(options: ServerOptions) -> socket.socket:
    """A socket that listens on the options' host and port. Raises InputError if it cannot."""
    family = socket.AF_INET6 if ":" in options.host else socket.AF_INET
    try:
        listener = socket.create_server((options.host, options.port), family=family)
    except (OSError, OverflowError) as error:
        # The error's own words, since `os.strerror` does not know the socket errors of Windows.
        reason = str(getattr(error, "strerror", None) or error).partition(" (while ")[0].rstrip(".")
        raise InputError(
            f"Cannot listen on {options.host}, port {options.port}: {reason}. "
            f"Try another {Option('host')} or {Option('port')}."
        ) from None
    # Without this, small answers on a kept connection wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
