"""Why an order cannot be served, in a planner's words: what follows the order's name in a sentence."""

from collections import defaultdict
from collections.abc import Sequence

from carpool.formatting import clock, listed, some_names, time_span, typed_amount
from carpool.model.vehicles import PRIVATE_TRUCK
from carpool.model.violation import far_from_door
from carpool.planning.problem.data import ProblemData
from carpool.solver import Excess, InfeasibilityCause
from carpool.spelling import Option, marked

# By rule, all that a company is told when its order passes a limit of another company's truck.
_BEYOND_PRIVATE_TRUCK = {
    "capacity": f"needs more room than {PRIVATE_TRUCK} has",
    "duration": f"takes longer than {PRIVATE_TRUCK} may work",
    "shift_end": f"takes longer than {PRIVATE_TRUCK} may work",
    "driving": f"needs more driving than the driver of {PRIVATE_TRUCK} may do",
    "windows": f"is reached too late by {PRIVATE_TRUCK}",
}


def load_text(load: float, unit: str) -> str:
    """A load with its unit, as it would be typed into a fleet file."""
    return f"{typed_amount(load)} {unit}".rstrip()


def cause_in_words(
    data: ProblemData, why: InfeasibilityCause, subject: int | None, reader: str | None = None
) -> str:
    """The limits that an order passes, as in "needs room for 12, 2 more than Van holds".

    `subject` is the node that has just been named, if it is a single one. With a company as its `reader`, the
    text holds no name or figure of another company's truck.
    """
    words = _CauseWording(data, subject, why.at_least, reader)
    if not why.at_least:
        text = ", and ".join(dict.fromkeys(words.clause([excess]) for excess in why.excesses[:3]))
        text += ", and no other truck was found to take it" * (len(data.vehicle_types) > 1)
    elif len(alike := excesses_by_cause(data, why)) == 1:
        text = words.clause(why.excesses)
    else:
        text = "fits no truck: it " + "; it ".join(map(words.clause, alike.values()))
    moved = any(data.nodes[node].place in data.times.moved for node in why.sites)
    if moved and any(excess.rule in ("duration", "shift_end", "windows") for excess in why.excesses):
        text += " (a window that closes before the start is taken to be the next morning's)"
    return text


def excesses_by_cause(
    data: ProblemData, why: InfeasibilityCause
) -> dict[tuple[str, tuple[str, ...]], list[Excess]]:
    """The excesses, grouped by their rule and by the equipment that their site needs.

    The equipment in a key is empty unless the truck lacks some. So under the rule `access`, trucks that lack
    a tail lift and trucks that meet a closed road fall into different groups.
    """
    alike = defaultdict(list)
    for excess in why.excesses:
        unequipped = excess.rule == "access" and data.denial(excess.truck, excess.at).missing
        needs = data.nodes[excess.at].site.needs if unequipped else ()
        is_not_own = excess.rule == "access" and data.denial(excess.truck, excess.at).not_own
        alike[str(excess.rule), ("own_truck",) if is_not_own else needs].append(excess)
    return alike


class _CauseWording:
    """Words the excesses of one order, for the planner or for one company.

    An *excess* is a limit that the order passes on one vehicle type. `subject` and `reader` are as for
    `cause_in_words`. With `at_least`, the figures are lower bounds, and else those of the nearest plan found.
    """

    def __init__(self, data: ProblemData, subject: int | None, at_least: bool, reader: str | None) -> None:
        self._data, self._at_least, self._reader = data, at_least, reader
        self._subject = None if subject is None else data.nodes[subject].place

    def clause(self, alike: Sequence[Excess]) -> str:
        """The clause for the vehicle types that break one rule, with the figures of the smallest excess."""
        if alike[0].rule == "access":
            return self._access_clause(alike)
        if not (known := [excess for excess in alike if not self._is_private(excess)]):
            return _BEYOND_PRIVATE_TRUCK[alike[0].rule]
        nearest = min(known, key=lambda excess: excess.amount / (excess.allowed or 1))
        others = self._truck_names([excess for excess in alike if excess != nearest])
        if len(known) < len(alike):
            # Whether another company's truck comes nearer is not this one's to know.
            return f"{self._limit_clause(nearest)}, and {some_names(others)} cannot take it either"
        no_better = f", and {some_names(others)} {'does' if len(others) == 1 else 'do'} no better"
        return self._limit_clause(nearest) + no_better * bool(others)

    def _access_clause(self, alike: Sequence[Excess]) -> str:
        """The clause for trucks that cannot stop at a site, for its roads or for want of equipment."""
        denials = [self._data.denial(excess.truck, excess.at) for excess in alike]
        every, names = len(alike) == len(self._data.vehicle_types), self._truck_names(alike)
        if denials[0].not_own:
            where = f"needs a stop at {place}, which " if (place := self._other_place(alike[0].at)) else ""
            which = "and that has none" if every else f"which keeps out {some_names(names)}"
            return f"{where}admits only its company's own trucks (own_truck), {which}"
        if limit := not denials[0].missing and denials[0].too_large:
            site = self._data.nodes[alike[0].at].site
            where = f"needs a stop at {place}, which " if (place := self._other_place(alike[0].at)) else ""
            kept_out = "every truck" if every else some_names(names)
            return f"{where}admits {site.limit_in_words(limit)}, which keeps out {kept_out}"
        if not denials[0].missing:
            if not every:
                return f"is out of reach of {some_names(names)}"
            note = next(filter(None, map(self._roads_note, alike)), "").rstrip(".")
            return f"is out of reach of every truck: {note}" if note else "is out of reach of every truck"
        needs = self._data.nodes[alike[0].at].site.needs
        lacking = [need for need in needs if all(need in denial.missing for denial in denials)]
        where = f" for {place}" if (place := self._other_place(alike[0].at)) else ""
        if every:
            lack = "no truck has" if lacking else "no truck has together"
        else:
            verb = "does" if len(names) == 1 else "do"
            lack = f"{some_names(names)} {verb} not have{' together' * (not lacking)}"
        return f"needs {listed(lacking or needs)}{where}, which {lack}"

    def _roads_note(self, excess: Excess) -> str:
        """What keeps the truck from the node; empty if the reader may not know."""
        denial, stranded = (
            self._data.denial(excess.truck, excess.at),
            excess.truck in self._data.reachability.stranded,
        )
        # A base that is out of reach is named after a truck there, which may be anyone's.
        if self._is_private(excess) or (self._reader and stranded):
            return ""
        if kerb := denial.far_kerb:
            site = self._data.nodes[excess.at].site
            return far_from_door(site, kerb.snap_m, self._truck_name(excess), kerb.kept_out_by)
        return marked(denial.unreachable.message) if denial.unreachable else ""

    def _limit_clause(self, excess: Excess) -> str:
        """The clause for a limit on load or time, with what is needed and by how much that is too much."""
        settings, truck = self._data.settings, self._truck_name(excess)
        least, found = ("at least ", "") if self._at_least else ("", " in the nearest plan found")
        if excess.rule == "capacity":
            unit = self._data.units[excess.at]
            limit = f"{truck} holds" if truck else Option("capacity", settings.capacity)
            return (
                f"needs room for {least}{load_text(excess.needed, unit)}{found}, "
                f"{typed_amount(excess.amount)} more than {limit}"
            )
        if excess.rule == "driving":
            needed, beyond = time_span(excess.needed), time_span(excess.amount)
            return f"needs {least}{needed} of driving, {beyond} more than the law allows in a day"
        if excess.rule == "duration":
            limit = f"{truck} may work" if truck else Option("max_hours", settings.max_hours)
            if excess.allowed < self._data.vehicle_types[excess.truck].longest_route_s:
                limit = "the law allows on duty"
            needed, beyond = time_span(excess.needed), time_span(excess.amount)
            return f"needs {least}{needed}{found}, {beyond} more than {limit}"
        when = f"{clock(excess.needed)}{found or ' at the earliest'}, {time_span(excess.amount)} after"
        if excess.rule == "shift_end":
            return f"keeps {truck} out until {when} its shift ends at {clock(excess.allowed)}"
        stop = f"needs a stop at {place}, which " if (place := self._other_place(excess.at)) else ""
        by = f" by {truck}" if truck else ""
        return f"{stop}is reached{by} at {when} its latest time of {clock(excess.allowed)}"

    def _is_private(self, excess: Excess) -> bool:
        """Whether the excess is of a truck that the reader may know nothing of."""
        if self._reader is None or excess.truck < 0:
            return False
        return self._data.vehicle_types[excess.truck].is_private_from(self._reader)

    def _truck_name(self, excess: Excess) -> str:
        """The name of the excess's vehicle type as the reader may know it; empty without a fleet."""
        if excess.truck < 0:
            return ""
        truck = self._data.vehicle_types[excess.truck]
        return truck.name if self._reader is None else truck.name_for(self._reader)

    def _truck_names(self, excesses: Sequence[Excess]) -> list[str]:
        return list(dict.fromkeys(map(self._truck_name, excesses)))

    def _other_place(self, node: int) -> str:
        """The name of a node's place; empty if that is the place which the sentence is about."""
        there = self._data.nodes[node]
        if there.place == self._subject:
            return ""
        if there.kind != "base":
            return there.site.label
        return "its base" if self._reader and not there.site.is_depot else there.site.name
