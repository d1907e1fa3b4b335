"""What a planner should know before handing the routes out."""

from collections.abc import Iterator, Sequence

from carpool.formatting import hours_figure, some_names, time_span
from carpool.model import Route, Settings
from carpool.model.vehicles import LONGEST_WITHOUT_BREAK_S
from carpool.planning.problem.times import WORKING_DAY_H
from carpool.spelling import Option

CAUTIONS_QUOTED, DELAYS_TOLD = 2, 20


def traffic_warnings(routes: Sequence[Route], settings: Settings) -> Iterator[str]:
    """Warnings of the stops that the usual traffic makes late, and of margins that gave way."""
    if delays := [each for route in routes for each in route.violations if each.by_traffic]:
        more = f" And {len(delays) - DELAYS_TOLD:,} more." * (len(delays) > DELAYS_TOLD)
        yield (
            f"This day fits only on empty roads. In the usual traffic it will run late. "
            f"{' '.join(map(str, delays[:DELAYS_TOLD]))}{more} To keep every time, add a truck or widen the "
            f"windows; {Option('traffic', 'usual')} says what would do."
        )
    if settings.margin != "none" and (tight := [str(route.id) for route in routes if route.margin_kept < 1]):
        whose = f"Truck {tight[0]} keeps" if len(tight) == 1 else f"Trucks {some_names(tight, 12)} keep"
        yield f"{whose} less than the full margin, so a slow drive may miss a window or the end of the shift."


def route_warnings(routes: Sequence[Route]) -> Iterator[str]:
    """Warnings of stops planned late, days with no break, the map's edge, ferries, and roads to check."""
    late = [
        f"{stop.site.label} by {time_span(stop.expected_start_s - (stop.windows[-1][1] or 0))}"
        for route in routes
        for stop in route.stops
        if stop.may_be_late and stop.is_late and stop.status == "planned"
    ]
    if late:
        yield f"Planned late, since that costs less than being on time: {some_names(late, DELAYS_TOLD)}."
    unbroken = [
        str(route.id)
        for route in routes
        if not route.truck.has_law and not route.breaks and route.duration_s > LONGEST_WITHOUT_BREAK_S
    ]
    if unbroken:
        whose = f"Truck {unbroken[0]} is" if len(unbroken) == 1 else f"Trucks {some_names(unbroken, 12)} are"
        yield (
            f"{whose} out for over six hours with no break. {Option('driver_hours', 'eu')} plans the breaks "
            "that the law asks for."
        )
    for route in routes:
        unlimited = route.truck.max_hours is None and route.truck.latest_s is None
        if unlimited and route.duration_s > WORKING_DAY_H * 3600:
            stops = "with" if any(stop.service_s for stop in route.stops) else "before any"
            yield (
                f"Truck {route.id} takes {hours_figure(route.duration_s)} hours, more than a working day of "
                f"{WORKING_DAY_H}, {stops} service at its {len(route.stops)} stops. "
                f"{Option('max_hours')} sets a limit."
            )
        if any(leg.touches_data_edge for leg in route.legs):
            yield f"Truck {route.id} touches the edge of the road data. More roads may give a shorter route."
        if any(leg.ferry for leg in route.legs):
            yield f"Truck {route.id} takes a ferry. Its time leaves out the wait: check the timetable."
        streets = [
            *(stop.kerb for stop in route.stops),
            *(base.kerb for base in route.bases),
        ]
        cautions = [text for kerb in streets for text in kerb.cautions]
        if cautions := list(
            dict.fromkeys([*cautions, *(text for leg in route.legs for text in leg.cautions)])
        ):
            quoted, more = " ".join(cautions[:CAUTIONS_QUOTED]), len(cautions) - CAUTIONS_QUOTED
            yield (
                f"Truck {route.id} uses roads to check before it sets out. {quoted}"
                + (f" The manifest's notes have {more} more." if more > 0 else "")
            )
