"""What differs from the earlier plan, for the calls that the dispatcher has to make."""

from collections import Counter
from collections.abc import Sequence

from carpool.export.spreadsheet import csv_bytes
from carpool.formatting import counted, listed
from carpool.planning import Change


def changes_csv(changes: Sequence[Change]) -> bytes:
    return csv_bytes([[*Change._fields, "change"], *([*each, change_in_words(each)] for each in changes)])


def change_in_words(change: Change) -> str:
    if change.from_route is None:
        return f"new, on truck {change.to_route}"
    if change.to_route is None:
        return f"no longer on truck {change.from_route}"
    return f"from truck {change.from_route} to truck {change.to_route}"


def changes_note(changes: Sequence[Change]) -> str:
    kinds = Counter(
        "added"
        if each.from_route is None
        else "taken off"
        if each.to_route is None
        else "moved to another truck"
        for each in changes
    )
    if not kinds:
        return "Every stop is on the same truck as in the earlier plan."
    parts = [f"{counted(count, 'stop')} {kind}" for kind, count in kinds.items()]
    return f"Since the earlier plan: {listed(parts)}."
