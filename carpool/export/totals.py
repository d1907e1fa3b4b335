"""What several formats say of a plan as a whole."""

from collections.abc import Iterable

from carpool.planning import Depot, PlanData, Route


def depot_of(plan: PlanData) -> Depot | None:
    return next((route.depot for route in plan.routes), None)


def alone_routes(plan: PlanData) -> list[Route]:
    return [route for share in plan.companies for route in share.alone_routes]


def driving_s(routes: Iterable[Route]) -> int:
    return sum(route.driving_s for route in routes)


def total_cents(cents: list[int | None]) -> int | None:
    return None if None in cents else sum(filter(None, cents))
