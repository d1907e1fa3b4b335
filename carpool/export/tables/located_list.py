"""Site lists as they were typed, with the coordinates of every row, as one CSV file."""

import csv
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from carpool.export.disk.files import check_file_destination, write_file
from carpool.export.tables.spreadsheet import Cell, csv_bytes, fixed
from carpool.sites.address import UNCONFIRMED
from carpool.sites.cells.site_values import parse_stop_time
from carpool.sites.columns.assignment import extra_columns
from carpool.sites.columns.choices import ADDRESS_FIELDS, split_end
from carpool.sites.placed import PlacedRow, PlacedTable
from carpool.sites.rows.cell_reader import body_rows
from carpool.sites.table import RawRow, UnreadableError
from carpool.sites.units import column_name, converted

_ADDED = ("lat", "lon", "located", "matched")
# These fields' headers name no unit, so all lists can go under the header of the first that has the field.
_SHARED = ("company", "site_id", "name", "role", "shipment", *ADDRESS_FIELDS)
_NEGATIVE = re.compile(r"-[1-9][0-9]{0,11}(\.[0-9]{1,15})?")


def check_list_destination(path: str | os.PathLike[str]) -> None:
    """Raises InputError unless a list with coordinates may be written at the path."""
    check_file_destination(path, "list with coordinates", _is_located_list)


def write_located_list(tables: Sequence[PlacedTable], path: str | os.PathLike[str]) -> None:
    """Writes the tables with their coordinates as one CSV file, whole or not at all."""
    check_list_destination(path)
    write_file(path, located_csv(tables))


def located_csv(tables: Sequence[PlacedTable]) -> bytes:
    """The tables as one CSV file, with coordinates. A row with no place is kept too, to be filled in."""
    shared: dict[str, str] = {}
    for placed in tables:
        for field in _SHARED:
            if field in placed.fields:
                shared.setdefault(field, placed.table.headers[placed.fields[field]].strip())
    # One header would not be understood beside the other lists' headers for the same field.
    are_unlike = len({placed.table.headers for placed in tables}) > 1
    rows = [row for placed in tables for row in _rows(placed, shared, by_field=are_unlike)]
    headers = list(dict.fromkeys(header for row in rows for header in row))
    return csv_bytes([headers, *(map(row.get, headers) for row in rows)])


def _rows(placed: PlacedTable, shared: dict[str, str], *, by_field: bool) -> Iterator[dict[str, Cell]]:
    """A table's rows, each as its cells by header, with the `_ADDED` columns for each of its places.

    `shared` has, by field, the header that replaces the table's own, so that all lists fill one column.
    With `by_field`, the loads, times and other rules stand under their fields' own names.
    """
    table = placed.table
    added = {end: [f"{end}_{name}".lstrip("_") for name in (*_ADDED, UNCONFIRMED)] for end in placed.ends}
    replaced = {n for placement in placed.ends.values() for n in placement.columns}
    # Empty ones of a template, and those of an earlier look-up.
    earlier = {
        header.strip().casefold(): n
        for n, header in enumerate(table.headers)
        if any(header.strip().casefold() in names for names in added.values())
    }
    rules = {n: f for f, n in placed.fields.items() if by_field and f not in shared and n not in replaced}
    renamed = {n: _header_of(field, placed.units.get(field, "")) for n, field in rules.items()}
    renamed |= {n: shared[field] for field, n in placed.fields.items() if field in shared}
    own = {renamed.get(n, h): n for h, n in extra_columns(table, replaced | set(earlier.values())).items()}
    defaults = {shared.get(f, f): text for f, text in placed.defaults.items() if f not in placed.fields}
    for row in body_rows(table):
        cells: dict[str, Cell] = {**defaults}
        if row.own_id and "site_id" not in placed.fields:
            cells[shared.get("site_id", "site_id")] = row.own_id
        for header, n in own.items():
            text = _with_own_unit(row.quantity(n), rules[n], placed) if n in rules else row.text(n)
            cells[header] = _as_typed(text)
        for end, placement in placed.ends.items():
            *names, unconfirmed = added[end]
            before = [row.cells[earlier[name]] if name in earlier else "" for name in names[2:]]
            found = placement.rows.get(row.number)
            cells |= zip(
                names, _position_cells(found, before) or _typed_position_cells(row, placed, end), strict=True
            )
            if found and found.position and found.lookup and found.lookup.doubt:
                cells[unconfirmed] = "yes"
        yield cells


def _header_of(field: str, unit: str) -> str:
    """A field's own name as a header. A plain load gets the unit that its header had."""
    return column_name(field, unit) if split_end(field)[1] in ("load", "collect") else field


def _with_own_unit(text: str, field: str, placed: PlacedTable) -> str:
    """A cell's text, in a form that needs no unit in its header if it is a time."""
    unit, name = placed.units.get(field, ""), split_end(field)[1]
    with suppress(UnreadableError):
        if name in ("service_min", "setup_min") and unit != "min":
            return "" if (seconds := parse_stop_time(text, name, unit)) is None else f"{seconds} s"
        if name.startswith(("earliest", "latest", "window")) and unit:
            return re.sub(r"\d+(?:\.\d+)?", lambda number: _as_clock(number[0], unit), text)
    return text


def _as_clock(number: str, unit: str) -> str:
    """A number of seconds, minutes or hours after midnight as a time of day."""
    minutes, seconds = divmod(round(converted(float(number), unit, "s") or 0), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"


def _position_cells(row: PlacedRow | None, before: list[str]) -> list[Cell] | None:
    """The `_ADDED` cells of a row: blank if it has no position. None if the row was not read.

    `before` has the row's `located` and `matched` from an earlier look-up, which stay unless a new look-up
    matched.
    """
    if row is None:
        return None
    if row.position is None:
        return [None] * len(_ADDED)
    how = (
        [row.lookup.located, row.lookup.match.label]
        if row.lookup and row.lookup.located and row.lookup.match
        else before
    )
    return [*(fixed(degrees, 7) for degrees in row.position), *how]


def _typed_position_cells(row: RawRow, placed: PlacedTable, end: str) -> list[Cell]:
    """The `_ADDED` cells of a row whose coordinates could not be read: they stay as they were typed.

    `end` is "pickup" or "delivery" in a list of orders, and else "".
    """
    prefix = f"{end}_" if end else ""
    axes = [placed.fields.get(prefix + axis) for axis in ("lat", "lon")]
    positions = axes if None not in axes else [*placed.ends[end].columns, None, None][:2]
    return [*(None if n is None else _as_typed(row.cells[n]) for n in positions), None, None]


def _as_typed(text: str) -> Cell:
    """A typed text as a cell. A negative number becomes a Decimal, or it would be escaped as a formula."""
    return Decimal(text) if _NEGATIVE.fullmatch(text) else text


def _is_located_list(path: Path) -> bool:
    """Whether a file's header has the `_ADDED` columns, as one that `located_csv` made does."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        try:
            header = next(csv.reader(file), [])
        except csv.Error:
            return False
    return any({f"{prefix}{name}" for name in _ADDED} <= set(header) for prefix in ("", "pickup_"))
