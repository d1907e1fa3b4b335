"""Solves the companies together and each alone, so that the two can be compared fairly."""

from dataclasses import replace

from carpool.planning.settings import Settings
from carpool.progress import Progress
from carpool.solver import (
    Clock,
    Cycle,
    Cycles,
    Instance,
    Solution,
    best_cycles,
    ending_note,
    solve_instance,
    solving,
)

# The most that the drive-alone routes take of the time limit. They are far easier than the shared ones.
ALONE_TIME = 0.3


def shared_and_alone(instance: Instance, settings: Settings, progress: Progress) -> tuple[Solution, Cycles]:
    """The shared solution, and each group's own cycle."""
    with solving(settings.time_limit, progress) as clock:

        def tick() -> None:
            progress("Planning shared routes", clock.fraction_used)

        alone, hurried = _each_alone(instance, settings.seed, clock.part(ALONE_TIME), progress)
        tick()
        near = None if settings.near_km is None else 1000 * settings.near_km
        shared = solve_instance(
            instance, settings.algorithm, settings.seed, clock, tick, start=alone, near=near
        )
    alone = _learn_from(instance, shared.cycles, alone)
    notes = (*shared.notes, *ending_note(shared.cut_short or hurried, clock))
    return replace(shared, notes=notes), alone


def _each_alone(instance: Instance, seed: int, clock: Clock, progress: Progress) -> tuple[Cycles, bool]:
    """Each group's cycle, and whether time cut any short. Small groups go first, leaving spare time."""
    cycles: dict[int, Cycle] = {}
    sites_left, hurried = instance.size, False

    def tick() -> None:
        progress("Planning each company alone", 1 - sites_left / instance.size)

    for group in sorted(range(len(instance.groups)), key=lambda group: len(instance.groups[group])):
        tick()
        part, sites = instance.restricted_to([group])
        own = best_cycles(part, seed, clock.part(part.size / sites_left), tick)
        cycles[group] = sites[own.cycles[0]].tolist()
        sites_left -= part.size
        hurried |= own.cut_short
    return [cycles[group] for group in sorted(cycles)], hurried


def _learn_from(instance: Instance, shared: Cycles, alone: Cycles) -> Cycles:
    """A company could drive its own stops in the shared order, so the baseline is no worse than that."""
    in_shared_order: Cycles = [[] for _ in alone]
    for cycle in shared:
        for site in cycle:
            in_shared_order[instance.group_of[site]].append(site)
    return [min(pair, key=instance.cycle_cost) for pair in zip(alone, in_shared_order, strict=True)]
