"""Checks a plan against its sites, with none of the solver's code."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from carpool.planning.plan_data import PlanData
from carpool.planning.route import Route
from carpool.planning.verification.rule_checks import rule_faults
from carpool.sites import Site, SiteList


def verify(plan: PlanData, sites: SiteList) -> None:
    """A fault here is Carpool's own, never the user's."""
    if faults := list(_faults(plan, sites)):
        raise AssertionError("Carpool made a faulty plan and will not write it: " + "; ".join(faults[:5]))


def _faults(plan: PlanData, sites: SiteList) -> Iterator[str]:
    alone = [route for share in plan.companies for route in share.alone_routes]
    supplied = {(site.company, site.shipment) for site in sites if site.role == "pickup"}
    for routes in (plan.routes, alone):
        yield from _coverage_faults(routes, sites, plan.settings.keep_together or "company")
        for route in routes:
            yield from _path_faults(route)
            yield from rule_faults(route, plan.settings)
            if not plan.settings.repeating:
                yield from _order_faults(route, supplied)
    if plan.settings.max_trucks is not None and len(plan.routes) > plan.settings.max_trucks:
        yield "there are too many trucks"
    if any(route.companies != [share.company] for share in plan.companies for route in share.alone_routes):
        yield "a company's own route serves another"
    if sum(share.share_m for share in plan.companies) != plan.distance_m:
        yield "the shares do not add up to the plan"
    yield from _bill_faults(plan)
    if plan.lower_bound is not None and plan.lower_bound > plan.cost:
        yield "the lower bound is above the plan"


def _bill_faults(plan: PlanData) -> Iterator[str]:
    per_km, per_hour = plan.settings.cost_per_km or 0, plan.settings.cost_per_hour or 0
    cents = 100 * (per_km * plan.distance_m / 1000 + per_hour * plan.duration_s / 3600)
    for split in plan.fairness.splits if plan.fairness else ():
        if sum(split.metres) != plan.distance_m or abs(sum(split.cents or ()) - cents) > 0.5 + 1e-12 * cents:
            yield f"the {split.method} split does not add up to the plan"


def _coverage_faults(routes: Sequence[Route], sites: SiteList, keep_together: str) -> Iterator[str]:
    if Counter(stop.site for route in routes for stop in route.stops) != Counter(sites):
        yield "a site is missed or visited twice"
    trucks, loading = defaultdict(set), defaultdict(set)
    for route in routes:
        for site in (stop.site for stop in route.stops):
            trucks[site.company, site.shipment if keep_together == "shipment" else None].add(route.id)
            if site.role == "pickup":
                loading[site.company, site.shipment].add(route.id)
                loading[site.company, ""].add(route.id)
    for (company, shipment), ids in trucks.items():
        if len(ids) > 1:
            yield f"{company}{f' ({shipment})' if shipment else ''} is on {len(ids)} trucks"
    for route in routes:
        for site in (stop.site for stop in route.stops if stop.site.role == "delivery"):
            if (loading[site.company, site.shipment] or loading[site.company, ""]) - {route.id}:
                yield f"{site.label} is on another truck than its pickup"


def _path_faults(route: Route) -> Iterator[str]:
    kerbs = [(stop.kerb.lon, stop.kerb.lat) for stop in route.stops]
    home = [(route.depot.kerb.lon, route.depot.kerb.lat)] if route.depot else kerbs[:1]
    for leg, start, end in zip(route.legs, home + kerbs, kerbs + home, strict=True):
        if np.abs(leg.path[[0, -1]] - [start, end]).max() > 1e-5:
            yield f"a leg of route {route.id} does not join its stops"


def _order_faults(route: Route, supplied: set[tuple[str, str | None]]) -> Iterator[str]:
    delivered: dict[str, list[Site]] = defaultdict(list)
    for site in (stop.site for stop in route.stops):
        if site.role == "delivery":
            delivered[site.company].append(site)
        elif site.role == "pickup":
            for early in delivered[site.company]:
                if early.shipment == site.shipment or (early.company, early.shipment) not in supplied:
                    yield f"{early.label} is served before its pickup"
