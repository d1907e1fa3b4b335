"""The rest of a day that is under way, as a problem for the usual search.

Each truck that is out becomes a vehicle type of its own, which starts where and when its fixed stops end.
A broken-down truck is a store.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from carpool.model import (
    Break,
    Drive,
    Service,
    Setup,
    Stop,
)
from carpool.model.order import total_amounts
from carpool.model.route import BREAKDOWN_ID
from carpool.planning.problem.data import Node, ProblemData
from carpool.planning.running.past import Past, TruckOut
from carpool.planning.running.tasks import RemainingTasks
from carpool.solver import NO_GOODS, BreakRule, DrivingLaw, Instance, Trip, Truck

# How long it takes to move goods over from a broken-down truck. A single order that rides back takes half.
HANDOVER_S = 10 * 60


class RemainingDay(RemainingTasks):
    """The remaining tasks with their problem, `data`.

    Its vehicle types are the day's, and then one for each truck in `going_on`.
    """

    def __init__(self, day: ProblemData, past: Past) -> None:
        super().__init__(day, past)
        # By route id, the store that stands for what a truck has on board. It is that truck's start.
        self.holds: dict[int, int] = {}
        self.data = self._problem()
        self.data.instance = self._with_rules_of_the_moment(self.data.instance)

    def type_of(self, truck: TruckOut) -> int:
        """The index of the vehicle type that stands for a truck which goes on."""
        return len(self.day.vehicle_types) + [each.route.id for each in self.going_on].index(truck.route.id)

    def earlier_trips(self) -> dict[int, Trip]:
        """By route id, what the earlier routes had left to do, in the nodes of the rest."""
        now = {old: new for new, old in self.origins.items()}
        stores: dict[tuple[str, int], list[int]] = defaultdict(list)
        for index, node in enumerate(self.data.nodes[self.data.size :], self.data.size):
            stores[node.kind, node.place] += [index] * (
                node.goods != NO_GOODS and index not in self.holds.values()
            )

        def nodes_of(stops: Sequence[Stop]) -> Iterator[int]:
            for stop in stops:
                if stop.kind == "site":
                    yield from (
                        [now[task]]
                        if (task := self.task_of.get((stop.site.key, stop.portion))) in now
                        else ()
                    )
                elif (stop.to_load or stop.to_unload) and (
                    not stop.site.company or stop.site.key in self.day.day.positions
                ):
                    yield from stores[stop.kind, self.place_of(stop)] if self._has_place(stop) else ()

        trips, names = {}, [truck.name for truck in self.day.vehicle_types]
        for truck in self.going_on:
            first = [node for node, owner in self.taken_up_from.items() if owner is truck]
            rest = nodes_of(truck.route.all_stops[len(truck.fixed) : -1])
            trips[truck.route.id] = Trip(self.type_of(truck), (*first, *rest))
        for route in (route for route in self.past.not_out if route.truck.name in names):
            trips[route.id] = Trip(names.index(route.truck.name), tuple(nodes_of(route.all_stops[:-1])))
        return trips

    def _has_place(self, stop: Stop) -> bool:
        """Whether the day still has an earlier stop's place."""
        return bool(stop.site.company) or self.day.places.has((stop.site.lat, stop.site.lon))

    def _problem(self) -> ProblemData:
        """The problem of these tasks, with the day's stores and bases, and a node for each truck's goods."""
        day, size = self.day, len(self._nodes)
        nodes, shift = [*self._nodes, *day.nodes[day.size :]], size - day.size
        for truck in (each for each in self.past.out if each.is_broken_down or each in self.going_on):
            last = truck.fixed[-1]
            if not truck.is_broken_down:
                self.holds[truck.route.id] = len(nodes)
            site = last.site if truck.is_broken_down else replace(last.site.bare(), company="")
            nodes.append(Node("base", self.place_of(last), site, self._goods[truck.route.id]))
        types, indices = list(day.vehicle_types), list(range(len(day.vehicle_types)))
        ends = [tuple(None if node is None else node + shift for node in pair) for pair in day.base_and_end]
        for truck in self.going_on:
            own, here = self._own_type(truck), truck.fixed[-1].site
            end, position = day.start_and_end(self._index_of_type(truck))[1], None
            if end is not None:
                end, position = end + shift, own.end or own.base
            elif own.returns:
                # A loop ends at its first stop.
                first = truck.route.stops[0]
                end, position = len(nodes), (first.site.lat, first.site.lon)
                nodes.append(Node("base", self.place_of(first), replace(first.site.bare(), company="")))
            types.append(replace(own, base=(here.lat, here.lon), end=position, count=1))
            indices.append(self._index_of_type(truck))
            ends.append((self.holds[truck.route.id], end))
        return day.with_nodes(nodes, self.groups, self._precedences, self._flows, types, indices, ends)

    def _with_rules_of_the_moment(self, instance: Instance) -> Instance:
        """The instance in which nothing happens before now, and each truck that is out goes on as it must."""
        assert instance.timing
        timing, past, first_out = instance.timing, self.past, len(self.day.vehicle_types)
        windows, service, setup = timing.windows.copy(), timing.service.copy(), timing.setup.copy()
        for node, holder in self.taken_up_from.items():
            service[node], setup[node] = HANDOVER_S / 2 * holder.is_broken_down, 0
            windows[node] = (0, math.inf) if holder.is_broken_down else self.resumes_s(holder)
        for holder in self.going_on:
            hold = self.holds[holder.route.id]
            windows[hold], service[hold] = self.resumes_s(holder), 0
        for index, each in enumerate(self.data.nodes[self.data.size :], self.data.size):
            service[index] = (
                HANDOVER_S if each.site.site_id == BREAKDOWN_ID and each.kind == "base" else service[index]
            )
        used = Counter([*(truck.route.truck.name for truck in past.out), *past.out_of_service])
        fleet = []
        for index, truck in enumerate(instance.fleet):
            own = self.going_on[index - first_out] if index >= first_out else None
            others = {task for task, owner in self.tied.items() if owner is not own}
            others |= {node for route_id, node in self.holds.items() if not own or route_id != own.route.id}
            if own:
                kept_off = set(self.origins) - self.tied.keys() if own.is_locked else self._rivals_of(own)
                barred = (truck.barred - self.compulsory - {truck.start}) | others | kept_off
                fleet.append(replace(self._going_on(truck, own), barred=frozenset(barred)))
                continue
            begins = max(truck.shift[0], past.now_s or 0)
            count = truck.count and max(0, truck.count - used[self.day.vehicle_types[index].name])
            fleet.append(
                replace(
                    truck,
                    count=0 if self._is_over or begins >= truck.shift[1] else count,
                    shift=(min(begins, truck.shift[1]), truck.shift[1]),
                    barred=truck.barred | others,
                )
            )
        ended = sum(not truck.is_broken_down for truck in past.out) - len(self.going_on)
        stated = np.array([node.site.priority for node in self._nodes], float)
        priorities = stated if instance.priorities is None else instance.priorities.copy()
        priorities[list(self.compulsory)] = priorities.max(initial=0) + 1
        return replace(
            instance,
            fleet=tuple(fleet),
            max_trips=instance.max_trips and max(instance.max_trips - ended, len(self.going_on), 1),
            timing=replace(timing, windows=windows, service=service, setup=setup),
            priorities=priorities,
        )

    def _rivals_of(self, truck: TruckOut) -> set[int]:
        """The tasks that `never_with` keeps off a truck, for the stops that are behind it."""
        companies = {stop.site.company for stop in truck.fixed}
        shunned = {name for stop in truck.fixed for name in stop.site.never_with}
        sites = ((task, self._nodes[task].site) for task in self.origins.keys() - self.tied.keys())
        return {
            task for task, site in sites if site.company in shunned or companies.intersection(site.never_with)
        }

    def _going_on(self, rules: Truck, truck: TruckOut) -> Truck:
        """The rules of a truck that is out, less the hours, breaks and prices that are behind it."""
        resumes_s, set_out_s = self.resumes_s(truck), truck.route.start_s or 0
        pause, aboard = rules.driver_break, total_amounts(truck.aboard, self.data.units).values()
        if any(not each.for_law for stop in truck.fixed for each in stop.activities_of(Break)):
            pause = None
        elif pause:
            opens, closes = pause.earliest, pause.latest
            if set_out_s < opens <= resumes_s:
                # It is owed only by a trip that begins before its window, as this one did.
                opens, closes = resumes_s + 1, max(closes, resumes_s + 1)
            pause = BreakRule(
                pause.length, opens, closes, max(0, pause.longest_without - (resumes_s - set_out_s))
            )
        return replace(
            rules,
            count=1,
            capacity=tuple(map(max, rules.capacity, aboard)),
            shift=(resumes_s, max(resumes_s, min(rules.shift[1], set_out_s + rules.max_duration))),
            max_duration=math.inf,
            preferred_start=resumes_s,
            loading=0,
            driver_break=pause,
            law=rules.law and law_after(rules.law, truck.fixed),
            fixed_cost=0,
            least_paid=max(0, rules.least_paid - (resumes_s - set_out_s)),
            overtime_from=max(0, rules.overtime_from - (resumes_s - set_out_s)),
        )


def law_after(law: DrivingLaw, stops: Sequence[Stop]) -> DrivingLaw:
    """The law on drivers' hours for one who has made these stops. Hours beyond a limit count as the limit."""
    driven = worked = all_driving = all_work = all_breaks = standing = 0.0
    had_short_break = False
    for each in (each for stop in stops for each in stop.activities if each.duration_s):
        length = each.duration_s
        if isinstance(each, Drive):
            driven, all_driving, standing = driven + length, all_driving + length, 0
        elif law.work_interrupts:
            standing += length
            driven *= standing < law.full_break
        elif isinstance(each, Break) and length >= law.short_break:
            completes = length + law.short_break * had_short_break >= law.full_break
            driven, worked, had_short_break = 0 if completes else driven, 0, not completes
            all_breaks += length
        if isinstance(each, Drive | Setup | Service):
            worked, all_work = worked + length, all_work + length
    return law._replace(
        daily_driving=max(0.0, law.daily_driving - all_driving),
        driven_before=min(driven, law.longest_drive),
        worked_before=min(worked, law.longest_work),
        all_work_before=all_work,
        all_breaks_before=min(all_breaks, law.full_break),
        had_short_break=had_short_break,
    )
