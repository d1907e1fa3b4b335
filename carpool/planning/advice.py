"""What a planner should know before handing the routes out."""

from collections.abc import Iterator, Sequence

from carpool.planning.model import Route

WORKING_DAY_H = 9


def route_warnings(routes: Sequence[Route]) -> Iterator[str]:
    for route in routes:
        if route.duration_s > WORKING_DAY_H * 3600:
            yield (
                f"Truck {route.id} drives {route.duration_s / 3600:.1f} hours, more than a working day of "
                f"{WORKING_DAY_H}, before any time at its {len(route.stops)} stops."
            )
        if any(leg.touches_data_edge for leg in route.legs):
            yield f"Truck {route.id} touches the edge of the road data. More roads may give a shorter route."
        if any(leg.ferry for leg in route.legs):
            yield f"Truck {route.id} takes a ferry. Its time leaves out the wait: check the timetable."
