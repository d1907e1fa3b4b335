"""Rows of cells, from a text file or a sheet, to a table: the header is found among them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from carpool.sites.columns.scoring import header_score
from carpool.sites.formats import ceilings
from carpool.sites.formats.unit_row import with_units
from carpool.sites.read_options import ReadOptions
from carpool.sites.table import RawRow, RawTable, row_list

# How many filled rows are searched for the header.
HEADER_SEARCH_ROWS = 50

# Three decimals, though not those of a date such as 1.2.2025, or a degree sign.
_COORDINATE = re.compile(r"(?<![\d.])\d++[.,]\d{3}|\d[°º]\s?\d")


def is_filled(cells: Sequence[str]) -> bool:
    return bool("".join(cells).strip())


def filled_width(cells: Sequence[str]) -> int:
    return next((width for width in range(len(cells), 0, -1) if cells[width - 1].strip()), 0)


def has_coordinates(cells: Sequence[str]) -> bool:
    """A rough sign that a row is a site, whatever its header says."""
    return len(_COORDINATE.findall(" ".join(cells))) >= 2


def find_header(rows: Sequence[RawRow], options: ReadOptions) -> tuple[int, int]:
    """The header's place among the filled rows, and how many fields it names."""
    best_place, best_rank = 0, (0, 0, 0)
    for place, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        looks_like_a_site = has_coordinates(row.cells)
        # A fuller header further down must not turn the sites above it into title rows.
        if looks_like_a_site and best_rank[0] >= 2:
            break
        score = header_score(row.cells[: ceilings.COLUMNS.most], options)
        if looks_like_a_site and score < 2:
            continue
        # A title may mention fields too, but a header gives each its own cell, and has several cells.
        filled = [cell for cell in row.cells[: ceilings.COLUMNS.most] if cell.strip()]
        rank = (score, sum(header_score([cell], options) > 0 for cell in filled), min(2, len(filled)))
        if rank > best_rank:
            best_place, best_rank = place, rank
    return best_place, best_rank[0]


def grid_table(rows: Sequence[RawRow], header_place: int, options: ReadOptions, name: str = "") -> RawTable:
    """`rows` are the filled ones, of any width."""
    if not rows:
        return RawTable((), (), name=name)
    header, titles = rows[header_place], rows[:header_place]
    width = max(filled_width(row.cells) for row in rows[header_place:] if row is header or not row.fault)
    ceilings.check_table_size(len(rows) - header_place - 1, width)
    headers = _fitted(header.cells, width)
    fitted = (replace(row, cells=_fitted(row.cells, width)) for row in rows[header_place + 1 :])
    # Joined files and printed reports repeat their header.
    body = tuple(row for row in fitted if row.cells != headers)
    if titles and titles[-1].number == header.number - 1:
        headers = _with_upper_tier(headers, titles[-1].cells, options)
    if body and (merged := with_units(headers, body[0], body[1:])):
        headers, body = merged, body[1:]
    notes = []
    if passed_over := [row for row in titles if has_coordinates(row.cells)]:
        notes.append(
            f"the header is row {header.number}, so the numbers in {row_list(passed_over)} were not read. "
            f"Move any {options.lists} below the header."
        )
    return RawTable(headers, body, name=name, notes=tuple(notes))


def _fitted(cells: tuple[str, ...], width: int) -> tuple[str, ...]:
    return cells[:width] + ("",) * (width - len(cells))


def _with_upper_tier(
    headers: tuple[str, ...], above: tuple[str, ...], options: ReadOptions
) -> tuple[str, ...]:
    """Where "Coordinates" spans "lat" and "lon", the other headers stand a row higher."""
    if sum(bool(cell.strip()) for cell in above) < 2:
        return headers
    return tuple(
        upper if not header.strip() and header_score([upper], options) else header
        for header, upper in zip(headers, _fitted(above, len(headers)), strict=True)
    )
