"""Solves the companies together and each alone, so that the two can be compared fairly."""

from carpool.planning.settings import Settings
from carpool.progress import Progress
from carpool.solver import Cycles, Instance, Solution, solve_instance, solving


def shared_and_alone(instance: Instance, settings: Settings, progress: Progress) -> tuple[Solution, Cycles]:
    """The shared solution, and each group's own cycle."""
    with solving(settings.time_limit, progress) as clock:
        alone = []
        for group in range(len(instance.groups)):
            progress("Planning each company alone", group / len(instance.groups))
            part, sites = instance.restricted_to([group])
            own = solve_instance(
                part, "auto", settings.seed, clock.part(0.5 / (len(instance.groups) - group))
            )
            alone.append(sites[own.cycles[0]].tolist())
        progress("Planning shared routes", None)
        return solve_instance(instance, settings.algorithm, settings.seed, clock, alone), alone
