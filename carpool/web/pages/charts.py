"""The geometry of a truck's chart: its load against the capacity, and its stops against their windows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from carpool.formatting import clock, km

# A route of plan.json, or one of its stops.
Record = Mapping[str, Any]
Point = tuple[float, float]

WIDTH, LEFT, RIGHT = 360, 44, 342
LOAD_HEIGHT = 64
ROW_HEIGHT, MOST_ROWS_HEIGHT = 11, 154
MOST_TICKS = 6
TICK_MINUTES = (5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)


@dataclass(frozen=True)
class Axis:
    """Time of day in seconds; or metres driven, in a plan without times."""

    low: float
    high: float
    labels: Mapping[float, str]

    def x(self, value: float) -> float:
        inside = min(max(value, self.low), self.high)
        return round(LEFT + (RIGHT - LEFT) * (inside - self.low) / (self.high - self.low), 1)


@dataclass(frozen=True)
class LoadPanel:
    # The load at the panel's upper edge: the capacity, if there is one.
    top: float
    outline: str
    height: int = LOAD_HEIGHT


@dataclass(frozen=True)
class StopRow:
    number: int
    y: float
    arrival: float
    service: float
    window: tuple[float, float] | None


@dataclass(frozen=True)
class TimePanel:
    rows: list[StopRow]
    row_height: float
    height: float
    line: str


@dataclass(frozen=True)
class Chart:
    ticks: list[tuple[float, str]]
    load: LoadPanel | None
    time: TimePanel | None
    width: int = WIDTH
    left: int = LEFT
    right: int = RIGHT


def truck_chart(route: Record, capacity: float | None) -> Chart | None:
    """None for a route with neither times of day nor loads."""
    timed, loaded = route.get("start_s") is not None, route.get("peak_load") is not None
    if not timed and not loaded:
        return None
    axis = _time_axis(route["start_s"], route["end_s"]) if timed else _distance_axis(route["distance_m"])
    return Chart(
        ticks=[(axis.x(value), label) for value, label in axis.labels.items()],
        load=_load_panel(route, axis, capacity, timed) if loaded else None,
        time=_time_panel(route, axis) if timed else None,
    )


def _time_axis(start_s: int, end_s: int) -> Axis:
    wanted = (end_s - start_s) / (MOST_TICKS - 2)
    step = next((60 * n for n in TICK_MINUTES if 60 * n >= wanted), 86400 * math.ceil(wanted / 86400))
    low, high = start_s // step * step, (end_s // step + 1) * step
    # "(+1 day)" has no room between two ticks.
    labels = {float(at): clock(at).replace(" (", "").split(" ")[0] for at in range(low, high + 1, step)}
    return Axis(low, high, labels)


def _distance_axis(metres: int) -> Axis:
    high = max(metres, 100)
    return Axis(0, high, {at: km(at) for at in (0, high / 2, high)})


def _load_panel(route: Record, axis: Axis, capacity: float | None, timed: bool) -> LoadPanel:
    top = capacity or route["peak_load"] or 1
    start, end = (route["start_s"], route["end_s"]) if timed else (0, route["distance_m"])
    changes = [(start, route["start_load"])]
    changes += [(stop["departure_s" if timed else "total_m"], stop["on_board"]) for stop in route["stops"]]
    points: list[Point] = [(axis.x(start), LOAD_HEIGHT)]
    for at, load in [*changes, (end, 0)]:
        points += [(axis.x(at), points[-1][1]), (axis.x(at), LOAD_HEIGHT * (1 - load / top))]
    return LoadPanel(top, _listed(points))


def _time_panel(route: Record, axis: Axis) -> TimePanel:
    stops = route["stops"]
    row_height = min(ROW_HEIGHT, MOST_ROWS_HEIGHT / len(stops))
    rows: list[StopRow] = []
    points: list[Point] = [(axis.x(route["start_s"]), 0)]
    for stop in stops:
        y, arrival = round((stop["stop"] - 0.5) * row_height, 1), axis.x(stop["arrival_s"])
        service = axis.x(stop["arrival_s"] + stop["wait_s"])
        rows.append(StopRow(stop["stop"], y, arrival, service, _window(stop, axis)))
        points += [(arrival, y), (axis.x(stop["departure_s"]), y)]
    height = round(row_height * len(stops), 1)
    return TimePanel(rows, row_height, height, _listed([*points, (axis.x(route["end_s"]), height)]))


def _window(stop: Record, axis: Axis) -> tuple[float, float] | None:
    earliest, latest = stop["earliest_s"], stop["latest_s"]
    if earliest is None and latest is None:
        return None
    return axis.x(axis.low if earliest is None else earliest), axis.x(axis.high if latest is None else latest)


def _listed(points: list[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
