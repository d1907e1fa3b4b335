"""The rules that given routes break, each at its stop and with its excess."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from carpool.formatting import amount, clock, counted, listed, time_span
from carpool.planning.problem.calls import without_call
from carpool.planning.problem.commission import Commission
from carpool.planning.problem.tasks import ROUNDING
from carpool.planning.problem.trucks import longest_trip_s
from carpool.planning.route import Route, Violation
from carpool.solver import Trip
from carpool.spelling import marked

# The row of a stop, or None for the route as a whole; the rule; and a sentence.
Breach = tuple[int | None, str, str]


def with_violations(
    routes: Sequence[Route], trips: Mapping[int, Trip], commission: Commission
) -> list[Route]:
    """`trips` are all the plan's, by route id, and `routes` any of them."""
    between = between_routes(trips, commission)
    return [marked_route(route, trips[route.id], commission, between.get(route.id, ())) for route in routes]


def between_routes(trips: Mapping[int, Trip], commission: Commission) -> dict[int, tuple[Breach, ...]]:
    """By route id, the breaches that it takes the other routes to see."""
    between = defaultdict(list)
    for number, breach in _between_routes(trips, commission):
        between[number].append(breach)
    return {number: tuple(breaches) for number, breaches in between.items()}


def marked_route(route: Route, trip: Trip, commission: Commission, between: Sequence[Breach]) -> Route:
    """A route has its trip's stops, but for calls at its own two ends."""
    rows, breaches = commission.rows, [*_of_trip(trip, commission), *between]
    own = (at for at, stop in enumerate(route.stops) if stop.kind != "base")
    position = dict(zip((row for row in trip.stops if rows[row].kind != "base"), own, strict=True))
    found = [
        *(Violation(None if row is None else position[row], rule, text) for row, rule, text in breaches),
        *_overloads(route),
        *_delays(route),
    ]
    found.sort(key=lambda each: len(route.stops) if each.stop is None else each.stop)
    return replace(route, violations=tuple(found))


def _of_trip(trip: Trip, commission: Commission) -> Iterator[Breach]:
    rows = commission.rows
    for row in dict.fromkeys(trip.stops):
        if rows[row].kind != "base" and (bar := commission.bar(trip.truck, row)):
            if bar.missing:
                yield row, "equipment", f"The truck has no {listed(bar.missing)}, which this stop needs."
            if bar.roads:
                yield row, "roads", f"The roads do not suit this truck: {marked(bar.roads.message)}"
    yield from ((row, "order", _no_call(commission, row)) for row in without_call(commission, trip))


def _no_call(commission: Commission, row: int) -> str:
    order = commission.rows[row]
    store = next(each for each in commission.rows[commission.size :] if each.goods == order.goods)
    place = store.site.name if store.kind == "base" else store.site.label
    if order.site.role == "delivery":
        return f"Its goods are not on board: the truck has not called at {place} before."
    return f"Its goods stay on board: the truck does not call at {place} afterwards."


def _between_routes(trips: Mapping[int, Trip], commission: Commission) -> Iterator[tuple[int, Breach]]:
    rows, settings = commission.rows, commission.settings
    tied = [group for group in commission.groups if len(group) > 1]
    where = {row: (n, at) for n, trip in trips.items() if tied for at, row in enumerate(trip.stops)}
    named = set()
    for pickup, delivery in commission.precedences.tolist():
        source, target = where.get(pickup), where.get(delivery)
        if not target or delivery in named:
            continue
        if not source or source[0] != target[0]:
            cause = f"is on truck {source[0]}" if source else "is on no route"
        elif source > target and not settings.repeating:
            cause = f"comes {counted(source[1] - target[1], 'stop')} later"
        else:
            continue
        named.add(delivery)
        text = f"Its goods are not on board: their pickup, {rows[pickup].site.label}, {cause}."
        yield target[0], (delivery, "order", text)

    for group in tied:
        served = [row for row in group if row in where]
        if len(served) > 1 and not commission.joined.intersection(group):
            home = Counter(where[row][0] for row in served).most_common(1)[0][0]
            kept = "company's sites" if settings.keep_together == "company" else "shipment's stops"
            text = f"The {kept} are to stay on one truck, and others are on truck {home}."
            strays = (row for row in served if where[row][0] != home and row not in named)
            yield from ((where[row][0], (row, "together", text)) for row in strays)

    used: Counter[int] = Counter()
    for total, (number, trip) in enumerate(trips.items(), 1):
        used[trip.truck] += 1
        truck = commission.trucks[trip.truck]
        if commission.outline.has_fleet and (excess := used[trip.truck] - truck.count) > 0:
            text = f"The fleet has {truck.count} of {truck.name}, and this route needs {excess} more."
            yield number, (None, "trucks", text)
        if settings.max_trucks is not None and total > settings.max_trucks:
            text = (
                f"This route is {total - settings.max_trucks} over the limit of {settings.max_trucks} trucks."
            )
            yield number, (None, "trucks", text)


def _overloads(route: Route) -> Iterator[Violation]:
    """At each stop that adds to a load that is too great."""
    for unit, most in route.truck.capacities.items():
        name = f" {unit.replace('_', ' ')}" if unit else ""
        before = sum(each.amounts.get(unit, 0) for each in route.to_load)
        levels = [(0, "On setting out, the", before)]
        for at, stop in enumerate(route.stops):
            levels += [(at, "The", stop.on_board[unit])] if stop.loaded.get(unit) else []
        for at, opening, load in levels:
            if load > most * (1 + ROUNDING) + 1e-6:
                excess = f"{amount(load - most)} over its capacity of {amount(most)}{name}"
                yield Violation(at, "capacity", f"{opening} truck is {excess}.")


def _delays(route: Route) -> Iterator[Violation]:
    for at, stop in enumerate(route.stops):
        if stop.arrival_s is not None and stop.windows and (closes := stop.windows[-1][1]) is not None:
            late = stop.arrival_s + stop.setup_s + stop.wait_s - closes
            if late > 0:
                yield Violation(
                    at, "window", f"{time_span(late)} late: the window closes at {clock(closes)}."
                )
    truck = route.truck
    if route.end_s is not None and truck.latest_s is not None and route.end_s > truck.latest_s:
        late = route.end_s - truck.latest_s
        yield Violation(
            None, "shift", f"The trip ends at {clock(route.end_s)}, {time_span(late)} after the shift."
        )
    if (excess := route.duration_s - longest_trip_s(truck)) > 0:
        text = f"The trip is {time_span(excess)} longer than the working day of {truck.max_hours:g} hours."
        yield Violation(None, "hours", text)
