"""Requests to OSRM's HTTP interface, with bounded patience and errors that show no credentials."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import sleep
from typing import Any

import requests

from carpool.errors import RoadError
from carpool.progress import Progress
from carpool.roads.address import USE_EXTRACT, USER_AGENT, Address

LonLat = tuple[float, float]

RETRY_PAUSES_S = (1, 3, 9)
_LONGEST_PAUSE_S = 30
_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}
_TOO_LONG_STATUSES = {413, 414, 431}
# No server finds a request with so few points too long.
_FEW_POINTS = 4
_SERVICE_AND_PROFILE = re.compile(r"/(?:table|route)/v1(?:/([^/]+))?$")
_CHECK_ADDRESS = "Check that the address is the root of an OSRM server, like http://localhost:5000"
_CHECK_SERVER = f"Check that it is running and try again, or {USE_EXTRACT}"
_CHECK_DATA = "Check the sites' coordinates, and that the server's data covers them"
_NEEDS_VERSION = "Carpool needs OSRM 5.21 or newer, and no query in the address that OSRM does not know"
# Only the code is quoted, since OSRM's own message can repeat the address.
_WAYS_OUT = {
    "NoSegment": _CHECK_DATA,
    "NoTable": _CHECK_DATA,
    "NoRoute": _CHECK_DATA,
    "InvalidValue": _CHECK_DATA,
    "InvalidQuery": _NEEDS_VERSION,
    "InvalidOptions": _NEEDS_VERSION,
    "NotImplemented": _NEEDS_VERSION,
    "InvalidUrl": _CHECK_ADDRESS,
    "InvalidService": _CHECK_ADDRESS,
    "InvalidVersion": _CHECK_ADDRESS,
    "DisabledDataset": "Start osrm-routed without its disable-feature-dataset option",
}


class TooBigError(RoadError):
    """A smaller request may succeed."""


class Client:
    """Use it in a `with` block, which closes its connections; it can be entered again."""

    def __init__(self, address: Address, timeout_s: float, progress: Progress) -> None:
        self._address, self._timeout_s, self._progress = address, timeout_s, progress
        self._root, self._profile = address.path, "driving"
        if named := _SERVICE_AND_PROFILE.search(address.path):
            self._root, self._profile = address.path[: named.start()], named[1] or self._profile
        self._session = requests.Session()
        self._session.headers["User-Agent"] = USER_AGENT
        self._session.auth = address.login  # type: ignore[assignment]  # requests takes bytes too

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def says(self, what: str) -> str:
        return f"The OSRM server at {self._address.shown} {what}."

    @contextmanager
    def ask(self, service: str, points: Sequence[LonLat], **options: str) -> Iterator[dict[str, Any]]:
        """Yields the answer. Failing to read it inside the block is reported as the server's fault."""
        coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
        query = "&".join(f"{key}={value}" for key, value in {**options, "generate_hints": "false"}.items())
        url = self._address.url(f"{self._root}/{service}/v1/{self._profile}/{coordinates}", query)
        answer = self._accepted(self._get_patiently(url, may_be_too_long=len(points) > _FEW_POINTS))
        try:
            yield answer
        except (LookupError, TypeError, ValueError):
            raise RoadError(self.says(f"sent an incomplete {service}. {_NEEDS_VERSION}")) from None

    def _get_patiently(self, url: str, *, may_be_too_long: bool) -> requests.Response:
        hang_ups = 0
        # The errors of requests quote the whole address, so none is chained to ours.
        for pause_s in (*RETRY_PAUSES_S, None):
            asked = ""
            try:
                # A redirect would take the sites to a server that the user did not name.
                response = self._session.get(url, timeout=self._timeout_s, allow_redirects=False)
            except requests.exceptions.SSLError:
                message = "failed the TLS check. Check its certificate, or whether it speaks plain http://"
                raise RoadError(self.says(message)) from None
            except requests.Timeout:
                cause = f"did not answer within {self._timeout_s:g} s"
            except (requests.RequestException, ValueError) as error:
                cause = f"cannot be reached or broke off its answer ({type(error).__name__})"
                hang_ups += _hung_up(error)
                # OSRM's only answer to an over-long request. Once may be just an idle connection closing.
                if may_be_too_long and hang_ups > 1:
                    raise TooBigError(self.says("closes the connection on a long request")) from None
            else:
                if response.status_code not in _PASSING_STATUSES:
                    return response
                cause = f"answered with HTTP status {response.status_code}"
                asked = response.headers.get("Retry-After", "")
            if pause_s is not None:
                self._progress("Waiting for the OSRM server", None)
                sleep(min(max(pause_s, int(asked) if asked.isdecimal() else 0), _LONGEST_PAUSE_S))
        raise RoadError(self.says(f"{cause}, in {len(RETRY_PAUSES_S) + 1} attempts. {_CHECK_SERVER}"))

    def _accepted(self, response: requests.Response) -> dict[str, Any]:
        status = response.status_code
        try:
            answer = response.json()
            code = str(answer["code"])
        except (LookupError, TypeError, ValueError):
            answer, code = {}, ""
        if status == 200 and code == "Ok":
            return answer
        if code == "TooBig" or status in _TOO_LONG_STATUSES:
            raise TooBigError(self.says("refuses even the smallest request as too big. Raise its limits"))
        if code in _WAYS_OUT:
            cause = f"refused a request ({code}). {_WAYS_OUT[code]}"
        elif status in (401, 403):
            cause = f"refused access (HTTP status {status}). Check the login or key in the address"
        elif response.is_redirect:
            cause = f"redirects elsewhere (HTTP status {status}). Give the address that it redirects to"
        else:
            cause = f"did not answer as OSRM does (HTTP status {status}). {_CHECK_ADDRESS}"
        raise RoadError(self.says(cause))


def _hung_up(error: Exception) -> bool:
    """Whether the server took the connection, and closed it without a word."""
    cause = error.__context__ if isinstance(error, requests.ConnectionError) else None
    while cause and not isinstance(cause, ConnectionResetError | ConnectionAbortedError | BrokenPipeError):
        cause = cause.__context__
    return cause is not None
