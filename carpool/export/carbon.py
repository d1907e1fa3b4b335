"""CO2, by each route's own vehicle."""

from collections.abc import Sequence
from typing import NamedTuple

from carpool.export.totals import alone_routes
from carpool.planning import PlanData, Route
from carpool.planning.schedule.costing import co2_kg_per_km


class Carbon(NamedTuple):
    """In kilograms."""

    alone: float
    shared: float
    saving: float


def emitted_kg(plan: PlanData, routes: Sequence[Route]) -> float:
    return round(_kg(plan, routes, sum(route.distance_m for route in routes)), 3)


def plan_carbon(plan: PlanData) -> Carbon:
    return _carbon(
        _kg(plan, alone_routes(plan), plan.alone_distance_m), _kg(plan, plan.routes, plan.distance_m)
    )


def share_carbons(plan: PlanData) -> list[Carbon]:
    """A company's share of the distance counts at the factor of the trucks that serve it."""
    by_id = {route.id: route for route in plan.routes}
    serving = ([by_id[id_] for id_ in share.route_ids if id_ in by_id] for share in plan.companies)
    claims = [_kg(plan, routes, share.share_m) for share, routes in zip(plan.companies, serving, strict=True)]
    # A share need not be a part of those very trucks, so the claims are scaled to what the plan emits.
    total = _kg(plan, plan.routes, sum(share.share_m for share in plan.companies))
    scale = round(total / sum(claims), 12) if sum(claims) else 1
    return [
        _carbon(_kg(plan, share.alone_routes, share.alone_m), claim * scale)
        for share, claim in zip(plan.companies, claims, strict=True)
    ]


def _kg(plan: PlanData, routes: Sequence[Route], metres: int) -> float:
    """For so many metres at the mean factor of these routes."""
    return metres / 1000 * (co2_kg_per_km(plan.settings, routes) if plan.fleet else plan.co2_kg_per_km)


def _carbon(alone: float, shared: float) -> Carbon:
    return Carbon(round(alone, 3), round(shared, 3), round(alone - shared, 3))
