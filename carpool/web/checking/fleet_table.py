"""The fleet as the check page's table shows it."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from carpool.errors import Problem
from carpool.sites import CheckedLists, TypedRow
from carpool.sites.columns.choices import is_fleet_field
from carpool.sites.intake import FLEET_TABLE
from carpool.sites.schema.fleet_schema import FLEET_COLUMNS
from carpool.sites.units import column_name
from carpool.web.checking.corrections import names_of
from carpool.web.labels import FLEET_LABELS, field_label
from carpool.web.values import Inputs, TypedTruck

# A longer fleet is planned, but changed in its file: a browser slows down over so many fields.
MOST_ROWS = 500
CELL_PREFIX = "truck:"
# Two values in one cell come to the table as two cells.
_SHOWN = [column for column in FLEET_COLUMNS if not column.combines]
# Last, and folded away while they are blank.
_RARE = [column.name for column in _SHOWN if column.rare]


@dataclass(frozen=True)
class FleetColumn:
    """One column of the check page's fleet table."""

    # A field, or the header of a column that is only carried along.
    key: str
    folded: bool

    @property
    def name(self) -> str:
        """The name of its inputs in the form."""
        return CELL_PREFIX + quote(self.key, safe="")

    @property
    def label(self) -> str:
        """Its heading."""
        return field_label(self.key, FLEET_LABELS) if is_fleet_field(self.key) else self.key

    @property
    def kind(self) -> str:
        """The CSS class of its cells, which decides their width and suggestions."""
        return (
            "capacity"
            if self.key.startswith("capacity")
            else self.key
            if is_fleet_field(self.key)
            else "other"
        )


class FleetTable:
    """The fleet's rows as text to edit, with the problems and warnings of each."""

    def __init__(self, inputs: Inputs, day: CheckedLists) -> None:
        typed = [TypedRow(FLEET_TABLE, number, cells) for number, cells in enumerate(inputs.trucks, start=1)]
        read = day.fleet.typed if day.fleet is not None else ()
        # The invited companies' rows, which only they can change; and then the coordinator's own.
        self.sent = [row for row in read if any(inputs.is_sent(Path(name)) for name in names_of(row.file))]
        self.rows: Sequence[TypedRow] = typed or [row for row in read if row not in self.sent]
        self._day = day
        self._problems = _by_row(day.problems)
        self._warnings = _by_row(day.warnings)

    @property
    def trucks(self) -> tuple[TypedTruck, ...]:
        """Each row's text by field."""
        return tuple(row.cells for row in self.rows)

    @property
    def editable(self) -> bool:
        """Whether the fleet is short enough to be edited on the page."""
        return len(self.rows) <= MOST_ROWS

    @property
    def fingerprint(self) -> str:
        """A hash of the rows as they are shown."""
        return fingerprint_of(self.trucks)

    @property
    def columns(self) -> list[FleetColumn]:
        """The columns to show: the declared ones, then any others that the rows have."""
        keys = dict.fromkeys(key for row in self.rows for key in row.cells)
        capacities = [key for key in keys if is_fleet_field(key) and key.startswith("capacity")]
        usual = [
            key
            for column in sorted(_SHOWN, key=lambda column: column.rare)
            for key in (self._with_the_sites_units(capacities) if column.per_unit else [column.name])
        ]
        return [FleetColumn(key, key in _RARE and key not in keys) for key in dict.fromkeys([*usual, *keys])]

    @staticmethod
    def columns_of(row: TypedRow) -> list[FleetColumn]:
        """The columns that a row fills, its name first."""
        return [FleetColumn(key, False) for key in sorted(row.cells, key=lambda key: key != "truck")]

    def problems_at(self, row: TypedRow) -> list[Problem]:
        """The problems of one row."""
        return self._problems[row.file, row.row]

    def warnings_at(self, row: TypedRow) -> list[Problem]:
        """The warnings of one row."""
        return self._warnings[row.file, row.row]

    def _with_the_sites_units(self, capacities: list[str]) -> list[str]:
        """The keys in `capacities`, and a new one for each unit of the sites' loads that no truck limits.

        If there are none at all, it is just "capacity".
        """
        limited = {unit for truck in self._day.fleet or () for unit in truck.capacities}
        loaded = {("", site.load_unit) for site in self._day.sites if site.load}
        loaded |= {(unit, unit) for site in self._day.sites for unit in site.loads}
        unlimited = [column_name("capacity", named) for unit, named in sorted(loaded) if unit not in limited]
        return [*capacities, *unlimited] or ["capacity"]


def fingerprint_of(trucks: Iterable[TypedTruck]) -> str:
    """A hash of the fleet's rows, which tells whether the table came back as it was shown."""
    return hashlib.sha256(json.dumps(list(trucks), sort_keys=True).encode()).hexdigest()


def _by_row(problems: Iterable[Problem]) -> dict[tuple[str | None, int | None], list[Problem]]:
    """The problems, by file and row."""
    found = defaultdict(list)
    for problem in problems:
        found[problem.file, problem.row].append(problem)
    return found
