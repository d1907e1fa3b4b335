"""Tells which new trip is which earlier route, and what has changed hands."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, zip_longest

import numpy as np
from scipy.optimize import linear_sum_assignment

from carpool.planning.plan_data import Change
from carpool.planning.problem.commission import Commission
from carpool.planning.revision.naming import Numbered, route_ids
from carpool.planning.route import Route
from carpool.sites import Round
from carpool.solver import Trip, Trips


def numbered_as_before(
    trips: Trips, earlier: Mapping[int, Trip], sites: int, taken: Sequence[int]
) -> Numbered:
    """A trip gets the id of the route of its kind with which it has most in common, or one beyond `taken`."""
    ids, home = list(earlier), dict[int, int]()
    for column, trip in enumerate(earlier.values()):
        home |= {stop: column for stop in trip.stops if stop < sites}
    common = np.zeros((len(trips), len(ids)))
    for row, trip in enumerate(trips):
        for column in (home[stop] for stop in trip.stops if stop in home):
            common[row, column] += earlier[ids[column]].truck == trip.truck
    pairs = zip(*linear_sum_assignment(common, maximize=True), strict=True)
    kept = {int(row): ids[column] for row, column in pairs if common[row, column]}
    fresh = count(max(taken, default=0) + 1)
    return {kept.get(row) or next(fresh): trip for row, trip in enumerate(trips)}


def changes(earlier: Sequence[Round], routes: Sequence[Route], commission: Commission) -> Iterator[Change]:
    """Calls at a warehouse follow from the orders, and are no changes of their own."""
    warehouses = {(row.site.company, row.site.site_id) for row in commission.rows if row.kind == "warehouse"}
    before: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    after: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for number, each in zip(route_ids(earlier), earlier, strict=True):
        for visit in each.visits:
            if visit.site_id:
                before[visit.company, visit.site_id][number] += 1
    for route in routes:
        for stop in route.site_stops:
            after[stop.site.company, stop.site.site_id][route.id] += 1
    for site in before | after:
        if site not in warehouses:
            left, joined = (before[site] - after[site]).elements(), (after[site] - before[site]).elements()
            yield from (Change(*site, old, new) for old, new in zip_longest(left, joined))
