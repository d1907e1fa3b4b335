"""What a pool asks of its plan beyond the least cost: even days and small payments; and what terms cost."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from carpool.machine import cores
from carpool.model import TermCost
from carpool.planning.problem.data import ProblemData
from carpool.planning.solving.coalition_problem import BASELINE_SEED, CoalitionPlan, CoalitionProblem
from carpool.planning.solving.time_limit import BALANCE_SHARE, TERMS_SHARE
from carpool.progress import PLANNING_SHARED, Progress
from carpool.solver import Clock, Instance, Solution, Trip, run_all

# Plans that differ by this part of their cost are alike. A cent more must spare so many in payments.
SAME_COST, PAYMENTS_PER_CENT = 0.005, 10
# Beyond so many pairs of a trip and a vehicle type, trying them all would take too long.
MOST_TRUCK_CHOICES = 400
MOST_STEPS_PER_SITE = 300


def with_terms(
    data: ProblemData, shared: Solution, clock: Clock, progress: Progress
) -> tuple[Solution, list[TermCost]]:
    """The solution with its days evened out if that was asked for, and what each term costs the pool."""
    costs = _term_costs(data, shared, clock)
    shared, evening_out = _with_even_days(data, shared, clock, partial(progress, PLANNING_SHARED, None))
    return shared, costs + evening_out


def _with_even_days(
    data: ProblemData, shared: Solution, clock: Clock, tick: Callable[[], None]
) -> tuple[Solution, list[TermCost]]:
    """The solution with its trips evened out as far as `balance` pays for, and what that costs."""
    from carpool.solver import balanced

    if data.settings.balance is None or len(shared.trips) < 2:
        return shared, []
    most, time = (
        shared.cost * (1 + data.settings.balance / 100),
        Clock(BALANCE_SHARE * clock.seconds, within=clock),
    )
    found = balanced(data.instance, shared.trips, most, data.settings.seed, time, tick)
    if found.trips == shared.trips:
        return shared, [TermCost(None, "balance", 0)]
    return _with_trips(shared, found.trips, found.cost), [
        TermCost(None, "balance", max(0, round(found.cost - shared.cost)))
    ]


def _with_trips(shared: Solution, trips: list[Trip], cost: float) -> Solution:
    """The solution with other trips for the same sites. What was proven best becomes their lower bound."""
    bound = shared.cost if shared.optimal else shared.lower_bound
    is_best = shared.optimal and cost <= shared.cost * (1 + 1e-12)
    return replace(shared, trips=trips, cost=cost, optimal=is_best, lower_bound=bound, guarantee=None)


def _term_costs(data: ProblemData, shared: Solution, clock: Clock) -> list[TermCost]:
    """What a short search saves without each company's own_truck or never_with, beyond what it saves with."""
    from carpool.solver import short_search, step_seconds

    if not (lifted := dict(_without_each_term(data))) or clock.interrupted:
        return []
    instances = [data.instance, *lifted.values()]
    seconds = cores() * TERMS_SHARE * clock.seconds / len(instances)
    steps = min(MOST_STEPS_PER_SITE, seconds / step_seconds(data.instance) / data.size)
    served = [task for task in range(data.size) if task not in shared.left_out]

    def least_cost(instance: Instance) -> float:
        part = instance.subinstance(served)
        found = short_search(part.instance, [part.from_parent(shared.trips)], BASELINE_SEED, steps)
        return shared.cost if found.missing else found.cost

    with_all, *without = run_all(
        [partial(least_cost, each) for each in instances if served], clock, lambda: None
    ) or [0]
    return [
        TermCost(*term, max(0, round(with_all - cost))) for term, cost in zip(lifted, without, strict=False)
    ]


def _without_each_term(data: ProblemData) -> Iterator[tuple[tuple[str, str], Instance]]:
    """Each company's term, with the instance that lacks it."""
    instance = data.instance
    for company in dict.fromkeys(site.company for site in data.day.sites if site.own_truck):
        fleet = []
        for index, truck in enumerate(instance.fleet):
            own = (node for node in truck.barred if data.nodes[node].site.company == company)
            free = {node for node in own if not data.denial(index, node)._replace(not_own=False)}
            fleet.append(replace(truck, barred=truck.barred - free))
        yield (company, "own_truck"), replace(instance, fleet=tuple(fleet))
    for company in dict.fromkeys(site.company for site in data.day.sites if site.never_with):
        assert instance.rivals is not None
        rivals = instance.rivals.copy()
        rivals[data.company_nodes[company], 1] = 0
        yield (company, "never_with"), replace(instance, rivals=rivals)


def with_smaller_payments(
    coalitions: CoalitionProblem, shared: Solution, alone: Sequence[CoalitionPlan]
) -> Solution:
    """The solution with its trips on other trucks, where that costs about the same and shrinks the payments.

    A company's payment is its share less what its own trucks cost. Shares follow the costs alone.
    """
    instance, owners = coalitions.shared.instance, coalitions.owners
    claims = np.array([plan.cost for plan in alone])
    if len(set(owners)) < 2 or not claims.sum() or len(shared.trips) * len(owners) > MOST_TRUCK_CHOICES:
        return shared
    costs = [_cost_by_type(instance, trip) for trip in shared.trips]
    types = [trip.truck for trip in shared.trips]
    if any(own not in cost for own, cost in zip(types, costs, strict=True)):
        return shared

    def total(types: Sequence[int]) -> float:
        return sum(cost.get(own, np.inf) for cost, own in zip(costs, types, strict=True))

    def burden(types: Sequence[int]) -> float:
        if total(types) > most or any(
            n > (instance.fleet[own].count or 0) for own, n in Counter(types).items()
        ):
            return np.inf
        payments = total(types) * claims / claims.sum()
        for cost, own in zip(costs, types, strict=True):
            payments[owners[own].bit_length() - 1] -= cost[own] * bool(owners[own])
        return float(abs(payments).sum()) + PAYMENTS_PER_CENT * total(types)

    first, most = types, total(types) * (1 + (1e-12 if shared.optimal else SAME_COST))
    while (
        burden(better := min(_other_trucks(types, costs), key=burden, default=types)) < burden(types) - 1e-6
    ):
        types = better
    trips = [trip._replace(truck=own) for trip, own in zip(shared.trips, types, strict=True)]
    return shared if types == first else _with_trips(shared, trips, total(types))


def _cost_by_type(instance: Instance, trip: Trip) -> dict[int, float]:
    """What a trip costs on each vehicle type that can drive it as it is."""
    from carpool.solver import score_trips

    part, costs = instance.subinstance(stop for stop in trip.stops if stop < instance.size), {}
    for index in (index for index, truck in enumerate(instance.fleet) if truck.count):
        own = part.from_parent([trip._replace(truck=index)])
        if (found := score_trips(part.instance, own)).trips == own:
            costs[index] = found.cost
    return costs


def _other_trucks(types: list[int], costs: Sequence[dict[int, float]]) -> Iterator[list[int]]:
    """The trips' vehicle types with one changed, or two swapped."""
    for trip, choices in enumerate(costs):
        yield from ([*types[:trip], other, *types[trip + 1 :]] for other in choices)
    for one, other in combinations(range(len(types)), 2):
        swapped = list(types)
        swapped[one], swapped[other] = types[other], types[one]
        yield swapped
