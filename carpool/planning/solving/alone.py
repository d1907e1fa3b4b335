"""What each company would drive alone, under the same rules but for the limit on the number of routes."""

import threading
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from carpool.machine import cores
from carpool.planning.solving.coalition_problem import (
    BASELINE_SEED,
    CoalitionPlan,
    CoalitionProblem,
    FleetFallback,
)
from carpool.progress import PLANNING_ALONE, Progress
from carpool.solver import Clock, Trips, Truck, best_trips, run_all, with_count

# With less time than this for each company, they are searched side by side, and each in a single run.
FULL_SEARCH_S = 0.2
# For each site, in a single run.
MOST_STEPS = 1000
SMALL_COMPANY, LARGE_COMPANY = 14, 400
# Of the time limit, what a search by steps may take beyond its share, on a slow machine.
SPARE_SHARE = 0.2
# How many times longer a step takes in traffic, or under a law on drivers' hours.
SLOWER_IN_TRAFFIC = 1.8
# Of the vehicle types with one capacity, `claim_factors` tries so many.
MOST_ALIKE = 4


class AloneTrips(NamedTuple):
    """What a company was found to drive with the trucks at hand. It may not serve all its orders."""

    trips: Trips
    cut_short: bool = False


def search_alone(
    coalitions: CoalitionProblem, share: float, whole: Clock, progress: Progress, *, hurried: bool
) -> list[AloneTrips]:
    """Each company's own trips: the kept ones, or those of a search in about this share of the time limit.

    Under side constraints, companies that cannot all be searched to the end get a number of steps in place of
    a time. Their cost alone, and so the bill, is then the same in every run.
    """
    from carpool.solver import short_search

    kept, players = coalitions.kept_plans, range(len(coalitions.company_nodes))
    found = [AloneTrips(kept[player].plan.trips if player in kept else []) for player in players]
    if not (sizes := {p: len(coalitions.company_nodes[p]) for p in players if p not in kept}):
        return found
    sites_left, lock = sum(sizes.values()), threading.Lock()
    seconds, threads = share * whole.seconds, min(cores(), len(sizes))
    steps = threads * seconds / (_seconds_for_a_step_each(coalitions, sizes.values()) or 1)
    # A large company's search keeps all cores at work on its regions.
    are_small = max(sizes.values()) < LARGE_COMPANY
    by_steps = coalitions.instance.has_side_constraints and are_small and threads > 1 and steps < MOST_STEPS
    by_steps &= max(sizes.values()) > SMALL_COMPANY
    side_by_side = by_steps or seconds < FULL_SEARCH_S * len(sizes) or (hurried and are_small)
    clock = whole.part(share + SPARE_SHARE * by_steps)

    def tick() -> None:
        progress(PLANNING_ALONE, 1 - sites_left / max(1, sum(sizes.values())))

    def search_one(player: int) -> None:
        nonlocal sites_left
        with lock:
            time = clock.part(min(1.0, (cores() if side_by_side else 1) * sizes[player] / max(sites_left, 1)))
            sites_left -= sizes[player]
        for _, part in coalitions.instances_by_fallback(1 << player, [FleetFallback.AT_HAND]):
            start = part.from_parent(coalitions.earlier_trips.get(player, ()))
            if side_by_side:
                trips = short_search(
                    part.instance, [start], BASELINE_SEED, steps if by_steps else MOST_STEPS, time
                ).trips
                found[player] = AloneTrips(part.to_parent(trips), by_steps or time.expired)
            else:
                own = best_trips(part.instance, BASELINE_SEED, time, tick, start or None)
                found[player] = AloneTrips(part.to_parent(own.trips), own.cut_short)

    # Small companies go first, leaving spare time.
    searches = [partial(search_one, player) for player in sorted(sizes, key=sizes.__getitem__)]
    tick()
    if side_by_side:
        run_all(searches, clock, tick)
    else:
        for search in searches:
            search()
    return found


def _seconds_for_a_step_each(coalitions: CoalitionProblem, sizes: Iterable[int]) -> float:
    """About how long it takes to search companies of these sizes for one step a site."""
    from carpool.solver import step_seconds

    instance = coalitions.instance
    is_slow = instance.traffic or any(truck.law for truck in instance.fleet)
    step_s = cache(partial(step_seconds, instance))
    return sum(size * step_s(size) for size in sizes) * (SLOWER_IN_TRAFFIC if is_slow else 1)


def best_alone(
    coalitions: CoalitionProblem,
    found: Sequence[AloneTrips],
    shared: Trips,
    clock: Clock,
    progress: Progress,
) -> list[CoalitionPlan]:
    """Each company's best plan on its own, once the `shared` trips are known.

    It is the better of the company's `found` trips and the shared trips less the others' stops. A brief
    search is added if neither serves the company, or if the shared plan leaves orders out.
    """
    plans, riding = [], coalitions.trips_by_company(shared)
    # Where orders are left out, a company's first plan was made for others too.
    outdated = coalitions.size(coalitions.everyone) < coalitions.shared.instance.size and len(found) > 1
    for player, (own, _) in enumerate(found):
        if kept := coalitions.kept_plans.get(player):
            plans.append(kept.plan)
            continue
        known = list(coalitions.taken_over(1 << player, FleetFallback.AT_HAND, [own, riding[player]]))
        if not known or outdated:
            progress(PLANNING_ALONE, player / len(found))
            # However late it is, a first plan would be far from good, and would flatter sharing.
            time = Clock(
                max(clock.remaining / (len(found) - player), FULL_SEARCH_S * (not clock.interrupted))
            )
            known.append(
                coalitions.searched(1 << player, [own, riding[player]], BASELINE_SEED, MOST_STEPS / 5, time)
            )
        plans.append(min(known, key=lambda plan: plan[:3]))
    return plans


def claim_factors(
    coalitions: CoalitionProblem, alone: Sequence[CoalitionPlan], seconds: float, clock: Clock
) -> list[float]:
    """For each company, the part of its cost alone that it would have if it had offered too few trucks.

    It would then be priced with as many trucks of other owners as it needs, which may be cheaper than its
    own. The proportional and equal-profit splits count only that much, so that offering a truck does not
    raise a share. The search takes about so many `seconds`, whatever the clock says.
    """
    from carpool.solver import short_search, step_seconds

    has_hired = any(
        t.count != 0 and not owner
        for t, owner in zip(coalitions.instance.fleet, coalitions.owners, strict=True)
    )
    fallback = FleetFallback.MORE_HIRED if has_hired else FleetFallback.MORE_OF_ANY
    steps = (
        cores() * seconds / step_seconds(coalitions.instance) / (coalitions.size(coalitions.everyone) or 1)
    )

    def factor(player: int) -> float:
        own, mask = alone[player], 1 << player
        if kept := coalitions.kept_plans.get(player):
            return kept.claim_factor
        if (
            own.fallback == FleetFallback.AT_HAND
            and own.cost
            and mask in coalitions.owners
            and not clock.interrupted
        ):
            fleet = _cheapest_of_each_size(coalitions.fleet(mask, fallback))
            part = coalitions.instance.subinstance(
                coalitions.nodes(mask, fleet), lean=True, fleet=fleet, max_trips=None
            )
            starts = [part.from_parent(own.trips), []]
            found = short_search(part.instance, starts, BASELINE_SEED, min(steps, MOST_STEPS))
            if not found.missing and not coalitions.has_trucks_for(
                mask, own.fallback, part.to_parent(found.trips)
            ):
                return min(1.0, found.cost / own.cost)
        return 1.0

    return run_all([partial(factor, player) for player in range(len(alone))], clock, lambda: None)


def _cheapest_of_each_size(fleet: Sequence[Truck]) -> tuple[Truck, ...]:
    """The fleet with only `MOST_ALIKE` vehicle types of each capacity, since many would be slow to search."""
    seen, kept = Counter[tuple[float, ...]](), set()
    for index, truck in sorted(enumerate(fleet), key=lambda each: (each[1].fixed_cost, each[1].weight_cost)):
        seen[truck.capacity] += bool(truck.count)
        kept |= {index} if seen[truck.capacity] <= MOST_ALIKE else set()
    return tuple(truck if index in kept else with_count(truck, 0) for index, truck in enumerate(fleet))
