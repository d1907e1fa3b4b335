"""What each company would drive alone, under the same rules but with as many trucks as it needs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from carpool.planning.problem.commission import Commission
from carpool.progress import Progress
from carpool.solver import Clock, Cycle, Cycles, Infeasible, Instance, Obstacle, best_cycles

# The most that the drive-alone routes take of the time limit. They are far easier than the shared ones.
ALONE_TIME = 0.3
# Of the time then left, for companies that have no routes yet: without theirs there is no plan at all.
SECOND_TRY_TIME = 0.8


def each_alone(
    commission: Commission, instance: Instance, clock: Clock, progress: Progress
) -> tuple[dict[str, Cycles], bool]:
    """Each company's cycles, and whether time cut any short. Raises Infeasible for all that cannot fit."""
    groups = defaultdict(list)
    for index, group in enumerate(commission.groups):
        groups[commission.sites[group[0]].company].append(index)
    sizes = {company: len(positions) for company, positions in commission.sites.companies.items()}
    cycles: dict[str, Cycles] = {}
    obstacles: dict[str, Sequence[Obstacle]] = {}
    # Small companies go first, leaving spare time.
    open_companies, hurried = sorted(groups, key=sizes.__getitem__), False
    sites_done = 0

    def tick() -> None:
        progress("Planning each company alone", sites_done / instance.size)

    for fraction in (ALONE_TIME, SECOND_TRY_TIME):
        time, sites_left = clock.part(fraction), sum(sizes[company] for company in open_companies)
        for company in open_companies:
            tick()
            own_time = time.part(sizes[company] / sites_left)
            sites_left -= sizes[company]
            try:
                cycles[company], cut_short = _alone(instance, groups[company], commission, own_time, tick)
            except Infeasible as failure:
                obstacles[company] = failure.obstacles
            else:
                obstacles.pop(company, None)
                hurried |= cut_short
                sites_done += sizes[company]
        open_companies = [name for name, found in obstacles.items() if not any(o.proven for o in found)]
    if obstacles:
        raise Infeasible([obstacle for company in groups for obstacle in obstacles.get(company, ())])
    return {company: cycles[company] for company in groups}, hurried


def _alone(
    instance: Instance, groups: Sequence[int], commission: Commission, clock: Clock, tick: Callable[[], None]
) -> tuple[Cycles, bool]:
    part, sites = instance.with_any_fleet().restricted_to(groups)
    try:
        own = best_cycles(part, commission.settings.seed, clock, tick)
    except Infeasible as failure:
        places = [*sites.tolist(), instance.size]
        renumbered = [
            replace(
                obstacle,
                group=None if obstacle.group is None else groups[obstacle.group],
                sites=tuple(places[site] for site in obstacle.sites),
            )
            for obstacle in failure.obstacles
        ]
        raise Infeasible(renumbered) from None
    return sorted((sites[cycle].tolist() for cycle in own.cycles), key=min), own.cut_short


def learn_from(
    commission: Commission, instance: Instance, shared: Cycles, alone: dict[str, Cycles]
) -> Cycles:
    """A company could drive its own stops in the shared order, so the baseline is no worse than that."""
    in_shared_order: dict[str, Cycles] = defaultdict(list)
    for cycle in shared:
        parts = defaultdict(list)
        for site in cycle:
            parts[commission.sites[site].company].append(site)
        for company, part in parts.items():
            in_shared_order[company].append(part)
    best = []
    for company, own in alone.items():
        learnt = in_shared_order[company]
        shorter = instance.cost(learnt) < instance.cost(own)
        best += learnt if shorter and all(_on_time(commission, instance, cycle) for cycle in learnt) else own
    return best


def _on_time(commission: Commission, instance: Instance, cycle: Cycle) -> bool:
    """Leaving stops out lightens a truck, but the shorter way between two others can be the slower."""
    if instance.rules is None:
        return True
    *drives, back = (int(instance.rules.times[pair]) for pair in commission.drives(cycle))
    return commission.timetable.allows(cycle, drives if instance.has_depot else [0, *drives], back)
