"""A Steiner multicycle instance, with the trucks and rules that extend it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from carpool.solver.problem.demands import NO_GOODS, Cargo, Rows, Timing, Traffic
from carpool.solver.problem.fleet import Trip, Trips, Truck
from carpool.solver.problem.matrices import CompactMatrices, Matrices, as_stack, submatrices

Cycle = list[int]
Cycles = list[Cycle]
Weights = NDArray[np.float64]
PAPER_FLEET = (Truck(),)


def no_precedences() -> NDArray[np.int32]:
    """An empty array of (earlier, later) pairs."""
    return np.empty((0, 2), np.int32)


@dataclass(frozen=True, eq=False)
class Instance:
    """The solver's input: weights between places, groups of sites that share a truck, a fleet and rules.

    The groups partition the first rows, which are the sites. Any further rows are bases and stores. Weights
    are row = from. Where trucks differ in their roads, they are a stack of such matrices. With only weights
    and groups it is "the paper's model": the Steiner multicycle problem.
    """

    # Only with side constraints may they be `CompactMatrices`. Code that must suit those reads `stack`.
    weights: Weights
    groups: Sequence[Sequence[int]]
    # Rows (earlier, later), both in one group, closed under transitivity.
    precedences: NDArray[np.int32] = field(default_factory=no_precedences)
    fleet: tuple[Truck, ...] = PAPER_FLEET
    max_trips: int | None = None
    timing: Timing | None = None
    cargo: Cargo | None = None
    # By site. If given, sites that do not fit are left out: as few as possible of the highest priority, then
    # as few as possible of the next, and so on.
    priorities: Weights | None = None
    # By site: what leaving it out costs; infinite where it must be served.
    prizes: Weights | None = None
    # By site, two bit masks: what it is, and what may not be on a trip with it.
    rivals: NDArray[np.int64] | None = None

    @cached_property
    def size(self) -> int:
        """The number of sites."""
        return sum(map(len, self.groups))

    @property
    def rows(self) -> int:
        """The number of places: sites, bases and stores."""
        return self.weights.shape[-1]

    @property
    def matrices(self) -> Weights:
        """The weights as a plain stack of matrices, even if there is only one."""
        return np.asarray(self.stack)

    @property
    def stack(self) -> Matrices:
        """The weights, to be indexed by [matrix, origins, destinations] alone. It makes no copy."""
        return as_stack(self.weights)

    @property
    def time_stack(self) -> Matrices:
        """The travel times likewise; the weights if there are none."""
        return as_stack(self.timing.times if self.timing else self.weights)

    @property
    def traffic(self) -> Traffic | None:
        """The speeds that change with the time of day, if any do."""
        return self.timing.traffic if self.timing else None

    @property
    def ordered(self) -> bool:
        """Whether any site must come before another."""
        return len(self.precedences) > 0

    @cached_property
    def timed(self) -> bool:
        """Whether times can rule a trip out, or add to its cost."""
        return self.timing is not None and (self.timing.binding or any(truck.timed for truck in self.fleet))

    @cached_property
    def has_side_constraints(self) -> bool:
        """Whether there are side constraints beyond precedences: a fleet, times, loads or prizes."""
        # These only fill the timetable, unless the instance is timed.
        untimed = replace(self.fleet[0], shift=Truck.shift, preferred_start=0, avoids_traffic=True, loading=0)
        plain = untimed == Truck() and len(self.fleet) == 1
        extras = self.max_trips, self.cargo, self.prizes, self.rivals
        return not plain or self.timed or any(extra is not None for extra in extras)

    @property
    def constrained(self) -> bool:
        """Whether there are precedences or side constraints, which the paper's model lacks."""
        return self.ordered or self.has_side_constraints

    @cached_property
    def symmetric(self) -> bool:
        """Whether every weight is known to be the same in both directions."""
        if isinstance(self.stack, CompactMatrices):
            return False
        # In strips, so that the columns are read from the cache.
        strips = [slice(first, first + 128) for first in range(0, self.rows, 128)]
        return all(
            np.array_equal(matrix[strip.start :, strip], matrix[strip, strip.start :].T)
            for matrix in self.matrices
            for strip in strips
        )

    @cached_property
    def whole_numbers(self) -> bool:
        """Whether every plan costs a whole number."""
        prices = [(truck.fixed_cost, truck.weight_cost) for truck in self.fleet]
        rows: Any = [] if isinstance(self.stack, CompactMatrices) else self.matrices.reshape(-1, self.rows)
        parts = [*rows, prices, [] if self.prizes is None else self.prizes]
        by_time = any(t.is_paid_by_time for t in self.fleet) or (self.timing and self.timing.late_cost.any())
        return not by_time and all(np.array_equal(part, np.rint(part)) for part in parts)

    @cached_property
    def group_of(self) -> NDArray[np.int32]:
        """For each site, the index of its group."""
        group_of = np.empty(self.size, np.int32)
        sizes = [len(group) for group in self.groups]
        group_of[np.concatenate(self.groups)] = np.repeat(np.arange(len(sizes)), sizes)
        return group_of

    @cached_property
    def goods(self) -> Rows:
        """For each place, the number of the goods stored, delivered or collected there, or NO_GOODS."""
        return np.full(self.rows, NO_GOODS) if self.cargo is None else self.cargo.goods

    @cached_property
    def group_hashes(self) -> NDArray[np.int64]:
        """A random hash per site, such that the hashes of each group sum to zero (mod 2^64).

        A set of sites then splits no group exactly when its hashes cancel, but for a chance of 2^-64.
        """
        group_hashes = np.random.default_rng(0).integers(-(2**63), 2**63, self.size, np.int64)
        for first, *rest in self.groups:
            group_hashes[first] = (-group_hashes[rest]).sum()
        return group_hashes

    def eased(self, *, late: bool) -> Iterator["Instance"]:
        """The instance with ever less of its margin; then, if trips may be `late`, with quicker drives."""
        if not (timing := self.timing) or not (traffic := timing.traffic) or not self.timed:
            return
        steps = [(traffic.margin * share, 1.0) for share in (0.5, 0.0) if traffic.margin]
        for margin, pace in steps + [(0.0, pace) for pace in (1.1, 1.25, 1.5, 2.0, 4.0, 1e4) if late]:
            other = replace(traffic, margin=margin, speeds=traffic.speeds * pace)
            yield replace(self, timing=replace(timing, traffic=other))

    def cycle_cost(self, cycle: Sequence[int]) -> float:
        """The weight of a closed cycle through these sites, in the paper's model."""
        stops = list(cycle)
        return float(self.weights[stops, stops[1:] + stops[:1]].sum())

    def cost(self, cycles: Iterable[Sequence[int]]) -> float:
        """The total weight of closed cycles, in the paper's model."""
        return float(sum(self.cycle_cost(cycle) for cycle in cycles))

    def left_out(self, trips: Iterable[Trip]) -> list[int]:
        """The sites that are on none of these trips."""
        served = {stop for trip in trips for stop in trip.stops}
        return [site for site in range(self.size) if site not in served]

    def unordered(self) -> "Instance":
        """The instance without its precedences. Only for an instance that has no side constraints."""
        return Instance(self.weights, self.groups) if self.ordered else self

    def undirected(self) -> "Instance":
        """The instance without precedences, each weight being the mean of its two directions."""
        return (
            self.unordered() if self.symmetric else Instance((self.weights + self.weights.T) / 2, self.groups)
        )

    def regrouped(self, groups: Sequence[Sequence[int]]) -> "Instance":
        """The same instance with other groups."""
        other = replace(self, groups=groups)
        # Finding this out again would read the whole matrix.
        vars(other)["symmetric"] = self.symmetric
        return other

    def subinstance(self, sites: Iterable[int], *, lean: bool = False, **changes: Any) -> "Subinstance":
        """The subinstance of some sites, with all vehicle types, bases and stores.

        If it is `lean`, it has only the types that have trucks, and the bases and stores that are of use.

        `changes` replace fields of this instance before it is cut down, so they use this instance's row
        numbers.
        """
        whole = replace(self, **changes) if changes else self
        chosen = np.fromiter(sites, np.int64)
        types = [n for n, truck in enumerate(whole.fleet) if truck.count != 0 or not lean] or [0]
        others = np.arange(self.size, self.rows)
        if lean:
            bases = [place or 0 for n in types for place in (whole.fleet[n].start, whole.fleet[n].end)]
            goods = self.goods[chosen]
            others = others[np.isin(others, bases) | np.isin(self.goods[others], goods[goods != NO_GOODS])]
        rows = np.r_[chosen, others]
        renumbered = np.full(self.rows, -1, np.int32)
        renumbered[rows] = np.arange(len(rows))
        groups: dict[int, list[int]] = {}
        for site, group in enumerate(self.group_of[chosen].tolist()):
            groups.setdefault(group, []).append(site)
        precedences = renumbered[whole.precedences]
        weights, timing = submatrices(whole.weights, rows), whole.timing
        if timing:
            same = timing.times is whole.weights
            timing = timing.of_rows(rows, weights if same else submatrices(timing.times, rows))
        numbers = renumbered.tolist()
        instance = Instance(
            cast(Weights, weights),
            list(groups.values()),
            precedences[(precedences >= 0).all(axis=1)],
            tuple(_renumbered(whole.fleet[n], numbers) for n in types),
            whole.max_trips,
            timing,
            whole.cargo and whole.cargo.of_rows(rows, renumbered),
            None if whole.priorities is None else whole.priorities[chosen],
            None if whole.prizes is None else whole.prizes[chosen],
            None if whole.rivals is None else whole.rivals[chosen],
        )
        return Subinstance(instance, rows.tolist(), numbers, types)


@dataclass(frozen=True)
class Subinstance:
    """An instance cut from a larger one, with the means to renumber trips between the two."""

    instance: Instance
    # The larger one's number for each row here, and the reverse, with -1 for a site that is not here.
    rows: list[int]
    numbers: list[int]
    # The larger one's index of each vehicle type here.
    types: Sequence[int]

    def from_parent(self, trips: Iterable[Trip]) -> Trips:
        """The larger instance's trips in this instance's numbers.

        Sites that are not in this instance are dropped, and so are trips that are left with no site or
        no truck.
        """
        own = {theirs: index for index, theirs in enumerate(self.types)}
        kept = ((own[t.truck], [self.numbers[stop] for stop in t.stops]) for t in trips if t.truck in own)
        return [
            Trip(truck, tuple(stop for stop in stops if stop >= 0))
            for truck, stops in kept
            if any(0 <= stop < self.instance.size for stop in stops)
        ]

    def to_parent(self, trips: Iterable[Trip]) -> Trips:
        """This instance's trips in the larger one's numbers."""
        return [Trip(self.types[trip.truck], tuple(self.rows[stop] for stop in trip.stops)) for trip in trips]


def _renumbered(truck: Truck, numbers: list[int]) -> Truck:
    """The vehicle type with its start, end and barred places in a subinstance's numbers."""
    start, end = (None if place is None else numbers[place] for place in (truck.start, truck.end))
    barred = frozenset(numbers[place] for place in truck.barred) - {-1}
    return replace(truck, start=start, end=end, barred=barred)


def cycles_from_links(links: NDArray[np.integer], *, directed: bool) -> Cycles:
    """The cycles that a table of each site's two neighbours describes.

    Row i holds site i's two neighbours; if directed, the one before it and the one after.
    """
    unvisited = dict(enumerate(links.tolist()))
    cycles = []
    while unvisited:
        site = next(iter(unvisited))
        cycle, previous = [], unvisited[site][0]
        while site in unvisited:
            before, after = unvisited.pop(site)
            cycle.append(site)
            previous, site = site, before if after == previous and not directed else after
        cycles.append(cycle)
    return cycles
