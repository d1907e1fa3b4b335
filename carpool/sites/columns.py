"""Which column of a table holds which field."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from carpool.sites.options import ReadOptions
from carpool.sites.table import RawTable

# The headers each field is known by, the most telling first.
FIELD_HEADERS = {
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude", "lng"),
    "company": ("company", "company_name"),
    "site_id": ("site_id", "id"),
    "name": ("name", "site_name"),
    "role": ("role",),
    "shipment": ("shipment",),
}


@dataclass(frozen=True)
class Columns:
    """Column positions by field, and by header for the columns that are only carried through."""

    fields: Mapping[str, int]
    extras: Mapping[str, int]
    # Why no row of the table can be read, if so.
    faults: tuple[str, ...]


def find_columns(table: RawTable) -> Columns:
    keys = [re.sub(r"[\s_-]+", "_", header.strip().casefold()) for header in table.headers]
    fields, faults = {}, []
    for field, known_as in FIELD_HEADERS.items():
        key = next((key for key in known_as if key in keys), None)
        if key is None:
            continue
        fields[field] = keys.index(key)
        if keys.count(key) > 1:
            faults.append(f"{keys.count(key)} columns are headed '{key}'. Rename or remove all but one.")
    missing = [field for field in ("lat", "lon") if field not in fields]
    if missing and not table.has_geometry:
        faults.append(_missing_columns(missing, table.headers))
    return Columns(fields, _extras(table, set(fields.values())), tuple(faults))


def _missing_columns(missing: list[str], headers: tuple[str, ...]) -> str:
    found = ", ".join(repr(header[:60]) for header in headers[:20]) or "none"
    if len(headers) == 1 and re.search("[;\t]", headers[0]):
        way_out = "Save the file with commas between the cells."
    else:
        way_out = "Give each site's coordinates in columns headed lat and lon."
    return f"there is no {' or '.join(map(repr, missing))} column; the headers are {found}. {way_out}"


def _extras(table: RawTable, taken: set[int]) -> dict[str, int]:
    """Blank and repeated headers are told apart by their column's number, so that no text is lost."""
    extras: dict[str, int] = {}
    for position, typed in enumerate(table.headers):
        header = typed.strip()
        if position in taken or not (header or any(row.cells[position].strip() for row in table.rows)):
            continue
        while not header or header in extras:
            header = f"{header} column {position + 1}".strip()
        extras[header] = position
    return extras


def header_score(cells: Sequence[str], options: ReadOptions) -> int:
    """How many site fields a row of cells names."""
    keys = {re.sub(r"[\s_-]+", "_", cell.strip().casefold()) for cell in cells}
    named = {field for field, known_as in FIELD_HEADERS.items() if keys.intersection(known_as)}
    return len(named | {field for field, header in options.columns.items() if header and header in cells})
