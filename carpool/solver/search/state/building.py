"""Builds the search's state record from an instance, with every site waiting and every route empty."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from carpool.errors import InputError
from carpool.solver.problem.demands import MOST_PERIODS, NO_GOODS, Traffic
from carpool.solver.problem.fleet import BreakRule, DrivingLaw, Truck
from carpool.solver.problem.instance import Instance
from carpool.solver.problem.matrices import CompactMatrices, Matrices
from carpool.solver.search.state import records
from carpool.solver.search.state.records import (
    CALLS,
    COLLECTS,
    DELIVERS,
    NEVER,
    NONE,
    NOTHING,
    STATE,
    WAITING,
)
from carpool.solver.search.state.routes import LAST_RANK

# Loads that pass a capacity by no more than this fraction fit, as 0.1 + 0.2 does in 0.3.
ROUNDING = 1e-9
# Importances stay whole numbers that add up without error.
MOST_IMPORTANCE = 2.0**50

_TIME_TERMS = ("least_paid", "overtime_from", "overtime_cost", "even_from", "even_cost")


class StateArrays(NamedTuple):
    """A state record, and the arrays that it points to."""

    # An array of one, as kernels take it: Numba is slow to recognise a bare record.
    states: NDArray[np.void]
    # By vehicle type and place.
    barred: NDArray[np.int64]
    # The other arrays whose addresses the state holds, which must live as long as it does.
    tables: tuple[NDArray, ...]


def build_state(
    instance: Instance, near: NDArray[np.int64], spare_calls: int, *, always_timed: bool = False
) -> StateArrays:
    """A new state for the instance, with every site waiting and every route empty.

    `near` has each site's neighbour list. `spare_calls` is how many calls at stores the starting plan has.
    With `always_timed`, it has the times even if they decide nothing. Raises InputError if the instance is
    too large for the record.
    """
    holder = np.zeros(1, STATE)
    state = holder[0]
    slots = [_slots(instance, truck) for truck in instance.fleet]
    stored = int((instance.goods[: instance.size] != NO_GOODS).sum())
    state.pool_from = state.pool_at = instance.rows + 2 * sum(slots)
    state.pool_to = state.pool_from + 3 * stored + spare_calls + 4
    if (
        state.pool_to > records.MOST_VISITS
        or sum(slots) > records.MOST_ROUTES
        or len(slots) > records.MOST_TRUCKS
    ):
        raise InputError("There are too many stops and trucks for one plan. Plan them by region.")
    visits = state["visits"][: state.pool_to]
    for name in (
        "next",
        "previous",
        "route",
        "mate",
        "unassigned_at",
        "freed_in",
        "call",
        "door",
        "earlier_route",
    ):
        visits[name] = NONE
    visits["closes"] = visits["deadline"] = visits["due"] = NEVER
    visits["place"][: instance.rows] = visits["origin"][: instance.rows] = np.arange(instance.rows)
    state.sites, state.symmetric, state.ordered = instance.size, instance.symmetric, instance.ordered
    state.best.missing, state.calling_site = math.inf, NONE
    lists = _fill_lists(state, instance)
    state.timed = instance.timed or always_timed
    _fill_times(state, instance)
    _fill_cargo(state, instance)
    _fill_fleet(state, instance, slots)
    _fill_priorities(state, instance)
    if instance.rivals is not None:
        state.has_rivals = True
        visits["kind"][: instance.size], visits["shuns"][: instance.size] = instance.rivals.T
    state.timed_or_loaded = state.timed or state.has_loads or state.has_rivals
    barred = _barred(instance)
    state.has_barred = barred[:, : instance.size].any()
    state.one_load = (
        state.has_stores and not (state.has_collections or state.has_releases) and _one_load(instance, barred)
    )
    trucks, tables = state["trucks"][: len(slots)], _point_to_matrices(state, instance)
    trucks["barred"] = barred.ctypes.data + np.arange(len(slots)) * barred.strides[0]
    trucks["symmetric"], state.rows = instance.symmetric, instance.rows
    near = np.ascontiguousarray(near, np.int64)
    state.near, state.neighbour_count, state.lists = near.ctypes.data, near.shape[1], lists.ctypes.data
    return StateArrays(holder, barred, (*tables, near, lists))


def _point_to_matrices(state: records.StateRecord, instance: Instance) -> list[NDArray]:
    """Gives each vehicle type the addresses of its weights, times and classes. Returns their arrays."""
    trucks, matrix = state["trucks"][: len(instance.fleet)], [truck.matrix for truck in instance.fleet]
    stacks: dict[str, Matrices | None] = {
        "weights": instance.stack,
        "times": instance.time_stack,
        "classes": None,
    }
    if state.has_traffic and instance.traffic:
        stacks["classes"] = instance.traffic.classes
    arrays = []
    for name, stack in stacks.items():
        if isinstance(stack, CompactMatrices):
            tables = list(stack.tables)
            trucks["numbers"] = stack.numbers.ctypes.data + np.array(matrix) * stack.numbers.strides[0]
            if name != "classes":
                trucks[f"{name[:-1]}_bytes"] = [tables[index].itemsize for index in matrix]
        elif stack is not None:
            dense = np.ascontiguousarray(stack, np.uint8 if name == "classes" else np.float64)
            tables = list(dense.reshape(-1, instance.rows, instance.rows))
        else:
            continue
        trucks[name] = [tables[index].ctypes.data for index in matrix]
        trucks["rows"] = [len(tables[index]) for index in matrix]
        arrays += tables
    return arrays


def _slots(instance: Instance, truck: Truck) -> int:
    """How many routes to set aside for a vehicle type.

    One more than the groups lets a group be tried alone whatever the others do.
    """
    most = min(len(instance.groups) + 1, math.inf if instance.max_trips is None else instance.max_trips)
    return int(most if truck.count is None else min(most, truck.count))


def _ranges(owners: NDArray[np.integer], count: int, offset: int = 0) -> tuple[NDArray, NDArray, NDArray]:
    """The order that sorts items by owner, and where each owner's items then begin and end.

    `owners` has each item's owner, a number below `count`. `offset` is added to every beginning and end.
    """
    ends = offset + np.r_[0, np.bincount(owners, minlength=count).cumsum()]
    return np.argsort(owners, kind="stable"), ends[:-1], ends[1:]


def _fill_lists(state: records.StateRecord, instance: Instance) -> NDArray[np.int64]:
    """Returns the table that `list_item` reads, and sets each group's, site's and goods' range in it."""
    size, sites = instance.size, state["visits"][: instance.size]
    groups = state["groups"][: len(instance.groups)]
    members, groups["members_from"], groups["members_to"] = _ranges(instance.group_of, len(groups))
    sites["group"] = instance.group_of

    earlier, later = instance.precedences.astype(np.int64).T
    order, begins, ends = _ranges(np.r_[2 * later, 2 * earlier + 1], 2 * size, size)
    sites["earlier_from"], sites["later_from"], sites["later_to"] = begins[::2], begins[1::2], ends[1::2]
    before, after = (ends - begins).reshape(-1, 2).T
    mated = (after[earlier] == 1) & (after[later] == 0) & (before[later] == before[earlier] + 1)
    # A pair is priced as if its load rode between the two alone.
    mated &= (before[earlier] == 0) | (instance.cargo is None)
    sites["mate"][earlier[mated]], sites["mate"][later[mated]] = later[mated], earlier[mated]

    stores = size + np.flatnonzero(instance.goods[size:] != NO_GOODS)
    goods = state["goods"][: instance.goods.max() + 1]
    by_goods, goods["stores_from"], goods["stores_to"] = _ranges(instance.goods[stores], len(goods), ends[-1])
    return np.r_[members, np.r_[earlier, later][order], stores[by_goods]].astype(np.int64)


def _fill_times(state: records.StateRecord, instance: Instance) -> None:
    """Copies windows, service, setup and release times into the state."""
    timing, visits = instance.timing, state["visits"][: instance.rows]
    if not timing or not state.timed:
        return
    windows = timing.windows.clip(max=NEVER)
    visits["opens"], visits["closes"] = windows[:, 0, 0], windows[:, -1, 1]
    visits["service"], visits["setup"], visits["door"] = timing.service, timing.setup, timing.doors
    visits["release"], state.has_due = timing.release, np.isfinite(timing.due).any()
    visits["due"], visits["late_cost"] = timing.due.clip(max=NEVER), timing.late_cost
    rows, before = np.nonzero(windows[:, 1:, 0] > windows[:, :-1, 1])
    _, visits["closures_from"], visits["closures_to"] = _ranges(rows, instance.rows)
    closures = state["closures"][: len(rows)]
    closures["begins"], closures["ends"] = windows[rows, before, 1], windows[rows, before + 1, 0]
    state.has_closures, state.has_releases = len(rows) > 0, timing.release.any()
    if timing.traffic:
        _fill_traffic(state, timing.traffic)


def _fill_traffic(state: records.StateRecord, traffic: Traffic) -> None:
    """Copies the speeds into the state, with a table that finds a moment's period at once."""
    table, changes = state["traffic"], traffic.changes
    classes, periods = traffic.speeds.shape
    state.has_traffic, table["periods"] = True, periods
    table["caution"], table["whole_seconds"] = 1 + traffic.margin, traffic.whole_seconds
    table["ends"][:periods] = np.r_[changes, math.inf]
    table["speeds"][:classes, :periods] = traffic.speeds
    first, last = changes[[0, -1]] if len(changes) else (0.0, 0.0)
    spacing = (last - first) / (MOST_PERIODS - 1) or 1.0
    table["origin"], table["moments_per_time"], table["last_change"] = first, 1 / spacing, last
    # A little early, so that rounding never skips a period.
    table["period_at"] = np.searchsorted(changes, first + spacing * (np.arange(MOST_PERIODS) - 1e-6))


def _fill_cargo(state: records.StateRecord, instance: Instance) -> None:
    """Copies loads, flows and what each place does with goods into the state."""
    cargo, visits = instance.cargo, state["visits"][: instance.rows]
    state["visits"]["goods"][: state.pool_to] = NO_GOODS
    if cargo is None:
        return
    if cargo.units > records.MOST_UNITS:
        raise InputError(f"Trucks can be limited in {records.MOST_UNITS} units of load at most. Drop some.")
    state.has_loads, state.units = True, cargo.units
    visits["goods"] = cargo.goods
    handling = np.where(cargo.collected, COLLECTS, DELIVERS)
    handling[instance.size :] = CALLS
    visits["handling"] = handling = np.where(cargo.goods == NO_GOODS, NOTHING, handling)
    state.has_stores, state.has_collections = (handling != NOTHING).any(), (handling == COLLECTS).any()
    pickups, deliveries = cargo.flows.T
    owners = np.r_[pickups, deliveries]
    order, visits["flows_from"], visits["flows_to"] = _ranges(owners, instance.rows)
    flows = state["flows"][: len(order)]
    flows["partner"] = np.r_[deliveries, pickups][order]
    flows["amount"][:, : cargo.units] = np.r_[cargo.flow_loads, -cargo.flow_loads][order]
    amounts = cargo.loads.copy()
    np.add.at(amounts, owners, np.r_[cargo.flow_loads, cargo.flow_loads])
    visits["amount"][:, : cargo.units] = amounts


def _fill_fleet(state: records.StateRecord, instance: Instance, slots: list[int]) -> None:
    """Copies the vehicle types into the state, and gives each its empty routes."""
    state.type_count, state.max_routes = (
        len(slots),
        sum(slots) if instance.max_trips is None else instance.max_trips,
    )
    ids = np.arange(sum(slots))
    routes = state["routes"][: len(ids)]
    routes["slot"] = state["slots"][: len(ids)] = ids
    routes["truck"], routes["stale"] = np.repeat(np.arange(len(slots)), slots), True
    routes["start"], routes["end"] = instance.rows + 2 * ids, instance.rows + 2 * ids + 1
    routes["changed_from"], routes["changed_to"] = routes["start"], routes["end"]
    starts, ends = (state["visits"][instance.rows + side : state.pool_from : 2] for side in (0, 1))
    starts["next"], ends["previous"], ends["rank"] = routes["end"], routes["start"], LAST_RANK
    starts["route"] = ends["route"] = ids
    state["best_visits"]["next"][routes["start"]] = routes["end"]

    rows = [_truck_row(instance, truck, timed=state.timed) for truck in instance.fleet]
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    trucks = state["trucks"][: len(slots)]
    trucks["count"], trucks["first_slot"] = slots, np.cumsum([0, *slots[:-1]])
    for name in trucks.dtype.names & columns.keys():
        trucks[name] = columns[name]
    of_route = {name: column[routes["truck"]] for name, column in columns.items()}
    for visits, place in ((starts, of_route["start"]), (ends, of_route["end"])):
        visits["place"] = visits["origin"] = place
        visits["goods"] = np.where(place == NONE, NO_GOODS, instance.goods[place])
        visits["handling"] = np.where(visits["goods"] == NO_GOODS, NOTHING, CALLS)
        visits["closes"] = visits["deadline"] = of_route["closes"]
    starts["opens"], starts["service"] = of_route["opens"], of_route["loading"]
    # A trip that ends before the break's window closes owes none.
    ends["deadline_before_break"] = np.minimum(of_route["closes"], of_route["break_latest"])
    routes["weight"] = ends["leg"] = of_route["weight"]


def _truck_row(instance: Instance, truck: Truck, *, timed: bool) -> dict[str, object]:
    """A vehicle type's values, by the names of the fields that take them."""
    opens, closes = truck.shift if timed else (0.0, math.inf)
    length, earliest, latest, longest_without = truck.driver_break or BreakRule(0.0, 0.0, 0.0)
    # Whether a trip can be that long, and still not span the break's window.
    may_miss_window = (
        min(truck.max_duration, max(closes - earliest, min(latest, closes) - opens)) > longest_without
    )
    law = truck.law or DrivingLaw(math.inf, math.inf, math.inf)
    start, end = (NONE if place is None else place for place in (truck.start, truck.finish))
    limited = truck.max_duration < closes - opens
    duration_counts = truck.is_paid_by_time or limited or truck.law is not None
    capacity = np.full(records.MOST_UNITS, NEVER)
    capacity[: len(truck.capacity)] = np.multiply(truck.capacity, 1 + ROUNDING).clip(max=NEVER)
    return {
        **{name: getattr(truck, name) for name in ("loops", "fixed_cost", "weight_cost", "time_cost")},
        **{name: getattr(truck, name) for name in ("preferred_start", "avoids_traffic")},
        **{name: getattr(truck, name) for name in _TIME_TERMS},
        "has_time_terms": bool(truck.least_paid or truck.overtime_cost or truck.even_cost),
        **law._asdict(),
        "has_law": truck.law is not None,
        "loading": truck.loading if timed else 0.0,
        "longest_without": longest_without if may_miss_window else math.inf,
        "last_early_start": earliest - 1 if may_miss_window or truck.law else NEVER,
        "max_duration": truck.max_duration if limited else NEVER,
        "duration_counts": duration_counts,
        "duration_matters": duration_counts or bool(may_miss_window and instance.traffic),
        "late_trips_are_short": min(truck.max_duration, closes - earliest) <= longest_without,
        "opening_cost": truck.fixed_cost,
        "working_time": truck.working_time,
        "break_length": length,
        "break_earliest": earliest,
        "break_latest": latest,
        "capacity": capacity,
        "start": start,
        "end": end,
        "opens": opens,
        "closes": min(closes, NEVER),
        "weight": 0.0 if NONE in (start, end) else instance.stack[truck.matrix, start, end],
    }


def _barred(instance: Instance) -> NDArray[np.int64]:
    """A table by vehicle type and place, which is 1 where the type may not stop.

    A type is also barred from reloading at its own base, where sending another truck would do as well.
    """
    barred = np.zeros((len(instance.fleet), instance.rows), np.int64)
    for vehicle_type, truck in enumerate(instance.fleet):
        barred[vehicle_type, list(truck.barred)] = True
        # Where another truck is free, it does as well as this one would by reloading at its base.
        free = (
            truck.count is None and instance.max_trips is None and not (truck.fixed_cost or truck.least_paid)
        )
        if (
            free
            and truck.start is not None
            and truck.start == truck.finish
            and _all_stored_at(instance, truck.start)
        ):
            barred[vehicle_type, truck.start] = True
    return barred


def has_calls(instance: Instance) -> bool:
    """Whether some truck may call at a store in the course of its trip."""
    stores = instance.size + np.flatnonzero(instance.goods[instance.size :] != NO_GOODS)
    return not _barred(instance)[:, stores].all()


def _one_load(instance: Instance, barred: NDArray[np.int64]) -> bool:
    """Whether every truck loads all its goods at its start, and never calls at a store after."""
    goods, sites = instance.goods, slice(instance.size)
    return (
        not has_calls(instance)
        and all(
            truck.start is not None
            and (goods[sites][barred[vehicle_type, sites] == 0] == goods[truck.start]).all()
            for vehicle_type, truck in enumerate(instance.fleet)
        )
        and not instance.ordered
    )


def _all_stored_at(instance: Instance, store: int) -> bool:
    """Whether every site is a group of its own, and needs no goods but this store's."""
    alone = len(instance.groups) == instance.size
    return alone and bool(np.isin(instance.goods[: instance.size], (NO_GOODS, instance.goods[store])).all())


def _fill_priorities(state: records.StateRecord, instance: Instance) -> None:
    """Sets each site's prize, importance and sort keys, and lists them all as waiting."""
    sites = state["visits"][: instance.size]
    prizes = np.full(instance.size, np.inf) if instance.prizes is None else instance.prizes
    sites["prize"] = np.where(np.isfinite(prizes), prizes, 0.0)
    sites["importance"], sites["level"] = importances(instance)
    sites["status"], state.waiting_count = WAITING, instance.size
    state["waiting"][: instance.size] = np.arange(instance.size)
    bases = [truck.start for truck in instance.fleet if truck.start is not None]
    away = instance.stack[0, np.unique(bases or [0])[:, None], np.arange(instance.size)].min(axis=0)
    bulk = (sites["amount"] / sites["amount"].max(axis=0).clip(min=1e-300)).max(axis=1)
    opens, closes = sites["opens"], sites["closes"]
    by_time = [closes - opens, -closes] if state.timed else [-bulk, -away]
    traits = np.array([-bulk, -bulk, -away, away, *by_time])
    ranks = [np.unique(trait, return_inverse=True)[1] for trait in traits]
    sites["sort_keys"] = np.transpose(ranks) / instance.size


def importances(instance: Instance) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Two arrays by site: its importance, and the rank of its priority.

    Importance is what leaving the site out counts for, and outweighs all sites of lower priority together. It
    is zero for a site with a finite prize, which need not be served.
    """
    required = np.ones(instance.size, bool) if instance.prizes is None else np.isinf(instance.prizes)
    if instance.priorities is None:
        return required.astype(float), required.astype(np.int64)
    _, levels, counts = np.unique(instance.priorities, return_inverse=True, return_counts=True)
    # With very many priorities, each outweighs only as many of the next as the numbers have room for.
    growth = np.log(counts[:-1] + 1.0)
    growth *= min(1.0, math.log(MOST_IMPORTANCE / instance.size) / max(growth.sum(), 1.0))
    weights = np.rint(np.exp(np.r_[0, growth.cumsum()]))
    weights = np.maximum.accumulate(weights - np.arange(len(weights))) + np.arange(len(weights))
    return weights[levels] * required, levels
