"""Whole-numbered sums over a plan's legs: the rows of the trip LP, and what it branches on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from carpool.solver.instance import Weights
from carpool.solver.relaxation.legs import Legs, Mask

TERMS = 3


@dataclass(frozen=True, eq=False)
class Tallies:
    """Each is `least` or more. A leg counts, over a few terms, its site's `leaving` times its `arriving`.

    So a tally takes room for the sites and not for the legs, and knows its count for a leg not yet priced in.
    """

    # By term, tally, and site or arrival.
    leaving: NDArray[np.int8]
    arriving: NDArray[np.int8]
    least: Weights

    @classmethod
    def of(cls, legs: Legs, least: ArrayLike, *terms: tuple[ArrayLike, ArrayLike]) -> "Tallies":
        """The first term's `arriving` has a row for each tally; anything else may be the same for all."""
        count, (sites, arrivals) = len(np.atleast_2d(terms[0][1])), legs.costs.shape
        leaving, arriving = (np.zeros((TERMS, count, width), np.int8) for width in (sites, arrivals))
        for index, term in enumerate(terms):
            leaving[index], arriving[index] = term
        return cls(leaving, arriving, np.full(count, least, float))

    @classmethod
    def joined(cls, parts: Sequence["Tallies"]) -> "Tallies":
        return cls(
            np.concatenate([part.leaving for part in parts], axis=1),
            np.concatenate([part.arriving for part in parts], axis=1),
            np.concatenate([part.least for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.least)

    def __getitem__(self, chosen: Mask | NDArray[np.intp] | slice) -> "Tallies":
        return Tallies(self.leaving[:, chosen], self.arriving[:, chosen], self.least[chosen])

    def at_least(self, least: float) -> "Tallies":
        return Tallies(self.leaving, self.arriving, np.full(len(self), float(least)))

    def at_most(self, most: float) -> "Tallies":
        return Tallies(self.leaving, -self.arriving, np.full(len(self), -float(most)))

    def counts(self, ends: NDArray[np.int64]) -> NDArray[np.int8]:
        """By tally and leg."""
        products = self.leaving.take(ends[:, 0], axis=2) * self.arriving.take(ends[:, 1], axis=2)
        return np.asarray(products.sum(axis=0, dtype=np.int8))

    def weighted(self, weights: Weights) -> Weights:
        """For every leg, the weighted sum of its counts."""
        terms, rows = np.nonzero(self.leaving.any(axis=2) & (weights != 0))
        # A dense product would wake BLAS's threads, which then spin on the cores that the search needs.
        leaving = csr_array(self.leaving[terms, rows].T * weights[rows])
        return np.asarray(leaving @ self.arriving[terms, rows].astype(float))


def trips(legs: Legs) -> Tallies:
    return Tallies.of(legs, 1, (1, legs.closing))


def crossings(legs: Legs, inside: Mask) -> Tallies:
    """The legs that leave each set, those that close a trip included."""
    return Tallies.of(legs, 1, (inside, ~inside[:, legs.site]))


def visits(legs: Legs, inside: Mask, least: ArrayLike = 1) -> Tallies:
    """The unbroken runs of stops within each set."""
    arrivals = inside[:, legs.site]
    return Tallies.of(legs, least, (~inside, arrivals & legs.direct), (1, arrivals & ~legs.direct))
