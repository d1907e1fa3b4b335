"""A plan, as a planner reads it in the terminal."""

from pathlib import Path

from carpool.cli.console import show, show_table
from carpool.export.wording import counted, plainly_spaced, vehicle_sentence
from carpool.planning import PlanData, Route
from carpool.planning.figures import amount, clock_time

COMPANIES_NAMED = 4


def show_summary(plan: PlanData, folder: Path) -> None:
    sites = sum(share.sites for share in plan.companies)
    show(
        f"{counted(len(plan.routes), 'truck')} for {counted(len(plan.companies), 'company', 'companies')} "
        f"and {sites:,} sites."
    )
    show(plainly_spaced(vehicle_sentence(plan.vehicle, plan.road_source)))
    show(f"Shared: {_km(plan.distance_m)} km, {_hours(plan.duration_s)} hours.")
    show(f"Alone:  {_km(plan.alone_distance_m)} km, {_hours(plan.alone_duration_s)} hours.")
    verb = "saves" if plan.saving_m >= 0 else "adds"
    show(f"Sharing {verb} {_km(abs(plan.saving_m))} km ({abs(plan.saving_fraction):.1%}).")
    if plan.quality:
        show(f"The plan is {plan.quality}.")
    if plan.approximation_cost is not None and plan.approximation != plan.settings.algorithm:
        by_distance = plan.settings.optimize == "distance"
        cost = (
            f"{_km(plan.approximation_cost)} km"
            if by_distance
            else f"{_hours(plan.approximation_cost)} hours"
        )
        show(f"The approximation alone ({plan.approximation}) gave {cost}.")
    if plan.guarantee:
        show(f"{plan.settings.algorithm} guarantees at most {plan.guarantee:.3g} times the best possible.")

    show()
    trucks = [_truck(route) for route in plan.routes]
    show_table(
        [tuple(trucks[0]), *(tuple(truck.values()) for truck in trucks)], ">" * (len(trucks[0]) - 1) + "<"
    )
    show()
    shares = [(s.company, _km(s.alone_m), _km(s.share_m), _km(s.saving_m)) for s in plan.companies]
    show_table([("Company", "Alone km", "Share km", "Saves km"), *shares], "<>>>")
    show()
    show(f"Map:       {folder / 'map.html'}")
    show(f"Manifests: {folder / 'manifest.csv'}, and one per truck in {folder / 'routes'}")


def _truck(route: Route) -> dict[str, object]:
    row = {
        "Truck": route.id,
        "Stops": len(route.stops),
        "km": _km(route.distance_m),
        "Hours": _hours(route.duration_s),
    }
    if route.start_s is not None and route.end_s is not None:
        row |= {"Start": clock_time(route.start_s), "End": clock_time(route.end_s)}
    if loads := [stop.load for stop in route.stops if stop.load is not None]:
        row["Peak load"] = amount(max(loads))
    return row | {"Companies": _names(route.companies)}


def _km(metres: float) -> str:
    return f"{metres / 1000:,.1f}"


def _hours(seconds: float) -> str:
    return f"{seconds / 3600:,.1f}"


def _names(companies: list[str]) -> str:
    more = len(companies) - COMPANIES_NAMED
    return ", ".join(companies[:COMPANIES_NAMED]) + (f" and {more} more" if more > 0 else "")
