"""Whether a coalition would do better on its own."""

from collections.abc import Sequence

import numpy as np

from carpool.games.game import Game, Shares
from carpool.games.minimax import Affine, minimax


def gains(game: Game) -> Affine:
    """What each proper coalition would gain by leaving, as a function of the shares."""
    return Affine(game.membership, game.proper_costs)


def equal_savings(game: Game) -> Shares:
    """Adds up to the total, and charges nobody more than alone if any split can."""
    return game.alone - (game.alone.sum() - game.total) / game.players


def least_core(game: Game) -> float:
    """The least, over all splits, of the most that a coalition gains by leaving. Above 0: an empty core."""
    if not game.proper:
        return 0.0
    shares = minimax(gains(game), equal_savings(game), np.ones(game.players))
    return float(gains(game).at(shares).max())


def most_aggrieved(game: Game, shares: Sequence[float], rounding: float = 0) -> tuple[int, float]:
    """The smallest coalition that gains most by leaving, and its gain; (0, 0) if none gains.

    A gain of no more than `rounding` for each member does not count.
    """
    gain = gains(game).at(np.array(shares, np.float64))
    gain[gain <= rounding * game.membership.sum(axis=1)] = 0
    if not gain.any():
        return 0, 0
    return game.proper[int(gain.argmax())], float(gain.max())
