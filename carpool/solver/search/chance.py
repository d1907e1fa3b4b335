"""Random numbers whose state is an argument, so that each run has its own whichever thread it is on."""

import math

import numpy as np
from numpy.typing import NDArray

from carpool.solver.compiled import step

Dice = NDArray[np.uint64]


def new_dice(*seeds: int) -> Dice:
    # Padded to a cache line, so that two threads' states never share one.
    return (
        np.random.SeedSequence([int(seed) % 2**64 for seed in seeds])
        .generate_state(16, np.uint64)
        .astype(np.uint64)
    )


@step
def _bits(dice: Dice) -> int:
    """31 bits from Marsaglia's xorshift generator."""
    word = dice[0]
    word ^= word << np.uint64(13)
    word ^= word >> np.uint64(7)
    word ^= word << np.uint64(17)
    dice[0] = word
    return np.int64(word >> np.uint64(33))  # type: ignore[return-value]


@step
def below(dice: Dice, limit: int) -> int:
    return (_bits(dice) * limit) >> 31


@step
def uniform(dice: Dice) -> float:
    return (_bits(dice) + 0.5) / 2147483648.0


@step
def exponential(dice: Dice) -> float:
    return -math.log(uniform(dice))


@step
def shuffle(dice: Dice, items: NDArray[np.int32], count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(dice, last + 1)
        items[last], items[other] = items[other], items[last]
