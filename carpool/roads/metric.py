"""A road matrix as the symmetric metric that the paper's algorithms assume."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def symmetric_metric(costs: ArrayLike) -> NDArray[np.int32]:
    """The mean of both directions, rounded half up, then closed under the triangle inequality.

    Rounding comes first so that it cannot break a triangle. A zero is a distance like any other.
    """
    from carpool.roads.closure import close_under_triangles

    directed = np.asarray(costs, dtype=np.float64)
    metric = np.floor((directed + directed.T) / 2 + 0.5).astype(np.int32, order="C")
    np.fill_diagonal(metric, 0)
    close_under_triangles(metric)
    return metric
