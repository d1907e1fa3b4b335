"""What coalitions of companies could do on their own, and how that improves the plan and the drives alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from carpool.games import Sample, choose_coalitions, mask_of
from carpool.model.settings import SEARCHES, Settings
from carpool.planning.allocation.coalitions import coalition_plans, with_likely_leavers
from carpool.planning.solving.alone import claim_factors
from carpool.planning.solving.coalition_problem import (
    BASELINE_SEED,
    CoalitionPlan,
    CoalitionProblem,
    FleetFallback,
)
from carpool.planning.solving.shared import no_worse_than
from carpool.planning.solving.time_limit import ALWAYS_COMPARED
from carpool.progress import Progress
from carpool.solver import Clock, Solution

# A sample shrinks as the plan grows, so that its coalitions times the sites stay within this.
SAMPLED_SITES = 600_000
# Of the time limit, for the searches behind `claim_factors`.
CLAIMS_SHARE = 0.03

NOT_COMPARED = (
    "Interrupted before every group of companies was planned, so the costs are split in proportion. "
    "Plan again for the other splits."
)


@dataclass(frozen=True)
class Alternatives:
    """The shared solution beside what each company, and each coalition tried, could do on its own."""

    shared: Solution
    # By company.
    alone: list[CoalitionPlan]
    # By company, the part of its cost alone that counts in a proportional split.
    claim_factors: list[float]
    # By the coalition's mask; that of all companies is the shared plan.
    plans: dict[int, CoalitionPlan]
    # None if the coalitions that were planned are too few to work out the other splits.
    sample: Sample | None
    # The split that was asked for, unless Ctrl-C came before the coalitions that it needs.
    split: str = "proportional"
    # The metres and cents of the sample's coalitions that an earlier version planned, which `plans` lacks.
    kept_costs: Mapping[int, tuple[int, float]] = field(default_factory=dict)


def plan_alternatives(
    coalitions: CoalitionProblem,
    shared: Solution,
    alone: Sequence[CoalitionPlan],
    settings: Settings,
    cluster: str | None,
    clock: Clock,
    progress: Progress,
    *,
    as_it_is: bool = False,
) -> Alternatives:
    """Plans each coalition (a group of companies on its own) whose cost is needed to split the bill.

    Cheaper trips that they find also improve the shared solution.

    Up to `ALWAYS_COMPARED` companies have all their coalitions planned even if no split needs that, and more
    have the likely leavers. If the clock is interrupted meanwhile, the split falls back to proportional.

    The shared solution stays as it is for a revision (`as_it_is`), and for a named approximation.
    """
    company_count, everyone = len(alone), coalitions.everyone

    def improved(shared: Solution, plans: Sequence[CoalitionPlan]) -> Solution:
        if as_it_is or settings.algorithm not in SEARCHES:
            return shared
        trips = coalitions.shared.from_parent(trip for plan in plans for trip in plan.trips)
        return no_worse_than(shared, coalitions.shared.instance, [trips])

    def as_coalition(shared: Solution) -> dict[int, CoalitionPlan]:
        return {
            everyone: CoalitionPlan(
                0, FleetFallback.AT_HAND, shared.cost, coalitions.shared.to_parent(shared.trips)
            )
        }

    shared = improved(shared, alone)
    plans = {1 << player: plan for player, plan in enumerate(alone)} | as_coalition(shared)
    asked = settings.split != "proportional" or settings.compare_splits
    factors = [1.0] * company_count
    if settings.optimize == "cost" and company_count > 1:
        factors = claim_factors(coalitions, alone, CLAIMS_SHARE * clock.seconds, clock)
    player_of = {node: player for player, own in enumerate(coalitions.company_nodes) for node in own}
    companies_by_trip = [
        list(dict.fromkeys(player_of[s] for s in trip.stops if s in player_of)) for trip in shared.trips
    ]
    suspects = list(dict.fromkeys(_likely_leavers(companies_by_trip, everyone)))
    if not asked and company_count > ALWAYS_COMPARED:
        claims = [factor * plan.cost for factor, plan in zip(factors, alone, strict=True)]
        plans = with_likely_leavers(coalitions, plans, claims, suspects, clock, progress)
        shared = improved(shared, [plans[everyone]])
        kept_costs = {mask: each for mask, each in coalitions.kept_costs.items() if mask not in plans}
        return Alternatives(
            shared, list(alone), factors, plans | as_coalition(shared), None, kept_costs=kept_costs
        )

    affordable = SAMPLED_SITES / coalitions.shared.instance.size
    sample = choose_coalitions(company_count, BASELINE_SEED, suspects, affordable=affordable)
    kept = {mask: coalitions.kept_costs[mask] for mask in sample.masks if mask in coalitions.kept_costs}
    if len(sample.masks) > len(plans) + len(kept):
        planned = coalition_plans(
            coalitions,
            set(sample.masks) - kept.keys(),
            plans,
            time_limit=clock.seconds,
            cluster=cluster,
            progress=progress,
            asked=asked,
            clock=clock,
        )
        if planned is None:
            notes = (*shared.notes, *[NOT_COMPARED] * asked)
            return Alternatives(replace(shared, notes=notes), list(alone), factors, plans, None)
        plans = planned | {1 << player: each.plan for player, each in coalitions.kept_plans.items()}
        alone = [plans[1 << player] for player in range(company_count)]
        shared = improved(shared, [plans[everyone]])
    return Alternatives(
        shared, list(alone), factors, plans | as_coalition(shared), sample, settings.split, kept
    )


def _likely_leavers(companies_by_trip: list[list[int]], everyone: int) -> Iterator[int]:
    """The masks of coalitions that may well gain by leaving, which random ones rarely do.

    `companies_by_trip` has each trip's companies in the order of their first stops. A trip gives the
    coalition of its companies, that of all the others, and each pair that are neighbours in that order.
    """
    for players in companies_by_trip:
        yield mask_of(players)
        yield everyone ^ mask_of(players)
        yield from map(mask_of, pairwise(players))
