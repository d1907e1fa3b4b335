"""The main job, step by step."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, partial
from itertools import count

from carpool.model import Day, Plan, Route
from carpool.model.carbon import co2_kg_per_km
from carpool.model.settings import in_units_of
from carpool.planning.allocation.alternatives import Alternatives, alone_routes, plan_alternatives
from carpool.planning.allocation.splits import coalition_costs, share_out
from carpool.planning.evaluation.evaluate import evaluate
from carpool.planning.infeasibility.no_plan import refusal
from carpool.planning.infeasibility.unserved import idle_warehouse_warnings, unserved
from carpool.planning.problem.build import build_problem, on_empty_roads, with_smaller_portions
from carpool.planning.problem.data import ProblemData
from carpool.planning.revision.revising import Reviser, Revision
from carpool.planning.running.revising import RunningReviser
from carpool.planning.solving.alone import best_alone
from carpool.planning.solving.baselines import baselines_of, with_kept_baselines
from carpool.planning.solving.coalition_problem import CoalitionProblem
from carpool.planning.solving.lateness import late_trips, with_traffic_blamed
from carpool.planning.solving.pool_terms import with_smaller_payments, with_terms
from carpool.planning.solving.shared import SearchResult, numbered_trips, search, with_true_claims
from carpool.planning.solving.time_limit import seconds_to_settle, seconds_under_way, time_limit_of
from carpool.planning.verification.whole_plan import verify
from carpool.planning.warnings import route_warnings, traffic_warnings
from carpool.progress import SPLITTING_COSTS, TRACING_ROUTES, Progress
from carpool.roads import RoadSource
from carpool.solver import compiling_ahead, solve_clock
from carpool.spelling import spelled


def make_plan(
    day: Day,
    roads: RoadSource,
    progress: Progress,
    *,
    cluster: str | None = None,
    revision: Revision | None = None,
) -> Plan:
    """Plans the day, or revises earlier routes for it, and verifies the result.

    `cluster` is the address of a Dask scheduler, to plan the coalitions on in place of the local cores.
    """
    with in_units_of(day.settings), ExitStack() as to_the_end:
        with compiling_ahead(progress) as preparing:
            data = build_problem(day, roads, preparing)
            is_under_way = bool(revision and revision.so_far)
            reviser = (RunningReviser if is_under_way else Reviser)(revision, data) if revision else None
            if revision and reviser and (missed := reviser.late_at_timed_streets()):
                data = build_problem(replace(day, off_timed_streets=missed), roads, preparing)
                reviser = Reviser(revision, data)
            coalition_data = with_smaller_portions(data)
            coalitions = CoalitionProblem.of(data, coalition_data)
            if revision and revision.previous:
                coalitions = with_kept_baselines(coalitions, coalition_data, revision.previous.baselines)
            seconds = seconds_under_way(data) if is_under_way else time_limit_of(data)
            clock = to_the_end.enter_context(solve_clock(seconds, progress))
            found = search(data, coalitions, clock, progress, reviser.revised if reviser else None)
        empty_roads = cache(partial(on_empty_roads, data.day, roads, progress))
        searched = data
        if (
            data.day.may_be_late
            and not (is_under_way or (revision and revision.kind == "given"))
            and not _fits(data, found, empty_roads)
        ):
            searched = empty_roads()
            found = _on_empty_roads(searched, found, revision, progress)
        if reviser:
            reviser.require_all_served(found)
        if found.shared.left_out and not data.settings.allow_unserved and not found.may_break_rules:
            raise refusal(searched, found.shared)
        # The companies are compared, alone and in coalitions, on the orders that the shared plan serves.
        coalitions = coalitions.without(found.shared.left_out, [node.place for node in coalition_data.nodes])
        shared_trips = coalitions.shared.to_parent(found.shared.trips)
        alone = best_alone(coalitions, found.alone, shared_trips, clock, progress)
        shared, terms = (found.shared, []) if reviser else with_terms(searched, found.shared, clock, progress)
        is_final = bool(reviser) or data.settings.balance is not None
        alternatives = plan_alternatives(
            coalitions, coalition_data, shared, alone, cluster, clock, progress, as_it_is=is_final
        )
        if data.day.fleet and data.settings.optimize == "cost" and not is_final and searched is data:
            shared = with_smaller_payments(coalitions, alternatives.shared, alternatives.alone)
            alternatives = replace(alternatives, shared=shared)

        locked = reviser.locked_routes() if reviser else ()
        plan = _finished_plan(
            data, coalition_data, coalitions, found, alternatives, locked, empty_roads, progress
        )
        plan = reviser.with_changes(plan) if reviser else replace(plan, term_costs=tuple(terms))
        verify(plan, may_break_rules=found.may_break_rules)
    return plan.spelled()


def _fits(data: ProblemData, found: SearchResult, empty_roads: Callable[[], ProblemData]) -> bool:
    """Whether the trips serve every order, and any that is late in traffic is on time on empty roads."""
    if not data.instance.timed:
        return True
    trips = dict(zip(found.ids or count(1), found.shared.trips, strict=False))
    late = late_trips(data, {number: trip for number, trip in trips.items() if number not in found.fixed})
    return not found.shared.left_out and not (late and late_trips(empty_roads(), late))


def _on_empty_roads(
    empty: ProblemData, in_traffic: SearchResult, revision: Revision | None, progress: Progress
) -> SearchResult:
    """The shared trips of a search without traffic, beside the trips alone that were found in traffic."""
    revised = Reviser(revision, empty).revised if revision else None
    with solve_clock(time_limit_of(empty), progress) as clock:
        found = search(
            empty, CoalitionProblem.of(empty, with_smaller_portions(empty)), clock, progress, revised
        )
    shared = replace(found.shared, lower_bound=None, optimal=False)
    return found._replace(shared=shared, alone=in_traffic.alone)


def _finished_plan(
    data: ProblemData,
    coalition_data: ProblemData,
    coalitions: CoalitionProblem,
    found: SearchResult,
    alternatives: Alternatives,
    locked: Sequence[Route],
    empty_roads: Callable[[], ProblemData],
    progress: Progress,
) -> Plan:
    """The plan of the trips that were found, with its routes, shares and warnings, but not yet verified.

    `coalition_data` is `with_smaller_portions` of `data`: the problem of the trips alone and in coalitions.
    """
    chosen, ids = alternatives.shared.trips, found.ids
    trips = numbered_trips(data, chosen) if ids is None else dict(zip(ids, chosen, strict=True))
    same_alone = coalition_data is data and [set(own.trips) for own in alternatives.alone] == [set(chosen)]
    data = data.with_portions_numbered(list(trips.values()))
    day, shared = data.day, with_true_claims(alternatives.shared, data)

    progress(TRACING_ROUTES, None)
    if found.under_way:
        routes, left_out = found.under_way
    else:
        routes, left_out = evaluate(data, trips, locked=locked), [*unserved(data, shared, found.reason)]
        routes = with_traffic_blamed(routes, trips, empty_roads) if day.traffic_by_default else routes
    if same_alone and ids is None:
        alone = {name: list(routes) for name in day.companies}
    else:
        alone = alone_routes(coalition_data, alternatives.alone)

    progress(SPLITTING_COSTS, None)
    costs = coalition_costs(coalition_data, routes, alternatives)
    companies, fairness = share_out(coalition_data, routes, alone, alternatives, costs)
    warnings = (
        *traffic_warnings(routes, day.settings),
        *map(str, (*day.warnings, *day.assumptions, *data.times.warnings())),
        *map(str, idle_warehouse_warnings(data, shared)),
        *data.reachability.warnings(),
        *shared.notes,
        *route_warnings(routes),
    )
    plan = Plan(
        day=replace(
            day, settings=replace(day.settings, split=alternatives.split, time_limit=time_limit_of(data))
        ),
        time_to_settle_s=seconds_to_settle(data, shared),
        routes=tuple(routes),
        companies=companies,
        unserved=tuple(left_out),
        fairness=fairness,
        baselines=baselines_of(
            coalitions, coalition_data, alternatives.alone, alternatives.claim_factors, costs
        ),
        road_source=data.reachability.source,
        optimal=shared.optimal,
        guarantee=shared.guarantee,
        approximation=shared.approximation,
        approximation_cost=None if shared.approximation_cost is None else round(shared.approximation_cost),
        co2_kg_per_km=co2_kg_per_km(day.settings, routes),
        warnings=tuple(dict.fromkeys(spelled(warnings))),
        backdrop=data.reachability.backdrop(),
    )
    # The plan's cents are whole, and the solver's are not.
    bound = plan.cost if shared.optimal else shared.lower_bound
    return replace(plan, lower_bound=None if bound is None else round(bound))
