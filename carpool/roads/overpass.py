"""One Overpass query through OSMnx, with bounded patience and without its process-wide side effects."""

import html
import re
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
RETRY_PAUSES_S = (30, 45, 60)
_LONGEST_PAUSE_S = 90
_BUSY_STATUSES = {429, 502, 503, 504}
# An overloaded database says so in an error page or a remark, at times under status 200.
_BUSY_SIGN = re.compile(r"Dispatcher_Client::\w+::(timeout|rate_limited)")
_PAGE_ERROR = re.compile(r"Error</strong>:([^<]+)")
_USER_AGENT = "carpool (shared truck route planner; through OSMnx)"
_WAY_OUT = "Try again later, name another server in CARPOOL_OVERPASS_URL, or pass an extract with --roads."

# Overpass asks for one request at a time, and OSMnx's settings belong to the whole process.
_one_at_a_time = threading.Lock()


class _RefusedError(Exception):
    """A reply that is not a complete answer. The message goes on from "The server"."""

    def __init__(self, cause: str, *, busy: bool = False, retry_after: str = "") -> None:
        super().__init__(cause)
        self.busy = busy or bool(_BUSY_SIGN.search(cause))
        self.retry_after_s = int(retry_after) if retry_after.isdecimal() else 0


def ask_overpass(url: str, query: str, progress: Progress) -> list[dict[str, Any]]:
    """The elements of a complete answer."""
    try:
        return _ask_patiently(url, query, progress)
    except _RefusedError as error:
        cause = str(error)
    except requests.Timeout:
        cause = "did not answer in time"
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        cause = "broke off its answer"
    except requests.RequestException as error:
        cause = f"cannot be reached ({type(error).__name__})"
    except ValueError:
        cause = "did not answer with road data"
    raise RoadError(f"The Overpass server at {url} {cause}. {_WAY_OUT}")


def _ask_patiently(url: str, query: str, progress: Progress) -> list[dict[str, Any]]:
    for pause_s in RETRY_PAUSES_S:
        try:
            return _elements(_ask(url, query))
        except _RefusedError as error:
            if not error.busy:
                raise
            progress("Waiting for the busy road server", None)
            sleep(min(max(pause_s, error.retry_after_s), _LONGEST_PAUSE_S))
    return _elements(_ask(url, query))


def _elements(answer: dict[str, Any]) -> list[dict[str, Any]]:
    # A query that runs out of time or memory still answers 200, with a remark and part of the data.
    if "remark" in answer:
        raise _RefusedError(f"sent only part of the roads ({answer['remark']})")
    if not isinstance(answer.get("elements"), list):
        raise _RefusedError("did not answer with road data")
    return answer["elements"]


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
        "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _check_reply}},
    }
    theirs = {name: getattr(settings, name) for name in ours}
    resolver = socket.getaddrinfo
    vars(settings).update(ours)
    try:
        yield
    finally:
        vars(settings).update(theirs)
        socket.getaddrinfo = resolver


def _check_reply(response: requests.Response, **_: object) -> None:
    if response.is_redirect:
        return
    found = _PAGE_ERROR.search(response.text) if response.content.startswith(b"<") else None
    reason = f" ({' '.join(html.unescape(found[1]).split())[:300]})" if found else ""
    if not response.ok:
        raise _RefusedError(
            f"answered with HTTP status {response.status_code}{reason}",
            busy=response.status_code in _BUSY_STATUSES,
            retry_after=response.headers.get("Retry-After", ""),
        )
    if reason:
        raise _RefusedError(f"reported an error{reason}")
    if response.content.startswith(b"{") and not response.content.rstrip().endswith(b"}"):
        raise _RefusedError("broke off its answer")
