"""The main job, step by step."""

from carpool.planning.allocation.alternatives import plan_alternatives
from carpool.planning.allocation.costing import co2_kg_per_km
from carpool.planning.allocation.fairness import share_out
from carpool.planning.plan_data import PlanData
from carpool.planning.problem.commission import Commission
from carpool.planning.problem.places import connect_sites
from carpool.planning.schedule.advice import route_warnings
from carpool.planning.schedule.tracing import build_routes
from carpool.planning.settings import Settings
from carpool.planning.solving.sharing import shared_and_alone, with_true_claims
from carpool.planning.verification.whole_plan import verify
from carpool.progress import Progress
from carpool.roads import RoadSource, source_kind
from carpool.sites import SiteList
from carpool.solver import from_best_start


def make_plan(
    sites: SiteList, roads: RoadSource, settings: Settings, progress: Progress, *, cluster: str | None = None
) -> PlanData:
    """`cluster` is the address of a Dask scheduler, to plan the coalitions on in place of the local cores."""
    settings = settings.decided()
    commission = Commission(sites, settings)
    travel = connect_sites(sites, roads, settings, progress)
    instance = commission.instance(travel)
    shared, alone = shared_and_alone(commission, instance, progress)
    alternatives = plan_alternatives(commission, instance, shared, alone, cluster, progress)
    shared, alone = with_true_claims(alternatives.shared, commission), alternatives.alone

    progress("Tracing the routes", None)
    cycles = sorted(shared.cycles, key=min)
    if settings.repeating and settings.depot is None:
        cycles, alone = (
            [from_best_start(cycle, commission.precedences) for cycle in each] for each in (cycles, alone)
        )
    routes = build_routes(cycles, commission, travel)
    alone_routes = build_routes(alone, commission, travel)
    progress("Splitting the costs", None)
    companies, fairness = share_out(commission, travel, routes, alone_routes, alternatives)
    advice = route_warnings(routes, settings)
    plan = PlanData(
        settings=settings,
        road_source=source_kind(roads),
        routes=tuple(routes),
        companies=companies,
        fairness=fairness,
        co2_kg_per_km=co2_kg_per_km(settings),
        lower_bound=None if shared.lower_bound is None else round(shared.lower_bound),
        optimal=shared.optimal,
        guarantee=shared.guarantee,
        approximation=shared.approximation,
        approximation_cost=None if shared.approximation_cost is None else round(shared.approximation_cost),
        warnings=(*map(str, sites.warnings), *travel.warnings, *shared.notes, *advice),
        skipped_rows=sites.skipped,
        backdrop=tuple(travel.backdrop()),
    )
    verify(plan, sites)
    return plan.spelled()
