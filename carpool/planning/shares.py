"""Each company's part of its route."""

from collections.abc import Mapping, Sequence

from carpool.planning.model import Route, Share


def proportional_shares(routes: Sequence[Route], alone: Mapping[str, tuple[Route, ...]]) -> tuple[Share, ...]:
    """Splits each route in proportion to what its companies would drive alone."""
    shares = {}
    for route in routes:
        claims = [sum(own.distance_m for own in alone[company]) for company in route.companies]
        for company, metres in zip(route.companies, apportion(route.distance_m, claims), strict=True):
            sites = sum(len(own.stops) for own in alone[company])
            shares[company] = Share(company, sites, (route.id,), alone[company], metres)
    return tuple(shares[company] for company in alone)


def apportion(total: int, claims: Sequence[int]) -> list[int]:
    """Whole parts that add up to the total, by largest remainder."""
    claims = claims if any(claims) else [1] * len(claims)
    whole = sum(claims)
    parts = [total * claim // whole for claim in claims]
    by_remainder = sorted(range(len(claims)), key=lambda index: -(total * claims[index] % whole))
    for index in by_remainder[: total - sum(parts)]:
        parts[index] += 1
    return parts
