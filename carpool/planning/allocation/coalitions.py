"""The best plan of each coalition of companies on its own, by the coalition's bit mask."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass

from carpool.algorithms import USUAL_TIME_LIMIT
from carpool.games import members_of
from carpool.machine import cores
from carpool.planning.allocation.executors import open_executor
from carpool.planning.solving.coalition_problem import (
    BASELINE_SEED,
    CoalitionPlan,
    CoalitionProblem,
    cost_without_time,
)
from carpool.progress import PLANNING_COALITIONS, Progress
from carpool.solver import Clock, Trip, Trips

# At the usual time limit: how hard each coalition is searched, and the processor time that all may take.
STEPS_PER_SITE, SECONDS = 150, 60
# Where nobody asked for the comparison, the plan is not kept waiting long for it.
SECONDS_UNASKED, LEAST_UNASKED_S = 2, 0.05
FEWEST_STEPS_PER_SITE = 2
BATCHES = 200
# Of the larger coalitions' plans that look cheaper for a smaller one, so many are scored.
PLANS_TRIED = 2


@dataclass(frozen=True)
class CoalitionSearch:
    """What the search of every coalition needs. It is sent to each worker once."""

    coalitions: CoalitionProblem
    # Two plans for all companies, from which each coalition takes its own sites to start from.
    starts: tuple[Trips, Trips]
    steps_per_site: float
    seconds_per_site: float


def coalition_plans(
    coalitions: CoalitionProblem,
    masks: Iterable[int],
    known: Mapping[int, CoalitionPlan],
    *,
    time_limit: float,
    cluster: str | None,
    progress: Progress,
    clock: Clock,
    asked: bool = True,
) -> dict[int, CoalitionPlan] | None:
    """By mask, a plan for each coalition in `masks` or `known`; None if the clock is interrupted.

    `known` must have each company alone and all together. Any plan, a known one too, is replaced if the plans
    of larger or smaller coalitions give a better one.

    The effort follows from the time limit but not from the clock, so the plans are the same wherever they are
    solved. Unless the user `asked` for a split or comparison that needs the plans, it is much less, and keeps
    within the clock.
    """
    from carpool.solver import step_seconds

    wanted = sorted(set(masks) - {0, *known}, key=lambda mask: (-mask.bit_count(), mask))
    seconds = SECONDS if asked else SECONDS_UNASKED
    affordable = seconds / (sum(map(coalitions.size, wanted)) * step_seconds(coalitions.instance) or 1)
    alone = [trip for player in members_of(coalitions.everyone) for trip in known[1 << player].trips]
    steps = min(STEPS_PER_SITE, affordable) * time_limit / USUAL_TIME_LIMIT
    most_s = math.inf if asked else cores() * max(clock.remaining, LEAST_UNASKED_S)
    shared = CoalitionSearch(
        coalitions,
        (known[coalitions.everyone].trips, alone),
        max(steps, FEWEST_STEPS_PER_SITE),
        most_s / (sum(map(coalitions.size, wanted)) or 1),
    )
    if clock.interrupted:
        return None
    plans = dict(known)
    progress(PLANNING_COALITIONS, 0)
    with open_executor(cluster) as executor:
        batches = [wanted[start::BATCHES] for start in range(min(BATCHES, len(wanted)))]
        with closing(executor.run(_search_batch, shared, batches)) as results:
            for done, solved in enumerate(results, 1):
                if clock.interrupted:
                    return None
                plans |= solved
                progress(PLANNING_COALITIONS, done / len(batches))
    for mask in sorted(plans, key=lambda mask: (mask.bit_count(), mask), reverse=True):
        plans[mask] = _improved_by_larger(coalitions, mask, plans)
    return with_parts_side_by_side(coalitions, plans)


def with_parts_side_by_side(
    coalitions: CoalitionProblem, known: Mapping[int, CoalitionPlan]
) -> dict[int, CoalitionPlan]:
    """The plans, each replaced by those of smaller coalitions that make it up, where that is better."""
    plans, by_size = dict(known), sorted(known, key=lambda mask: (mask.bit_count(), mask))
    for mask in by_size:
        plans[mask] = _improved_by_smaller(coalitions, mask, plans, by_size)
    return plans


def _search_batch(shared: CoalitionSearch, masks: Sequence[int]) -> dict[int, CoalitionPlan]:
    """Searches a batch of coalitions, each on its own."""
    return {
        mask: shared.coalitions.searched(
            mask,
            shared.starts,
            BASELINE_SEED,
            shared.steps_per_site,
            Clock(shared.seconds_per_site * shared.coalitions.size(mask)),
        )
        for mask in masks
    }


def _improved_by_larger(
    coalitions: CoalitionProblem, mask: int, plans: Mapping[int, CoalitionPlan]
) -> CoalitionPlan:
    """The best of a coalition's plan and those of coalitions with one more company, less its stops."""
    own, instance = plans[mask], coalitions.instance
    nodes = set(coalitions.nodes(mask, coalitions.fleet(mask, own.fallback)))

    def kept(trips: Trips) -> Trips:
        served = (trip for trip in trips if not nodes.isdisjoint(trip.stops))
        return [
            Trip(type_index, tuple(s for s in stops if s in nodes or s >= instance.size))
            for type_index, stops in served
        ]

    larger = (mask | 1 << player for player in members_of(coalitions.everyone ^ mask))
    offers = [kept(plans[other].trips) for other in larger if other in plans]
    costs = sorted((cost_without_time(instance, trips), trips) for trips in offers)
    cheaper = [trips for cost, trips in costs if cost < own.cost][:PLANS_TRIED]
    return min(
        [own, *(coalitions.taken_over(mask, own.fallback, cheaper) if cheaper else ())],
        key=lambda plan: plan[:3],
    )


def _improved_by_smaller(
    coalitions: CoalitionProblem, mask: int, plans: Mapping[int, CoalitionPlan], by_size: Sequence[int]
) -> CoalitionPlan:
    """A coalition's plan, or the plans of its parts side by side if that is better and the trucks suffice.

    The parts are its single companies, or any two coalitions that make it up. `by_size` has all planned
    masks.
    """
    own = plans[mask]
    partitions = [[plans[1 << player] for player in members_of(mask)]]
    partitions += [
        [plans[p], plans[mask ^ p]] for p in _parts(mask, by_size) if p in plans and mask ^ p in plans
    ]
    costs = [sum(plan.cost for plan in parts) for parts in partitions]
    for index in sorted(range(len(costs)), key=costs.__getitem__):
        if costs[index] >= own.cost and not own.missing:
            break
        trips = [trip for plan in partitions[index] for trip in plan.trips]
        if not any(plan.missing for plan in partitions[index]) and coalitions.has_trucks_for(
            mask, own.fallback, trips
        ):
            return CoalitionPlan(0, own.fallback, costs[index], trips)
    return own


def _parts(mask: int, candidates: Sequence[int]) -> Iterator[int]:
    """The masks of the smaller coalitions within `mask`.

    If there are more than about twice as many of those as `candidates`, only the candidates among them.
    """
    if 1 << mask.bit_count() > 2 * len(candidates):
        yield from (part for part in candidates if part & mask == part != mask)
        return
    part = mask
    while part := (part - 1) & mask:
        yield part
