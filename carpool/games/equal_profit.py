"""The equal profit method of Frisk, Göthe-Lundgren, Jörnsten and Rönnqvist (2010)."""

import numpy as np

from carpool.games.game import Game, Shares
from carpool.games.minimax import Affine, lexicographic_minimax, minimax, stacked


def equal_profit(game: Game) -> Shares:
    """The stable split whose relative savings differ least.

    If none is stable, every coalition's cost is raised by the least amount that makes one so. Ties go to
    the split whose smallest relative saving is largest, then the next. Who costs nothing alone pays nothing.
    """
    paying = game.alone > 0
    if not paying.any():
        return np.full(game.players, game.total / game.players)
    alone, size = game.alone[paying], int(paying.sum())
    shares = np.zeros(game.players)
    shares[paying] = alone * game.total / alone.sum()
    if size == 1:
        return shares

    gains = Affine(game.membership[:, paying], game.proper_costs)
    start = minimax(gains, shares[paying], np.ones(size))
    relaxed_by = max(0, gains.at(start).max())

    # One more variable is a floor under the ratios of share to cost alone, which are scaled like the shares.
    stable = Affine(np.c_[gains.slopes, np.zeros(len(gains.offsets))], gains.offsets + relaxed_by)
    weights, zeros, total = alone.mean() / alone, np.zeros(size), np.r_[np.ones(size), 0]
    ratios = Affine(np.c_[np.diag(weights), zeros], zeros)
    above_floor = Affine(np.c_[np.diag(weights), -np.ones(size)], zeros)
    limits = stacked(stable, Affine(-above_floor.slopes, zeros))
    point = minimax(above_floor, np.r_[start, (weights * start).min()], total, limits)

    within_spread = Affine(above_floor.slopes, zeros + above_floor.at(point).max())
    shares[paying] = lexicographic_minimax(ratios, point, total, stacked(limits, within_spread))[:-1]
    return shares
