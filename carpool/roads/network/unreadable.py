"""Warnings about limits and restrictions that are mapped but could not be applied."""

from collections import Counter

import numpy as np

from carpool.formatting import counted
from carpool.roads.network.arrays import Integers
from carpool.roads.profile.size_limits import unreadable_limits
from carpool.roads.sources.raw import RawRoads

_EXAMPLES = 3


def unreadable_warnings(raw: RawRoads, usable_ways: Integers, malformed_restrictions: int) -> tuple[str, ...]:
    """Ways that are closed to the vehicle anyway do not count."""
    limits = Counter(tag for tags in raw.barriers.values() for tag in unreadable_limits(tags))
    tag_sets, uses = np.unique(raw.way_tags[usable_ways], return_counts=True)
    for tag_set, count in zip(tag_sets.tolist(), uses.tolist(), strict=True):
        for tag in unreadable_limits(raw.tag_sets[tag_set]):
            limits[tag] += count

    warnings = []
    if limits:
        examples = ", ".join(tag for tag, _ in limits.most_common(_EXAMPLES))
        warnings.append(f"{_not_applied(limits.total(), 'size or weight limit')}, such as {examples}.")
    if malformed_restrictions:
        warnings.append(f"{_not_applied(malformed_restrictions, 'turn restriction')}.")
    return tuple(warnings)


def _not_applied(count: int, noun: str) -> str:
    verb = "is" if count == 1 else "are"
    return f"{counted(count, noun)} in the road data could not be read and {verb} not applied"
