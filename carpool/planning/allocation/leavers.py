"""A quick search for the coalition that gains most by leaving, where there are too many to plan them all."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, pairwise, product, zip_longest
from typing import NamedTuple, TypeVar

import numpy as np

from carpool.games import mask_of, prefixes
from carpool.machine import cores
from carpool.planning.allocation.coalitions import STEPS_PER_SITE, with_parts_side_by_side
from carpool.planning.solving.coalition_problem import BASELINE_SEED, CoalitionPlan, CoalitionProblem
from carpool.planning.solving.time_limit import COALITIONS_SHARE, MOST_COALITIONS_SHARE
from carpool.progress import PLANNING_COALITIONS, Progress
from carpool.solver import Clock, Trips, run_all

# The search's rounds, and the share of its time that goes to its first guesses.
ROUNDS, GUESSING_SHARE = 10, 0.25
# For each site: the steps that fill trucks tightly, which is what most gains come from, and the fewest.
ENOUGH_STEPS, FEWEST_STEPS = 36, 8
# What setting a coalition's search up takes: for any, and for each pair of its sites.
SETUP_S, SETUP_PER_PAIR_S = 0.008, 1e-7
# The best coalitions for so many different numbers of trucks are varied first.
LEADERS = 8
Item = TypeVar("Item")


class Candidate(NamedTuple):
    """A coalition to plan, and the planned one whose trips it starts from."""

    mask: int
    parent: int


def suspects(coalitions: CoalitionProblem, shared: Trips) -> list[int]:
    """The masks of coalitions that may well gain by leaving, which random ones rarely do.

    Each shared trip gives the coalition of its companies, that of all the others, and each pair whose first
    stops follow one another.
    """
    masks = []
    for players in coalitions.companies_by_trip(shared):
        masks += [mask_of(players), coalitions.everyone ^ mask_of(players), *map(mask_of, pairwise(players))]
    return list(dict.fromkeys(masks))


def with_likely_leavers(
    coalitions: CoalitionProblem,
    known: Mapping[int, CoalitionPlan],
    shares: Sequence[float],
    clock: Clock,
    progress: Progress,
) -> dict[int, CoalitionPlan]:
    """The `known` plans, of each company and of all, with those of the coalitions most likely to leave.

    `shares` are in the unit of the plans' costs. A coalition's gain drops with each truck that it needs, and
    rises as that truck fills. So the search keeps the best coalition for each number of trucks, and tries
    those that have one company more, fewer or exchanged. Single companies keep their plans.
    """
    from carpool.solver import step_seconds

    everyone, plans, step_s = coalitions.everyone, dict(known), step_seconds(coalitions.instance)
    seconds = max(clock.remaining, COALITIONS_SHARE * clock.seconds)
    whole = Clock(min(seconds, MOST_COALITIONS_SHARE * clock.seconds))
    # A large day gets fewer steps, so that as many coalitions of half its size as it has companies fit in.
    affordable = 2 * cores() * whole.seconds / (len(shares) * coalitions.size(everyone) * step_s or 1)
    steps, tried = min(max(affordable, FEWEST_STEPS), ENOUGH_STEPS), {0, *plans}

    def needed_s(mask: int) -> float:
        size = coalitions.size(mask)
        return SETUP_S + size * (steps * step_s + size * SETUP_PER_PAIR_S)

    def searched(candidate: Candidate, time_factor: float) -> CoalitionPlan:
        mask, parent = candidate
        time = Clock(time_factor * needed_s(mask))
        return coalitions.searched(mask, [plans[parent].trips], BASELINE_SEED, STEPS_PER_SITE, time)

    for number in range(ROUNDS):
        candidates = _near_the_best(plans, shares)
        if whole.fraction_used < GUESSING_SHARE:
            candidates = chain(_first_guesses(coalitions, known[everyone].trips), candidates)
        available_s = left_s = cores() * whole.remaining / (ROUNDS - number)
        batch = []
        for candidate in candidates:
            if candidate.mask not in tried and needed_s(candidate.mask) <= left_s:
                tried.add(candidate.mask)
                batch.append(candidate)
                left_s -= needed_s(candidate.mask)
            if left_s < 2 * SETUP_S:
                break
        if batch and not clock.interrupted:
            searches = [partial(searched, each, available_s / (available_s - left_s)) for each in batch]
            found = run_all(searches, clock, partial(progress, PLANNING_COALITIONS, number / ROUNDS))
            plans |= {each.mask: plan for each, plan in zip(batch, found, strict=True) if not plan.missing}
    return with_parts_side_by_side(coalitions, plans)


def _first_guesses(coalitions: CoalitionProblem, shared: Trips) -> Iterator[Candidate]:
    """The coalitions to plan first, before anything is known of which come near to gaining.

    The `suspects` alternate with coalitions of every size whose companies share trucks.
    """
    riders = tuple(dict.fromkeys(chain.from_iterable(coalitions.companies_by_trip(shared))))
    masks = _in_turn([suspects(coalitions, shared), prefixes(riders), prefixes(riders[::-1])])
    return (Candidate(mask, coalitions.everyone) for mask in masks)


def _near_the_best(plans: Mapping[int, CoalitionPlan], shares: Sequence[float]) -> Iterator[Candidate]:
    """Coalitions that differ by one company from those nearest to gaining, the most promising first."""
    masks = [mask for mask, plan in plans.items() if not plan.missing]
    members = np.array([[mask >> player & 1 for player in range(len(shares))] for mask in masks])
    gains = members @ shares - [plans[mask].cost for mask in masks]
    trucks = [len(plans[mask].trips) for mask in masks]
    # What each company adds to a coalition's gain, if that needs no further truck.
    *worth, _ = np.linalg.lstsq(np.c_[members, trucks], gains)[0]
    leaders: dict[int, list[int]] = {}
    for index in np.argsort(-gains).tolist():
        leaders.setdefault(trucks[index], []).append(masks[index])

    def neighbours(mask: int) -> Iterator[Candidate]:
        by_worth = sorted(range(len(shares)), key=worth.__getitem__)
        inside = [player for player in by_worth if mask >> player & 1]
        outside = [player for player in reversed(by_worth) if not mask >> player & 1]
        exchanges = sorted(product(inside, outside), key=lambda pair: worth[pair[0]] - worth[pair[1]])
        changes = [map(mask_of, exchanges), (1 << p for p in outside), (1 << p for p in inside)]
        return (Candidate(mask ^ change, mask) for change in _in_turn(changes))

    ranked = [chain.from_iterable(map(neighbours, own)) for own in leaders.values()]
    return chain(_in_turn(ranked[:LEADERS]), _in_turn(ranked[LEADERS:]))


def _in_turn(sources: Iterable[Iterable[Item]]) -> Iterator[Item]:
    """The first of each source, then the second of each, and so on."""
    return (each for row in zip_longest(*sources) for each in row if each is not None)
