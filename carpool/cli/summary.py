"""A plan, as a planner reads it in the terminal."""

from pathlib import Path

from carpool.cli.console import show, show_table
from carpool.export.companies import co2_kg
from carpool.export.outcome import outcome_of
from carpool.export.vehicle_note import vehicle_sentence
from carpool.formatting import (
    amount,
    clock,
    counted,
    distance,
    hours_figure,
    kg,
    km_figure,
    money,
    plainly_spaced,
    saving,
    some_names,
)
from carpool.planning import Fairness, PlanData, Route, Share


def show_summary(plan: PlanData, folder: Path) -> None:
    notes = outcome_of(plan).notes
    if notes["loss_note"]:
        show(notes["loss_note"])
    sites = sum(share.sites for share in plan.companies)
    show(
        f"{counted(len(plan.routes), 'truck')} for {counted(len(plan.companies), 'company', 'companies')} "
        f"and {sites:,} sites."
    )
    show(plainly_spaced(vehicle_sentence(plan.vehicle, plan.road_source)))
    show(f"Shared: {km_figure(plan.distance_m)} km, {hours_figure(plan.duration_s)} hours.")
    show(f"Alone:  {km_figure(plan.alone_distance_m)} km, {hours_figure(plan.alone_duration_s)} hours.")
    verb = "saves" if plan.saving_m >= 0 else "adds"
    show(f"Sharing {verb} {km_figure(abs(plan.saving_m))} km ({abs(plan.saving_fraction):.1%}).")
    _show_money_and_carbon(plan)
    if notes["quality_note"]:
        show(notes["quality_note"])
    if plan.approximation_cost is not None and plan.approximation != plan.settings.algorithm:
        by_distance = plan.settings.optimize == "distance"
        cost = (
            f"{km_figure(plan.approximation_cost)} km"
            if by_distance
            else f"{hours_figure(plan.approximation_cost)} hours"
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
    _show_by_company([_share(share) for share in plan.companies])
    if plan.fairness:
        _show_fairness(plan.fairness, [share.company for share in plan.companies])
    show()
    show(f"Map:       {folder / 'map.html'}")
    show(f"Manifests: {folder / 'manifest.csv'}, and one per truck in {folder / 'routes'}")


def _show_money_and_carbon(plan: PlanData) -> None:
    if plan.companies[0].share_cents is not None:
        shared = sum(share.share_cents or 0 for share in plan.companies)
        alone = sum(share.alone_cents or 0 for share in plan.companies)
        show(f"Cost: {money(shared)} shared, {money(alone)} alone.")
    emitted = [plainly_spaced(kg(co2_kg(plan, m))) for m in (plan.distance_m, plan.alone_distance_m)]
    show(f"CO2:  {emitted[0]} shared, {emitted[1]} alone, at {amount(plan.co2_kg_per_km)} kg per km.")


def _share(share: Share) -> dict[str, str]:
    row = {
        "Company": share.company,
        "Alone km": km_figure(share.alone_m),
        "Share km": km_figure(share.share_m),
        "Saves km": saving(share.saving_m, km_figure),
    }
    if share.alone_cents is not None and share.share_cents is not None:
        row |= {
            "Alone cost": money(share.alone_cents),
            "Pays": money(share.share_cents),
            "Saves": saving(share.alone_cents - share.share_cents, money),
        }
    return row


def _show_fairness(fairness: Fairness, companies: list[str]) -> None:
    chosen, *others = fairness.splits
    if others:
        rows = [{"Share km by split": company} for company in companies]
        for split in fairness.splits:
            for player, row in enumerate(rows):
                error = f" ± {km_figure(split.error_m[player])}" if split.error_m else ""
                row[split.method] = km_figure(split.metres[player]) + error
        gains = {s.method: distance(s.leavers_gain_m) if s.leavers else "none" for s in fairness.splits}
        show()
        _show_by_company([*rows, {"": "Most gained by leaving", **gains}])
    show()
    show(f"Split: {chosen.method}. {chosen.note}".rstrip())
    show(fairness.verdict)


def _show_by_company(rows: list[dict[str, str]]) -> None:
    show_table([tuple(rows[0]), *(tuple(row.values()) for row in rows)], "<" + ">" * (len(rows[0]) - 1))


def _truck(route: Route) -> dict[str, object]:
    row = {
        "Truck": route.id,
        "Stops": len(route.stops),
        "km": km_figure(route.distance_m),
        "Hours": hours_figure(route.duration_s),
    }
    if route.start_s is not None and route.end_s is not None:
        row |= {"Start": clock(route.start_s), "End": clock(route.end_s)}
    if loads := [stop.load for stop in route.stops if stop.load is not None]:
        row["Peak load"] = amount(max(loads))
    return row | {"Companies": some_names(route.companies)}
