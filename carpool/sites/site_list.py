"""The result of reading site files."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

from carpool.errors import Problem
from carpool.model import BadRow, LatLon, Site
from carpool.sites.placed import PlacedTable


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
    # The headers of the columns that are not read, and may be rules.
    unused: tuple[str, ...] = ()
    # Those of them that have no warning of their own, each with the field that it may be meant for, or "".
    unexplained: Mapping[str, str] = field(default_factory=dict, hash=False)

    def with_read(self, headers: Collection[str]) -> Self:
        """The same, once these columns have been read after all."""
        return replace(
            self,
            unused=tuple(header for header in self.unused if header.strip() not in headers),
            unexplained={header: f for header, f in self.unexplained.items() if header not in headers},
        )


@dataclass(frozen=True)
class SiteList:
    """The sites in file order, with the problems and warnings found while reading them."""

    sites: tuple[Site, ...]
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    tables: tuple[TableReading, ...] = field(default=(), compare=False)
    # Left out on request; each is also among the warnings.
    skipped: tuple[BadRow, ...] = ()
    # Unreadable in themselves, and not skipped; each is also among the problems.
    unread: tuple[BadRow, ...] = ()
    # The row that is marked as the depot. It is among the sites only if it has a role.
    depot: Site | None = None
    # Where the address that was given as the plan's depot lies.
    found_depot: LatLon | None = field(default=None, kw_only=True)
    # The tables as typed, with where each row was put.
    placed: tuple[PlacedTable, ...] = field(default=(), compare=False, repr=False)
    # Every date that the lists have, whichever was picked.
    dates: tuple[date, ...] = field(default=(), compare=False)

    def __len__(self) -> int:
        return len(self.sites)

    def __iter__(self) -> Iterator[Site]:
        return iter(self.sites)

    def __getitem__(self, index: int) -> Site:
        return self.sites[index]

    @property
    def companies(self) -> dict[str, list[int]]:
        """The indices of each company's sites, with the companies in order of first appearance."""
        indices: dict[str, list[int]] = {}
        for index, site in enumerate(self.sites):
            indices.setdefault(site.company, []).append(index)
        return indices
