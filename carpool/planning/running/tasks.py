"""What is left to do in a day that is under way, by what has become of each of its tasks.

What a truck carries is tied to it, and so is a task of no length where and when its fixed stops end: that
makes it drive, and leave on time. Goods that ride back are collected there, for their store.
"""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from carpool.errors import InputError, Problem
from carpool.model import (
    Consignment,
    Order,
    Portion,
    SiteKey,
    Stop,
    VehicleType,
)
from carpool.planning.problem.data import Node, ProblemData
from carpool.planning.running.past import Part, Past, TruckOut
from carpool.solver import NO_GOODS


class RemainingTasks:
    """The tasks of the rest of the day. Making it raises InputError if the past does not fit the new lists.

    `day` is the whole day's problem, and `going_on` has the trucks that are out and can drive on.
    """

    def __init__(self, day: ProblemData, past: Past) -> None:
        self.past, self._is_over = past, past.now_s is None
        self.day = day = self._with_earlier_portions(day)
        self.task_of: dict[Part, int] = {
            (n.site.key, n.portion): i for i, n in enumerate(day.nodes[: day.size])
        }
        self.going_on = [truck for truck in past.out if self._goes_on(truck)]
        # The nodes of the rest. Tasks come first, and `origins` has the day's node of each real one.
        self._nodes: list[Node] = []
        self.origins: dict[int, int] = {}
        # Of the others: the route whose goods each takes up, and those that bring goods back to their pickup.
        self.taken_up_from: dict[int, TruckOut] = {}
        self.returns: set[int] = set()
        # The tasks whose goods are on their way, and the truck to which a task is tied.
        self.compulsory: set[int] = set()
        self.tied: dict[int, TruckOut] = {}
        # The day's tasks that are not to be served: cancelled, or for want of their goods.
        self.cancelled: set[int] = set()
        self.uncollected: set[int] = set()
        self._precedences: list[tuple[int, int]] = []
        self._flows: dict[tuple[int, int], Order] = {}
        self._add_tasks()
        self.groups = self._groups()

    def resumes_s(self, truck: TruckOut) -> int:
        """When a truck goes on from its fixed stops."""
        return max(truck.fixed[-1].service.end_s, self.past.now_s or 0)

    def place_of(self, stop: Stop) -> int:
        """The index of an earlier stop's place among the day's."""
        site = stop.site
        return self.day.day.positions[site.key] if site.company else self.day.places.at((site.lat, site.lon))

    def _with_earlier_portions(self, day: ProblemData) -> ProblemData:
        """The day's problem with the parts of each split load numbered as in the earlier plan."""
        earlier = {
            (stop.site.key, stop.portion): stop.part_loads
            for route in self.past.previous.routes
            for stop in route.stops
            if stop.portion
        }
        split: dict[SiteKey, list[int]] = defaultdict(list)
        for index, node in enumerate(day.nodes[: day.size]):
            split[node.site.key] += [index] * bool(node.portion)
        portions: dict[int, Portion] = {}
        for key, nodes in split.items():
            free = [Portion(number, len(nodes)) for number in range(1, len(nodes) + 1)]
            for index in nodes:
                if alike := [each for each in free if earlier.get((key, each)) == day.nodes[index].amounts]:
                    free.remove(portions.setdefault(index, alike[0]))
            portions |= zip((index for index in nodes if index not in portions), free, strict=True)
        return day.with_portions(portions)

    def _task(self, part: Part) -> int:
        """The day's node for goods or a stop of the past. Raises InputError if the day has none."""
        if part not in self.task_of:
            site = self.day.day.sites[self.day.day.positions[part[0]]]
            message = (
                f"{site.label} is served or loaded already, and the lists or the fleet now divide its goods "
                "otherwise. Put back the rows of its shipment, and the trucks' capacities, as they were."
            )
            raise InputError(Problem(message, site.file, site.row))
        return self.task_of[part]

    def _goes_on(self, truck: TruckOut) -> bool:
        """Whether a truck that is out has more to do, or could be given more."""
        if not truck.has_ended or truck.aboard:
            return True
        own, ends_s = self._own_type(truck), self.resumes_s(truck)
        is_on_shift = ends_s < min(own.latest_s or math.inf, (truck.route.start_s or 0) + own.longest_route_s)
        can_set_out = truck.route.end.base is not None or not own.returns
        return is_on_shift and can_set_out and not (truck.is_broken_down or self._is_over or truck.is_locked)

    def _own_type(self, truck: TruckOut) -> VehicleType:
        return self.day.vehicle_types[self._index_of_type(truck)]

    def _index_of_type(self, truck: TruckOut) -> int:
        return [each.name for each in self.day.vehicle_types].index(truck.route.truck.name)

    def _add(self, node: Node, holder: TruckOut | None = None) -> int:
        """Adds a task. If a truck holds its goods, it must be served, by that truck if it drives."""
        self._nodes.append(node)
        if holder:
            self.compulsory.add(len(self._nodes) - 1)
            self.tied |= {} if holder.is_broken_down else {len(self._nodes) - 1: holder}
        return len(self._nodes) - 1

    def _take_up(self, node: Node, holder: TruckOut) -> int:
        """Adds a task at the place of the truck that holds some goods, at which they come on board."""
        index = self._add(replace(node, place=self.place_of(holder.fixed[-1])), holder)
        self.taken_up_from[index] = holder
        return index

    def _add_tasks(self) -> None:
        """Makes the tasks of the rest from the day's, by what has become of each."""
        day, past = self.day, self.past
        fixed = [(truck, stop) for truck in past.out for stop in truck.fixed if stop is not truck.end]
        self._served = {
            self._task((s.site.key, s.portion)): (truck, s) for truck, s in fixed if s.kind == "site"
        }
        left = past.left_at_breakdowns()
        held = {each: truck for truck in past.out for each in (*truck.aboard, *left.get(truck.route.id, ()))}
        stored = {self._task((each.site.key, each.portion)): (each, truck) for each, truck in held.items()}
        # Each truck's goods get a number of their own, after those of the day's stores.
        first = 1 + max((node.goods for node in day.nodes), default=NO_GOODS)
        self._goods = {truck.route.id: first + number for number, truck in enumerate(past.out)}
        self.uncollected = self._deliveries_without_goods(held)
        for truck in self.going_on:
            self._take_up(Node("site", 0, truck.fixed[-1].site.bare()), truck)
        for index, node in enumerate(day.nodes[: day.size]):
            goods, holder = stored.get(index, (None, None)) if node.goods != NO_GOODS else (None, None)
            is_cancelled = node.site.key in day.day.withdrawn
            self.cancelled |= {index} if is_cancelled and index not in self._served else set()
            is_open = index not in self._served and not (
                is_cancelled or index in self.uncollected or self._is_over
            )
            if goods and holder and not (is_open and node.site.role == "delivery"):
                self._take_up(replace(node, site=replace(node.site, role="pickup")), holder)
            elif is_open:
                on_board = replace(node, goods=self._goods[holder.route.id]) if holder else node
                self.origins[self._add(on_board, holder)] = index
        self._add_direct_goods(held)

    def _deliveries_without_goods(self, held: dict[Consignment, TruckOut]) -> set[int]:
        """The day's direct deliveries whose pickup is behind a truck, and did not hand their goods over."""
        on_the_way, lacking = {(each.site.company, each.order_id) for each in held}, set()
        for pickup, delivery in self.day.precedences.tolist():
            if pickup in self._served and delivery not in self._served:
                order = self.day.direct_orders.get((pickup, delivery))
                is_new = self.day.nodes[delivery].site.key not in self.past.previous.day.positions
                is_missing = (order.company, order.id) not in on_the_way if order else is_new
                lacking |= {delivery} if self._served[pickup][1].status == "failed" or is_missing else set()
        return lacking

    def _add_direct_goods(self, held: dict[Consignment, TruckOut]) -> None:
        """Links each delivery to its pickup, to the truck that has its goods, or to their way back."""
        day, now = self.day, {old: new for new, old in self.origins.items()}
        holders = {(each.site.company, each.order_id): truck for each, truck in held.items()}
        taken_up: dict[tuple[int, int, bool], int] = {}
        brought_back: dict[int, int] = {}
        for pickup, delivery in day.precedences.tolist():
            order = day.direct_orders.get((pickup, delivery))
            holder = holders.get((order.company, order.id)) if order else None
            if not order and pickup in self._served and delivery in now:
                holder = self._last_holder(self._served[pickup][0])
            if holder:
                key = pickup, holder.route.id, delivery in now
                start = taken_up[key] if key in taken_up else self._take_up(day.nodes[pickup], holder)
                taken_up[key] = start
                if delivery not in now and start not in brought_back:
                    self.returns.add(brought_back.setdefault(start, self._add(day.nodes[pickup], holder)))
                pair = start, now[delivery] if delivery in now else brought_back[start]
                self.compulsory.add(pair[1])
            elif pickup in now and delivery in now:
                pair = now[pickup], now[delivery]
            else:
                continue
            if order and pair in self._flows:
                # The solver takes one load for a pair of nodes.
                pair = self._take_up(day.nodes[pickup], holder or self._served[pickup][0]), pair[1]
            self._precedences.append(pair)
            self._flows |= {pair: order} if order else {}

    def _last_holder(self, truck: TruckOut) -> TruckOut:
        """Who has the goods of unknown amount that a truck took on: itself, or one that relieved it."""
        end = truck.fixed[-1]
        for other in self.past.out if truck.is_broken_down else ():
            if other is not truck and any(stop.site == end.site for stop in other.fixed):
                return self._last_holder(other)
        return truck

    def _groups(self) -> list[list[int]]:
        """The tasks that must share a truck. Those of a group that has been begun are tied to its truck."""
        now, links = {old: new for new, old in self.origins.items()}, list(self._precedences)
        going_on = {truck.route.id for truck in self.going_on}
        for group in self.day.required_groups:
            begun = [self._served[task][0] for task in group if task in self._served]
            begun += [self.tied[now[task]] for task in group if now.get(task) in self.tied]
            if truck := next((truck for truck in begun if not truck.is_broken_down), None):
                self.tied = {now[task]: truck for task in group if task in now} | self.tied
        for group in self.day.groups:
            free = [now[task] for task in group if task in now and now[task] not in self.tied]
            links += pairwise(free)
        self.compulsory -= {task for task, truck in self.tied.items() if truck.route.id not in going_on}
        size, ends = len(self._nodes), np.array(links, np.int64).reshape(-1, 2).T
        _, labels = connected_components(coo_array((np.ones(len(links)), ends), (size, size)), directed=False)
        groups: dict[int, list[int]] = defaultdict(list)
        for task, label in enumerate(labels.tolist()):
            groups[label].append(task)
        return list(groups.values())
