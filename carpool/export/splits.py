"""The ways to split the cost, in a planner's words."""

from typing import NamedTuple


class SplitWords(NamedTuple):
    name: str
    meaning: str


SPLIT_WORDS = {
    "proportional": SplitWords(
        "Proportional", "Each truck is shared out in proportion to what its companies would drive alone."
    ),
    "shapley": SplitWords(
        "Shapley value", "Each company pays what it adds, averaged over every order of joining."
    ),
    "nucleolus": SplitWords("Nucleolus", "The group of companies that gains least gains as much as it can."),
    "equal-profit": SplitWords(
        "Equal profit", "Savings are as alike in percent as they can be while keeping every group in."
    ),
}
