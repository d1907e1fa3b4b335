"""The geometry of the savings chart: a bar per company, all on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Bar:
    """Lengths in percent of the longest bar. At most one of `saved` and `extra` has any."""

    # What the company bears either way.
    kept: float
    saved: float
    extra: float


def saving_bars(companies: Sequence[Mapping[str, Any]]) -> list[Bar]:
    """For the companies of plan.json. A share below zero is drawn as saving everything."""
    pairs = [(company["alone_m"], max(company["share_m"], 0)) for company in companies]
    longest = max(map(max, pairs)) or 1

    def length(metres: int) -> float:
        return round(100 * max(metres, 0) / longest, 2)

    return [
        Bar(length(min(alone, share)), length(alone - share), length(share - alone)) for alone, share in pairs
    ]
