"""A Steiner multicycle instance, and the cycles that answer it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from carpool.solver.rules import Rules

Cycle = list[int]
Cycles = list[Cycle]
Weights = NDArray[np.float64]


def no_precedences() -> NDArray[np.int32]:
    return np.empty((0, 2), np.int32)


@dataclass(frozen=True, eq=False)
class Instance:
    """Sites 0..n-1, which the groups partition into sets of two or more; with a depot, of one or more.

    Weights are row = from.
    """

    weights: Weights
    groups: Sequence[Sequence[int]]
    # Rows (earlier, later), both in one group, closed under transitivity.
    precedences: NDArray[np.int32] = field(default_factory=no_precedences)
    rules: Rules | None = None

    @property
    def size(self) -> int:
        """The number of sites, the depot apart."""
        return len(self.weights) - self.has_depot

    @property
    def has_depot(self) -> bool:
        return self.rules is not None and self.rules.depot

    @property
    def ordered(self) -> bool:
        return len(self.precedences) > 0

    @property
    def constrained(self) -> bool:
        """More is asked than in the paper's model."""
        return self.ordered or self.rules is not None

    @cached_property
    def symmetric(self) -> bool:
        return bool(np.array_equal(self.weights, self.weights.T))

    @cached_property
    def whole_numbers(self) -> bool:
        return all(np.array_equal(row, np.rint(row)) for row in self.weights)

    @cached_property
    def group_of(self) -> NDArray[np.int32]:
        group_of = np.empty(self.size, np.int32)
        for index, group in enumerate(self.groups):
            group_of[list(group)] = index
        return group_of

    @cached_property
    def tokens(self) -> NDArray[np.int64]:
        """A random number per site, such that each group's sum to zero (mod 2^64).

        A set of sites then splits no group exactly when its tokens cancel, but for a chance of 2^-64.
        """
        tokens = np.random.default_rng(0).integers(-(2**63), 2**63, self.size, np.int64)
        for first, *rest in self.groups:
            tokens[first] = (-tokens[rest]).sum()
        return tokens

    def cycle_cost(self, cycle: Sequence[int]) -> float:
        stops = [*cycle, self.size] if self.has_depot else list(cycle)
        return float(self.weights[stops, stops[1:] + stops[:1]].sum())

    def cost(self, cycles: Iterable[Sequence[int]]) -> float:
        return float(sum(self.cycle_cost(cycle) for cycle in cycles))

    def unordered(self) -> "Instance":
        """The paper's model of this instance, which relaxes it once a depot may be passed many times."""
        if self.has_depot:
            return Instance(self.weights, [list(range(len(self.weights)))])
        return Instance(self.weights, self.groups) if self.constrained else self

    def undirected(self) -> "Instance":
        """Each pair at the mean of its two directions."""
        return (
            self.unordered() if self.symmetric else Instance((self.weights + self.weights.T) / 2, self.groups)
        )

    def restricted_to(self, group_indices: Iterable[int]) -> tuple["Instance", NDArray[np.int64]]:
        """The instance of some groups alone, and the site here that each of its sites stands for."""
        groups = [list(self.groups[index]) for index in group_indices]
        sites = np.concatenate(groups)
        renumbered = np.full(self.size, -1, np.int32)
        renumbered[sites] = np.arange(len(sites))
        precedences = renumbered[self.precedences]
        rows = np.r_[sites, self.size] if self.has_depot else sites
        rules = self.rules
        if rules:
            flows = renumbered[rules.flows]
            rules = replace(
                rules,
                times=rules.times[np.ix_(rows, rows)],
                service=rules.service[rows],
                windows=rules.windows[rows],
                flows=flows[flows[:, 0] >= 0],
                loads=rules.loads[flows[:, 0] >= 0],
            )
        groups = [renumbered[group].tolist() for group in groups]
        return Instance(
            self.weights[np.ix_(rows, rows)], groups, precedences[precedences[:, 0] >= 0], rules
        ), sites

    def with_any_fleet(self) -> "Instance":
        return replace(self, rules=replace(self.rules, max_routes=None)) if self.rules else self


def cycles_from_links(links: NDArray[np.integer], *, directed: bool) -> Cycles:
    """Row i holds site i's two neighbours; if directed, the one before it and the one after."""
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
