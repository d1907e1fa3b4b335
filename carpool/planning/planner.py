"""The main job, step by step."""

import numpy as np

from carpool.errors import InputError
from carpool.planning import goods
from carpool.planning.advice import route_warnings
from carpool.planning.model import PlanData
from carpool.planning.routes import build_routes
from carpool.planning.settings import Settings
from carpool.planning.shares import proportional_shares
from carpool.planning.sharing import shared_and_alone
from carpool.planning.verification import verify
from carpool.progress import Progress
from carpool.roads import Place, RoadSource, Travel, source_kind
from carpool.sites import SiteList
from carpool.solver import Instance, from_best_start

# The matrix grows with the square of the sites, and at this size the search needs several gigabytes.
MOST_SITES = 12_000


def connect_sites(sites: SiteList, roads: RoadSource, settings: Settings, progress: Progress) -> Travel:
    if len(sites) > MOST_SITES:
        raise InputError(f"There are {len(sites):,} sites; a plan takes {MOST_SITES:,}. Plan them by region.")
    places = [
        Place(site.lat, site.lon, site.label, site.file, site.row, site.company, site.site_id)
        for site in sites
    ]
    return roads.connect(places, settings.road_options, progress)


def make_plan(sites: SiteList, roads: RoadSource, settings: Settings, progress: Progress) -> PlanData:
    travel = connect_sites(sites, roads, settings, progress)
    precedences = goods.precedences(sites)
    groups = list(sites.companies.values())
    instance = Instance(
        travel.costs.astype(np.float64), groups, precedences[:0] if settings.repeating else precedences
    )
    shared, alone = shared_and_alone(instance, settings, progress)

    progress("Tracing the routes", None)
    cycles = sorted(shared.cycles, key=min)
    if not instance.ordered:
        cycles, alone = ([from_best_start(cycle, precedences) for cycle in each] for each in (cycles, alone))
    routes = build_routes(cycles, sites, travel, precedences)
    own_routes = {route.companies[0]: (route,) for route in build_routes(alone, sites, travel, precedences)}
    plan = PlanData(
        settings=settings,
        road_source=source_kind(roads),
        routes=tuple(routes),
        companies=proportional_shares(routes, own_routes),
        lower_bound=None if shared.lower_bound is None else round(shared.lower_bound),
        optimal=shared.optimal,
        guarantee=shared.guarantee,
        approximation=shared.approximation,
        approximation_cost=None if shared.approximation_cost is None else round(shared.approximation_cost),
        warnings=(*map(str, sites.warnings), *travel.warnings, *shared.notes, *route_warnings(routes)),
        skipped_rows=sites.skipped,
        backdrop=tuple(travel.backdrop()),
    )
    verify(plan, sites)
    return plan
