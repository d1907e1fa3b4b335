"""A plan, as a planner reads it in the terminal."""

from pathlib import Path

from carpool.cli.console import show, show_table
from carpool.export.describing.goods import goods_sentences
from carpool.export.describing.loads import amounts_in_words, plain_unit
from carpool.export.describing.outcome import (
    Outcome,
    all_changes,
    change_in_words,
    changes_note,
    date_and_version,
    progress_note,
    term_notes,
    tight_note,
    times_note,
    unserved_note,
)
from carpool.export.describing.vehicles import vehicles_sentence
from carpool.export.tables.as_driven import UNDONE
from carpool.export.workbook import WORKBOOK
from carpool.formatting import (
    clock,
    counted,
    distance,
    distance_unit,
    hours_figure,
    kg,
    mileage,
    mileage_figure,
    money,
    per_distance,
    percent,
    plainly_spaced,
    saving,
    settlement,
    some_names,
)
from carpool.model import Fairness, Plan, Route, Share, Split
from carpool.model.carbon import plan_carbon
from carpool.model.settings import SPLITS

MOST_LINES = 10


def show_summary(plan: Plan, folder: Path) -> None:
    """Prints a plan's broken rules, totals, routes, shares and changes, and where its files are."""
    outcome = Outcome(plan)
    notes = outcome.notes
    if delays := plan.delays:
        show("This day fits only on empty roads. In the usual traffic, expect:")
        _show_first_lines(list(map(str, delays)))
        show()
    _show_violations(plan)
    if notes["loss_note"]:
        show(notes["loss_note"])
    _show_unserved(plan, folder)
    sites = sum(share.sites for share in plan.companies)
    show(
        f"{counted(len(plan.routes), 'truck')} for {counted(len(plan.companies), 'company', 'companies')} "
        f"and {counted(sites, 'site')}."
    )
    if plan.settings.date or plan.version > 1:
        show(f"{date_and_version(plan)}.")
    if plan.so_far:
        show(progress_note(plan.routes))
    show(plainly_spaced(vehicles_sentence(plan)))
    _show_first_lines(list(goods_sentences(plan.day).values()))
    if outcome.is_compared:
        _show_comparison(plan)
    else:
        _show_totals(plan)
    if outcome.unsettled_note:
        show(outcome.unsettled_note)
    if notes["quality_note"]:
        show(notes["quality_note"])
    if plan.approximation_cost is not None and plan.approximation != plan.settings.algorithm:
        cost = plan.approximation_cost
        costs = {
            "distance": _mileage(cost),
            "time": f"{hours_figure(cost)} hours",
            "cost": money(cost),
        }
        gave = costs[plan.settings.optimize or "distance"]
        show(f"The first draft, by the method {plan.approximation}, came to {gave}.")
    if plan.guarantee:
        show(f"{plan.settings.algorithm} guarantees at most {plan.guarantee:.3g} times the best possible.")

    if trucks := [_route_row(route, plan) for route in plan.routes]:
        show()
        alignment = "".join("<" if name in ("Name", "Companies") else ">" for name in trucks[0])
        show_table([tuple(trucks[0]), *(tuple(truck.values()) for truck in trucks)], alignment)
    if plan.settings.traffic != "none":
        show(times_note(plan.settings))
    if tight := tight_note(plan):
        show(tight)
    if outcome.is_compared:
        _show_shares(plan)
    _show_first_lines(term_notes(plan))
    _show_changes(plan)
    show()
    show(f"Map:       {folder / 'map.html'}")
    show(f"Excel:     {folder / WORKBOOK}")
    show(f"Manifests: {folder / 'manifest.csv'}, and one per truck in {folder / 'routes'}")
    show(f"Sat nav:   a GPX file per truck in {folder / 'gpx'}")
    if (folder / UNDONE).exists():
        show(f"Not done:  {folder / UNDONE}, a list to plan again")
    show(f"To send:   drivers' sheets in {folder / 'sheets'}, statements in {folder / 'statements'}")


def _show_totals(plan: Plan) -> None:
    """Prints the totals of a plan that has nothing to be compared with."""
    show(f"In all: {_mileage(plan.distance_m)}, {hours_figure(plan.duration_s)} hours.")
    if (cents := plan.cost_cents) is not None:
        show(f"Cost: {money(cents)}.")
    _show_hire(plan)
    show(f"CO2:  {plainly_spaced(kg(plan_carbon(plan)[1]))}, at {_carbon_rate(plan)}.")


def _show_comparison(plan: Plan) -> None:
    """Prints the plan's totals beside those of driving alone."""
    in_money = plan.settings.optimize == "cost"
    if in_money:
        _show_money(plan)
    show(f"Shared: {_mileage(plan.distance_m)}, {hours_figure(plan.duration_s)} hours.")
    show(f"Alone:  {_mileage(plan.alone_distance_m)}, {hours_figure(plan.alone_duration_s)} hours.")
    verb = "saves" if plan.saving_m >= 0 else "adds"
    show(f"Sharing {verb} {_mileage(abs(plan.saving_m))} ({abs(plan.saving_fraction):.1%}).")
    if not in_money:
        _show_money(plan)
    alone, shared, _ = (plainly_spaced(kg(each)) for each in plan_carbon(plan))
    show(f"CO2:  {shared} shared, {alone} alone, at {_carbon_rate(plan)}.")


def _show_shares(plan: Plan) -> None:
    """Prints each company's share, and how fair the split is."""
    show()
    _show_by_company([_share_row(share, plan) for share in plan.companies])
    for share in plan.companies:
        if share.note:
            show(share.note)
    if plan.fairness:
        companies = [share.company for share in plan.companies]
        _show_fairness(plan.fairness, companies, plan.settings.optimize == "cost")


def _mileage(metres: float) -> str:
    return plainly_spaced(mileage(metres))


def _show_violations(plan: Plan) -> None:
    """Prints the rules that are broken, if any."""
    if violations := plan.violations:
        show(f"These routes break {counted(len(violations), 'rule')}:")
        _show_first_lines(list(map(str, violations)))
        show()


def _show_changes(plan: Plan) -> None:
    """Prints what differs from the plan that this one revises, and any note on the revision."""
    if plan.changes is not None:
        show()
        show(changes_note(all_changes(plan)))
        _show_first_lines(
            [f"{each.site_id} of {each.company}: {change_in_words(each)}" for each in all_changes(plan)]
        )
    if plan.revision_note:
        show(plan.revision_note)


def _show_first_lines(lines: list[str]) -> None:
    """Prints the first few lines, and how many more there are."""
    for line in lines[:MOST_LINES]:
        show(f"  {line}")
    if len(lines) > MOST_LINES:
        show(f"  And {len(lines) - MOST_LINES:,} more.")


def _show_unserved(plan: Plan, folder: Path) -> None:
    """Prints the orders that are left out, and why."""
    if note := unserved_note(plan):
        show(f"{note} See {folder / 'unserved.csv'}.")
        lines = []
        for each in plan.unserved:
            part = f", part {each.portion}" if each.portion else ""
            lines.append(f"{each.site.site_id} of {each.site.company}{part}: {each.reason}")
        _show_first_lines(lines)
        show()


def _show_money(plan: Plan) -> None:
    """Prints the total cost shared and alone, and the cost of hire; nothing in a plan without prices.

    If cost is optimized, it also prints what sharing saves or adds.
    """
    shared, alone = plan.cost_cents, plan.alone_cents
    if shared is None or alone is None:
        return
    show(f"Cost: {money(shared)} shared, {money(alone)} alone.")
    if plan.settings.optimize == "cost":
        change = abs(alone - shared)
        verb = "saves" if shared <= alone else "adds"
        show(f"Sharing {verb} {money(change)} ({percent(change, alone)}).")
    _show_hire(plan)


def _show_hire(plan: Plan) -> None:
    """Prints the cost and the number of the fleet's hired trucks in use, if there are any."""
    if hired := [route.cost_cents or 0 for route in plan.routes if plan.fleet and not route.truck.company]:
        show(f"Hire: {money(sum(hired))} for {counted(len(hired), 'truck')}.")


def _carbon_rate(plan: Plan) -> str:
    """The plan's CO2 per kilometre or mile, in words."""
    rate = f"{per_distance(plan.co2_kg_per_km)} kg per {distance_unit().word}"
    return f"{rate} on average" if plan.fleet else rate


def _share_row(share: Share, plan: Plan) -> dict[str, str]:
    """A company's row in the table of shares, by header."""
    unit = distance_unit().symbol
    distances = {
        f"Alone {unit}": mileage_figure(share.alone_m),
        f"Share {unit}": mileage_figure(share.share_m),
        f"Saves {unit}": saving(share.saving_m, mileage_figure),
    }
    if share.alone_cents is None or share.share_cents is None or share.pays_cents is None:
        return {"Company": share.company} | distances
    costs = {
        "Alone cost": money(share.alone_cents),
        "Share" if plan.fleet else "Pays": money(share.share_cents),
        "Saves": saving(share.alone_cents - share.share_cents, money),
    }
    if plan.fleet:
        pays = settlement(share.pays_cents)
        costs |= {"Own trucks": money(share.own_trucks_cents), "To settle": pays}
    return {"Company": share.company} | ({} if plan.settings.optimize == "cost" else distances) | costs


def _show_fairness(fairness: Fairness, companies: list[str], in_money: bool) -> None:
    """Prints the verdict on the split, and the other splits beside it."""
    chosen, *others = fairness.splits
    if others:
        heading = "Share by split" if in_money else f"Share {distance_unit().symbol} by split"
        rows = [
            {heading: company} | {s.method: _split_figure(s, player, in_money) for s in fairness.splits}
            for player, company in enumerate(companies)
        ]
        gains = {split.method: _leavers_gain(split) for split in fairness.splits}
        show()
        _show_by_company([*rows, {"": "A group gains by leaving", **gains}])
    show()
    show(f"Split: {chosen.method}. {SPLITS[chosen.method].meaning} {chosen.note}".rstrip())
    show(fairness.verdict)


def _split_figure(split: Split, player: int, in_money: bool) -> str:
    """The share of the company at index `player` under a split: money if `in_money`, else distance.

    A distance that is an estimate comes with its standard error.
    """
    if in_money and split.cents:
        return money(split.cents[player])
    return mileage_figure(split.metres[player]) + (
        f" ± {mileage_figure(split.error_m[player])}" if split.error_m else ""
    )


def _leavers_gain(split: Split) -> str:
    """What the coalition that would gain most by leaving gains, in distance or money."""
    if not split.leavers:
        return "none"
    return (
        distance(split.leavers_gain_m)
        if split.leavers_gain_cents is None
        else money(split.leavers_gain_cents)
    )


def _show_by_company(rows: list[dict[str, str]]) -> None:
    """Prints rows of cells by header as a table, with the first column aligned left and the rest right."""
    show_table([tuple(rows[0]), *(tuple(row.values()) for row in rows)], "<" + ">" * (len(rows[0]) - 1))


def _route_row(route: Route, plan: Plan) -> dict[str, object]:
    """A route's row in the table of trucks, by header."""
    row: dict[str, object] = {"Truck": route.id} | ({"Name": route.truck.name} if plan.fleet else {})
    row |= {
        "Stops": len(route.site_stops),
        distance_unit().symbol: mileage_figure(route.distance_m),
        "Hours": hours_figure(route.duration_s),
    }
    if route.start_s is not None and route.end_s is not None:
        row |= {"Start": clock(route.start_s), "End": clock(route.end_s)}
    if peaks := route.peak_loads:
        row["Most on board"] = plainly_spaced(amounts_in_words(peaks, plain_unit(route)))
    if plan.fleet and route.cost_cents is not None:
        row["Cost"] = money(route.cost_cents)
    return row | {"Companies": some_names(route.companies)}
