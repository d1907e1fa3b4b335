"""The best plan of each coalition of companies on its own, by the coalition's bit mask."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain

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
from carpool.planning.solving.time_limit import COALITIONS_SHARE, MOST_COALITIONS_SHARE
from carpool.progress import PLANNING_COALITIONS, Progress
from carpool.solver import Clock, Trip, Trips, run_all

# At the usual time limit: how hard each coalition is searched, and the processor time that all may take.
STEPS_PER_SITE, SECONDS = 150, 60
# Where nobody asked for the comparison, the plan is not kept waiting long for it.
SECONDS_UNASKED, LEAST_UNASKED_S = 2, 0.05
FEWEST_STEPS_PER_SITE = 2
BATCHES = 200
# Of the larger coalitions' plans that look cheaper for a smaller one, so many are scored.
PLANS_TRIED = 2
# The search for leavers: its rounds, and the steps for each site that a coalition must be able to get.
ROUNDS, QUICK_STEPS_PER_SITE = 8, 12
# What setting a coalition's search up takes: for any, and for each pair of its sites.
SETUP_S, SETUP_PER_PAIR_S = 0.004, 1e-7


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
    by_size = sorted(plans, key=lambda mask: (mask.bit_count(), mask))
    for mask in reversed(by_size):
        plans[mask] = _improved_by_larger(coalitions, mask, plans)
    for mask in by_size:
        plans[mask] = _improved_by_smaller(coalitions, mask, plans, by_size)
    return plans


def with_likely_leavers(
    coalitions: CoalitionProblem,
    known: Mapping[int, CoalitionPlan],
    claims: Sequence[float],
    suspects: list[int],
    clock: Clock,
    progress: Progress,
) -> dict[int, CoalitionPlan]:
    """The `known` plans, of each company and of all, with those of the coalitions most likely to leave.

    It plans the `suspects` first. Each further round adds a company to, or takes one from, those that
    come nearest to gaining under a split in proportion to the `claims`. Single companies keep their plans.
    """
    from carpool.solver import step_seconds

    everyone, plans, step_s = coalitions.everyone, dict(known), step_seconds(coalitions.instance)
    singles = {1 << player: known[1 << player] for player in members_of(everyone)}
    rate = known[everyone].cost / (sum(claims) or 1)
    whole = Clock(
        min(max(clock.remaining, COALITIONS_SHARE * clock.seconds), MOST_COALITIONS_SHARE * clock.seconds)
    )
    if len(coalitions.kept_plans) == len(singles) and coalitions.kept_costs:
        return plans

    def gain(mask: int) -> float:
        return rate * sum(claims[player] for player in members_of(mask)) - plans[mask].cost

    for number in range(ROUNDS):
        nearest = sorted((mask for mask in plans if not plans[mask].missing), key=gain, reverse=True)
        neighbours = (mask ^ single for mask in nearest for single in singles)
        time, masks = whole.part(1 / (ROUNDS - number)), set[int]()
        seconds_left = cores() * time.remaining
        for mask in chain(suspects * (number < ROUNDS / 4), neighbours):
            if mask and mask not in plans and mask not in masks:
                size = coalitions.size(mask)
                needed_s = SETUP_S + size * (QUICK_STEPS_PER_SITE * step_s + size * SETUP_PER_PAIR_S)
                if needed_s <= seconds_left:
                    masks.add(mask)
                    seconds_left -= needed_s
                if seconds_left < 2 * SETUP_S:
                    break
        if not masks or clock.interrupted:
            continue
        search = CoalitionSearch(
            coalitions,
            (known[everyone].trips, [trip for plan in singles.values() for trip in plan.trips]),
            STEPS_PER_SITE,
            cores() * time.remaining / (sum(map(coalitions.size, masks)) or 1),
        )
        batches = [partial(_search_batch, search, [mask]) for mask in masks]
        for solved in run_all(batches, clock, partial(progress, PLANNING_COALITIONS, number / ROUNDS)):
            plans |= {mask: plan for mask, plan in solved.items() if not plan.missing}
    plans[everyone] = _improved_by_smaller(coalitions, everyone, plans, list(plans))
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
