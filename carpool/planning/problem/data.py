"""A day as the solver's numbered nodes, and what each of them stands for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from carpool.errors import InputError
from carpool.model import (
    Amounts,
    AtBase,
    AtWarehouse,
    Day,
    LatLon,
    Order,
    Portion,
    Site,
    StopKind,
    Store,
    VehicleType,
)
from carpool.planning.problem.instance import instance_of
from carpool.planning.problem.places import MOST_SITES
from carpool.planning.problem.reachability import AccessDenial, Reachability, VehicleRoads
from carpool.planning.problem.tasks import Task, groups_of, tasks_of, with_lone_tasks_joined
from carpool.solver import NO_GOODS, Instance, Trips


@dataclass(frozen=True)
class Node:
    """Where a trip can stop: a task, which is served once; or else a warehouse or a base."""

    kind: StopKind
    # Its index among the day's places, of which the first are the sites.
    place: int
    # For a base, a stand-in of no company.
    site: Site
    # A number for the goods that a store holds, or that a task gets from one or hands in for one.
    goods: int = NO_GOODS
    # Of a task that has such goods: its order, its load, and which part of the order that is.
    order_id: str | None = None
    amounts: Amounts = field(default_factory=dict, hash=False)
    portion: Portion | None = None

    def door(self, roads: VehicleRoads) -> LatLon | None:
        """Where a truck on these roads stops for it; None for a base, or a place that they do not reach."""
        if self.kind == "base" or self.place in roads.unreached:
            return None
        return roads.kerb(self.place).position


class ProblemData:
    """A day's orders and fleet with their measured drives, from which the solver's input is built.

    `instance` is that input, and `nodes` says what each row of its matrices stands for.
    The first `size` nodes are the tasks; warehouses and bases follow. Vehicle types keep the day's order.
    `smaller_portions` lists, by company, further tasks that replace its own when it has only smaller trucks.
    """

    def __init__(
        self,
        day: Day,
        reachability: Reachability,
        smaller_portions: Mapping[str, Sequence[Task]] | None = None,
    ) -> None:
        self.day, self.settings, self.vehicle_types = day, day.settings, day.vehicle_types
        self.reachability, self.places, self.times = reachability, reachability.places, reachability.times
        # Those of the instance's cargo: the units in which a truck can be too full.
        self.units = tuple(unit for unit in day.limited_units if unit in day.units)
        self.tasks = tasks_of(day, reachability, dict.fromkeys(day.companies, range(len(day.vehicle_types))))
        self.nodes: list[Node] = []
        # The nodes that must ride on one truck; and the same as the solver gets them, with lone tasks joined.
        self.required_groups: list[list[int]] = []
        self.groups: list[list[int]] = []
        # Those lone tasks. No rule asks for joining them, but the solver's proofs assume it.
        self.joined: set[int] = set()
        # Pairs of nodes (pickup, delivery), and the orders that ride directly between such a pair.
        self.precedences = np.empty((0, 2), np.int32)
        self.direct_orders: dict[tuple[int, int], Order] = {}
        self._goods: dict[Store, int] = {}
        self._add_tasks(self.tasks)
        self.smaller_portions = {
            name: self._add_tasks(tasks) for name, tasks in (smaller_portions or {}).items()
        }
        self.size = len(self.nodes)
        if self.size > MOST_SITES:
            raise InputError(
                f"With their loads split to fit the trucks, the orders make {self.size:,} stops; a plan "
                f"takes {MOST_SITES:,}. Check that loads and capacities are in the same unit, or plan them "
                "by region."
            )
        for store, goods in self._goods.items():
            if isinstance(store, AtWarehouse):
                self.nodes += [Node("warehouse", day.positions[s.key], s, goods) for s in store.sites]
        self._bases: dict[tuple[int, int], int] = {}
        if position := self.settings.depot_position:
            self._base_node(position, "Depot", NO_GOODS)
        # By vehicle type, the nodes of its own base and its own end; None where it has none.
        self.base_and_end = [self._base_and_end(truck) for truck in day.vehicle_types]

    @cached_property
    def instance(self) -> Instance:
        """The solver's input. Its costs are metres, seconds of driving or cents, as optimized."""
        return instance_of(self)

    @cached_property
    def company_nodes(self) -> dict[str, list[int]]:
        """The nodes of each company's tasks, without its `smaller_portions`."""
        nodes: dict[str, list[int]] = {company: [] for company in self.day.companies}
        for index, node in enumerate(self.nodes[: len(self.tasks)]):
            nodes[node.site.company].append(index)
        return nodes

    @cached_property
    def direct_orders_from(self) -> dict[int, list[tuple[int, Order]]]:
        """By a pickup's node, the orders that it sends directly, each with its delivery's node."""
        orders: dict[int, list[tuple[int, Order]]] = {}
        for (pickup, delivery), order in self.direct_orders.items():
            orders.setdefault(pickup, []).append((delivery, order))
        return orders

    def denial(self, type_index: int, node: int) -> AccessDenial:
        """Why a vehicle type cannot stop at a node. It is empty, and so false, if it can."""
        if stranded := self.reachability.stranded.get(type_index):
            return AccessDenial(unreachable=stranded)
        place = self.nodes[node].place
        if self.nodes[node].kind != "base":
            return self.reachability.denials[type_index].get(place, AccessDenial())
        # A base may share its place with a site, and not what that site asks of a truck.
        return AccessDenial(unreachable=self.roads_of(type_index).unreached.get(place))

    def denied_nodes(self, type_index: int) -> frozenset[int]:
        """The nodes at which a vehicle type cannot stop."""
        denials, is_stranded = self.reachability.denials[type_index], type_index in self.reachability.stranded
        suspects = (index for index, node in enumerate(self.nodes) if is_stranded or node.place in denials)
        return frozenset(index for index in suspects if self.denial(type_index, index))

    def loading_s(self, node: int) -> int:
        """The time to load at a node, which is none unless it is a base that has goods to deliver."""
        there = self.nodes[node]
        supplies = there.kind == "base" and there.goods in self._delivered_goods
        return round(60 * self.settings.loading_min) if supplies else 0

    @cached_property
    def _delivered_goods(self) -> set[int]:
        return {node.goods for node in self.nodes[: self.size] if node.site.role == "delivery"} - {NO_GOODS}

    def roads_of(self, type_index: int) -> VehicleRoads:
        """The drives between the day's places that a vehicle type can make."""
        return self.reachability.roads[self.reachability.roads_index[type_index]]

    def start_and_end(self, type_index: int) -> tuple[int | None, int | None]:
        """The nodes at which a vehicle type's trips start and end; None where that is one of their stops."""
        start, end = self.base_and_end[type_index]
        return start, start if end is None and self.vehicle_types[type_index].returns else end

    @property
    def has_nominal_prices(self) -> bool:
        """Whether cost is optimized and a truck has no price per kilometre.

        The solver then gets `NOMINAL_PER_METRE` for that truck, so its costs are slightly too high.
        """
        return self.settings.optimize == "cost" and not all(truck.cost_per_km for truck in self.vehicle_types)

    def types_at_hand(self, company: str) -> list[int]:
        """The vehicle types that a company owns or may hire."""
        return [index for index, truck in enumerate(self.vehicle_types) if truck.company in (None, company)]

    def with_portions_numbered(self, trips: Trips) -> Self:
        """A copy in which the portions of each split load are numbered in the order of these trips.

        Portions that are on no trip get the last numbers.
        """
        portions, seen = {}, Counter[tuple[int, bool]]()
        for index in dict.fromkeys([*(stop for trip in trips for stop in trip.stops), *range(self.size)]):
            if (node := self.nodes[index]).portion:
                seen[load := (node.place, index < len(self.tasks))] += 1
                portions[index] = node.portion._replace(number=seen[load])
        return self.with_portions(portions)

    def with_portions(self, portions: Mapping[int, Portion]) -> Self:
        """A copy in which some nodes are other portions of their loads."""
        other = copy(self)
        other.nodes = [
            replace(node, portion=portions[n]) if n in portions else node for n, node in enumerate(self.nodes)
        ]
        return other

    def with_nodes(
        self,
        nodes: Sequence[Node],
        groups: list[list[int]],
        precedences: Sequence[tuple[int, int]],
        direct_orders: dict[tuple[int, int], Order],
        vehicle_types: Sequence[VehicleType],
        type_indices: Sequence[int],
        base_and_end: Sequence[Any],
    ) -> Self:
        """A problem on the same places with other nodes and vehicle types, such as the rest of the day's.

        A task may lie at any place, a base's too. `type_indices` says whose roads each vehicle type takes.
        """
        other = copy(self)
        for name in ("instance", "company_nodes", "direct_orders_from", "_delivered_goods"):
            vars(other).pop(name, None)
        other.day = replace(self.day, vehicle_types=(types := tuple(vehicle_types)))
        other.reachability = self.reachability.for_variant(
            other.day, range(len(self.day.sites)), type_indices
        )
        other.vehicle_types, other.base_and_end, other.times = types, list(base_and_end), copy(self.times)
        for name, nothing in (("service", 0), ("setup", 0), ("windows", ())):
            setattr(other.times, name, getattr(self.times, name) + [nothing] * len(self.places.all))
        other.nodes, other.size = list(nodes), sum(map(len, groups))
        other.groups, other.required_groups, other.direct_orders = groups, groups, direct_orders
        other.precedences = np.array(precedences, np.int32).reshape(-1, 2)
        return other

    def _add_tasks(self, tasks: Sequence[Task]) -> list[int]:
        """Gives the tasks their nodes, groups, precedences and direct orders, and returns the nodes."""
        first, day = len(self.nodes), self.day
        required = groups_of(day, tasks)
        groups, joined = with_lone_tasks_joined(day, tasks, required)
        self.required_groups += [[first + task for task in group] for own in required for group in own]
        self.groups += [[first + task for task in group] for group in groups]
        self.joined |= {first + task for task in joined}

        direct: dict[int, int] = {}
        for task in tasks:
            site = day.sites[task.site_index]
            if task.order and (store := task.order.store):
                goods = self._goods.setdefault(store, len(self._goods))
                self.nodes.append(
                    Node("site", task.site_index, site, goods, task.order.id, task.amounts, task.portion)
                )
            else:
                direct[task.site_index] = len(self.nodes)
                self.nodes.append(Node("site", task.site_index, site))
        pairs = [
            (direct[pickup], direct[delivery])
            for delivery, pickups in day.awaited_pickups.items()
            if delivery in direct
            for pickup in pickups
            if pickup in direct
        ]
        self.precedences = np.concatenate([self.precedences, np.array(pairs, np.int32).reshape(-1, 2)])
        for order in (order for order in day.orders if not order.store):
            pickup, delivery = (day.positions[site.key] for site in order.sites)
            if pickup in direct:
                self.direct_orders[direct[pickup], direct[delivery]] = order
        return list(range(first, len(self.nodes)))

    def _base_and_end(self, truck: VehicleType) -> tuple[int | None, int | None]:
        """Finds or adds the nodes of a vehicle type's base and end."""
        goods = NO_GOODS if self.settings.depot else self._goods.get(AtBase(truck.company), NO_GOODS)
        shared = sum(other.base == truck.base for other in self.vehicle_types) > 1
        holder = (truck.company or "the hired trucks") if shared else truck.name
        start = self._base_node(truck.base, f"Base of {holder}", goods) if truck.base else None
        if not truck.end:
            return start, None
        at_base = start is not None and self.nodes[start].place == self.places.at(truck.end)
        return start, start if at_base else self._base_node(truck.end, f"End of {truck.name}", NO_GOODS)

    def _base_node(self, position: LatLon, name: str, goods: int) -> int:
        """Finds or adds the node of the base at a position that holds these goods."""
        place = self.places.at(position)
        if is_depot := place == self.places.depot:
            goods = self._goods.get(AtBase(), NO_GOODS)
        if self._bases.setdefault((place, goods), len(self.nodes)) == len(self.nodes):
            (lat, lon), site_id = position, "depot" if is_depot else "base"
            stand_in = Site(company="", site_id=site_id, name=name, lat=lat, lon=lon, is_depot=is_depot)
            self.nodes.append(Node("base", place, stand_in, goods))
        return self._bases[place, goods]
