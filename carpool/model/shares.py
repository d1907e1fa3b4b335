"""Who pays what: each company's share of a plan, and the splits that the shares can follow."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from carpool.formatting import listed
from carpool.model.route import Route, RouteTotals
from carpool.model.vehicles import VehicleType

# A whole share is up to a metre or a cent from the exact one.
SHARE_ROUNDING = 1
# What a company lacks to drive alone: hired trucks, trucks of any type, or a way to serve some orders at all.
Shortfall = Literal["hired_trucks", "any_trucks", "orders"]


@dataclass(frozen=True, kw_only=True)
class Share:
    """What one company would drive alone, and its part of the shared plan."""

    company: str
    # How many of its sites the plan serves, and on which routes.
    sites: int
    route_ids: tuple[int, ...]
    # Its best routes on its own. A plan that is read from a folder has only their totals.
    alone_totals: tuple[RouteTotals, ...]
    alone_routes: tuple[Route, ...] = field(default=(), compare=False)
    share_m: int
    # In hundredths of the currency; None in a plan without prices.
    alone_cents: int | None = None
    share_cents: int | None = None
    # What the company's own trucks cost in the shared plan.
    own_trucks_cents: int = 0
    # If it cannot manage alone: what it lacks, and `shortfall_note` of that.
    shortfall: Shortfall | None = None
    note: str = ""

    @property
    def pays_cents(self) -> int | None:
        """Its share less what its own trucks cost; negative if it receives.

        Over all companies, these add up to the bill for hired trucks.
        """
        return None if self.share_cents is None else self.share_cents - self.own_trucks_cents

    @property
    def alone_m(self) -> int:
        """The distance that it would drive alone."""
        return sum(route.distance_m for route in self.alone_totals)

    @property
    def alone_s(self) -> int:
        """The working time of its routes alone."""
        return sum(route.duration_s for route in self.alone_totals)

    @property
    def saving_m(self) -> int:
        """Its distance alone less its share; negative if sharing loses."""
        return self.alone_m - self.share_m

    @property
    def saving_fraction(self) -> float:
        """`saving_m` as a fraction of its distance alone."""
        return self.saving_m / self.alone_m if self.alone_m else 0.0

    @property
    def saving_cents(self) -> int | None:
        """Its cost alone less its share; None in a plan without prices."""
        if self.alone_cents is None or self.share_cents is None:
            return None
        return self.alone_cents - self.share_cents


class TermCost(NamedTuple):
    """About what one of the pool's terms adds to the plan, in metres, seconds or cents, as optimized."""

    # None for a term of the whole pool.
    company: str | None
    # Its column or option: "own_truck", "never_with" or "balance".
    term: str
    cost: int


@dataclass(frozen=True, kw_only=True)
class Split:
    """One way to share the plan out. Its tuples are in the order of the plan's companies."""

    method: str
    metres: tuple[int, ...]
    cents: tuple[int, ...] | None = None
    # The standard error of each share, where coalitions were sampled.
    error_m: tuple[int, ...] | None = None
    # The group of companies that would gain most by leaving, and how much; empty if none is known to.
    leavers: tuple[str, ...] = ()
    leavers_gain_m: int = 0
    # In a plan of least cost, they leave for money, and this stands in place of the metres.
    leavers_gain_cents: int | None = None
    # In a planner's words and naming no company: how it was worked out, if not exactly.
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Fairness:
    """The splits that were worked out, and whether any group of companies would gain by leaving."""

    # The split that the shares follow comes first; the other three are there if coalitions were solved.
    splits: tuple[Split, ...]
    # How many groups of companies were planned on their own, single ones too, and whether that is all.
    coalitions: int
    complete: bool
    # Whether no split can satisfy every group; None if that is not known.
    core_empty: bool | None = None
    # The verdict on the chosen split, in a planner's words.
    verdict: str = ""


def shortfall_note(
    company: str, shortfall: Shortfall | None, trucks_used: Sequence[str], fleet: Sequence[VehicleType]
) -> str:
    """Why a company cannot manage alone, and how its drive alone was priced; empty if it can.

    `trucks_used` names the truck of each of its routes alone.
    """
    if shortfall is None:
        return ""
    if shortfall == "orders":
        return (
            f"{company} cannot manage alone: no way was found to serve all its orders without the others' "
            "stops in between. Its drive alone counts only those that can be, and so errs low."
        )
    owns, hires = (any(truck.company == owner for truck in fleet) for owner in (company, None))
    at_hand = ["its own trucks"] * owns + ["the trucks for hire"] * hires
    why = "it has no truck, and none is for hire"
    if at_hand:
        why = f"no plan for its orders was found with {listed(at_hand)}"
    which = "hired trucks" if shortfall == "hired_trucks" else "trucks of the fleet's kinds"
    used = [f"{number} × {name}" for name, number in Counter(trucks_used).items()]
    return (
        f"{company} cannot manage alone: {why}. Its drive alone is priced with as many {which} as it needs, "
        f"and uses {listed(used)}."
    )
