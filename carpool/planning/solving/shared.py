"""Solves the companies together and each alone, so that the two can be compared fairly."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from carpool.formatting import some_names
from carpool.model import Route, Unserved
from carpool.model.settings import SEARCHES
from carpool.planning.evaluation.evaluate import metres_and_cents
from carpool.planning.problem.data import ProblemData
from carpool.planning.solving.alone import AloneTrips, search_alone
from carpool.planning.solving.coalition_problem import CoalitionProblem, cost_without_time
from carpool.planning.solving.time_limit import ALONE_SHARE, HURRIED_ALONE_SHARE, is_hurried, search_share
from carpool.progress import PLANNING_SHARED, Progress
from carpool.solver import (
    Clock,
    Instance,
    Solution,
    Trip,
    Trips,
    ending_note,
    from_best_start,
    solve_instance,
)
from carpool.spelling import Option

# For each try at fitting the orders in with less margin.
STEPS_TO_GIVE_WAY = 10_000


class SearchResult(NamedTuple):
    """The shared trips that were found, and each company's own."""

    shared: Solution
    # By company.
    alone: Sequence[AloneTrips] = ()
    # For a revision, whose trips are to be driven as they are: the route id of each.
    ids: Sequence[int] | None = None
    # Why orders are left out, if the revision is the cause.
    reason: str | None = None
    # The ids of the routes that were given or locked.
    fixed: frozenset[int] = frozenset()
    # In a day that is under way, the routes and what they leave out. The trips then only resemble them.
    under_way: tuple[Sequence[Route], Sequence[Unserved]] | None = None

    @property
    def may_break_rules(self) -> bool:
        """Whether some routes were given or locked. Only such a revision has a `reason`."""
        return self.reason is not None


def search(
    data: ProblemData,
    coalitions: CoalitionProblem,
    whole: Clock,
    progress: Progress,
    revised: Callable[[Clock, Callable[[], None]], SearchResult] | None = None,
) -> SearchResult:
    """Searches for each company's own trips, and then for the shared ones, within most of `whole`.

    `revised` stands in for the shared search. The margin gives way before an order is left out, and so does
    punctuality in a day that may be late.
    """
    settings, instance = data.settings, coalitions.shared.instance
    near = None if settings.near_km is None else 1000 * settings.near_km
    # One company's best plan is its drive alone too.
    same = (
        len(coalitions.company_nodes) == 1 and settings.algorithm in SEARCHES and settings.max_trucks is None
    )
    clock = whole.part(search_share(data))

    def tick() -> None:
        progress(PLANNING_SHARED, whole.fraction_used)

    alone = [AloneTrips([])]
    if not same:
        hurried = is_hurried(data)
        share = HURRIED_ALONE_SHARE * search_share(data) if hurried else ALONE_SHARE
        alone = search_alone(coalitions, share, whole, progress, hurried=hurried)
    tick()
    if revised:
        found = revised(clock, tick)
    else:
        start = coalitions.shared.from_parent(trip for own in alone for trip in own.trips) or None
        shared = solve_instance(
            instance, settings.algorithm, settings.seed, clock, tick, start=start, near=near
        )
        cut_short = shared.cut_short or any(own.cut_short for own in alone)
        found = SearchResult(with_way_given(instance, replace(shared, cut_short=cut_short), data))
    shared = found.shared
    notes = (*shared.notes, *ending_note(shared.cut_short, clock))
    return found._replace(shared=replace(shared, notes=notes), alone=alone)


def with_way_given(
    instance: Instance, solution: Solution, data: ProblemData, *, may_be_late: bool = True
) -> Solution:
    """The solution with its missing tasks put in at the expense of the margin, where that helps."""
    from carpool.solver import give_way, score_trips

    if not solution.left_out:
        return solution
    plan = score_trips(instance, solution.trips)
    found = give_way(
        instance,
        plan,
        data.settings.seed,
        STEPS_TO_GIVE_WAY / instance.size,
        late=may_be_late and data.day.may_be_late,
    )
    if found is plan:
        return solution
    left_out = tuple(instance.left_out(found.trips))
    return replace(
        solution,
        trips=found.trips,
        cost=found.cost,
        left_out=left_out,
        settled=not left_out,
        lower_bound=None,
        optimal=False,
    )


def numbered_trips(data: ProblemData, trips: Trips) -> dict[int, Trip]:
    """The solver's trips by route id, counting from 1 in the order in which the lists name their sites.

    With `repeating`, a trip may be rotated to begin at another stop.
    """
    ordered = sorted(trips, key=lambda trip: min(trip.stops))
    return {number: _from_best_start(data, trip) for number, trip in enumerate(ordered, 1)}


def _from_best_start(data: ProblemData, trip: Trip) -> Trip:
    """With `repeating`, a loop rotated so that the fewest deliveries wait for the next lap.

    Any other trip is returned as it is, and so is a loop whose break or setup times depend on where it
    begins.
    """
    loops, takes_break = data.instance.fleet[trip.truck].loops, data.vehicle_types[trip.truck].break_s
    if (
        not data.settings.repeating
        or not loops
        or takes_break
        or (data.instance.timed and any(data.times.setup))
    ):
        return trip
    return trip._replace(stops=tuple(from_best_start(list(trip.stops), data.precedences)))


def no_worse_than(shared: Solution, instance: Instance, others: Iterable[Trips]) -> Solution:
    """The shared solution, or a better one that leaves out the same tasks.

    Each of the `others` is tried as a whole, and as a source of cheaper trips over the same sites. A hurried
    search can leave trips that those beat.
    """
    from carpool.solver import score_trips

    best = given = score_trips(instance, shared.trips)
    for trips in others:
        for candidate in [_with_cheaper_trips(instance, best.trips, trips), trips]:
            found = score_trips(instance, candidate)
            if found.beats(best) and tuple(instance.left_out(found.trips)) == shared.left_out:
                best = found
    if best is given:
        return shared
    return replace(shared, trips=best.trips, cost=best.cost, optimal=best.cost <= (shared.lower_bound or 0))


def _with_cheaper_trips(instance: Instance, trips: Trips, others: Trips) -> Trips:
    """The trips, each replaced by those of the others that serve the same sites for less."""

    def sites(trip: Trip) -> set[int]:
        return {stop for stop in trip.stops if stop < instance.size}

    def swapped() -> Iterator[Trip]:
        spare = (instance.max_trips or instance.size) - len(trips)
        for trip in trips:
            own = sites(trip)
            within = [other for stop in own for other, served in offered.get(stop, ()) if served <= own]
            fits = sum(len(sites(other)) for other in within) == len(own) and len(within) - 1 <= spare
            cheaper = fits and cost_without_time(instance, within) < cost_without_time(instance, [trip])
            spare -= len(within) - 1 if cheaper else 0
            yield from within if cheaper else [trip]

    offered = {min(served): [(other, served)] for other in others if (served := sites(other))}
    return list(swapped())


def with_true_claims(shared: Solution, data: ProblemData) -> Solution:
    """The solution without any bound, proof or guarantee that does not hold for the day.

    The solver's problem can differ from the day: in its prices, and in lone sites that were joined to a
    shipment. Notes are added on such sites, and on loads that were split.
    """
    if shared.optimal and data.settings.optimize == "cost":
        # The solver can count less than a trip costs: a loop at one door has no leg to bear a price per stop.
        cents = sum(metres_and_cents(data, trip)[1] for trip in shared.trips)
        shared = replace(shared, optimal=cents <= shared.cost + 1)
    if (
        data.settings.optimize == "time"
        and data.instance.timing
        and (traffic := data.instance.timing.traffic)
        and data.day.speeds
    ):
        # The solver counts each drive at its midday time.
        bound = (shared.cost if shared.optimal else shared.lower_bound or 0) / traffic.speeds.max()
        shared = replace(shared, lower_bound=float(bound) or None, optimal=False, guarantee=None)
    # The bound prices every hour at the usual rate, and may count lateness, which is in no bill.
    has_priced_lateness = data.instance.timing is not None and data.instance.timing.late_cost.any()
    has_cheap_overtime = any(truck.overtime_cost < 0 for truck in data.instance.fleet)
    if (data.has_nominal_prices or has_cheap_overtime or has_priced_lateness) and not shared.optimal:
        shared = replace(shared, lower_bound=None)
    if split := [node.site.label for node in data.nodes if node.portion and node.portion.number == 1]:
        note = (
            f"No truck takes the whole load of {some_names(split)}, so it goes in full truckloads and a rest."
        )
        proviso = " How near the plan is to the best is judged for these parts."
        shared = replace(shared, notes=(*shared.notes, note + proviso * bool(shared.lower_bound)))
    if not data.joined:
        return shared
    first, more = data.nodes[min(data.joined)].site.label, len(data.joined) - 1
    note = (
        "Without a depot, a site that is alone in its shipment rides with its company's nearest shipment: "
        f"{first}{f' and {more:,} more' if more else ''}. Another truck might serve it better, so how near "
        f"the plan is to the best is not known. With {Option('depot')}, any truck can take it."
    )
    return replace(shared, lower_bound=None, optimal=False, guarantee=None, notes=(*shared.notes, note))
