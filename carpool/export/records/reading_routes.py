"""Routes from their records in plan.json, and their lines in routes.geojson."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from carpool.export.records.day_records import (
    Record,
    Sites,
    consignments_from,
    kerb_from,
    place_from,
    portion_from,
    violation_from,
)
from carpool.model import Break, Kerb, Leg, PlannedTimes, Report, Route, Service, Stop, VehicleType
from carpool.model.activities import stop_activities
from carpool.model.order import total_amounts
from carpool.model.route import BREAKDOWN_ID
from carpool.roads import wrap_longitudes

METRES_PER_DEGREE = 111_200
# In degrees. Kerbs and lines are both stored to seven decimals.
SAME_POINT = 3e-7


def route_from(
    record: Record, line: list[list[float]] | None, truck: VehicleType, plan: Record, sites: Sites
) -> Route:
    """The route of a record in `plan`, which is the whole plan.json.

    `line` is the route's [lon, lat] points from routes.geojson. Without it, the legs are straight.
    """
    stops, units = list(_stops_and_reloads(record)), list(record["peak_loads"])
    start = _base_stop(record["start"]) if record["start"] else None
    places = [_stop(each, sites) for each in stops]
    last = places[0 if record["returns"] else -1]
    end = (
        _base_stop(record["end"] | ({"site_id": BREAKDOWN_ID} if record.get("broken_down") else {}))
        if record["end"]
        else Stop(site=last.site.bare(), kerb=last.kerb, activities=())
    )
    kerbs = [(start or places[0]).kerb, *(place.kerb for place in places), end.kerb]
    legs = list(_legs([*stops, record["return"]], kerbs, line, straight=plan["road_source"] == "matrix"))

    timed, now = record["start_s"] is not None, record["start_s"] or 0
    breaks = record.get("breaks", [record["break"]] if record["break"] else [])
    if start:
        load = consignments_from(record["to_load"], sites)
        loading = Service(now, now + record.get("loading_s", 0))
        activities, now = stop_activities(now, Leg.standing(start.kerb), loading, load=load), loading.end_s
        start = replace(start, activities=activities, timed=timed, on_board=total_amounts(load, units))
    # The end as a record like those of the stops.
    at_end = {
        "departure_s": record["end_s"],
        "carrying": dict.fromkeys(units, 0.0),
        "to_unload": record["to_unload"],
        "idle_s": record["return"].get("idle_s", 0),
    }
    finished = []
    for index, (each, place, leg) in enumerate(zip([*stops, at_end], [*places, end], legs, strict=True)):
        leaves_s = each["departure_s"] if timed else now + leg.seconds
        activities = stop_activities(
            now,
            leg,
            Service(leaves_s - (each.get("service_s") or 0), leaves_s),
            idle_s=each.get("idle_s", 0),
            setup_s=each.get("setup_s") or 0,
            breaks=[_break(pause) for pause in breaks if pause["before_call"] == index],
            unload=consignments_from(each["to_unload"], sites),
            load=consignments_from(each.get("to_load", ()), sites),
        )
        finished.append(
            replace(
                place,
                activities=activities,
                timed=timed,
                on_board=each["carrying"],
                slack_s=each.get("slack_s"),
                status=each.get("status", "planned"),
                report=each.get("report") and Report(**each["report"]),
                planned=each.get("planned") and PlannedTimes(**each["planned"]),
            )
        )
        now = leaves_s
    return Route(
        id=record["id"],
        truck=truck,
        start=start,
        stops=tuple(finished[:-1]),
        end=finished[-1],
        cost_cents=record["cost_cents"],
        violations=tuple(
            violation_from(each, places, sites)
            for each in sorted([*plan["violations"], *plan.get("delays", ())], key=_in_driving_order)
            if each["route"] == record["id"]
        ),
        margin_kept=record.get("margin_kept", 1.0),
    )


def _in_driving_order(violation: Record) -> float:
    return np.inf if violation["call"] is None else violation["call"]


def _break(record: Record) -> Break:
    return Break(record["start_s"], record["start_s"] + record["duration_s"], record.get("for_law", False))


def _stops_and_reloads(record: Record) -> Iterator[Record]:
    """The records of a route's stops and reloads, in driving order."""
    for passed in range(len(record["stops"]) + 1):
        yield from (reload for reload in record["reloads"] if reload["after_stop"] == passed)
        yield from record["stops"][passed : passed + 1]


def _stop(record: Record, sites: Sites) -> Stop:
    """The stop or reload of a record, as yet without activities."""
    if "after_stop" in record:
        return replace(_base_stop(record), turn_around=record["turn_around"])
    return Stop(
        site=sites[record["company"], record["site_id"]],
        kerb=kerb_from(record),
        activities=(),
        kind="warehouse" if record["warehouse"] else "site",
        windows=tuple(map(tuple, record["planned_windows"])),
        order_id=record["order"],
        portion=portion_from(record),
        part_loads=record["part_loads"] or {},
        turn_around=record["turn_around"],
        next_lap=record["next_lap"],
    )


def _base_stop(record: Record) -> Stop:
    """The stop at the base of a record, as yet without activities."""
    return Stop(site=place_from(record, {}), kerb=kerb_from(record), activities=(), kind="base")


def _legs(
    records: Sequence[Record], kerbs: Sequence[Kerb], line: list[list[float]] | None, *, straight: bool
) -> Iterator[Leg]:
    """The leg to each record's stop. `kerbs` has the kerb of the start, and then one for each record.

    A record's metres and seconds count from the last site, so the legs to any reloads since then are
    subtracted. The legs are marked as straight if `straight` is set or there is no `line`.
    """
    figures, metres, seconds = [], 0, 0
    for record in records:
        figures.append((record["leg_m"] - metres, record["leg_s"] - seconds))
        metres, seconds = (record["leg_m"], record["leg_s"]) if "after_stop" in record else (0, 0)
    points = np.array([(kerb.lon, kerb.lat) for kerb in kerbs])
    paths = (
        map(np.array, pairwise(points))
        if line is None
        else _cut_into_legs(np.array(line), points[1:-1], figures)
    )
    for record, (metres, seconds), path in zip(records, figures, paths, strict=True):
        cautions = tuple(record.get("leg_cautions", ()))
        yield Leg(
            metres, seconds, path, record["ferry"], straight=straight or line is None, cautions=cautions
        )


def _cut_into_legs(
    line: NDArray[np.float64], kerbs: NDArray[np.float64], figures: Sequence[tuple[int, int]]
) -> Iterator[NDArray[np.float64]]:
    """Cuts a route's line at its stops' kerbs, into a piece for each leg.

    `figures` has each leg's metres and seconds. Where the line passes a kerb several times, it is cut at the
    pass that best fits the leg's metres. Longitudes beyond 180 are wrapped in `line` itself.
    """
    line[:, 0] = np.where(np.abs(line[:, 0]) > 180, line[:, 0] - 360 * np.sign(line[:, 0]), line[:, 0])
    steps = wrap_longitudes(np.diff(line, axis=0)) * (np.cos(np.radians(line[0, 1])), 1)
    along, begins = np.r_[0, np.hypot(*steps.T).cumsum()] * METRES_PER_DEGREE, 0
    for kerb, (length, _) in zip(kerbs, figures, strict=False):
        away = np.abs(line[begins:] - kerb).max(axis=1)
        passes = begins + np.flatnonzero(away <= away.min() + SAME_POINT)
        ends = int(passes[np.abs(along[passes] - along[begins] - length).argmin()])
        yield line[begins : ends + 1]
        begins = ends
    yield line[begins:]
