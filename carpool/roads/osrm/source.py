"""The road source. It asks nothing, and imports nothing heavy, until told to connect places."""

from collections.abc import Sequence

from carpool.errors import InputError
from carpool.progress import Progress, silent
from carpool.roads.address import osrm_address
from carpool.roads.boundary import Place, RoadOptions, Travel


class OsrmSource:
    """`timeout_s` is how long the server may stay silent on one request."""

    def __init__(self, url: str, *, timeout_s: float = 60) -> None:
        self._address = osrm_address(url)
        self._timeout_s = timeout_s

    def __repr__(self) -> str:
        return f"OsrmSource({self._address.shown!r})"

    @property
    def name(self) -> str:
        """What messages call it; free of credentials."""
        return f"the OSRM server at {self._address.shown}"

    def connect(self, places: Sequence[Place], options: RoadOptions, progress: Progress = silent) -> Travel:
        from carpool.roads.osrm.client import Client
        from carpool.roads.osrm.travel import OsrmTravel

        if not places:
            raise InputError("There are no sites to connect. Give at least one.")
        return OsrmTravel(Client(self._address, self._timeout_s, progress), places, options, progress)
