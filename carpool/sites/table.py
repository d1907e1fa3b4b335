"""The one shape every format is brought to before anything in it is interpreted."""

from dataclasses import dataclass
from typing import NamedTuple


class Position(NamedTuple):
    lat: float
    lon: float


@dataclass(frozen=True)
class RawRow:
    # Where the user finds it: the row in a spreadsheet, or the feature or frame row counted from 1.
    number: int
    cells: tuple[str, ...]
    # From the row's geometry, in WGS84.
    position: Position | None = None
    # An id that the format keeps outside the columns, such as a GeoJSON feature's.
    own_id: str = ""
    # What the format's reader found wrong with this row alone.
    fault: str | None = None


@dataclass(frozen=True)
class RawTable:
    """Text as typed. Every row has one cell per header."""

    headers: tuple[str, ...]
    rows: tuple[RawRow, ...]
    has_geometry: bool = False
    # The sheet or layer; empty if the file has only one.
    name: str = ""
    # What the reader chose or guessed, shown to the user as warnings.
    notes: tuple[str, ...] = ()


class UnreadableError(Exception):
    """A cell, or a whole source, cannot be understood. The caller knows the file and row and adds them."""
