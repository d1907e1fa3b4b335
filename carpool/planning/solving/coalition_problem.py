"""What a coalition has to do on its own, and with which trucks. Bit i of its mask is the i-th company."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import chain, repeat
from typing import NamedTuple, Self

import numpy as np

from carpool.games import mask_of, members_of
from carpool.model.vehicles import CAPACITY_TOLERANCE
from carpool.planning.problem.data import ProblemData
from carpool.solver import Clock, Instance, Subinstance, Trip, Trips, Truck, with_count

# "As many as it needs" stops here, over all kinds, since the search holds a route for each.
MOST_EXTRA_TRUCKS = 10_000
# What companies could do on their own is searched with this seed, so that no bill depends on the plan's.
BASELINE_SEED = 0


class FleetFallback(IntEnum):
    """Which trucks a coalition may use. It is priced with the first of these that serves all its orders."""

    # Its own trucks, and the hired ones.
    AT_HAND = 0
    MORE_HIRED = 1
    MORE_OF_ANY = 2


class CoalitionPlan(NamedTuple):
    """A coalition's trips on its own. Of two, the better compares as the smaller tuple."""

    # The solver's measure of what is left unserved: 0 if the trips serve every order.
    missing: float
    fallback: FleetFallback
    cost: float
    trips: Trips


class KeptPlan(NamedTuple):
    """A company's plan on its own, as an earlier version found it."""

    plan: CoalitionPlan
    # The tasks that the shared plan left out then.
    left_out: set[int]
    time_limit_s: float
    claim_factor: float


class SplitLoads(NamedTuple):
    """A company's tasks with its loads cut into smaller portions, and when a coalition must use them.

    `needed` has, for each of the company's usual tasks, the vehicle types that can take it. A coalition that
    has no truck of one such set gets `nodes` in place of the usual tasks.
    """

    nodes: list[int]
    needed: set[frozenset[int]]


@dataclass(frozen=True)
class CoalitionProblem:
    """The day in plain numbers from which any coalition's instance is cut. It can be sent to a cluster.

    Its instance has the tasks with smaller portions as further nodes.
    """

    instance: Instance
    # The shared plan's instance, as a part of it.
    shared: Subinstance
    # By company, the nodes of its tasks.
    company_nodes: list[list[int]]
    split_loads: dict[int, SplitLoads]
    # By vehicle type, the mask of its owner; 0 if it is for hire.
    owners: list[int]
    # Whether trips may be late in traffic, rather than leave an order out.
    may_be_late: bool = False
    # From an earlier version, and not to be searched again: plans by company, and metres and cents by mask.
    kept_plans: dict[int, KeptPlan] = field(default_factory=dict)
    kept_costs: dict[int, tuple[int, float]] = field(default_factory=dict)
    # For a company whose orders or trucks have changed since, what is left of its trips alone.
    earlier_trips: dict[int, Trips] = field(default_factory=dict)

    @classmethod
    def of(cls, data: ProblemData, coalition_data: ProblemData) -> Self:
        """Makes it from the shared plan's problem, and from `with_smaller_portions` of that."""
        players = {company: player for player, company in enumerate(data.company_nodes)}
        instance = coalition_data.instance
        stores = {(r.kind, r.place, r.goods): n for n, r in enumerate(coalition_data.nodes)}
        nodes = [
            *range(data.size),
            *(stores[r.kind, r.place, r.goods] for r in data.nodes[data.size :]),
        ]
        numbers = np.full(instance.rows, -1)
        numbers[nodes] = np.arange(len(nodes))
        return cls(
            instance,
            Subinstance(data.instance, nodes, numbers.tolist(), range(len(instance.fleet))),
            list(data.company_nodes.values()),
            {
                players[name]: SplitLoads(own, _types_needed(instance, coalition_data.company_nodes[name]))
                for name, own in coalition_data.smaller_portions.items()
            },
            [1 << players[truck.company] if truck.company in players else 0 for truck in data.vehicle_types],
            data.day.may_be_late,
        )

    @property
    def everyone(self) -> int:
        """The mask of the coalition of all companies."""
        return (1 << len(self.company_nodes)) - 1

    def without(self, left_out: Iterable[int], places: Sequence[int]) -> Self:
        """The same without the tasks that the shared plan leaves out. `places` has each node's place."""
        gone = set(left_out)
        company_nodes = [[node for node in own if node not in gone] for own in self.company_nodes]
        short = {places[node] for node in gone}
        kept = {
            player: each
            for player, each in self.kept_plans.items()
            if each.left_out == gone.intersection(self.company_nodes[player])
        }
        return replace(
            self,
            company_nodes=company_nodes,
            kept_plans=kept,
            kept_costs={mask: each for mask, each in self.kept_costs.items() if not mask & ~mask_of(kept)},
            split_loads={
                player: smaller._replace(nodes=[node for node in smaller.nodes if places[node] not in short])
                for player, smaller in self.split_loads.items()
                # Parts of another size cannot make up a load that is served in part.
                if short.isdisjoint(places[node] for node in company_nodes[player])
            },
        )

    def size(self, mask: int) -> int:
        """The number of a coalition's tasks."""
        return sum(len(self.company_nodes[player]) for player in members_of(mask))

    def companies_by_trip(self, trips: Trips) -> list[list[int]]:
        """For each trip, the companies that it serves, in the order of their first stops."""
        player_of = {node: player for player, own in enumerate(self.company_nodes) for node in own}
        return [list(dict.fromkeys(player_of[s] for s in trip.stops if s in player_of)) for trip in trips]

    def trips_by_company(self, trips: Trips) -> list[Trips]:
        """For each company, those of the trips that serve it."""
        riding: list[Trips] = [[] for _ in self.company_nodes]
        for trip, players in zip(trips, self.companies_by_trip(trips), strict=True):
            for player in players:
                riding[player].append(trip)
        return riding

    def fleet(self, mask: int, fallback: FleetFallback) -> tuple[Truck, ...]:
        """Every vehicle type, with the number of its trucks that a coalition may use under a fallback."""
        plenty = min(self.size(mask), MOST_EXTRA_TRUCKS // len(self.owners))

        def offered(truck: Truck, owner: int) -> Truck:
            if truck.count and fallback >= (FleetFallback.MORE_OF_ANY if owner else FleetFallback.MORE_HIRED):
                return replace(truck, count=max(truck.count, plenty))
            return with_count(truck, 0) if owner & ~mask else truck

        return tuple(map(offered, self.instance.fleet, self.owners))

    def nodes(self, mask: int, fleet: Sequence[Truck]) -> list[int]:
        """The nodes of a coalition's tasks, with its loads split to fit that fleet."""
        type_indices = {type_index for type_index, truck in enumerate(fleet) if truck.count != 0}
        smaller = {
            player: each.nodes
            for player, each in self.split_loads.items()
            if any(map(type_indices.isdisjoint, each.needed))
        }
        return [
            node for player in members_of(mask) for node in smaller.get(player, self.company_nodes[player])
        ]

    def instances_by_fallback(
        self, mask: int, fallback: Iterable[FleetFallback] = FleetFallback
    ) -> Iterator[tuple[FleetFallback, Subinstance]]:
        """Yields a coalition's instance with the fleet of each fallback in turn.

        It skips a fleet that was yielded before, and one in which no truck may stop at some node.
        """
        tried = []
        for each in fallback:
            fleet = self.fleet(mask, each)
            nodes, bars = self.nodes(mask, fleet), [truck.barred for truck in fleet if truck.count != 0]
            hopeless = not bars or not frozenset.intersection(*bars).isdisjoint(nodes)
            if nodes and fleet not in tried and not hopeless:
                tried.append(fleet)
                yield each, self.instance.subinstance(nodes, lean=True, fleet=fleet, max_trips=None)

    def searched(
        self, mask: int, starts: Sequence[Trips], seed: int, steps_per_site: float, clock: Clock | None = None
    ) -> CoalitionPlan:
        """A coalition's plan from a brief search that begins with the trips in `starts`.

        It has the first fallback that serves all its orders. If none does, it is the plan that misses least.
        """
        from carpool.solver import give_way, short_search

        plan = CoalitionPlan(np.inf if self.size(mask) else 0, FleetFallback.AT_HAND, 0, [])
        parts = self.instances_by_fallback(mask)
        # A further truck is hired before any is late.
        last_resort = self.instances_by_fallback(mask, [FleetFallback.MORE_OF_ANY] * self.may_be_late)
        for (fallback, part), late in chain(zip(parts, repeat(False)), zip(last_resort, repeat(True))):
            own = [part.from_parent(start) for start in [*starts, *[plan.trips] * bool(plan.trips)]]
            found = short_search(part.instance, own, seed, steps_per_site, clock and clock.part(0.7))
            found = give_way(part.instance, found, seed, steps_per_site, late=late)
            trips = part.to_parent(found.trips)
            enough = (each for each in FleetFallback if late and self.has_trucks_for(mask, each, trips))
            plan = min(
                plan,
                CoalitionPlan(found.missing, next(enough, fallback), found.cost, trips),
            )
            if not plan.missing:
                break
        return plan

    def taken_over(
        self, mask: int, fallback: FleetFallback, plans: Iterable[Trips]
    ) -> Iterator[CoalitionPlan]:
        """Yields each of the plans cut down to the coalition's own stops, as a plan with this fallback.

        A plan that then fails to serve all the coalition's orders is skipped.
        """
        from carpool.solver import score_trips

        for _, part in self.instances_by_fallback(mask, [fallback]):
            for found in (score_trips(part.instance, part.from_parent(trips)) for trips in plans):
                if not found.missing:
                    yield CoalitionPlan(0, fallback, found.cost, part.to_parent(found.trips))

    def has_trucks_for(self, mask: int, fallback: FleetFallback, trips: Iterable[Trip]) -> bool:
        """Whether a coalition has enough trucks of each type for these trips."""
        fleet, used = self.fleet(mask, fallback), Counter(trip.truck for trip in trips)
        return all(
            fleet[type_index].count is None or number <= (fleet[type_index].count or 0)
            for type_index, number in used.items()
        )


def cost_without_time(instance: Instance, trips: Iterable[Trip]) -> float:
    """The trips' cost but for the time that they take: a quick figure for which are worth scoring."""
    total, matrices = 0.0, instance.stack
    for type_index, stops in trips:
        truck = instance.fleet[type_index]
        path = truck.path(stops)
        total += truck.fixed_cost + truck.weight_cost * matrices[truck.matrix, path[:-1], path[1:]].sum()
    return float(total)


def _types_needed(instance: Instance, nodes: Sequence[int]) -> set[frozenset[int]]:
    """The distinct sets of vehicle types that may stop at one of the tasks and have room for it.

    A task that no type can take gives no set.
    """
    assert instance.cargo
    loads, (pickups, deliveries) = instance.cargo.loads.copy(), instance.cargo.flows.T
    np.add.at(loads, np.r_[pickups, deliveries], np.tile(instance.cargo.flow_loads, (2, 1)))
    needed = {
        frozenset(
            type_index
            for type_index, truck in enumerate(instance.fleet)
            if node not in truck.barred
            and (loads[node] <= np.multiply(truck.capacity, 1 + CAPACITY_TOLERANCE)).all()
        )
        for node in nodes
    }
    return needed - {frozenset()}
