"""An obstacle in a planner's words, as what follows the name of the order. No other company is named."""

from collections import defaultdict
from collections.abc import Sequence

from carpool.formatting import clock, listed, some_names, time_span, typed_amount
from carpool.planning.problem.commission import Commission
from carpool.planning.problem.reach import Bar
from carpool.solver import Excess, Obstacle
from carpool.spelling import Option, marked


def load_text(load: float, unit: str) -> str:
    return f"{typed_amount(load)} {unit}".rstrip()


def cause(commission: Commission, obstacle: Obstacle, subject: int | None) -> str:
    """`subject` is the row that has just been named, if it is a single one."""
    words = _Words(commission, subject, obstacle.at_least)
    if not obstacle.at_least:
        text = ", and ".join(words.clause([excess]) for excess in obstacle.excesses[:3])
        text += ", and no other truck was found to take it" * (len(commission.trucks) > 1)
    elif len(alike := by_cause(commission, obstacle)) == 1:
        text = words.clause(obstacle.excesses)
    else:
        text = "fits no truck: it " + "; it ".join(map(words.clause, alike.values()))
    places = [commission.rows[row].place for row in obstacle.sites]
    moved = any(place in commission.outline.times.moved for place in places)
    if moved and any(excess.rule in ("duration", "shift_end", "windows") for excess in obstacle.excesses):
        text += " (a window that closes before the start is taken to be the next morning's)"
    return text


def by_cause(commission: Commission, obstacle: Obstacle) -> dict[str, list[Excess]]:
    """By rule, but with equipment told from roads."""
    alike: dict[str, list[Excess]] = defaultdict(list)
    for excess in obstacle.excesses:
        unequipped = excess.rule == "access" and bar_of(commission, excess).missing
        needs = ", ".join(commission.rows[excess.at].site.needs) if unequipped else ""
        alike[f"{excess.rule} {needs}"].append(excess)
    return alike


def bar_of(commission: Commission, excess: Excess) -> Bar:
    return commission.bar(excess.truck, excess.at) or Bar()


class _Words:
    def __init__(self, commission: Commission, subject: int | None, at_least: bool) -> None:
        self.commission, self.at_least = commission, at_least
        self.subject = None if subject is None else commission.rows[subject].place

    def clause(self, alike: Sequence[Excess]) -> str:
        """For the kinds of truck that break one rule, by the one that comes nearest."""
        nearest = min(alike, key=lambda excess: excess.amount / (excess.allowed or 1))
        if nearest.rule == "access":
            return self._barred(alike)
        others = [self._name(excess) for excess in alike if excess != nearest]
        no_better = f", and {some_names(others)} {'does' if len(others) == 1 else 'do'} no better"
        return self._beyond(nearest) + no_better * bool(others)

    def _barred(self, alike: Sequence[Excess]) -> str:
        bars = [bar_of(self.commission, excess) for excess in alike]
        every, names = len(alike) == len(self.commission.trucks), some_names([*map(self._name, alike)])
        if not bars[0].missing:
            why = marked(bars[0].roads.message).rstrip(".") if bars[0].roads else ""
            return f"is out of reach of every truck: {why}" if every else f"is out of reach of {names}"
        needs = self.commission.rows[alike[0].at].site.needs
        lacking = [need for need in needs if all(need in bar.missing for bar in bars)]
        where = f" for {place}" if (place := self._elsewhere(alike[0].at)) else ""
        if every:
            lack = "no truck has" if lacking else "no truck has together"
        else:
            lack = f"{names} {'does' if len(alike) == 1 else 'do'} not have{' together' * (not lacking)}"
        return f"needs {listed(lacking or needs)}{where}, which {lack}"

    def _beyond(self, excess: Excess) -> str:
        settings, truck = self.commission.settings, self._name(excess)
        least, found = ("at least ", "") if self.at_least else ("", " in the nearest plan found")
        if excess.rule == "capacity":
            unit = self.commission.units[excess.at]
            limit = f"{truck} holds" if truck else Option("capacity", settings.capacity)
            return (
                f"needs room for {least}{load_text(excess.needed, unit)}{found}, "
                f"{typed_amount(excess.amount)} more than {limit}"
            )
        if excess.rule == "duration":
            limit = f"{truck} may work" if truck else Option("max_hours", settings.max_hours)
            needed, beyond = time_span(excess.needed), time_span(excess.amount)
            return f"needs {least}{needed}{found}, {beyond} more than {limit}"
        when = f"{clock(excess.needed)}{found or ' at the earliest'}, {time_span(excess.amount)} after"
        if excess.rule == "shift_end":
            return f"keeps {truck} out until {when} its shift ends at {clock(excess.allowed)}"
        stop = f"needs a stop at {place}, which " if (place := self._elsewhere(excess.at)) else ""
        by = f" by {truck}" if truck else ""
        return f"{stop}is reached{by} at {when} its latest time of {clock(excess.allowed)}"

    def _name(self, excess: Excess) -> str:
        """Empty without a fleet."""
        return self.commission.trucks[excess.truck].name if excess.truck >= 0 else ""

    def _elsewhere(self, row: int) -> str:
        there = self.commission.rows[row]
        return (
            ""
            if there.place == self.subject
            else there.site.name
            if there.kind == "base"
            else there.site.label
        )
