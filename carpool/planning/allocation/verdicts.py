"""Whether a split holds, in a planner's words."""

from collections.abc import Sequence

from carpool.formatting import distance, money, some_names
from carpool.games import Sample
from carpool.planning.plan_data import Fairness
from carpool.spelling import Option


def verdict(fairness: Fairness, least_gain_m: float) -> str:
    chosen, *others = fairness.splits
    if chosen.leavers:
        found = f"{_on_their_own(chosen.leavers)} would drive {distance(chosen.leavers_gain_m)} less."
        found = f"The split is not stable: {found}"
    elif not others:
        found = "No company would drive less on its own."
    elif fairness.complete:
        found = "The split is stable: no company or group of companies would drive less on its own."
    else:
        found = f"None of the {fairness.coalitions:,} groups of companies tried would drive less on its own."

    if not others:
        return f"{found} Groups of companies were not checked: {Option('compare_splits')} does that."
    if fairness.core_empty:
        return f"{found} No split is stable here: some group always gains {distance(least_gain_m)} or more."
    if chosen.leavers and (stable := [split.method for split in others if not split.leavers]):
        groups = "every group" if fairness.complete else "every group tried"
        return f"{found} {Option('split', stable)} satisfies {groups}."
    return found if fairness.complete else f"{found} There are too many groups to try them all."


def in_money(leavers: Sequence[str], gain_cents: float) -> str:
    if not leavers:
        return "With the hours priced in, none of those checked would pay less."
    return f"With the hours priced in, {_on_their_own(leavers)} would pay {money(round(gain_cents))} less."


def approximation_note(method: str, sample: Sample | None) -> str:
    if method == "proportional" or not sample or not sample.orders:
        return ""
    if method == "shapley":
        return (
            f"Estimated from {len(sample.orders):,} random orders of joining, each also reversed. "
            "Each share has a standard error."
        )
    return f"Approximate: it weighs {len(sample.masks):,} groups of companies, not all of them."


def _on_their_own(companies: Sequence[str]) -> str:
    return f"{some_names(companies)} on {'its' if len(companies) == 1 else 'their'} own"
