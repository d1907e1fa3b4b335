"""Cooperative cost games: how to split a cost fairly. Knows nothing of routes."""

from carpool.games.core import blocking_coalition, equal_profit, least_core, nucleolus
from carpool.games.game import Game, Shares, apportion, mask_of, members_of, whole_shares
from carpool.games.sampling import Sample, choose_coalitions, prefixes
from carpool.games.shapley import sampled_shapley, shapley

__all__ = [
    "Game",
    "Sample",
    "Shares",
    "apportion",
    "blocking_coalition",
    "choose_coalitions",
    "equal_profit",
    "least_core",
    "mask_of",
    "members_of",
    "nucleolus",
    "prefixes",
    "sampled_shapley",
    "shapley",
    "whole_shares",
]
