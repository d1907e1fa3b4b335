"""What companies would drive without the others, in the form in which a plan's next version takes it over."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """One company's drive alone. It holds for as long as the company's digest stays the same."""

    # A hash of all that the drive depends on: the company's orders, trucks and roads, and the rules.
    digest: str
    # The time limit of the plan that searched for it.
    time_limit_s: float
    # The part of its cost that counts in a proportional or an equal-profit split.
    claim_factor: float
    # A name for each of the places at which the company's trucks may stop.
    places: tuple[str, ...]
    # Each truck's name and stops, which are indices of those places.
    trips: tuple[tuple[str, tuple[int, ...]], ...]
    # The stops that it leaves out because the shared plan does.
    left_out: tuple[int, ...]
    # As in the search's `CoalitionPlan`.
    missing: float
    fallback: int
    cost: float


@dataclass(frozen=True)
class Baselines:
    """What a plan's bill is measured against. Searching for it anew would move the shares by chance."""

    by_company: Mapping[str, Baseline] = field(default_factory=dict)
    # The metres and exact cents of each group of companies that was planned on its own.
    by_coalition: Mapping[frozenset[str], tuple[int, float]] = field(default_factory=dict)
