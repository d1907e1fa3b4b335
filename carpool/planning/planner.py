"""The main job, step by step."""

from carpool.planning.advice import route_warnings
from carpool.planning.job import Job
from carpool.planning.model import PlanData
from carpool.planning.places import connect_sites
from carpool.planning.routes import build_routes
from carpool.planning.settings import Settings
from carpool.planning.shares import proportional_shares
from carpool.planning.sharing import shared_and_alone
from carpool.planning.verification import verify
from carpool.progress import Progress
from carpool.roads import RoadSource, source_kind
from carpool.sites import SiteList
from carpool.solver import from_best_start


def make_plan(sites: SiteList, roads: RoadSource, settings: Settings, progress: Progress) -> PlanData:
    job = Job(sites, settings)
    travel = connect_sites(sites, roads, settings, progress)
    shared, alone = shared_and_alone(job, job.instance(travel), progress)

    progress("Tracing the routes", None)
    cycles = sorted(shared.cycles, key=min)
    if settings.repeating and settings.depot is None:
        cycles, alone = (
            [from_best_start(cycle, job.precedences) for cycle in each] for each in (cycles, alone)
        )
    routes = build_routes(cycles, job, travel)
    advice = route_warnings(routes, settings)
    plan = PlanData(
        settings=settings,
        road_source=source_kind(roads),
        routes=tuple(routes),
        companies=proportional_shares(routes, build_routes(alone, job, travel)),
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
