"""What the editor's page sends. A stop is a row of the posed day, and a truck one of its kinds."""

from dataclasses import dataclass
from typing import Literal


@dataclass
class SentRoute:
    id: int
    truck: int
    stops: list[int]
    locked: bool = False


@dataclass(kw_only=True)
class Arrangement:
    """Every request holds all the routes, so nothing is lost with a process, and undoing needs no server."""

    # Tells the day that the rows were numbered for.
    day: str
    routes: list[SentRoute]


@dataclass(kw_only=True)
class Edit(Arrangement):
    # "gather" fetches the stops that must ride with this one, and "call" adds a call for its goods.
    action: Literal["move", "take_off", "gather", "call"]
    # A position in a route; with no route, the row of an order that is not served.
    route: int | None = None
    at: int
    # A move goes to a route, or else to a spare truck; before a position, or else where it fits best.
    to: int | None = None
    truck: int | None = None
    before: int | None = None


@dataclass(kw_only=True)
class Saving(Arrangement):
    aim: Literal["given", "optimise"] = "given"
