"""Shares in whole metres or cents."""

import math
from collections.abc import Iterable, Sequence


def whole_shares(shares: Iterable[float], total: int, alone: Sequence[int]) -> tuple[int, ...]:
    """Rounds by largest remainder to add up to the total. Last to go up is who would pay more than alone."""
    # Without the solver's last digits, equal shares tie and whole ones are whole.
    exact = [round(float(share), 4) for share in shares]
    whole = [math.floor(share) for share in exact]

    def turn(player: int) -> tuple[bool, bool, float]:
        remainder = round(exact[player] - whole[player], 4)
        return remainder == 0, whole[player] == alone[player], -remainder

    each, rest = divmod(total - sum(whole), len(whole))
    raised = set(sorted(range(len(whole)), key=turn)[:rest])
    return tuple(share + each + (player in raised) for player, share in enumerate(whole))
