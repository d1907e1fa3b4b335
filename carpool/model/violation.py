"""A broken rule, as facts. Its sentence is made from them."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from carpool.formatting import amount, clock, counted, distance_off, listed, time_span
from carpool.model.site import Site
from carpool.spelling import Spelling, spelled

Rule = Literal[
    "order",
    "capacity",
    "window",
    "equipment",
    "size",
    "roads",
    "together",
    "own_truck",
    "never_with",
    "shift",
    "hours",
    "driver_hours",
    "trucks",
    "unserved",
]
# Which way a rule is broken, where there are several.
Case = Literal[
    # "order": the goods lack their call at a store; their pickup is on another route or none; or it is later.
    "no_call",
    "pickup_elsewhere",
    "pickup_later",
    # "capacity", before the first stop.
    "at_start",
    # "together": what was to stay on one truck.
    "company",
    "shipment",
    # "trucks": the limit that is passed.
    "fleet_count",
    "max_trucks",
    # "driver_hours": the day's driving; the time from the start to the last of it; work that allows no break.
    "driving",
    "late_driving",
    "unbroken_work",
]
# The rules that slower drives can make a route break.
RULES_OF_TIME = ("window", "shift", "hours", "driver_hours")


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A rule that a given or locked route breaks: which, where, and by how much."""

    rule: Rule
    case: Case | None = None
    # The route's id; None for a site on no route.
    route: int | None
    # An index into the route's stops, and that stop's site; None for a rule of the whole route.
    stop: int | None = None
    site: Site | None = None
    # What the route has and what the rule allows: a load, a time of day, seconds, metres or a count.
    value: float = 0
    limit: float = 0
    # Of a capacity; or, for a truck that is too large, the site's field that says so.
    unit: str = ""
    # The equipment that the truck lacks.
    missing: tuple[str, ...] = ()
    # The name of the route's vehicle type, where the rule concerns that.
    truck: str = ""
    # The pickup or store that the goods come from or go to, and the route of the stops that belong with this.
    other_site: Site | None = None
    other_route: int | None = None
    # The limit that keeps the truck from a road nearer to the door.
    kept_out_by: str = ""
    # It holds on empty roads, and nobody asked for traffic. So it is a warning, not a rule that was broken.
    by_traffic: bool = False
    # In place of the facts: why an order is left out, or the sentence that an earlier release stored.
    wording: str = ""

    @property
    def excess(self) -> float:
        """By how much the limit is passed."""
        return self.value - self.limit

    @property
    def message(self) -> str:
        """What is wrong, as a sentence that names neither the route nor the stop."""
        return self.wording or _sentence(self)

    def spelled(self, spelling: Spelling | None) -> Self:
        """The same, with any option in its wording named as a front end does."""
        return replace(self, wording=spelled(self.wording, spelling))

    def __str__(self) -> str:
        where = [f"truck {self.route}" if self.route else "", self.site.label if self.site else ""]
        place = ", ".join(filter(None, where))
        return f"{place[0].upper()}{place[1:]}: {self.message}"


def far_from_door(site: Site, walk_m: float, truck: str, kept_out_by: str) -> str:
    """The sentence for a truck that would have to stop a long walk from a site."""
    why = f": {kept_out_by}" if kept_out_by else ""
    return f"{site.label} is {distance_off(walk_m)} from the nearest road that {truck} can use{why}."


def _sentence(facts: Violation) -> str:
    """The message of a violation that has its facts."""
    value, limit, excess, site = facts.value, facts.limit, facts.excess, facts.site
    match facts.rule, facts.case:
        case "order", _:
            return _missing_goods(facts)
        case "capacity", case:
            opening = "On setting out, the" if case == "at_start" else "The"
            capacity = f"{amount(limit)} {facts.unit.replace('_', ' ')}".rstrip()
            return f"{opening} truck is {amount(excess)} over its capacity of {capacity}."
        case "window", _:
            return f"{time_span(excess)} late: the window closes at {clock(limit)}."
        case "equipment", _:
            return f"The truck has no {listed(facts.missing)}, which this stop needs."
        case "size", _ if site:
            return f"The truck is too large: this stop admits {site.limit_in_words(facts.unit)}."
        case "roads", _ if site:
            why = far_from_door(site, value, facts.truck, facts.kept_out_by)
            return f"The roads do not suit this truck: {why}"
        case "together", case:
            kept = "company's sites" if case == "company" else "shipment's stops"
            return f"The {kept} are to stay on one truck, and others are on truck {facts.other_route}."
        case "own_truck", _:
            return "Only a truck of its own company may serve this stop."
        case "never_with", _:
            return "The route also serves a company whose goods may not ride with this stop's."
        case "shift", _:
            return f"The trip ends at {clock(value)}, {time_span(excess)} after the shift."
        case "hours", _:
            return f"The trip is {time_span(excess)} longer than the working day of {limit / 3600:g} hours."
        case "driver_hours", "driving":
            return f"The driving is {time_span(excess)} over the {limit / 3600:g} hours that the law allows."
        case "driver_hours", "late_driving":
            return f"The driving ends {time_span(excess)} after the law's {limit / 3600:g} hours on duty."
        case "driver_hours", _:
            return f"The driver works {time_span(value)} with no room for the breaks that the law asks for."
        case "trucks", "fleet_count":
            return f"The fleet has {limit:.0f} of {facts.truck}, and this route needs {excess:.0f} more."
        case "trucks", _:
            return f"This route is {excess:.0f} over the limit of {counted(round(limit), 'truck')}."
    raise ValueError(f"A violation of {facts.rule} needs its wording.")


def _missing_goods(facts: Violation) -> str:
    """The message for goods that are not on board when they should be, or stay on board."""
    assert facts.site and facts.other_site
    other = facts.other_site.label if facts.other_site.company else facts.other_site.name
    if facts.case == "no_call" and facts.site.role == "pickup":
        return f"Its goods stay on board: the truck does not call at {other} afterwards."
    if facts.case == "no_call":
        return f"Its goods are not on board: the truck has not called at {other} before."
    if facts.case == "pickup_later":
        where = f"comes {counted(round(facts.value), 'stop')} later"
    else:
        where = f"is on truck {facts.other_route}" if facts.other_route else "is on no route"
    return f"Its goods are not on board: their pickup, {other}, {where}."
