"""What several formats say of a plan as a whole."""

from collections.abc import Iterable

from carpool.planning import Depot, PlanData, Route


def bases_of(plan: PlanData) -> list[Depot]:
    """Each place at which a truck starts, ends or reloads, once."""
    bases: dict[tuple[float, float], Depot] = {}
    for base in (base for route in plan.routes for base in route_bases(route)):
        bases.setdefault((base.lat, base.lon), base)
    return list(bases.values())


def route_bases(route: Route) -> list[Depot]:
    calls = (stop for stop in route.stops if stop.kind == "base")
    reloads = (Depot(stop.site.lat, stop.site.lon, stop.kerb, stop.site.name) for stop in calls)
    return [base for base in (route.depot, *reloads, route.end) if base]


def depot_of(plan: PlanData) -> Depot | None:
    return next(
        (base for base in bases_of(plan) if (base.lat, base.lon) == plan.settings.depot_position), None
    )


def alone_routes(plan: PlanData) -> list[Route]:
    return [route for share in plan.companies for route in share.alone_routes]


def driving_s(routes: Iterable[Route]) -> int:
    return sum(route.driving_s for route in routes)


def total_cents(cents: list[int | None]) -> int | None:
    return None if None in cents else sum(filter(None, cents))
