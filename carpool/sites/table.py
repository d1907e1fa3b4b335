"""The one shape every format is brought to before anything in it is interpreted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from carpool.spelling import Option

ROAD_FILE = "this is a road file, not a site list. " + str(
    Option("roads", None, "Pass it with {}.", "Remove it under Files, and upload it under Roads.")
)
BLANK = ("", "-")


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
    # By position, the numbers that a sheet pads with zeros, as it shows them.
    shown: Mapping[int, str] = field(default_factory=dict, hash=False)
    # The positions of fractions that the format holds as numbers.
    fractions: frozenset[int] = frozenset()

    def text(self, position: int) -> str:
        """The cell where it is a name or a code, not a quantity: 007 rather than 7."""
        return self.shown.get(position, self.cells[position])

    def quantity(self, position: int, unit_position: int | None = None) -> str:
        """The cell where it is a quantity. A fourth decimal tells a stored 1.125 from a typed thousand."""
        cell = self.cells[position].strip()
        cell += "0" * (position in self.fractions and cell[-4:-3] == ".")
        if unit_position is None or not cell[-1:].isdigit():
            return cell
        return f"{cell} {self.cells[unit_position]}".strip()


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
    # For one end of an order list, whose `headers` have lost their prefix: the file's own, and the
    # positions of the other end's columns.
    typed_headers: tuple[str, ...] = ()
    withheld: frozenset[int] = frozenset()

    @property
    def typed(self) -> tuple[str, ...]:
        """The headers as the user knows them."""
        return self.typed_headers or self.headers

    @property
    def positions(self) -> list[int]:
        return [position for position in range(len(self.headers)) if position not in self.withheld]


def row_list(rows: Sequence[RawRow]) -> str:
    numbers = ", ".join(str(row.number) for row in rows[:10])
    more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
    return f"row{'s' if len(rows) > 1 else ''} {numbers}{more}"


class UnreadableError(Exception):
    """A cell, or a whole source, cannot be understood. The caller knows the file and row and adds them."""


def can_read(parse: Callable[..., object], *given: object) -> bool:
    """Whether it makes something of them."""
    try:
        return bool(parse(*given))
    except UnreadableError:
        return False
