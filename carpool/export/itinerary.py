"""A route as its driver meets it. Every format numbers and describes stops from here."""

from dataclasses import dataclass, replace
from typing import Literal

from carpool.formatting import distance_off
from carpool.planning import Route, Stop
from carpool.roads import Leg
from carpool.sites import Site

# Nearer than this, a site is simply beside the road.
WALK_WORTH_A_NOTE_M = 50


@dataclass(frozen=True)
class Call:
    """A stop with its place in the route and the totals on arriving there."""

    route_id: int
    number: int
    stop: Stop
    total_m: int
    # Driving, service and waiting.
    total_s: int
    # The return is the closing drive: to the depot, or else to the first stop.
    kind: Literal["start", "site", "return"] = "site"
    at_depot: bool = False
    arriving_load: float | None = None

    @property
    def role(self) -> str | None:
        return self.stop.site.role if self.kind == "site" else self.kind

    @property
    def arrival_s(self) -> int | None:
        return None if self.kind == "start" else self.stop.arrival_s

    @property
    def departure_s(self) -> int | None:
        return None if self.kind == "return" else self.stop.departure_s

    @property
    def note(self) -> str:
        stop, sentences = self.stop, []
        if stop.leg.ferry:
            sentences.append("Take the ferry on the way here.")
        if stop.leg.cautions:
            sentences += ["On the way here:", *stop.leg.cautions]
        if self.kind == "return":
            return " ".join([*sentences, f"Back at the {'depot' if self.at_depot else 'first stop'}."])
        if self.kind == "start":
            sentences.append("Set out from the depot.")
        if stop.next_lap:
            sentences.append("Deliver goods picked up on the previous lap.")
        sentences += stop.kerb.cautions
        if stop.kerb.kept_out_by:
            sentences.append(
                f"Walk of {distance_off(stop.kerb.snap_m)} from the road, as {stop.kerb.kept_out_by}."
            )
        elif stop.kerb.snap_m >= WALK_WORTH_A_NOTE_M and self.kind == "site":
            sentences.append(f"Walk of {distance_off(stop.kerb.snap_m)} from the road.")
        if stop.turn_around:
            sentences.append("Turn around here.")
        return " ".join(sentences)


def itinerary(route: Route) -> list[Call]:
    """The start at the depot, if any, as number 0; the stops in driving order, from 1; then the return."""
    at_depot = route.depot is not None
    back = _return_stop(route)
    calls, total_m, total_s, on_board = [], 0, 0, starting_load(route)
    if at_depot:
        calls.append(Call(route.id, 0, _start_stop(route, back), 0, 0, "start", at_depot))
    for number, stop in enumerate([*route.stops, back], start=1):
        total_m += stop.leg.metres
        total_s += stop.leg.seconds
        call = Call(route.id, number, stop, total_m, total_s, arriving_load=on_board)
        calls.append(replace(call, kind="return", at_depot=at_depot) if stop is back else call)
        total_s += stop.wait_s + stop.service_s
        on_board = stop.load
    return calls


def site_calls(route: Route) -> list[Call]:
    """The itinerary without the start and the return: each site once."""
    return [call for call in itinerary(route) if call.kind == "site"]


def starting_load(route: Route) -> float | None:
    """A route is a loop, so it begins with what it ends with."""
    return route.stops[-1].load


def peak_load(route: Route) -> float | None:
    return max((stop.load for stop in route.stops if stop.load is not None), default=None)


def _return_stop(route: Route) -> Stop:
    if depot := route.depot:
        site, kerb = Site(company="", site_id="", name="Depot", lat=depot.lat, lon=depot.lon), depot.kerb
    else:
        first = route.stops[0]
        # The site's work, and so its window, belongs to the first call there.
        site = replace(first.site, shipment=None, load=None, earliest_s=None, latest_s=None, extras={})
        kerb = first.kerb
    return Stop(site, kerb, route.return_leg, arrival_s=route.end_s, load=route.stops[-1].load)


def _start_stop(route: Route, back: Stop) -> Stop:
    standing = Leg(0, 0, route.stops[0].leg.path[:1])
    return Stop(back.site, back.kerb, standing, arrival_s=route.start_s, load=starting_load(route))
