"""Rewrites a row of any fleet file under the fields' own names, mistakes included, for editing."""

import re
from contextlib import suppress

from carpool.sites.cells.amounts import unclear_mark
from carpool.sites.cells.times import parse_spans, states_opening
from carpool.sites.columns.assignment import PAIR_FIELDS
from carpool.sites.columns.choices import is_fleet_field
from carpool.sites.rows.cell_reader import CellReader
from carpool.sites.rows.fleet_rows import FleetRows
from carpool.sites.rows.positions import Locator
from carpool.sites.schema import cell_types
from carpool.sites.schema.fleet_schema import FLEET_COLUMNS
from carpool.sites.table import RawRow, UnreadableError

_BARE_NUMBER = re.compile(r"[€$£]?[\d., ]+[€$£]?")
_SPANS = {column.name: column.combines for column in FLEET_COLUMNS if column.cell is cell_types.TIME_SPANS}


def canonical_cells(cells: CellReader, rows: FleetRows) -> dict[str, str]:
    """A fleet row's filled cells as text by field, which gives the same vehicle type when read again.

    Columns that are only carried through are keyed by header. A note or a total keeps at most its name.
    """
    if rows.is_no_truck(cells):
        # Under other headers, the figures of a total could pass for a truck.
        return {"truck": cells["truck"]} if cells["truck"] else {}
    usual = {
        field: _with_unit(_unambiguous(text, rows.decimal_mark(text, field)), field, rows.unit(field))
        for field, text in cells.cells.items()
    }
    for span, ends in _SPANS.items():
        if text := usual.pop(span, ""):
            usual |= {end: usual.get(end) or time for end, time in zip(ends, _ends(text), strict=True)}
    for prefix, place in (("", "base"), ("end_", "end")):
        pair = "".join(usual.pop(prefix + field, "") for field in PAIR_FIELDS)
        if (placed := rows.places[place].placement.rows.get(cells.row.number)) and placed.address:
            usual[f"{place}_address"] = placed.address.text
        if position := _position(rows.places[place], cells.row) or (pair and (pair, "")):
            usual[f"{prefix}lat"], usual[f"{prefix}lon"] = position
    status = rows.statuses.status(cells.row)
    usual["status"] = "unavailable" if status.leaves_out else status.text
    for header, index in rows.columns.extras.items():
        if index not in (*rows.statuses.indices, *rows.address_fields.values()):
            usual[f"note on {header}" if is_fleet_field(header) else header] = cells.extras[header]
    lines = {key: "; ".join(text.strip().splitlines()) for key, text in usual.items()}
    return {key: text for key, text in lines.items() if text}


def _unambiguous(text: str, decimal_mark: str | None) -> str:
    """A cell such as 5.000 in a form that means the same without the rest of its file."""
    if not decimal_mark or not (mark := unclear_mark(text)):
        return text
    return re.sub(r"[.,](\d{3})", rf"{mark}\g<1>0" if mark == decimal_mark else r"\1", text, count=1)


def _with_unit(text: str, field: str, header_unit: str) -> str:
    """A cell with its header's unit added, where a bare number would otherwise be read in another."""
    column = FLEET_COLUMNS.find(field)
    if not column or not column.cell.unit or header_unit in ("", column.cell.unit):
        return text
    if not _BARE_NUMBER.fullmatch(text):
        return text
    return f"{text} {'per ' if column.cell.is_price else ''}{header_unit}"


def _ends(span: str) -> tuple[str, str]:
    """The start and the end in a cell such as "8-17", each as HH:MM or "".

    A cell that is unreadable, or has several spans, is returned unchanged as the start.
    """
    try:
        spans = parse_spans(span, "")
    except UnreadableError:
        return span, ""
    if len(spans) != 1:
        return (span if spans else ""), ""
    opens, closes = spans[0]
    return _time(opens if opens or states_opening(span) else None), _time(closes)


def _time(seconds: int | None) -> str:
    """Seconds after midnight as HH:MM, with seconds if there are any; empty for None."""
    if seconds is None:
        return ""
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}" + (
        f":{seconds % 60:02d}" if seconds % 60 else ""
    )


def _position(locator: Locator, row: RawRow) -> tuple[str, str] | None:
    """A row's latitude and longitude as text; None if they are blank or cannot be read."""
    with suppress(UnreadableError):
        if not locator.is_blank(row):
            lat, lon = (f"{degrees:.9f}".rstrip("0").rstrip(".") for degrees in locator.locate(row))
            return lat, lon
    return None
