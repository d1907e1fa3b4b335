"""What driving costs, in money and in carbon."""

import numpy as np

from carpool.planning.problem.commission import Commission
from carpool.planning.route import Route
from carpool.planning.settings import Settings
from carpool.roads import Travel
from carpool.solver import Cycles

# Burning a litre of diesel: 0.84 kg, 87% of it carbon, times 44/12.
CO2_KG_PER_LITRE = 2.68
# Assumed, for mixed driving with a part load.
LITRES_PER_100_KM = {"van": 10, "truck": 21, "semi": 33}


def co2_kg_per_km(settings: Settings) -> float:
    if settings.co2_kg_per_km is not None:
        return float(settings.co2_kg_per_km)
    return round(LITRES_PER_100_KM[settings.vehicle] / 100 * CO2_KG_PER_LITRE, 3)


def cents(metres: float, seconds: float, settings: Settings) -> float:
    return (settings.cost_per_km or 0) * metres / 10 + (settings.cost_per_hour or 0) * seconds / 36


def route_cents(route: Route, settings: Settings) -> float:
    return cents(route.distance_m, route.duration_s, settings)


def metres_of(cycles: Cycles, commission: Commission, travel: Travel) -> int:
    """Equal to the distance of the cycles' routes, without tracing them."""
    return sum(int(travel.metres[_drives(cycle, commission)].sum()) for cycle in cycles)


def seconds_of(cycles: Cycles, commission: Commission, travel: Travel) -> int:
    """Equal to the duration of the cycles' routes: driving, service and waiting."""
    timetable, total = commission.timetable, 0
    for cycle in cycles:
        drives = travel.seconds[_drives(cycle, commission)].tolist()
        total += sum(drives) + sum(timetable.service[site] for site in cycle)
        if timetable.has_windows:
            to_stops = drives[:-1] if commission.settings.depot else [0, *drives[:-1]]
            total += sum(visit.wait_s for visit in timetable.visits(cycle, to_stops))
    return total


def _drives(cycle: list[int], commission: Commission) -> tuple[np.ndarray, np.ndarray]:
    starts, ends = np.array(commission.drives(cycle)).T
    return starts, ends
