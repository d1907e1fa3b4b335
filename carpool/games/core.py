"""The core of a game, which holds the splits that no coalition gains by leaving, and splits that seek it."""

from collections.abc import Sequence

import numpy as np

from carpool.games.game import Game, Shares
from carpool.games.minimax import Affine, lexicographic_minimax, minimax, stacked


def gains(game: Game) -> Affine:
    """What each coalition but that of all players would gain by leaving, as a function of the shares."""
    return Affine(game.membership, game.proper_costs)


def equal_savings(game: Game) -> Shares:
    """The split in which every player saves the same amount.

    The shares add up to the total. Nobody pays more than alone, unless the total exceeds the sum of the costs
    alone.
    """
    return game.alone - (game.alone.sum() - game.total) / game.players


def least_core(game: Game) -> float:
    """The least, over all splits, of the most that a coalition gains by leaving.

    If it is above 0, the core is empty.
    """
    if not game.proper:
        return 0.0
    shares = minimax(gains(game), equal_savings(game), np.ones(game.players))
    return float(gains(game).at(shares).max())


def blocking_coalition(game: Game, shares: Sequence[float], rounding: float = 0) -> tuple[int, float]:
    """The mask of the coalition that gains most by leaving, and its gain; (0, 0) if none gains.

    Of equals, it is the smallest. A gain of no more than `rounding` for each member does not count.
    """
    gain = gains(game).at(np.array(shares, np.float64))
    gain[gain <= rounding * game.membership.sum(axis=1)] = 0
    if not gain.any():
        return 0, 0
    return game.proper[int(gain.argmax())], float(gain.max())


def nucleolus(game: Game) -> Shares:
    """The split in which the worst-off coalition does as well as it can, then the next, and so on.

    It counts only the game's known coalitions. Nobody pays more than alone, unless the total forces it.
    """
    at_most_alone = Affine(np.eye(game.players), game.alone) if game.total <= game.alone.sum() else None
    return lexicographic_minimax(gains(game), equal_savings(game), np.ones(game.players), at_most_alone)


def equal_profit(game: Game, claims: Shares | None = None) -> Shares:
    """The stable split whose relative savings differ least.

    This is the equal profit method of Frisk, Göthe-Lundgren, Jörnsten and Rönnqvist (2010).

    If none is stable, every coalition's cost is raised by the least amount that makes one so. Ties go to
    the split whose smallest relative saving is largest, then the next. A player that costs nothing alone
    pays nothing; if all players are such, they share the total equally.

    Savings are counted from the `claims`, which are the costs alone unless given.
    """
    claims = game.alone if claims is None else claims
    paying = claims > 0
    if not paying.any():
        return np.full(game.players, game.total / game.players)
    claims, size = claims[paying], int(paying.sum())
    shares = np.zeros(game.players)
    shares[paying] = claims * game.total / claims.sum()
    if size == 1:
        return shares

    leaving = Affine(game.membership[:, paying], game.proper_costs)
    start = minimax(leaving, shares[paying], np.ones(size))
    relaxed_by = max(0, leaving.at(start).max())

    # One more variable is a floor under the ratios of share to claim, which are scaled like the shares.
    stable = Affine(np.c_[leaving.slopes, np.zeros(len(leaving.offsets))], leaving.offsets + relaxed_by)
    weights, zeros, total = claims.mean() / claims, np.zeros(size), np.r_[np.ones(size), 0]
    ratios = Affine(np.c_[np.diag(weights), zeros], zeros)
    above_floor = Affine(np.c_[np.diag(weights), -np.ones(size)], zeros)
    limits = stacked(stable, Affine(-above_floor.slopes, zeros))
    point = minimax(above_floor, np.r_[start, (weights * start).min()], total, limits)

    within_spread = Affine(above_floor.slopes, zeros + above_floor.at(point).max())
    shares[paying] = lexicographic_minimax(ratios, point, total, stacked(limits, within_spread))[:-1]
    return shares
