"""Each company's part of its routes."""

from collections import defaultdict
from collections.abc import Sequence

from carpool.planning.allocation.costing import route_cents
from carpool.planning.plan_data import Share
from carpool.planning.route import Route
from carpool.planning.settings import Settings
from carpool.sites import Site


def proportional_shares(routes: Sequence[Route], alone: Sequence[Route]) -> tuple[Share, ...]:
    """Splits each route in proportion to the drive-alone distance of what each company has on it.

    A drive-alone route counts in equal parts for its stops, which matters once they ride on several trucks.
    """
    own_routes = defaultdict(list)
    alone_m: dict[Site, int] = {}
    for own in alone:
        own_routes[own.companies[0]].append(own)
        parts = apportion(own.distance_m, [1] * len(own.stops))
        alone_m.update(zip((stop.site for stop in own.stops), parts, strict=True))
    metres: dict[str, dict[int, int]] = defaultdict(dict)
    for route in routes:
        claims = dict.fromkeys(route.companies, 0)
        for stop in route.stops:
            claims[stop.site.company] += alone_m[stop.site]
        for company, part in zip(claims, apportion(route.distance_m, list(claims.values())), strict=True):
            metres[company][route.id] = part
    return tuple(
        Share(
            company,
            sum(len(route.stops) for route in own),
            tuple(metres[company]),
            tuple(own),
            sum(metres[company].values()),
        )
        for company, own in own_routes.items()
    )


def proportional_cents(routes: Sequence[Route], alone: Sequence[Route], settings: Settings) -> list[float]:
    """The same in money, unrounded: each route's cost in proportion to the drive-alone costs."""
    claims: dict[Site, float] = {}
    for own in alone:
        each = route_cents(own, settings) / len(own.stops)
        claims.update((stop.site, each) for stop in own.stops)
    cents = dict.fromkeys((own.companies[0] for own in alone), 0.0)
    for route in routes:
        cost, claimed = route_cents(route, settings), sum(claims[stop.site] for stop in route.stops)
        for stop in route.stops:
            cents[stop.site.company] += cost * (
                claims[stop.site] / claimed if claimed else 1 / len(route.stops)
            )
    return list(cents.values())


def apportion(total: int, claims: Sequence[int]) -> list[int]:
    """Whole parts that add up to the total, by largest remainder."""
    claims = claims if any(claims) else [1] * len(claims)
    whole = sum(claims)
    parts = [total * claim // whole for claim in claims]
    by_remainder = sorted(range(len(claims)), key=lambda index: -(total * claims[index] % whole))
    for index in by_remainder[: total - sum(parts)]:
        parts[index] += 1
    return parts
