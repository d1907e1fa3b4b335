"""What reading site files yields."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from carpool.errors import Problem

Role = Literal["pickup", "delivery"]


@dataclass(frozen=True, kw_only=True)
class Site:
    """One place a truck must visit, in WGS84. A site without a role is a plain visit."""

    company: str
    site_id: str
    lat: float
    lon: float
    name: str = ""
    role: Role | None = None
    shipment: str | None = None
    load: float | None = None
    service_s: int | None = None
    # When service may start, in seconds after midnight.
    earliest_s: int | None = None
    latest_s: int | None = None
    # The file's other columns (address, phone, notes) by header, as typed.
    extras: Mapping[str, str] = field(default_factory=dict, hash=False)
    file: str | None = field(default=None, compare=False)
    row: int | None = field(default=None, compare=False)

    @property
    def label(self) -> str:
        """Names the site in a message."""
        return f"site {self.site_id}{f' ({self.name})' if self.name else ''} of {self.company}"


@dataclass(frozen=True)
class BadRow:
    """A row that cannot be planned."""

    file: str | None
    row: int | None
    company: str
    site_id: str
    name: str
    reasons: tuple[str, ...]

    @property
    def problems(self) -> list[Problem]:
        return [self._about(f"{reason} Or pass --skip-bad-rows.") for reason in self.reasons]

    @property
    def warning(self) -> Problem:
        """What is said once the row is skipped."""
        return self._about(f"the row is skipped: {' '.join(self.reasons)}")

    def _about(self, message: str) -> Problem:
        return Problem(f"at {self.name}, {message}" if self.name else message, self.file, self.row)


@dataclass(frozen=True)
class TableReading:
    """How a file, or one of its sheets or layers, was understood."""

    # As sites and problems name it: with the sheet in brackets if the file has several.
    file: str
    headers: tuple[str, ...]
    # The header taken for each field; empty if the table could not be read.
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    # Geometries place its sites; coordinate columns then serve only rows without one.
    has_geometry: bool = False
    # The company of all its sites, where no column gives one.
    company: str | None = None


@dataclass(frozen=True)
class SiteList:
    """Sites in file order, with what was noticed while reading them."""

    sites: tuple[Site, ...]
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    tables: tuple[TableReading, ...] = field(default=(), compare=False)
    # Left out on request; each is also among the warnings.
    skipped: tuple[BadRow, ...] = ()
    # Not sound in themselves, and not skipped; each is also among the problems.
    unread: tuple[BadRow, ...] = ()

    def __len__(self) -> int:
        return len(self.sites)

    def __iter__(self) -> Iterator[Site]:
        return iter(self.sites)

    def __getitem__(self, index: int) -> Site:
        return self.sites[index]

    @property
    def companies(self) -> dict[str, list[int]]:
        """Each company's positions in the list, in order of first appearance."""
        positions: dict[str, list[int]] = {}
        for position, site in enumerate(self.sites):
            positions.setdefault(site.company, []).append(position)
        return positions
