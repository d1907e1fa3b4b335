"""The proportional split: companies on the same trucks pay in proportion to what they would drive alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from carpool.games import apportion
from carpool.model import Route, Site

Alone = Mapping[str, Sequence[Route]]
Number = TypeVar("Number", int, float)


def proportional_metres(routes: Sequence[Route], alone: Alone) -> list[int]:
    """Each company's share of the routes' distance, in whole metres."""
    return _shared_out(routes, alone, lambda route: route.distance_m, apportion)


def proportional_cents(routes: Sequence[Route], alone: Alone, factors: Sequence[float]) -> list[float]:
    """Each company's share of the routes' cost, unrounded. Its cost alone counts by its factor.

    No factor makes another company pay more than it would alone.
    """
    plain = _shared_out(routes, alone, lambda route: route.exact_cents, _in_proportion)
    if min(factors, default=1) == 1:
        return plain
    shares, factor = dict(zip(alone, plain, strict=True)), dict(zip(alone, factors, strict=True))
    for pool in _pools(routes, alone):
        names = {name for route in pool for name in route.companies}
        most = {name: max(shares[name], sum(route.exact_cents for route in alone[name])) for name in names}
        left = sum(shares[name] for name in names)
        claims = {name: shares[name] * factor[name] for name in names}
        # Those who come nearest to their cost alone are settled first, and the rest falls on the others.
        for name in sorted(names, key=lambda name: (-claims[name] / (most[name] or 1), name)):
            shares[name] = min(most[name], left * claims[name] / (sum(claims.values()) or 1))
            left -= shares[name]
            del claims[name]
    return list(shares.values()) if math.isclose(sum(shares.values()), sum(plain)) else plain


def _shared_out(
    routes: Sequence[Route],
    alone: Alone,
    cost: Callable[[Route], Number],
    divided: Callable[[Number, Sequence[Number]], list[Number]],
) -> list[Number]:
    """Each company's share of the routes' `cost`, in the order of `alone`.

    Each of the `_pools` is divided by what its sites would cost their companies alone. The cost of a route
    alone counts in equal parts for its sites, which may ride on several trucks of the shared plan. `divided`
    splits a total in proportion to some claims.
    """
    worth: dict[Site, Number] = defaultdict(int)
    for own in (route for own_routes in alone.values() for route in own_routes):
        sites = _served_sites([own])
        for site, part in zip(sites, divided(cost(own), [1] * len(sites)), strict=True):
            worth[site] += part
    calls = Counter(_served_sites(routes))
    claims = {site: divided(worth[site], [1] * number) for site, number in calls.items()}
    shares: dict[str, Number] = dict.fromkeys(alone, 0)
    for pool in _pools(routes, alone):
        claimed: dict[str, Number] = defaultdict(int)
        for site in _served_sites(pool):
            claimed[site.company] += claims[site].pop()
        # After a cancellation or a breakdown, a truck may only have fetched goods or brought them back.
        claimed = claimed or dict.fromkeys([name for route in pool for name in route.companies] or alone, 1)
        for company, part in zip(claimed, divided(sum(map(cost, pool)), list(claimed.values())), strict=True):
            shares[company] += part
    return list(shares.values())


def _pools(routes: Sequence[Route], alone: Alone) -> Iterator[list[Route]]:
    """The sets of routes whose cost is split as one.

    Without a fleet, each route is a pool. With one, routes are pooled if they have a company or an owner in
    common: trucks differ in price, and no company should pay for happening to ride on the dear one. For the
    same reason, a hired truck that is in short supply links all the companies that would take it alone.
    """
    takers = defaultdict(list)
    for company, own in alone.items():
        for route in own:
            takers[route.truck.name].append(company)
    pools: list[tuple[set[str], list[Route]]] = []
    for route in routes:
        truck = route.truck
        if not truck.name:
            yield [route]
            continue
        rivals = takers[truck.name] if len(takers[truck.name]) > truck.count else []
        companies = {*route.companies, *([truck.company] if truck.company else rivals)}
        linked = [pool for pool in pools if pool[0] & companies]
        pools = [pool for pool in pools if not pool[0] & companies]
        pools.append(
            (companies.union(*(own for own, _ in linked)), [*(r for _, own in linked for r in own), route])
        )
    yield from (own for _, own in pools)


def _served_sites(routes: Sequence[Route]) -> list[Site]:
    """The site of each stop that is no call at a store."""
    return [stop.site for route in routes for stop in route.stops if stop.kind == "site"]


def _in_proportion(total: float, claims: Sequence[float]) -> list[float]:
    """The total divided in proportion to the claims; in equal parts if they add up to 0."""
    whole = sum(claims)
    return [total * (claim / whole if whole else 1 / len(claims)) for claim in claims]
