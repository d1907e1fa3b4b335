"""What reading fleet files yields."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from carpool.errors import Problem
from carpool.sites.site import TableReading


@dataclass(frozen=True, kw_only=True)
class FleetRow:
    """Trucks that are alike. What is None is left to the plan's options."""

    name: str
    count: int = 1
    # The owner; without one, anyone may hire them.
    company: str | None = None
    # "van", "truck" or "semi".
    vehicle: str | None = None
    weight_t: float | None = None
    height_m: float | None = None
    width_m: float | None = None
    length_m: float | None = None
    # Latitude and longitude. Without an end, a truck that returns goes back to its base.
    base: tuple[float, float] | None = None
    end: tuple[float, float] | None = None
    returns: bool = True
    # By the unit of the sites' `loads`; "" limits their plain `load`.
    capacities: Mapping[str, float] = field(default_factory=dict, hash=False)
    equipment: tuple[str, ...] = ()
    # The shift, in seconds after midnight of the day on which it starts.
    earliest_s: int | None = None
    latest_s: int | None = None
    max_hours: float | None = None
    # A break, and when it may start, counted as the shift is.
    break_s: int = 0
    break_earliest_s: int | None = None
    break_latest_s: int | None = None
    cost_per_day: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    # The file's other columns (driver, plate) by header, as typed.
    extras: Mapping[str, str] = field(default_factory=dict, hash=False)
    file: str | None = field(default=None, compare=False)
    row: int | None = field(default=None, compare=False)


class TypedRow(NamedTuple):
    """A row of a fleet file, sound or not: its text by field, and by header for other columns."""

    file: str
    row: int
    cells: Mapping[str, str]


@dataclass(frozen=True)
class Fleet:
    """Trucks in file order, with what was noticed while reading them."""

    rows: tuple[FleetRow, ...]
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    tables: tuple[TableReading, ...] = field(default=(), compare=False)
    typed: tuple[TypedRow, ...] = field(default=(), compare=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[FleetRow]:
        return iter(self.rows)

    def __getitem__(self, index: int) -> FleetRow:
        return self.rows[index]
