"""The sites that a plan does not call at, and why."""

from collections.abc import Iterator
from dataclasses import replace

from carpool.errors import Problem
from carpool.model import Unserved
from carpool.planning.infeasibility.causes import cause_in_words
from carpool.planning.infeasibility.no_plan import LONGER_SEARCH
from carpool.planning.problem.data import Node, ProblemData
from carpool.solver import (
    InfeasibilityCause,
    Solution,
    explanation_clock,
    find_infeasibility_causes,
    with_blocking_rules,
)
from carpool.spelling import Option

# By rule, what an order that fits by itself would need beside the others.
WANTS = {"capacity": "more room", "duration": "a longer working day", "windows": "a window that closes later"}


def unserved(data: ProblemData, solution: Solution, reason: str | None = None) -> Iterator[Unserved]:
    """An entry, with its reason, for each task that the solution leaves out.

    The warehouse of such a task gets an entry too, if no truck calls there and its row states a load or a
    shipment. A `reason`, which a revision gives, holds for all entries. Without one, the causes are searched
    for.
    """
    causes = {} if reason or not solution.left_out else _causes(data, solution)
    of_goods: dict[int, Unserved] = {}
    for index in solution.left_out:
        node = data.nodes[index]
        for_planner, for_company = (
            reason or _reason(data, solution, index, causes[index], reader)
            for reader in (None, node.site.company)
        )
        yield (left_out := Unserved(node.site, for_planner, node.portion, for_company))
        of_goods.setdefault(node.goods, left_out)
    for store in _idle_warehouses(data, solution):
        if (store.site.has_load or store.site.shipment) and store.goods in of_goods:
            yield replace(of_goods[store.goods], site=store.site, portion=None)


def idle_warehouse_warnings(data: ProblemData, solution: Solution) -> Iterator[Problem]:
    """A warning for each warehouse that is passed over for another with the same goods."""
    moved = {data.nodes[stop].goods for trip in solution.trips for stop in trip.stops}
    for store in _idle_warehouses(data, solution):
        if store.goods in moved:
            message = (
                f"no truck calls at {store.site.label}: it has no load, so it counts as one of several "
                "warehouses, and another serves better. If it must be visited, give it a load or a shipment."
            )
            yield Problem(message, store.site.file, store.site.row)


def _idle_warehouses(data: ProblemData, solution: Solution) -> list[Node]:
    """The warehouses at which no trip calls."""
    called = {stop for trip in solution.trips for stop in trip.stops}
    return [node for index, node in enumerate(data.nodes) if node.kind == "warehouse" and index not in called]


def _causes(data: ProblemData, solution: Solution) -> dict[int, InfeasibilityCause]:
    """By node, what keeps each task that is left out from the plan."""
    # The margin gives way before an order does, so it is no cause.
    *_, instance = data.instance, *data.instance.eased(late=False)
    with explanation_clock() as clock:
        causes = find_infeasibility_causes(instance, solution.trips, clock.part(0.6))
        return with_blocking_rules(instance, solution.trips, causes, clock)


def _reason(
    data: ProblemData, solution: Solution, node: int, why: InfeasibilityCause, reader: str | None
) -> str:
    """Why a task is left out, as what follows its name in a sentence. `reader` is as for `cause_in_words`."""
    instance = data.instance
    if why.excesses and why.whole_group:
        words = cause_in_words(data, why, node, reader)
        return f"must share a truck with other orders of its company, and that trip {words}"
    if why.excesses:
        return cause_in_words(data, why, node, reader)
    if why.fits_as_is:
        return f"fits, but the search ended before it found the place; try {LONGER_SEARCH}"
    if not why.fits_alone:
        return "found no place beside the other orders"
    able = [
        type_index for type_index, truck in enumerate(instance.fleet) if truck.barred.isdisjoint(why.sites)
    ]
    trips = [trip for trip in solution.trips if trip.truck in able]
    if len(solution.trips) == instance.max_trips:
        text = f"fits by itself, but {Option('max_trucks', instance.max_trips)} allows no further truck"
    else:
        text = "fits by itself, but no truck that could take it was found free"
    if wants := [WANTS[rules[0]] for rules in why.blocked_by]:
        text += f"; beside the other orders it would need {' or '.join(wants)}"
    # That another company shuns this one is not for it to know.
    if instance.rivals is not None and instance.rivals[node, 1 if reader else 0 :].any():
        text += "; never_with keeps it off some routes"
    ranks, size = instance.priorities, instance.size
    if (
        ranks is not None
        and trips
        and all(any(s < size and ranks[s] > ranks[node] for s in t.stops) for t in trips)
    ):
        text += "; orders of a higher priority go first"
    return text
