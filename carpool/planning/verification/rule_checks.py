"""Checks a route against the operating rules, with none of the code that planned or timed it."""

from collections import defaultdict
from collections.abc import Iterator

from carpool.planning.route import Route
from carpool.planning.settings import Settings

SIGNS = {"pickup": 1, "delivery": -1, None: 0}


def rule_faults(route: Route, settings: Settings) -> Iterator[str]:
    if settings.depot_position != (route.depot and (route.depot.lat, route.depot.lon)):
        yield f"route {route.id} does not start at the depot"
    yield from _load_faults(route, settings.capacity)
    yield from _time_faults(route, settings)


def _load_faults(route: Route, capacity: float | None) -> Iterator[str]:
    loads = [stop.load for stop in route.stops if stop.load is not None]
    if len(loads) < len(route.stops):
        if loads or capacity is not None:
            yield f"route {route.id} lacks loads"
        return
    if capacity is not None and max(loads) > capacity * (1 + 1e-9) + 1e-6:
        yield f"route {route.id} is over capacity"
    slack = 1e-5 * max(1, sum(stop.site.load or 0 for stop in route.stops))
    on_board: dict[str, float] = defaultdict(float)
    for stop, before, after in zip(route.stops, [0, *loads], loads, strict=False):
        site, change = stop.site, after - before
        stated = abs(change) if site.load is None else site.load
        on_board[site.company] += change
        if abs(change - SIGNS[site.role] * stated) > slack or on_board[site.company] < -slack:
            yield f"the load at {site.label} is wrong"
    if max(on_board.values()) > slack:
        yield f"route {route.id} does not return empty"


def _time_faults(route: Route, settings: Settings) -> Iterator[str]:
    start = now = route.start_s
    if start is None or now is None:
        windows = any((stop.site.earliest_s, stop.site.latest_s) != (None, None) for stop in route.stops)
        if windows or settings.max_hours is not None or settings.start is not None:
            yield f"route {route.id} lacks times"
        return
    if start < (settings.start_s or 0):
        yield f"route {route.id} sets out too early"
    for stop in route.stops:
        site = stop.site
        now += stop.leg.seconds
        service = round(settings.service_min * 60) if site.service_s is None else site.service_s
        if stop.arrival_s != now or stop.wait_s < 0 or stop.service_s != service:
            yield f"the times at {site.label} do not add up"
        now += stop.wait_s
        if now < (site.earliest_s or 0) or (site.latest_s is not None and now > site.latest_s):
            yield f"{site.label} is served outside its window"
        now += service
    duration = now + route.return_leg.seconds - start
    if settings.max_hours is not None and duration > settings.max_hours * 3600 + 1e-3:
        yield f"route {route.id} takes too long"
