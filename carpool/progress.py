"""How long steps tell a front end where they are."""

from collections.abc import Callable

# Called with the stage, in a planner's words, and the fraction of it done; None when that is unknown.
Progress = Callable[[str, float | None], None]


def silent(stage: str, fraction: float | None) -> None:
    """The progress callback that shows nothing."""
