"""A commission in the solver's numbers. What no rule asks for is left out, which keeps the paper's model."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from carpool.planning.problem.commission import Commission
from carpool.planning.problem.times import SiteTimes
from carpool.planning.problem.trucks import cent_rates, longest_trip_s
from carpool.solver import NO_GOODS, Break, Cargo, Instance, Timing, Truck

# In cents, for a truck with no price per kilometre, which would otherwise wander.
TOKEN_PER_METRE = 1e-4


def instance_of(commission: Commission) -> Instance:
    """Its costs are metres, seconds of driving or cents, as optimized."""
    settings = commission.settings
    fleet = tuple(_truck(commission, kind) for kind in range(len(commission.trucks)))
    weights = _matrices(commission, "seconds" if settings.optimize == "time" else "metres")
    timing = None
    if commission.outline.times.shown or any(truck.time_cost for truck in fleet):
        timing = _timing(
            commission, weights if settings.optimize == "time" else _matrices(commission, "seconds")
        )
    return Instance(
        weights,
        commission.groups,
        commission.precedences[:0] if settings.repeating else commission.precedences,
        fleet,
        settings.max_trucks,
        timing,
        _cargo(commission, fleet),
        _priorities(commission) if settings.allow_unserved else None,
    )


def has_token_prices(commission: Commission) -> bool:
    """Whether the solver's costs are a little above the true ones."""
    return commission.settings.optimize == "cost" and not all(
        truck.cost_per_km for truck in commission.trucks
    )


def _truck(commission: Commission, kind: int) -> Truck:
    row, (start, end) = commission.trucks[kind], commission.ends[kind]
    per_trip, per_metre, per_second = cent_rates(row) if commission.settings.optimize == "cost" else (0, 1, 0)
    count = 0 if kind in commission.reach.stranded else row.count
    return Truck(
        count=count if commission.outline.has_fleet else None,
        start=start,
        end=end,
        returns=row.returns,
        matrix=commission.reach.drives_of[kind],
        capacity=tuple(row.capacities.get(unit, math.inf) for unit in commission.units),
        barred=frozenset(index for index in range(len(commission.rows)) if commission.bar(kind, index)),
        shift=(row.earliest_s or 0, math.inf if row.latest_s is None else row.latest_s),
        max_duration=longest_trip_s(row),
        rest=Break(row.break_s, row.break_earliest_s or 0, row.break_latest_s or 0) if row.break_s else None,
        fixed_cost=per_trip,
        weight_cost=per_metre or TOKEN_PER_METRE,
        time_cost=per_second,
    )


def _matrices(commission: Commission, measure: str) -> NDArray[np.float64]:
    places, every = [row.place for row in commission.rows], commission.reach.drives
    stack = np.empty((len(every), len(places), len(places)))
    for matrix, drives in zip(stack, every, strict=True):
        numbers = drives.numbers[places]
        matrix[:] = getattr(drives.travel, measure)[np.ix_(numbers, numbers)]
        # No trip goes there, but the search judges what is near by these too.
        lost = [index for index, place in enumerate(places) if place in drives.unreached]
        matrix[lost], matrix[:, lost] = stack[0][lost], stack[0][:, lost]
    return stack[0] if len(every) == 1 else stack


def _timing(commission: Commission, seconds: NDArray[np.float64]) -> Timing:
    times: SiteTimes = commission.outline.times
    sites = [(index, row.place) for index, row in enumerate(commission.rows) if row.kind != "base"]
    service, setup = np.zeros((2, len(commission.rows)))
    windows = np.tile([0, np.inf], (len(commission.rows), max(1, *map(len, times.windows)), 1))
    doors, first_at = np.arange(len(commission.rows)), dict[tuple[object, ...], int]()
    for index, place in sites:
        service[index], setup[index] = times.service[place], times.setup[place]
        for number, (opens, closes) in enumerate(times.windows[place]):
            windows[index, number:] = opens, math.inf if closes is None else closes
        kerbs = [drives.kerb(place) for drives in commission.reach.drives if place not in drives.unreached]
        doors[index] = first_at.setdefault(tuple((kerb.lat, kerb.lon) for kerb in kerbs), index)
    return Timing.of(seconds, service=service, setup=setup, windows=windows, doors=doors)


def _cargo(commission: Commission, fleet: Sequence[Truck]) -> Cargo | None:
    rows, units = commission.rows, commission.units
    stored = {(row.goods, row.site.role) for row in rows[: commission.size] if row.goods != NO_GOODS}
    ends = [
        (truck.finish if role == "pickup" else truck.start, goods)
        for truck in fleet
        for goods, role in stored
    ]
    if not units and all(end is not None and rows[end].goods == goods for end, goods in ends):
        return None
    # Calls need a unit, though nothing limits it.
    columns = units or (None,)
    flows = commission.flows if units else {}
    return Cargo(
        flows=np.array(list(flows), np.int32).reshape(-1, 2),
        flow_loads=np.array([[load.get(u, 0) for u in units] for load in flows.values()], float).reshape(
            -1, len(columns)
        ),
        goods=np.array([row.goods for row in rows], np.int64),
        collected=np.array(
            [row.kind == "site" and row.goods != NO_GOODS and row.site.role == "pickup" for row in rows]
        ),
        loads=np.array(
            [[0 if unit is None else row.amounts.get(unit, 0) for unit in columns] for row in rows], float
        ),
    )


def _priorities(commission: Commission) -> NDArray[np.float64]:
    """An order's priority may be typed at either of its ends."""
    rows = commission.rows
    stated = np.array([row.site.priority for row in rows], float)
    other_end = np.full(len(rows), -np.inf)
    for near, far in (commission.precedences.T, commission.precedences.T[::-1]):
        np.maximum.at(other_end, near, stated[far])
    of_store = {row.goods: row.site.priority for row in rows if row.kind == "warehouse" and row.site.priority}
    other_end = np.where(np.isfinite(other_end), other_end, [of_store.get(row.goods, 0) for row in rows])
    return np.where(stated != 0, stated, other_end)[: commission.size]
