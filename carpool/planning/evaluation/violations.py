"""Finds the rules that routes break, each at its stop and with its excess."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from carpool.model import Drive, Route, Violation
from carpool.model.vehicles import CAPACITY_TOLERANCE
from carpool.planning.problem.calls import without_call
from carpool.planning.problem.data import ProblemData
from carpool.planning.problem.times import LAWS, US_DUTY_S
from carpool.solver import Trip


class AtNode(NamedTuple):
    """A violation with the node of its stop, before the stop's index in the route is known.

    The node is None for a rule of the whole route.
    """

    node: int | None
    violation: Violation


# By route id, the violations that are found by looking at all of a plan's routes together.
Conflicts = Mapping[int, tuple[AtNode, ...]]


def find_conflicts(data: ProblemData, trips: Mapping[int, Trip]) -> Conflicts:
    """The violations between a plan's trips: goods apart from their pickup or group, and too many trucks."""
    route_of, position = np.zeros((2, len(data.nodes)), np.int64)
    for number, trip in trips.items():
        route_of[list(trip.stops)], position[list(trip.stops)] = number, np.arange(len(trip.stops))
    found = list(_before_their_pickups(data, route_of, position))
    found += _apart_from_their_groups(data, route_of.tolist(), {each.node for each in found})
    conflicts = defaultdict(list)
    for each in (*found, *_surplus_trucks(data, trips)):
        conflicts[each.violation.route or 0].append(each)
    return {number: tuple(own) for number, own in conflicts.items()}


def with_violations(data: ProblemData, trip: Trip, route: Route, conflicts: Sequence[AtNode]) -> Route:
    """The trip's route with the rules that it breaks by itself and its `conflicts`, in driving order."""
    # A route has its trip's stops, but for calls at its own two ends.
    nodes = (node for node in trip.stops if data.nodes[node].kind != "base")
    index = dict(zip(nodes, (at for at, stop in enumerate(route.stops) if stop.kind != "base"), strict=True))
    at_nodes = (*_denied_stops(data, trip, route), *_missing_calls(data, trip, route), *conflicts)
    return _with_all(data, route, at_nodes, index)


def with_violations_under_way(data: ProblemData, routes: Sequence[Route]) -> list[Route]:
    """The routes of a day that is under way, with the rules that they break.

    Their goods are known to be on board. What a broken-down truck had begun may be finished by any other.
    """
    node_of = {(node.site.key, node.portion): n for n, node in enumerate(data.nodes) if node.kind != "base"}
    types, route_of = [truck.name for truck in data.vehicle_types], [0] * len(data.nodes)
    indices, trips = {}, {}
    for route in routes:
        stops = ((node_of.get((stop.site.key, stop.portion)), at) for at, stop in enumerate(route.stops))
        indices[route.id] = {node: at for node, at in stops if node is not None}
        trips[route.id] = Trip(types.index(route.truck.name), tuple(indices[route.id]))
        for node, at in indices[route.id].items():
            route_of[node] += route.id * (route.stops[at].kind == "site" and not route.end.is_at_breakdown)
    conflicts = [*_apart_from_their_groups(data, route_of, set()), *_surplus_trucks(data, trips)]
    return [
        _with_all(
            data,
            route,
            [
                *_denied_stops(data, trips[route.id], route),
                *(c for c in conflicts if c.violation.route == route.id),
            ],
            indices[route.id],
        )
        for route in routes
    ]


def _with_all(data: ProblemData, route: Route, at_nodes: Sequence[AtNode], index: Mapping[int, int]) -> Route:
    """The route with these violations and those of its loads and times. `index` has each node's stop."""
    found = [
        violation if node is None else replace(violation, stop=index[node], site=data.nodes[node].site)
        for node, violation in at_nodes
    ]
    found += [*_overloads(route), *_delays(route), *_unlawful_hours(route), *_beside_rivals(route)]
    found.sort(key=lambda each: len(route.stops) if each.stop is None else each.stop)
    return replace(route, violations=tuple(found)) if found else route


def _before_their_pickups(data: ProblemData, route_of: np.ndarray, position: np.ndarray) -> Iterator[AtNode]:
    """A violation for each delivery whose pickup is on another route or none, or comes later.

    It names the first such pickup. By node, `route_of` has the route's id or 0, and `position` the index in
    the trip. With `repeating`, a pickup may come later.
    """
    pickups, deliveries = data.precedences.T
    later = (position[pickups] > position[deliveries]) & (not data.settings.repeating)
    broken = (route_of[deliveries] > 0) & (later | (route_of[pickups] != route_of[deliveries]))
    first_pickups: dict[int, int] = {}
    for pickup, delivery in data.precedences[broken].tolist():
        first_pickups.setdefault(delivery, pickup)
    for delivery, pickup in first_pickups.items():
        route, other_route = route_of.item(delivery), route_of.item(pickup)
        violation = partial(Violation, rule="order", route=route, other_site=data.nodes[pickup].site)
        if other_route == route:
            stops_later = position.item(pickup) - position.item(delivery)
            yield AtNode(delivery, violation(case="pickup_later", value=stops_later))
        else:
            yield AtNode(delivery, violation(case="pickup_elsewhere", other_route=other_route or None))


def _apart_from_their_groups(
    data: ProblemData, route_of: list[int], reported: set[int | None]
) -> Iterator[AtNode]:
    """A violation for each stop that is not on the route which has most of its group.

    `route_of` has each node's route id, or 0. The nodes in `reported` have a violation already, and get no
    other.
    """
    by_company = data.settings.keep_together == "company"
    for group in (group for group in data.required_groups if len(group) > 1):
        served = [node for node in group if route_of[node]]
        for home, _ in Counter(route_of[node] for node in served).most_common(1):
            violation = partial(
                Violation, rule="together", case="company" if by_company else "shipment", other_route=home
            )
            strays = (node for node in served if route_of[node] != home and node not in reported)
            yield from (AtNode(node, violation(route=route_of[node])) for node in strays)


def _surplus_trucks(data: ProblemData, trips: Mapping[int, Trip]) -> Iterator[AtNode]:
    """Each route beyond its vehicle type's count, or beyond `max_trucks`."""
    used, most = Counter[int](), data.settings.max_trucks
    for total, (number, trip) in enumerate(trips.items(), 1):
        used[trip.truck] += 1
        truck, count = data.vehicle_types[trip.truck], used[trip.truck]
        violation = partial(Violation, rule="trucks", route=number)
        if data.day.fleet and count > truck.count:
            yield AtNode(
                None, violation(case="fleet_count", value=count, limit=truck.count, truck=truck.name)
            )
        if most is not None and total > most:
            yield AtNode(None, violation(case="max_trucks", value=total, limit=most))


def _denied_stops(data: ProblemData, trip: Trip, route: Route) -> Iterator[AtNode]:
    """Each site that the truck lacks equipment for, is too large for, or cannot reach."""
    for node in dict.fromkeys(trip.stops):
        if data.nodes[node].kind == "base" or not (denial := data.denial(trip.truck, node)):
            continue
        if denial.missing:
            yield AtNode(node, Violation(rule="equipment", route=route.id, missing=denial.missing))
        if denial.too_large:
            yield AtNode(node, Violation(rule="size", route=route.id, unit=denial.too_large))
        if denial.not_own:
            yield AtNode(node, Violation(rule="own_truck", route=route.id))
        if kerb := denial.far_kerb:
            violation = partial(Violation, rule="roads", route=route.id, truck=route.truck.name)
            yield AtNode(node, violation(value=round(kerb.snap_m), kept_out_by=kerb.kept_out_by))


def _missing_calls(data: ProblemData, trip: Trip, route: Route) -> Iterator[AtNode]:
    """Each order whose goods the truck has not fetched from their store before, or does not bring there."""
    for node in without_call(data, trip):
        store = next(each for each in data.nodes[data.size :] if each.goods == data.nodes[node].goods)
        yield AtNode(node, Violation(rule="order", case="no_call", route=route.id, other_site=store.site))


def _beside_rivals(route: Route) -> Iterator[Violation]:
    """Each stop that may not be on a route with another of this route's companies."""
    companies = set(route.companies)
    for at, stop in enumerate(route.stops):
        if not companies.isdisjoint(stop.site.never_with):
            yield Violation(rule="never_with", route=route.id, stop=at, site=stop.site)


def _overloads(route: Route) -> Iterator[Violation]:
    """The start and each stop that add to a load which is then beyond the capacity, in each unit."""
    for unit, most in route.truck.capacities.items():
        for at, stop in enumerate((route.start, *route.stops), -1):
            if not stop or not stop.to_load or not stop.loaded.get(unit):
                continue
            if (load := stop.on_board[unit]) > most * (1 + CAPACITY_TOLERANCE) + 1e-6:
                yield Violation(
                    rule="capacity",
                    case="at_start" if at < 0 else None,
                    route=route.id,
                    stop=max(at, 0),
                    site=route.stops[max(at, 0)].site,
                    value=load,
                    limit=most,
                    unit=unit,
                )


def _delays(route: Route) -> Iterator[Violation]:
    """Each service ahead that starts after its last window, and a route that ends late or takes too long."""
    truck, violation = route.truck, partial(Violation, route=route.id)
    for at, stop in enumerate(route.stops):
        closes = stop.windows[-1][1] if stop.timed and stop.windows else None
        if (
            closes is not None
            and stop.service.start_s > closes
            and stop.status == "planned"
            and not stop.may_be_late
        ):
            yield violation(rule="window", stop=at, site=stop.site, value=stop.service.start_s, limit=closes)
    if route.end_s is not None and truck.latest_s is not None and route.end_s > truck.latest_s:
        yield violation(rule="shift", value=route.end_s, limit=truck.latest_s)
    if route.duration_s > truck.longest_route_s:
        yield violation(rule="hours", value=route.duration_s, limit=truck.longest_route_s)


def _unlawful_hours(route: Route) -> Iterator[Violation]:
    """What no break can mend under the law on drivers' hours: too much driving, or too long a service."""
    if not (law := LAWS.get(route.truck.driver_hours or "")):
        return
    violation = partial(Violation, rule="driver_hours", route=route.id)
    if route.driving_s > law.daily_driving:
        yield violation(case="driving", value=route.driving_s, limit=law.daily_driving)
    drives = (each.end_s for each in route.activities if isinstance(each, Drive) and each.duration_s)
    on_duty_s = max(drives, default=0) - (route.start_s or 0)
    if route.truck.driver_hours == "us" and on_duty_s > US_DUTY_S:
        yield violation(case="late_driving", value=on_duty_s, limit=US_DUTY_S)
    stays = (stop.setup_s + stop.service_s for stop in route.all_stops if not stop.report)
    if (stay_s := max(stays)) > law.longest_work:
        yield violation(case="unbroken_work", value=stay_s, limit=law.longest_work)
