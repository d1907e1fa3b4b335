"""The geometry of the savings chart: a bar per company, all on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class SavingBar:
    """Lengths in percent of the longest bar. At most one of `saved` and `extra` has any."""

    # What the company bears either way.
    kept: float
    saved: float
    extra: float


def saving_bars(companies: Sequence[Mapping[str, Any]], measure: str = "m") -> list[SavingBar]:
    """For the companies of plan.json, in "m" or "cents". A share below zero is drawn as saving everything."""
    pairs = [
        (company[f"alone_{measure}"] or 0, max(company[f"share_{measure}"] or 0, 0)) for company in companies
    ]
    longest = max(map(max, pairs), default=0) or 1

    def length(value: int) -> float:
        return round(100 * max(value, 0) / longest, 2)

    return [
        SavingBar(length(min(alone, share)), length(alone - share), length(share - alone))
        for alone, share in pairs
    ]
