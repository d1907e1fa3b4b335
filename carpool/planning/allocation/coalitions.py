"""The best plan of each group of companies on its own. A group is a bit mask of the companies."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from carpool.games import members_of
from carpool.planning.allocation.executors import open_executor
from carpool.progress import Progress
from carpool.solver import DEFAULT_TIME_LIMIT, Cycles, Instance

STAGE = "Planning each group of companies on its own"
# At the default time limit: how hard each group is searched, and the processor time that all may take.
STEPS_PER_SITE, SECONDS = 150, 60
FEWEST_STEPS_PER_SITE = 2
BATCHES = 200


@dataclass(frozen=True)
class Coalitions:
    """What every solve needs."""

    instance: Instance
    company_of: list[int]
    players: Sequence[Sequence[int]]
    # Two plans for all companies, from which each group takes its own sites to start from.
    together: Cycles
    alone: Cycles
    seed: int
    steps_per_site: float

    def kept(self, cycles: Cycles, mask: int) -> Cycles:
        """The cycles with only the group's sites."""
        kept = ([site for site in cycle if mask >> self.company_of[site] & 1] for cycle in cycles)
        return [cycle for cycle in kept if cycle]


def coalition_plans(
    instance: Instance,
    players: Sequence[Sequence[int]],
    masks: Iterable[int],
    known: Mapping[int, Cycles],
    *,
    seed: int,
    time_limit: float,
    cluster: str | None,
    progress: Progress,
) -> dict[int, Cycles]:
    """Plans for the masks and the known ones, which must include each company alone and all together.

    `players` lists each company's groups. Any number of trucks may be used. The effort follows from the time
    limit but not from the clock, so the plans are the same wherever they are solved.
    """
    from carpool.solver.search.annealing import step_seconds

    instance, everyone = instance.with_any_fleet(), (1 << len(players)) - 1
    player_of = {group: player for player, groups in enumerate(players) for group in groups}
    sizes = [sum(len(instance.groups[group]) for group in groups) for groups in players]
    wanted = sorted(set(masks) - {0, *known}, key=lambda mask: (-mask.bit_count(), mask))
    sites = (sum(sizes[player] for player in members_of(mask)) for mask in wanted)
    affordable = SECONDS / (sum(size * step_seconds(size, instance.rules) for size in sites) or 1)
    shared = Coalitions(
        instance,
        [player_of[group] for group in instance.group_of.tolist()],
        players,
        together=known[everyone],
        alone=[cycle for player in range(len(players)) for cycle in known[1 << player]],
        seed=seed,
        steps_per_site=max(
            min(STEPS_PER_SITE, affordable) * time_limit / DEFAULT_TIME_LIMIT, FEWEST_STEPS_PER_SITE
        ),
    )
    plans = dict(known)
    progress(STAGE, 0)
    with open_executor(cluster) as executor:
        batches = [wanted[start::BATCHES] for start in range(min(BATCHES, len(wanted)))]
        for done, solved in enumerate(executor.run(_solve, shared, batches), 1):
            plans |= solved
            progress(STAGE, done / len(batches))
    return _made_consistent(shared, plans)


def _solve(shared: Coalitions, masks: Sequence[int]) -> dict[int, Cycles]:
    from carpool.solver.brief import brief_search

    plans = {}
    for mask in masks:
        groups = [group for player in members_of(mask) for group in shared.players[player]]
        part, sites = shared.instance.restricted_to(groups)
        number = {site: index for index, site in enumerate(sites.tolist())}
        starts = [
            [[number[site] for site in cycle] for cycle in shared.kept(plan, mask)]
            for plan in (shared.together, shared.alone)
        ]
        plans[mask] = [
            sites[cycle].tolist() for cycle in brief_search(part, starts, shared.seed, shared.steps_per_site)
        ]
    return plans


def _made_consistent(shared: Coalitions, plans: dict[int, Cycles]) -> dict[int, Cycles]:
    """A group may drive a larger group's routes less the others' stops, or its parts' side by side."""
    from carpool.solver.brief import best_sound

    instance = shared.instance
    by_size = sorted(plans, key=lambda mask: (mask.bit_count(), mask))
    for mask in reversed(by_size):
        larger = (mask | 1 << player for player in range(len(shared.players)))
        learnt = [shared.kept(plans[other], mask) for other in larger if other != mask and other in plans]
        plans[mask] = best_sound(instance, [plans[mask], *learnt])
    costs = {mask: instance.cost(plan) for mask, plan in plans.items()}
    for mask in by_size:
        partitions = [[1 << player for player in members_of(mask)]]
        partitions += [
            [part, mask ^ part] for part in _parts(mask, by_size) if part in plans and mask ^ part in plans
        ]
        cost, parts = min((sum(costs[part] for part in parts), parts) for parts in partitions)
        if cost < costs[mask]:
            costs[mask], plans[mask] = cost, [cycle for part in parts for cycle in plans[part]]
    return plans


def _parts(mask: int, candidates: Sequence[int]) -> Iterator[int]:
    """Its proper parts: all of them if they are fewer than the candidates, or else those among these."""
    if 1 << mask.bit_count() > 2 * len(candidates):
        yield from (part for part in candidates if part & mask == part != mask)
        return
    part = mask
    while part := (part - 1) & mask:
        yield part
