"""What the user settles where a file leaves it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    # Header by field, or by "FILE:field" for one file alone. An empty header means "no column".
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    # The coordinate system of whatever does not state its own.
    crs: str | None = None
    encoding: str | None = None
    # The sheets or layers to read; with none, the reader chooses.
    layers: tuple[str, ...] = ()
    skip_bad_rows: bool = False
    # Both by the company's name as read. Renaming one company to another joins them.
    rename: Mapping[str, str] = field(default_factory=dict, hash=False)
    leave_out: tuple[str, ...] = ()
