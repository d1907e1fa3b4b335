"""One Overpass query through OSMnx, with bounded patience and without its process-wide side effects."""

import socket
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from time import sleep
from typing import Any

import requests

from carpool.errors import RoadError
from carpool.progress import Progress

QUERY_TIMEOUT_S = 180
RETRY_PAUSES_S = (15, 30, 60)
_LONGEST_PAUSE_S = 90
_BUSY_STATUSES = {429, 502, 503, 504}
_USER_AGENT = "carpool (shared truck route planner; through OSMnx)"
_WAY_OUT = "Try again later, name another server in CARPOOL_OVERPASS_URL, or pass an extract with --roads."

# Overpass asks for one request at a time, and OSMnx's settings belong to the whole process.
_one_at_a_time = threading.Lock()


def ask_overpass(url: str, query: str, progress: Progress) -> list[dict[str, Any]]:
    """The elements of a complete answer."""
    try:
        answer = _ask_patiently(url, query, progress)
    except requests.HTTPError as error:
        cause = (
            f"answered with HTTP status {error.response.status_code if error.response is not None else '?'}"
        )
    except requests.Timeout:
        cause = "did not answer in time"
    except requests.RequestException as error:
        cause = f"cannot be reached ({type(error).__name__})"
    except ValueError:
        cause = "did not answer with road data"
    else:
        # A query that runs out of time or memory still answers 200, with a remark and part of the data.
        if "remark" in answer:
            cause = f"sent only part of the roads ({answer['remark']})"
        elif isinstance(answer.get("elements"), list):
            return answer["elements"]
        else:
            cause = "did not answer with road data"
    raise RoadError(f"The Overpass server at {url} {cause}. {_WAY_OUT}")


def _ask_patiently(url: str, query: str, progress: Progress) -> dict[str, Any]:
    for pause_s in RETRY_PAUSES_S:
        try:
            return _ask(url, query)
        except requests.HTTPError as error:
            if error.response is None or error.response.status_code not in _BUSY_STATUSES:
                raise
            asked = error.response.headers.get("Retry-After", "")
            progress("Waiting for the busy road server", None)
            sleep(min(max(pause_s, int(asked) if asked.isdecimal() else 0), _LONGEST_PAUSE_S))
    return _ask(url, query)


def _ask(url: str, query: str) -> dict[str, Any]:
    # OSMnx's public functions return only graphs, which have lost the ways as mapped and any remark.
    from osmnx._overpass import _overpass_request

    with _one_at_a_time, _mended_osmnx(url):
        return _overpass_request(OrderedDict(data=query))


@contextmanager
def _mended_osmnx(url: str) -> Iterator[None]:
    from osmnx import settings

    ours = {
        "overpass_url": url.rstrip("/").removesuffix("/interpreter"),
        "http_user_agent": _USER_AGENT,
        "http_referer": _USER_AGENT,
        # Longer than the query's own, so that the server's reason arrives.
        "requests_timeout": QUERY_TIMEOUT_S + 30,
        # Its cache lies in the working folder and is not written atomically.
        "use_cache": False,
        "doh_url_template": None,
        # It would poll the server's status, and retry 429 and 504, without end.
        "overpass_rate_limit": False,
        "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _raise_for_status}},
    }
    theirs = {name: getattr(settings, name) for name in ours}
    resolver = socket.getaddrinfo
    vars(settings).update(ours)
    try:
        yield
    finally:
        vars(settings).update(theirs)
        socket.getaddrinfo = resolver


def _raise_for_status(response: requests.Response, **_: object) -> None:
    response.raise_for_status()
