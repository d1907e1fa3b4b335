"""A route as its driver meets it. Every format numbers and describes stops from here."""

from dataclasses import dataclass

from carpool.planning import Route, Stop

# Nearer than this, a site is simply beside the road.
WALK_WORTH_A_NOTE_M = 50


@dataclass(frozen=True)
class Call:
    """A stop with its place in the route and the totals on arriving there."""

    route_id: int
    number: int
    stop: Stop
    total_m: int
    total_s: int
    # The closing drive back to the first stop.
    is_return: bool = False

    @property
    def role(self) -> str | None:
        return "return" if self.is_return else self.stop.site.role

    @property
    def note(self) -> str:
        stop, sentences = self.stop, []
        if stop.leg.ferry:
            sentences.append("Take the ferry on the way here.")
        if self.is_return:
            return " ".join([*sentences, "Back at the first stop."])
        if stop.next_lap:
            sentences.append("Deliver goods picked up on the previous lap.")
        if stop.kerb.snap_m >= WALK_WORTH_A_NOTE_M:
            sentences.append(f"Walk of {stop.kerb.snap_m:.0f} m from the road.")
        if stop.turn_around:
            sentences.append("Turn around here.")
        return " ".join(sentences)


def itinerary(route: Route) -> list[Call]:
    """The stops in driving order, numbered from 1, and then the return."""
    back = Stop(route.stops[0].site, route.stops[0].kerb, route.return_leg)
    calls, total_m, total_s = [], 0, 0
    for number, stop in enumerate([*route.stops, back], start=1):
        total_m += stop.leg.metres
        total_s += stop.leg.seconds
        calls.append(Call(route.id, number, stop, total_m, total_s, is_return=stop is back))
    return calls


def site_calls(route: Route) -> list[Call]:
    """The itinerary without the return: each site once."""
    return [call for call in itinerary(route) if not call.is_return]
