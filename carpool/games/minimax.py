"""Makes the largest of some linear functions as small as possible; then the next largest, and so on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The largest number is scaled to this, which puts the solver's tolerance far below a metre or a cent.
SCALE = 1e4
# Bounds a step while few rows are in the programme. No optimum lies that far away.
LONGEST_STEP = 100 * SCALE
TOLERANCE = 1e-7


class Rows(NamedTuple):
    """The functions `slopes @ x - offsets`."""

    slopes: Floats
    offsets: Floats

    def at(self, point: Floats) -> Floats:
        return self.slopes @ point - self.offsets

    def only(self, chosen: NDArray[np.bool_]) -> "Rows":
        return Rows(self.slopes[chosen], self.offsets[chosen])


def stacked(*parts: Rows) -> Rows:
    return Rows(np.vstack([part.slopes for part in parts]), np.concatenate([part.offsets for part in parts]))


def minimax(goals: Rows, start: Floats, kept: Floats, limits: Rows | None = None) -> Floats:
    """A point where the largest goal is least, `kept @ x` is as at the start, and no limit is above 0.

    The start must meet the limits.
    """
    return _lower_largest(goals, start, _null_space(kept[None]), limits)[0]


def lexicographic_minimax(goals: Rows, start: Floats, kept: Floats, limits: Rows | None = None) -> Floats:
    """As `minimax`, with ties broken by the second largest goal, then the third, and so on."""
    point, directions = start, _null_space(kept[None])
    # Each round settles a goal that could still move, so it takes away at least one direction.
    while (movable := _movable(goals, directions)).any():
        goals = goals.only(movable)
        point, settled = _lower_largest(goals, point, directions, limits)
        directions = directions @ _null_space(goals.slopes[settled] @ directions)
    return point


def _lower_largest(
    goals: Rows, point: Floats, directions: Floats, limits: Rows | None
) -> tuple[Floats, NDArray[np.bool_]]:
    """An optimum, and goals that are largest in every optimum: those with a positive dual value.

    A goal that is merely tight at this optimum may be lower at another, and must stay free.
    """
    from scipy.optimize import linprog

    rows = stacked(goals, limits.only(_movable(limits, directions))) if limits else goals
    is_goal = np.arange(len(rows.offsets)) < len(goals.offsets)
    unit = (max(np.abs(rows.offsets).max(), np.abs(point).max()) or 1) / SCALE
    room = -rows.at(point) / unit
    # Measured from the point, standing still is always allowed, whatever earlier rounds rounded.
    room = np.where(is_goal, room - room[is_goal].min(), np.maximum(room, 0))
    free = directions.shape[1]
    table = np.c_[rows.slopes @ directions, -1.0 * is_goal]
    bounds = [(-LONGEST_STEP, LONGEST_STEP)] * free + [(None, None)]

    # Few of the thousands of rows matter, so they enter as they are violated.
    batch = 2 * free + 20
    used = np.zeros(len(room), np.bool_)
    used[np.argsort(room, kind="stable")[:batch]] = True
    used[np.flatnonzero(is_goal)[:batch]] = True
    while True:
        result = linprog(np.r_[np.zeros(free), 1], table[used], room[used], bounds=bounds)
        if not result.success:
            raise ArithmeticError(f"The linear programme of a split failed: {result.message}")
        violation = np.where(used, 0, table @ result.x - room)
        if violation.max() <= TOLERANCE:
            break
        worst = np.argsort(-violation, kind="stable")[:batch]
        used[worst[violation[worst] > TOLERANCE]] = True
    duals = np.zeros(len(room))
    duals[used] = -result.ineqlin.marginals
    return point + unit * directions @ result.x[:-1], duals[is_goal] > 10 * TOLERANCE


def _movable(rows: Rows, directions: Floats) -> NDArray[np.bool_]:
    return np.linalg.norm(rows.slopes @ directions, axis=1) > 1e-9 * np.linalg.norm(rows.slopes, axis=1)


def _null_space(rows: Floats) -> Floats:
    """Orthonormal columns along which no row changes."""
    _, sizes, axes = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))
    return axes[np.count_nonzero(sizes > 1e-9) :].T
