"""The main job, step by step."""

from carpool.planning.advice import route_warnings
from carpool.planning.alternatives import plan_alternatives
from carpool.planning.costing import co2_kg_per_km
from carpool.planning.fairness import share_out
from carpool.planning.job import Job
from carpool.planning.model import PlanData
from carpool.planning.places import connect_sites
from carpool.planning.routes import build_routes
from carpool.planning.settings import Settings
from carpool.planning.sharing import shared_and_alone, with_true_claims
from carpool.planning.verification import verify
from carpool.progress import Progress
from carpool.roads import RoadSource, source_kind
from carpool.sites import SiteList
from carpool.solver import from_best_start


def make_plan(
    sites: SiteList, roads: RoadSource, settings: Settings, progress: Progress, *, cluster: str | None = None
) -> PlanData:
    """`cluster` is the address of a Dask scheduler, to plan the coalitions on in place of the local cores."""
    job = Job(sites, settings)
    travel = connect_sites(sites, roads, settings, progress)
    instance = job.instance(travel)
    shared, alone = shared_and_alone(job, instance, progress)
    alternatives = plan_alternatives(job, instance, shared, alone, cluster, progress)
    shared, alone = with_true_claims(alternatives.shared, job), alternatives.alone

    progress("Tracing the routes", None)
    cycles = sorted(shared.cycles, key=min)
    if settings.repeating and settings.depot is None:
        cycles, alone = (
            [from_best_start(cycle, job.precedences) for cycle in each] for each in (cycles, alone)
        )
    routes = build_routes(cycles, job, travel)
    alone_routes = build_routes(alone, job, travel)
    progress("Splitting the costs", None)
    companies, fairness = share_out(job, travel, routes, alone_routes, alternatives)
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
    return plan
