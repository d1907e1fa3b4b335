"""The nucleolus: the coalition that is worst off does as well as it can, then the next, and so on."""

import numpy as np

from carpool.games.game import Game, Shares
from carpool.games.minimax import Affine, lexicographic_minimax
from carpool.games.stability import equal_savings, gains


def nucleolus(game: Game) -> Shares:
    """Over the game's known coalitions. Nobody pays more than alone, unless the total forces it."""
    at_most_alone = Affine(np.eye(game.players), game.alone) if game.total <= game.alone.sum() else None
    return lexicographic_minimax(gains(game), equal_savings(game), np.ones(game.players), at_most_alone)
