"""What groups of companies could do on their own, and what the plan and the baseline learn from that."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from carpool.games import Sample, choose_coalitions, mask_of
from carpool.planning.allocation.coalitions import coalition_plans
from carpool.planning.problem.commission import Commission
from carpool.planning.settings import SEARCHES
from carpool.progress import Progress
from carpool.solver import Cycles, Instance, Solution

# The coalitions of so few companies are quick enough to plan unasked.
ALWAYS_COMPARED = 4

# A sample shrinks as the plan grows, so that its coalitions times the sites stay within this.
SAMPLED_SITES = 600_000


@dataclass(frozen=True)
class Alternatives:
    """Bit i of a coalition's mask stands for the i-th company of the site list."""

    shared: Solution
    # The companies' own cycles, in the companies' order.
    alone: Cycles
    plans: dict[int, Cycles]
    # None if only the single companies and the whole were planned.
    sample: Sample | None


def plan_alternatives(
    commission: Commission,
    instance: Instance,
    shared: Solution,
    alone: Cycles,
    cluster: str | None,
    progress: Progress,
) -> Alternatives:
    settings, companies = commission.settings, len(commission.sites.companies)
    player_of = {
        site: player for player, own in enumerate(commission.sites.companies.values()) for site in own
    }
    everyone = mask_of(range(companies))
    plans: dict[int, Cycles] = {}
    for cycle in alone:
        plans.setdefault(1 << player_of[cycle[0]], []).append(cycle)
    plans[everyone] = shared.cycles
    if settings.split == "proportional" and not settings.compare_splits and companies > ALWAYS_COMPARED:
        return Alternatives(shared, alone, plans, None)

    trucks = [list(dict.fromkeys(player_of[site] for site in cycle)) for cycle in shared.cycles]
    suspects, affordable = _likely_leavers(trucks, everyone), SAMPLED_SITES / instance.size
    sample = choose_coalitions(companies, settings.seed, suspects, affordable=affordable)
    if len(sample.masks) > len(plans):
        players: list[list[int]] = [[] for _ in range(companies)]
        for index, group in enumerate(commission.groups):
            players[player_of[group[0]]].append(index)
        plans = coalition_plans(
            instance,
            players,
            sample.masks,
            plans,
            seed=settings.seed,
            time_limit=settings.time_limit,
            cluster=cluster,
            progress=progress,
        )
        alone = [cycle for player in range(companies) for cycle in plans[1 << player]]
        shared = _better_of(shared, plans[everyone], commission, instance)
    return Alternatives(shared, alone, plans | {everyone: shared.cycles}, sample)


def _likely_leavers(trucks: list[list[int]], everyone: int) -> Iterator[int]:
    """Random coalitions are scattered and rarely gain. Those that share a truck or a street may."""
    for truck in trucks:
        yield mask_of(truck)
        yield everyone ^ mask_of(truck)
        yield from map(mask_of, pairwise(truck))


def _better_of(shared: Solution, cycles: Cycles, commission: Commission, instance: Instance) -> Solution:
    """A named approximation's plan is left as it is, since that is what was asked for."""
    settings, cost = commission.settings, instance.cost(cycles)
    allowed = settings.algorithm in SEARCHES and len(cycles) <= (settings.max_trucks or len(cycles))
    if not allowed or cost >= shared.cost:
        return shared
    return replace(shared, cycles=cycles, cost=cost, optimal=cost <= (shared.lower_bound or 0))
