"""CO2, by each route's own vehicle."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from carpool.export.totals import alone_routes
from carpool.planning import PlanData, Route, Share
from carpool.planning.allocation.costing import co2_kg_per_km


class Carbon(NamedTuple):
    """In kilograms."""

    alone: float
    shared: float
    saving: float


def mean_kg_per_km(plan: PlanData, routes: Sequence[Route]) -> float:
    factors = [_kg_per_km(plan, route) for route in routes]
    metres = sum(route.distance_m for route in routes)
    if len(set(factors)) < 2 or not metres:
        return factors[0] if factors else plan.co2_kg_per_km
    return sum(factor * route.distance_m for factor, route in zip(factors, routes, strict=True)) / metres


def emitted_kg(plan: PlanData, routes: Sequence[Route]) -> float:
    return round(_kg(plan, routes, sum(route.distance_m for route in routes)), 3)


def plan_carbon(plan: PlanData) -> Carbon:
    return _carbon(
        _kg(plan, alone_routes(plan), plan.alone_distance_m), _kg(plan, plan.routes, plan.distance_m)
    )


def share_carbon(plan: PlanData, share: Share) -> Carbon:
    """A share of the distance is one of all the plan's trucks, and so counts at their mean."""
    return _carbon(_kg(plan, share.alone_routes, share.alone_m), _kg(plan, plan.routes, share.share_m))


def _kg(plan: PlanData, routes: Sequence[Route], metres: int) -> float:
    return metres / 1000 * mean_kg_per_km(plan, routes)


def _carbon(alone: float, shared: float) -> Carbon:
    return Carbon(round(alone, 3), round(shared, 3), round(alone - shared, 3))


def _kg_per_km(plan: PlanData, route: Route) -> float:
    if route.vehicle is None:
        return plan.co2_kg_per_km
    return co2_kg_per_km(replace(plan.settings, vehicle=route.vehicle.kind))
