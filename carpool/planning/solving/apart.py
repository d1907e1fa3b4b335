"""What a coalition has to do on its own, and with which trucks. Bit i of its mask is the i-th company."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from carpool.games import members_of
from carpool.planning.problem.commission import Commission
from carpool.planning.problem.model import instance_of
from carpool.planning.problem.tasks import ROUNDING
from carpool.solver import Instance, Part, Trip, Trips, Truck

# "As many as it needs" stops here, over all kinds, since the search holds a route for each.
MOST_EXTRA_TRUCKS = 10_000


class Means(IntEnum):
    """A coalition is priced with the first of these that serves all its orders."""

    # Its own trucks, and the hired ones.
    AT_HAND = 0
    MORE_HIRED = 1
    MORE_OF_ANY = 2


class OwnPlan(NamedTuple):
    """Plans compare as these tuples do."""

    # As the solver's: 0 if it serves all.
    missing: float
    means: Means
    cost: float
    trips: Trips


class Recut(NamedTuple):
    """A company's orders in smaller parts, for a coalition with no truck from one of the `needed` sets."""

    rows: list[int]
    needed: set[frozenset[int]]


@dataclass(frozen=True)
class Apart:
    """Plain numbers, to be sent to a cluster. Its instance has the recut orders as further rows."""

    instance: Instance
    # The shared plan's instance, as a part of it.
    shared: Part
    # By company, its rows.
    orders: list[list[int]]
    recuts: dict[int, Recut]
    # By kind of truck, the mask of its owner; 0 if it is for hire.
    owners: list[int]

    @classmethod
    def of(cls, commission: Commission, instance: Instance, recut: Commission) -> Self:
        """`recut` is the commission with its recuts."""
        players = {company: player for player, company in enumerate(commission.orders)}
        wide = instance if recut is commission else instance_of(recut)
        stores = {(r.kind, r.place, r.goods): n for n, r in enumerate(recut.rows)}
        rows = [
            *range(commission.size),
            *(stores[r.kind, r.place, r.goods] for r in commission.rows[commission.size :]),
        ]
        numbers = np.full(wide.rows, -1)
        numbers[rows] = np.arange(len(rows))
        return cls(
            wide,
            Part(instance, rows, numbers.tolist()),
            list(commission.orders.values()),
            {
                players[name]: Recut(own, _needed(wide, recut.orders[name]))
                for name, own in recut.recut.items()
            },
            [1 << players[truck.company] if truck.company in players else 0 for truck in commission.trucks],
        )

    @property
    def everyone(self) -> int:
        return (1 << len(self.orders)) - 1

    def without(self, left_out: Iterable[int], places: Sequence[int]) -> Self:
        """Only what the shared plan serves is compared. `places` tells the rows of one site."""
        gone = set(left_out)
        orders = [[row for row in own if row not in gone] for own in self.orders]
        short = {places[row] for row in gone}
        return replace(
            self,
            orders=orders,
            recuts={
                player: recut._replace(rows=[row for row in recut.rows if places[row] not in short])
                for player, recut in self.recuts.items()
                # Parts of another size cannot make up a load that is served in part.
                if short.isdisjoint(places[row] for row in orders[player])
            },
        )

    def size(self, mask: int) -> int:
        return sum(len(self.orders[player]) for player in members_of(mask))

    def fleet(self, mask: int, means: Means) -> tuple[Truck, ...]:
        plenty = min(self.size(mask), MOST_EXTRA_TRUCKS // len(self.owners))

        def with_count(truck: Truck, owner: int) -> Truck:
            if truck.count and means >= (Means.MORE_OF_ANY if owner else Means.MORE_HIRED):
                return replace(truck, count=max(truck.count, plenty))
            return replace(truck, count=0) if owner & ~mask else truck

        return tuple(map(with_count, self.instance.fleet, self.owners))

    def rows(self, mask: int, fleet: Sequence[Truck]) -> list[int]:
        kinds = {kind for kind, truck in enumerate(fleet) if truck.count != 0}
        recut = {
            player: each.rows
            for player, each in self.recuts.items()
            if any(map(kinds.isdisjoint, each.needed))
        }
        return [row for player in members_of(mask) for row in recut.get(player, self.orders[player])]

    def parts(self, mask: int, means: Iterable[Means] = Means) -> Iterator[tuple[Means, Part]]:
        """With each of the means that adds a truck, and has one for every order."""
        tried = []
        for each in means:
            fleet = self.fleet(mask, each)
            rows, bars = self.rows(mask, fleet), [truck.barred for truck in fleet if truck.count != 0]
            hopeless = not bars or not frozenset.intersection(*bars).isdisjoint(rows)
            if rows and fleet not in tried and not hopeless:
                tried.append(fleet)
                yield each, self.instance.part(rows, fleet=fleet, max_trips=None)

    def searched(self, mask: int, starts: Sequence[Trips], seed: int, steps_per_site: float) -> OwnPlan:
        from carpool.solver import brief_search

        plan = OwnPlan(np.inf if self.size(mask) else 0, Means.AT_HAND, 0, [])
        for means, part in self.parts(mask):
            own = [part.inward(start) for start in [*starts, *[plan.trips] * bool(plan.trips)]]
            found = brief_search(part.instance, own, seed, steps_per_site)
            plan = min(plan, OwnPlan(found.missing, means, found.cost, part.outward(found.trips)))
            if not plan.missing:
                break
        return plan

    def taken_over(self, mask: int, means: Means, plans: Iterable[Trips]) -> Iterator[OwnPlan]:
        """Those of the plans that, less the others' stops, serve the coalition with these means."""
        from carpool.solver import scored

        for _, part in self.parts(mask, [means]):
            for found in (scored(part.instance, part.inward(trips)) for trips in plans):
                if not found.missing:
                    yield OwnPlan(0, means, found.cost, part.outward(found.trips))

    def has_trucks_for(self, mask: int, means: Means, trips: Iterable[Trip]) -> bool:
        fleet, used = self.fleet(mask, means), Counter(trip.truck for trip in trips)
        return all(
            fleet[kind].count is None or number <= (fleet[kind].count or 0) for kind, number in used.items()
        )


def least_cost(instance: Instance, trips: Iterable[Trip]) -> float:
    """A quick figure for which trips are worth scoring: their cost but for the time that they take."""
    total, matrices = 0.0, instance.matrices
    for kind, stops in trips:
        truck = instance.fleet[kind]
        path = truck.path(stops)
        total += truck.fixed_cost + truck.weight_cost * matrices[truck.matrix, path[:-1], path[1:]].sum()
    return float(total)


def _needed(instance: Instance, rows: Sequence[int]) -> set[frozenset[int]]:
    """For each order, the kinds of truck that may stop there and have room for it."""
    assert instance.cargo
    loads, (pickups, deliveries) = instance.cargo.loads.copy(), instance.cargo.flows.T
    np.add.at(loads, np.r_[pickups, deliveries], np.tile(instance.cargo.flow_loads, (2, 1)))
    needed = {
        frozenset(
            kind
            for kind, truck in enumerate(instance.fleet)
            if row not in truck.barred and (loads[row] <= np.multiply(truck.capacity, 1 + ROUNDING)).all()
        )
        for row in rows
    }
    return needed - {frozenset()}
