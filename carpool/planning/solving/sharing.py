"""Solves the companies together and each alone, so that the two can be compared fairly."""

from dataclasses import replace

from carpool.planning.problem.commission import Commission
from carpool.planning.settings import SEARCHES
from carpool.planning.solving.baseline import each_alone, learn_from
from carpool.planning.solving.no_plan import no_plan
from carpool.progress import Progress
from carpool.solver import Cycles, Infeasible, Instance, Solution, ending_note, solve_instance, solving
from carpool.spelling import Option


def shared_and_alone(
    commission: Commission, instance: Instance, progress: Progress
) -> tuple[Solution, Cycles]:
    """The shared solution, and the companies' own cycles in the companies' order."""
    settings = commission.settings
    near = None if settings.near_km is None else 1000 * settings.near_km
    with solving(settings.time_limit, progress) as clock:

        def tick() -> None:
            progress("Planning shared routes", clock.fraction_used)

        try:
            own, hurried = each_alone(commission, instance, clock, progress)
            tick()
            start = [cycle for cycles in own.values() for cycle in cycles]
            shared = solve_instance(
                instance, settings.algorithm, settings.seed, clock, tick, start=start, near=near
            )
        except Infeasible as failure:
            raise no_plan(failure.obstacles, commission) from None
    alone = learn_from(commission, instance, shared.cycles, own)
    if settings.algorithm in SEARCHES and (instance.rules or settings.keep_together == "shipment"):
        cycles = no_worse_than_alone(instance, shared.cycles, alone)
        shared = replace(shared, cycles=cycles, cost=instance.cost(cycles))
    notes = (*shared.notes, *ending_note(shared.cut_short or hurried, clock))
    return replace(shared, notes=notes), alone


def with_true_claims(shared: Solution, commission: Commission) -> Solution:
    """What was proven with lone sites joined says nothing of the plans that place them elsewhere."""
    if not commission.joined:
        return shared
    first, more = commission.sites[min(commission.joined)].label, len(commission.joined) - 1
    note = (
        "Without a depot, a site that is alone in its shipment rides with its company's nearest shipment: "
        f"{first}{f' and {more:,} more' if more else ''}. Another truck might serve it better, so how near "
        f"the plan is to the best is not known. With {Option('depot')}, any truck can take it."
    )
    return replace(shared, lower_bound=None, optimal=False, guarantee=None, notes=(*shared.notes, note))


def no_worse_than_alone(instance: Instance, shared: Cycles, alone: Cycles) -> Cycles:
    """A hurried search can leave routes that the drive-alone ones over the same sites beat."""
    most = (instance.rules and instance.rules.max_routes) or instance.size
    best: Cycles = []
    for index, cycle in enumerate(shared):
        sites = set(cycle)
        own = [route for route in alone if sites.issuperset(route)]
        fits = sum(map(len, own)) == len(cycle) and len(best) + len(own) + len(shared) - index - 1 <= most
        best += own if fits and instance.cost(own) < instance.cycle_cost(cycle) else [cycle]
    return alone if len(alone) <= most and instance.cost(alone) < instance.cost(best) else best
