"""The timing of consecutive stops in four numbers, which join in constant time (Vidal and others, 2013).

They are the least duration, the lateness that no start avoids, and the earliest and latest such start.
"""

import numpy as np

from carpool.solver.compiled import step

Stretch = tuple[float, float, float, float]
NO_STRETCH = (0.0, 0.0, -1e18, np.inf)


@step
def joined(first: Stretch, drive: float, second: Stretch) -> Stretch:
    duration, lateness, earliest, latest = first
    offset = duration - lateness + drive
    wait = max(second[2] - offset - latest, 0.0)
    late = max(earliest + offset - second[3], 0.0)
    return (
        duration + drive + wait + second[0],
        lateness + late + second[1],
        max(second[2] - offset, earliest) - wait,
        min(second[3] - offset, latest) + late,
    )


@step
def time_breach(stretch: Stretch, closing: float, max_duration: float) -> float:
    return stretch[1] + max(stretch[0] + closing - max_duration, 0.0)
