"""Whether a split holds, in a planner's words."""

from collections.abc import Sequence

from carpool.formatting import distance, money, some_names
from carpool.games import Sample
from carpool.model import Fairness
from carpool.model.settings import STABLE_SPLIT
from carpool.spelling import Option


def verdict(fairness: Fairness, least_gain: float, *, has_groups: bool) -> str:
    """Sentences on whether any coalition would gain by leaving the chosen split, and what would help.

    `least_gain` is what some coalition gains under every split: in cents where splits are judged in money,
    else in metres. Without `has_groups`, only single companies were planned on their own.
    """
    chosen, *others = fairness.splits
    cents = chosen.leavers_gain_cents
    verb, figure = ("drive", distance) if cents is None else ("pay", lambda gain: money(round(gain)))
    if chosen.leavers:
        found = f"{_on_their_own(chosen.leavers)} would {verb} {figure(cents or chosen.leavers_gain_m)} less."
        found = f"Some would rather leave: {found}"
    elif not has_groups:
        found = f"No company would {verb} less on its own."
    elif fairness.complete:
        found = f"Nobody gains by leaving: no company or group of companies would {verb} less on its own."
    else:
        found = f"None of the {fairness.coalitions:,} groups of companies tried would {verb} less on its own."

    if not has_groups:
        return f"{found} Groups of companies were not checked: {Option('compare_splits')} does that."
    if fairness.core_empty:
        return f"{found} No split suits everyone here: some group always gains {figure(least_gain)} or more."
    # If any split is stable, this one is.
    stable = [split.method for split in others if not split.leavers] if others else [STABLE_SPLIT]
    if chosen.leavers and stable:
        groups = "every group" if fairness.complete else "every group tried"
        return f"{found} {Option('split', stable)} satisfies {groups}."
    if not others and not fairness.complete:
        return f"{found} A group that was not tried may still gain; {Option('compare_splits')} tries more."
    return found if fairness.complete else f"{found} There are too many groups to try them all."


def in_money(leavers: Sequence[str], gain_cents: float, priced: str) -> str:
    """The verdict's added sentence on money, for a plan whose splits are judged in metres.

    `leavers` would save `gain_cents` on their own. `priced` names what costs money beside the distance: "the
    trucks" or "the hours".
    """
    if not leavers:
        return f"With {priced} priced in, none of those checked would pay less."
    return f"With {priced} priced in, {_on_their_own(leavers)} would pay {money(round(gain_cents))} less."


def approximation_note(method: str, sample: Sample | None) -> str:
    """How a split was worked out, if from a sample of the coalitions; else empty."""
    if method == "proportional" or not sample or not sample.permutations:
        return ""
    if method == "shapley":
        tried = 2 * len(sample.permutations)
        return f"Estimated: it tries {tried:,} of the sequences in which companies could join."
    return f"Approximate: it weighs {len(sample.masks):,} groups of companies, not all of them."


def _on_their_own(companies: Sequence[str]) -> str:
    return f"{some_names(companies)} on {'its' if len(companies) == 1 else 'their'} own"
