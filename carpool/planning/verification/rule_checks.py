"""Finds the rules that routes break, to be compared with those that the plan declares.

The rule `roads` alone cannot be found here, since a plan does not hold the other vehicles' roads. Where it is
declared, its figure is checked against the stop's kerb.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import NamedTuple

from carpool.model import Day, Route, Site, SiteKey, Stop, Violation
from carpool.model.times import DAY_S
from carpool.planning.verification.law_checks import offences


class BrokenRule(NamedTuple):
    """A violation cut down to what both the plan and the verifier must agree on."""

    route: int | None
    rule: str
    site: SiteKey | None = None
    # By how much, in a form that suits the rule.
    facts: tuple[object, ...] = ()

    def __str__(self) -> str:
        where = f" at site {self.site[1]} of {self.site[0]}" if self.site else ""
        return (
            f"route {self.route} breaks the rule {self.rule!r}{where}{f' {self.facts}' if self.facts else ''}"
        )


def declared_rules(routes: Sequence[Route]) -> set[BrokenRule]:
    """The violations that the routes declare."""
    return {
        BrokenRule(route.id, each.rule, each.site.key if each.site else None, _facts(each))
        for route in routes
        for each in route.violations
    }


def broken_rules(
    day: Day, routes: Sequence[Route], declared: set[BrokenRule], left_out: Collection[SiteKey] = ()
) -> set[BrokenRule]:
    """Every rule that the routes break. The limit on the number of trucks is not checked here.

    The `declared` violations serve two ends only. They settle a tie between routes that have equally much of
    a group. And those of the rule `roads` are accepted if their figure is that of the stop's kerb.

    No delivery has to wait for a pickup that is `left_out`.
    """
    # What a broken-down truck had picked up may be delivered by another.
    driving = [route for route in routes if not route.end.is_at_breakdown]
    handed_over = [stop.site.key for route in routes if route.end.is_at_breakdown for stop in route.stops]
    passed = {*left_out, *handed_over, *day.withdrawn}
    found = {each for route in routes for each in _without_their_pickups(day, route, passed)}
    found |= _apart_from_their_groups(day, driving, found, declared)
    for route in routes:
        found.update(_without_their_call(route), _overloads(route), _delays(day, route))
        found.update(_unequipped(day, route), _too_large(route), _against_terms(route))
        found.update(
            BrokenRule(route.id, "driver_hours", None, (case,)) for case in _offences_ahead(route, declared)
        )
        walks = (
            BrokenRule(route.id, "roads", stop.site.key, (stop.kerb.snap_m,)) for stop in route.site_stops
        )
        found.update(declared.intersection(walks) if declared else ())
    return found


def _offences_ahead(route: Route, declared: set[BrokenRule]) -> set[str]:
    """A route's offences against its driver's law, but for breaks that its fixed stops have missed."""
    behind = [each for stop in route.all_stops[: route.fixed_stops] for each in stop.activities]
    is_whole = route.fixed_stops >= len(route.all_stops)
    missed = {case for case in offences(route, behind, ends_day=is_whole) if case.startswith("unbroken")}
    excused = {case for case in missed if BrokenRule(route.id, "driver_hours", None, (case,)) not in declared}
    return set(offences(route, route.activities)) - excused


def surplus_trucks(day: Day, routes: Sequence[Route], most: int | None) -> set[BrokenRule]:
    """Each route beyond its vehicle type's count, and each beyond the `most` that may drive."""
    found, used = set(), Counter[str]()
    for number, route in enumerate(routes, 1):
        used[route.truck.name] += 1
        limits = [(number, most), (used[route.truck.name], route.truck.count if day.fleet else None)]
        found |= {
            BrokenRule(route.id, "trucks", None, (count, limit))
            for count, limit in limits
            if limit is not None and count > limit
        }
    return found


def _facts(violation: Violation) -> tuple[object, ...]:
    """The figures of a declared violation, in the form in which the checks below give theirs."""
    by_rule: dict[str, tuple[object, ...]] = {
        "capacity": (violation.stop, violation.unit, violation.value, violation.limit),
        "window": (violation.stop, violation.excess),
        "shift": (violation.excess,),
        "hours": (violation.excess,),
        "driver_hours": (violation.case,),
        "equipment": violation.missing,
        "roads": (violation.value,),
        "trucks": (violation.value, violation.limit),
    }
    return by_rule.get(violation.rule, ())


def _without_their_pickups(day: Day, route: Route, left_out: Collection[SiteKey]) -> Iterator[BrokenRule]:
    """Each direct delivery that the route makes without having been at all its pickups."""
    direct = [stop.site for stop in route.stops if stop.kind == "site" and stop.order_id is None]
    # In a round that repeats, goods may have been picked up on the lap before.
    lap_before = [site.key for site in direct] if day.settings.repeating else []
    passed = {day.positions.get(key) for key in (*lap_before, *left_out)}
    for site in direct:
        passed.add(position := day.positions.get(site.key, -1))
        if not passed.issuperset(day.awaited_pickups.get(position, ())):
            yield BrokenRule(route.id, "order", site.key)


def _without_their_call(route: Route) -> Iterator[BrokenRule]:
    """Each stop for an order with a store at which that order's goods do not change hands."""
    for stop in route.stops:
        moved = stop.to_load if stop.site.role == "pickup" else stop.to_unload
        is_served = stop.order_id is not None and stop.status != "failed"
        if is_served and not any(each.order_id == stop.order_id for each in moved):
            yield BrokenRule(route.id, "order", stop.site.key)


def _apart_from_their_groups(
    day: Day, routes: Sequence[Route], without_pickups: set[BrokenRule], declared: set[BrokenRule]
) -> set[BrokenRule]:
    """Each stop that is not on the route with most of its group, unless it lacks its pickup as well."""
    own_warehouse = {
        order.site.key
        for order in day.orders_of(name for route in routes for name in route.companies)
        if order.store and sum(site.shipment == order.site.shipment for site in order.sites) > 1
    }
    groups: dict[Hashable, list[BrokenRule]] = defaultdict(list)
    for route in routes:
        for stop in (stop for stop in route.stops if stop.kind == "site"):
            if (group := _group(day, stop, own_warehouse)) is not None:
                groups[stop.site.company, group].append(BrokenRule(route.id, "together", stop.site.key))
    found = set()
    for stops in groups.values():
        sizes = Counter(stop.route for stop in stops)
        named = [stop for stop in stops if stop._replace(rule="order") not in without_pickups]
        homes = (route for route, size in sizes.items() if size == max(sizes.values()))
        choices = [{stop for stop in named if stop.route != home} for home in homes]
        found |= next((strays for strays in choices if strays == declared.intersection(stops)), choices[0])
    return found


def _group(day: Day, stop: Stop, own_warehouse: Collection[SiteKey]) -> Hashable:
    """A key that is equal for a company's stops that must share a truck; None if the stop may ride alone.

    `own_warehouse` has the sites whose shipment has a warehouse of its own.
    """
    site = stop.site
    if day.settings.keep_together == "company":
        return "company"
    direct = day.shipment_keys.get(day.positions.get(site.key, -1))
    if stop.order_id is None:
        return direct
    # A shipment may ride on several trucks if it is too large for one, or has a warehouse of its own.
    may_part = direct is not None or stop.portion or site.key in own_warehouse
    return (site.shipment,) if site.shipment and not may_part else None


def _overloads(route: Route) -> Iterator[BrokenRule]:
    """The start and each stop at which the truck takes on load and is then beyond its capacity."""
    places = [*([(0, route.start)] if route.start else ()), *enumerate(route.stops)]
    for unit, most in route.truck.capacities.items():
        for index, stop in places:
            takes_on = any(each.amounts.get(unit) for each in stop.to_load)
            if takes_on and (load := stop.on_board.get(unit, 0)) > most * (1 + 1e-9) + 1e-6:
                yield BrokenRule(route.id, "capacity", route.stops[index].site.key, (index, unit, load, most))


def _delays(day: Day, route: Route) -> Iterator[BrokenRule]:
    """Each service that starts outside its windows, and a route that ends too late or takes too long."""
    truck, end_s = route.truck, route.end_s
    if end_s is None:
        return
    for index, stop in enumerate(route.stops):
        windows, starts_s = _open_spans(day, stop.site), stop.service.start_s
        if street := stop.kind != "base" and day.street_hours.get(stop.site.key):
            both = ((max(a, c), min(b, d or 0)) for a, b in windows or [(0, math.inf)] for c, d in street)
            windows = [(opens, closes) for opens, closes in both if opens <= closes]
        if index + bool(route.start) < route.fixed_stops:
            windows = [(opens, math.inf if closes is None else closes) for opens, closes in stop.windows]
        if (
            stop.status == "planned"
            and windows
            and not any(opens <= starts_s <= closes for opens, closes in windows)
        ):
            late_s = starts_s - max(closes for _, closes in windows)
            if late_s > 0 and stop.kind == "site" and stop.site.late_cost_per_hour is not None:
                continue
            yield BrokenRule(route.id, "window", stop.site.key, (index, late_s))
    if truck.latest_s is not None and end_s > truck.latest_s:
        yield BrokenRule(route.id, "shift", None, (end_s - truck.latest_s,))
    if truck.max_hours is not None and (over_s := route.duration_s - truck.max_hours * 3600) > 1e-3:
        yield BrokenRule(route.id, "hours", None, (math.ceil(over_s - 1e-6),))


def _open_spans(day: Day, site: Site) -> list[tuple[float, float]]:
    """When a site's service may start, on a timeline that runs past midnight; empty if it has no windows.

    A window counts on the next day if it is over before any truck sets out, or if a shift runs into it there.
    One that runs past midnight counts on the first morning too, if a shift starts before it closes. A mere
    deadline allows any time before it, even when it moves to the next day.
    """
    if not site.windows:
        return []
    starts = [truck.earliest_s for truck in day.vehicle_types]
    first_start, last_end = min(each or 0 for each in starts), max(t.latest_s or 0 for t in day.vehicle_types)
    spans: list[tuple[float, float]] = []
    for opens, closes in site.windows:
        if closes is None:
            spans.append((opens, math.inf))
        elif len(site.windows) == 1 and site.earliest_s is None:
            spans.append((opens, closes + DAY_S * (closes < first_start)))
        else:
            spans += [(opens, closes)] * (closes >= first_start)
            spans += [(opens + DAY_S, closes + DAY_S)] * (closes < first_start or opens + DAY_S < last_end)
            spans += [(0, closes - DAY_S)] * any(
                each is not None and each + DAY_S < closes for each in starts
            )
    return spans


def _unequipped(day: Day, route: Route) -> Iterator[BrokenRule]:
    """Each site that needs what the truck lacks.

    Without a fleet, nothing is known of the trucks' equipment.
    """
    for stop in route.stops if day.fleet else ():
        if missing := tuple(need for need in stop.site.needs if need not in route.truck.equipment):
            yield BrokenRule(route.id, "equipment", stop.site.key, missing)


def _too_large(route: Route) -> Iterator[BrokenRule]:
    """Each site that admits only smaller vehicles."""
    truck, classes = route.truck, ["van", "truck", "semi"]
    for stop in route.stops:
        for name, most in stop.site.vehicle_limits.items():
            if (
                classes.index(truck.vehicle or "") > classes.index(most)
                if isinstance(most, str)
                else getattr(truck, name.removeprefix("max_vehicle_")) > most + 1e-9
            ):
                yield BrokenRule(route.id, "size", stop.site.key)


def _against_terms(route: Route) -> Iterator[BrokenRule]:
    """Each site that wants its own company's truck and has another, or that rides with a company it shuns."""
    for site in (stop.site for stop in route.stops):
        if site.own_truck and route.truck.company != site.company:
            yield BrokenRule(route.id, "own_truck", site.key)
        if site.never_with and any(other.site.company in site.never_with for other in route.stops):
            yield BrokenRule(route.id, "never_with", site.key)
