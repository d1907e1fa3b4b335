"""Each route has one of the day's trucks, and runs from that truck's base to its end."""

from collections.abc import Iterator

import numpy as np

from carpool.model import Day, LatLon, Route, Stop


def truck_faults(day: Day, route: Route) -> Iterator[str]:
    """The faults in a route's truck, its two ends and the line that it drives."""
    truck, settings = route.truck, day.settings
    if truck not in day.vehicle_types:
        yield f"the truck of route {route.id} is not in the fleet"
    # A fleet's own cell counts over a setting, and without a fleet the setting is all there is.
    for name, setting, own in (
        ("capacity", settings.capacity, truck.capacities.get("")),
        ("working day", settings.max_hours, truck.max_hours),
        ("start", settings.start_s, truck.earliest_s),
        ("depot", settings.depot_position, truck.base),
    ):
        if setting is not None and (own is None if day.fleet else own != setting):
            yield f"the truck of route {route.id} lacks the plan's {name}"

    if _base_position(route.start) != truck.base:
        yield f"route {route.id} does not start at the depot or base"
    end = truck.end or (truck.base if truck.returns else None)
    at_own_stop = route.end.kerb == route.stops[0 if truck.returns else -1].kerb
    if route.end.is_at_breakdown:
        end = route.stops[-1].site.lat, route.stops[-1].site.lon
    if _base_position(route.end) != end or (end is None and not at_own_stop):
        yield f"route {route.id} does not end where its truck does"

    kerbs = [
        (stop.kerb.lon, stop.kerb.lat) for stop in (route.start or route.stops[0], *route.stops, route.end)
    ]
    ends = np.array([(leg.path[0], leg.path[-1]) for leg in route.legs])
    if np.abs(ends - np.stack([kerbs[:-1], kerbs[1:]], axis=1)).max() > 1e-5:
        yield f"a leg of route {route.id} does not join its stops"


def _base_position(stop: Stop | None) -> LatLon | None:
    return (stop.site.lat, stop.site.lon) if stop and stop.kind == "base" else None
