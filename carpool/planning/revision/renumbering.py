"""Tells which new trip is which earlier route."""

from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np
from scipy.optimize import linear_sum_assignment

from carpool.planning.revision.naming import Numbered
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
