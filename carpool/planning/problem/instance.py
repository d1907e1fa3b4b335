"""The problem in the solver's numbers. What no rule asks for is left out, which keeps the paper's model."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from carpool.model import LatLon
from carpool.model.vehicles import LONGEST_WITHOUT_BREAK_S, Rates
from carpool.planning.problem.reachability import VehicleRoads
from carpool.planning.problem.times import LAWS, US_DUTY_S, preferred_start
from carpool.planning.problem.traffic import leg_classes, traffic_of
from carpool.solver import (
    MOST_PLAIN_ROWS,
    NO_GOODS,
    BreakRule,
    Cargo,
    CompactMatrices,
    Instance,
    Matrices,
    Timing,
    Traffic,
    Truck,
    Weights,
)

if TYPE_CHECKING:
    from carpool.planning.problem.data import ProblemData

# In cents, for a truck with no price per kilometre, which would otherwise wander.
NOMINAL_PER_METRE = 1e-4


class _MatrixKind(NamedTuple):
    """What tells one of the instance's matrices from the others."""

    # The index of a vehicle's roads.
    roads: int
    # The solver has no price per stop, so a leg to another door is longer by as many metres as cost the same.
    metres_per_stop: float = 0


def instance_of(data: ProblemData) -> Instance:
    """The solver's instance. Its costs are metres, seconds of driving or cents, as optimized."""
    settings = data.settings
    types = range(len(data.vehicle_types))
    # Each vehicle's roads as they are, which the search judges nearness by; then those with a price per stop.
    kinds = [_MatrixKind(index) for index in range(len(data.reachability.roads))]
    kinds = list(dict.fromkeys([*kinds, *(_matrix_kind(data, type_index) for type_index in types)]))
    fleet = tuple(_truck(data, index, kinds.index(_matrix_kind(data, index))) for index in types)
    is_timed = (
        data.times.shown or settings.balance is not None or any(truck.is_paid_by_time for truck in fleet)
    )
    cargo = _cargo(data, fleet)
    is_compact = len(data.nodes) > MOST_PLAIN_ROWS and len(kinds) == len(data.reachability.roads)
    is_compact &= cargo is not None or any(truck.timed or truck.start is not None for truck in fleet)

    def matrices(table_of: Callable[[VehicleRoads], NDArray]) -> Matrices:
        return _matrices(data, kinds, table_of, is_compact=is_compact)

    by_time = settings.optimize == "time"
    weights = cast(Weights, matrices(lambda roads: roads.travel.seconds if by_time else roads.travel.metres))
    for index, kind in enumerate(kinds):
        if kind.metres_per_stop:
            weights[index] += kind.metres_per_stop * _new_doors(data, data.reachability.roads[kind.roads])
    timing = None
    if is_timed:
        classes = partial(matrices, lambda roads: leg_classes(data.day, roads.travel))
        traffic = traffic_of(data.day, classes) if data.times.shown else None
        timing = _timing(data, weights if by_time else matrices(lambda roads: roads.travel.seconds), traffic)
    return Instance(
        weights,
        data.groups,
        data.precedences[:0] if settings.repeating else data.precedences,
        fleet,
        settings.max_trucks,
        timing,
        cargo,
        _priorities(data) if settings.allow_unserved else None,
        rivals=_rivals(data),
    )


def _rates(data: ProblemData, type_index: int) -> Rates:
    """The prices that the solver gets for a vehicle type: its own, if cost is optimized.

    Otherwise a leg costs its weight, be that metres or seconds, and nothing else has a price.
    """
    if data.settings.optimize != "cost":
        return Rates(per_route=0, per_metre=1, per_second=0, per_stop=0)
    rates = data.vehicle_types[type_index].rates
    return rates._replace(per_metre=rates.per_metre or NOMINAL_PER_METRE)


def _matrix_kind(data: ProblemData, type_index: int) -> _MatrixKind:
    """The matrix that a vehicle type needs."""
    rates = _rates(data, type_index)
    return _MatrixKind(data.reachability.roads_index[type_index], rates.per_stop / rates.per_metre)


def _truck(data: ProblemData, type_index: int, matrix: int) -> Truck:
    """A vehicle type as the solver's `Truck`. `matrix` is the index of its weights among the instance's."""
    truck, (start, end) = data.vehicle_types[type_index], data.base_and_end[type_index]
    rates = _rates(data, type_index)
    # No leg leads to the first door of a trip that neither starts at a base nor ends where it began. But one
    # may begin by loading at another truck's base, and to count too much would make the lower bound wrong.
    starts_at_door = start is None and (end is not None or not truck.returns)
    may_load_at_base = any(node.kind == "base" and node.goods != NO_GOODS for node in data.nodes[data.size :])
    first_door = rates.per_stop if starts_at_door and not may_load_at_base else 0
    count = 0 if type_index in data.reachability.stranded else truck.count
    return Truck(
        count=count if data.day.fleet else None,
        start=start,
        end=end,
        returns=truck.returns,
        matrix=matrix,
        capacity=tuple(truck.capacities.get(unit, math.inf) for unit in data.units),
        barred=data.denied_nodes(type_index),
        shift=(truck.earliest_s or 0, math.inf if truck.latest_s is None else truck.latest_s),
        max_duration=min(truck.longest_route_s, US_DUTY_S if truck.driver_hours == "us" else math.inf),
        law=LAWS.get(truck.driver_hours or ""),
        # Without an end to its shift, it would find the night quickest.
        avoids_traffic=truck.latest_s is not None
        and bool(rates.per_second or rates.per_overtime_second or truck.max_hours),
        preferred_start=preferred_start(truck),
        loading=0 if start is None else data.loading_s(start),
        driver_break=BreakRule(
            truck.break_s, truck.break_earliest_s or 0, truck.break_latest_s or 0, LONGEST_WITHOUT_BREAK_S
        )
        if truck.break_s
        else None,
        fixed_cost=rates.per_route + first_door,
        weight_cost=rates.per_metre,
        time_cost=rates.per_second,
        least_paid=3600 * (truck.min_hours or 0) * bool(rates.per_second or rates.per_overtime_second),
        overtime_from=3600 * (truck.overtime_after_hours or 0) * bool(rates.per_overtime_second),
        overtime_cost=rates.per_overtime_second,
    )


def _matrices(
    data: ProblemData,
    kinds: Sequence[_MatrixKind],
    table_of: Callable[[VehicleRoads], NDArray],
    *,
    is_compact: bool,
) -> Matrices:
    """For each kind of matrix, one of its roads' tables as a matrix between all nodes."""
    places = [node.place for node in data.nodes]
    every = [data.reachability.roads[kind.roads] for kind in kinds]
    tables = [
        np.ascontiguousarray(table, None if table.dtype in (np.uint8, np.uint16) else np.int32)
        for table in map(table_of, every)
    ]
    compact = CompactMatrices(tables, np.array([roads.numbers[places] for roads in every]))
    if is_compact:
        return compact
    stack = np.asarray(compact)
    for matrix, roads in zip(stack, every, strict=True):
        # No trip goes there, but the search judges what is near by these too.
        lost = [index for index, place in enumerate(places) if place in roads.unreached]
        matrix[lost], matrix[:, lost] = stack[0][lost], stack[0][:, lost]
    return stack[0] if len(every) == 1 else stack


def _new_doors(data: ProblemData, roads: VehicleRoads) -> NDArray[np.bool_]:
    """For each leg between two nodes, whether it leads to a door at which the truck is not already."""
    numbers: dict[LatLon | None, int] = {None: 0}
    doors = np.array([numbers.setdefault(node.door(roads), len(numbers)) for node in data.nodes])
    return (doors[:, None] != doors) & (doors != 0)


def _timing(data: ProblemData, seconds: Matrices, traffic: Traffic | None) -> Timing:
    """Each node's service, setup, windows and door, with the driving times."""
    times = data.times
    sites = [(index, node.place) for index, node in enumerate(data.nodes) if node.kind != "base"]
    service, setup = np.zeros((2, len(data.nodes)))
    windows = np.tile([0, np.inf], (len(data.nodes), max(1, *map(len, times.windows)), 1))
    service[data.size :] = [data.loading_s(node) for node in range(data.size, len(data.nodes))]
    doors, first_at = np.arange(len(data.nodes)), dict[tuple[object, ...], int]()
    due, late_cost = np.full(len(data.nodes), np.inf), np.zeros(len(data.nodes))
    for index, place in sites:
        service[index], setup[index] = times.service[place], times.setup[place]
        for number, (opens, closes) in enumerate(times.windows[place]):
            windows[index, number:] = opens, math.inf if closes is None else closes
        site, closes = data.nodes[index].site, windows[index, -1, 1]
        # No price buys a way into a street that is closed.
        if (
            site.late_cost_per_hour is not None
            and index < data.size
            and site.key not in data.day.street_hours
        ):
            due[index], late_cost[index] = closes, site.late_cost_per_hour / 36
            windows[index, windows[index, :, 1] == closes, 1] = math.inf
        kerbs = [roads.kerb(place) for roads in data.reachability.roads if place not in roads.unreached]
        doors[index] = first_at.setdefault(tuple(kerb.position for kerb in kerbs), index)
    return Timing.of(
        seconds,
        traffic,
        service=service,
        setup=setup,
        windows=windows,
        doors=doors,
        due=due,
        late_cost=late_cost,
    )


def _cargo(data: ProblemData, fleet: Sequence[Truck]) -> Cargo | None:
    """The goods that ride between the nodes; None if no capacity limits them and no trip needs a call."""
    nodes, units = data.nodes, data.units
    stored = {(node.goods, node.site.role) for node in nodes[: data.size] if node.goods != NO_GOODS}
    ends = [
        (truck.finish if role == "pickup" else truck.start, goods)
        for truck in fleet
        for goods, role in stored
    ]
    if not units and all(end is not None and nodes[end].goods == goods for end, goods in ends):
        return None
    # Calls need a unit, though nothing limits it.
    columns = units or (None,)
    flows = {pair: order.amounts for pair, order in data.direct_orders.items()} if units else {}
    return Cargo(
        flows=np.array(list(flows), np.int32).reshape(-1, 2),
        flow_loads=np.array([[load.get(u, 0) for u in units] for load in flows.values()], float).reshape(
            -1, len(columns)
        ),
        goods=np.array([node.goods for node in nodes], np.int64),
        collected=np.array(
            [node.kind == "site" and node.goods != NO_GOODS and node.site.role == "pickup" for node in nodes]
        ),
        loads=np.array(
            [[0 if unit is None else node.amounts.get(unit, 0) for unit in columns] for node in nodes], float
        ),
    )


def _priorities(data: ProblemData) -> NDArray[np.float64]:
    """The priority of each task: its site's, or if that is 0, the one at its order's other end."""
    nodes = data.nodes
    stated = np.array([node.site.priority for node in nodes], float)
    other_end = np.full(len(nodes), -np.inf)
    for near, far in (data.precedences.T, data.precedences.T[::-1]):
        np.maximum.at(other_end, near, stated[far])
    of_store = {
        node.goods: node.site.priority for node in nodes if node.kind == "warehouse" and node.site.priority
    }
    other_end = np.where(np.isfinite(other_end), other_end, [of_store.get(node.goods, 0) for node in nodes])
    return np.where(stated != 0, stated, other_end)[: data.size]


def _rivals(data: ProblemData) -> NDArray[np.int64] | None:
    """For each task, the bit of its company and those of the companies that it, or its store, shuns."""
    if not (shunned := sorted({name for site in data.day.sites for name in site.never_with})):
        return None
    bits, of_store = (
        {name: 1 << number for number, name in enumerate(shunned)},
        defaultdict[int, set[str]](set),
    )
    for store in (node for node in data.nodes if node.kind == "warehouse"):
        of_store[store.goods].update(store.site.never_with)
    return np.array(
        [
            (
                bits.get(node.site.company, 0),
                sum(bits[name] for name in {*node.site.never_with, *of_store[node.goods]}),
            )
            for node in data.nodes[: data.size]
        ],
        np.int64,
    ).reshape(-1, 2)
