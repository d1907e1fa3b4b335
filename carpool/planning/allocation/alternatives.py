"""What coalitions of companies could do on their own, and how that improves the plan and the drives alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from carpool.games import Sample, choose_coalitions
from carpool.model import Route
from carpool.model.settings import SEARCHES
from carpool.planning.allocation.coalitions import coalition_plans
from carpool.planning.allocation.leavers import suspects, with_likely_leavers
from carpool.planning.allocation.proportional import proportional_cents, proportional_metres
from carpool.planning.evaluation.evaluate import evaluate
from carpool.planning.problem.data import ProblemData
from carpool.planning.solving.alone import claim_factors
from carpool.planning.solving.coalition_problem import (
    BASELINE_SEED,
    CoalitionPlan,
    CoalitionProblem,
    FleetFallback,
)
from carpool.planning.solving.shared import no_worse_than, numbered_trips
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
    # By company, the part of its cost alone that counts in a proportional or an equal-profit split.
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
    data: ProblemData,
    shared: Solution,
    alone: Sequence[CoalitionPlan],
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

    `data` is the problem of the coalitions' instance. The shared solution stays as it is for a revision
    (`as_it_is`), and for a named approximation.
    """
    company_count, everyone, settings = len(alone), coalitions.everyone, data.settings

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
    if not asked and company_count > ALWAYS_COMPARED:
        if len(coalitions.kept_plans) < company_count or not coalitions.kept_costs:
            shares = _proportional_shares(data, plans[everyone], alone, factors)
            plans = with_likely_leavers(coalitions, plans, shares, clock, progress)
            shared = improved(shared, [plans[everyone]])
        kept_costs = {mask: each for mask, each in coalitions.kept_costs.items() if mask not in plans}
        return Alternatives(
            shared, list(alone), factors, plans | as_coalition(shared), None, kept_costs=kept_costs
        )

    affordable = SAMPLED_SITES / coalitions.shared.instance.size
    likely = suspects(coalitions, plans[everyone].trips)
    sample = choose_coalitions(company_count, BASELINE_SEED, likely, affordable=affordable)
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


def alone_routes(
    data: ProblemData, plans: Sequence[CoalitionPlan], *, traced: bool = True
) -> dict[str, list[Route]]:
    """Each company's routes on its own. They are evaluated in one go, since tracing is quicker so."""
    trips = [trip for plan in plans for trip in numbered_trips(data, plan.trips).values()]
    # They are the routes of several plans, so they cannot conflict with one another.
    numbered = data.with_portions_numbered(trips)
    routes = iter(evaluate(numbered, dict(enumerate(trips, 1)), traced=traced, conflicts={}))
    names = data.day.companies
    return {name: list(islice(routes, len(plan.trips))) for name, plan in zip(names, plans, strict=True)}


def _proportional_shares(
    data: ProblemData, shared: CoalitionPlan, alone: Sequence[CoalitionPlan], factors: Sequence[float]
) -> list[float]:
    """Each company's share under the proportional split, in the metres, seconds or cents optimized."""
    routes = evaluate(data, dict(enumerate(shared.trips, 1)), traced=False, conflicts={})
    own, in_money = alone_routes(data, alone, traced=False), data.settings.optimize == "cost"
    shares = proportional_cents(routes, own, factors) if in_money else proportional_metres(routes, own)
    total = sum(shares) or 1
    return [shared.cost * share / total for share in shares]
