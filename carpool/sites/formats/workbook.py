"""Excel and OpenDocument workbooks.

calamine lays a sheet out in full, so one far-off cell or a damaged length makes it ask for gigabytes,
and it aborts its process when refused. It therefore runs in a process of its own.
"""

import json
import re
import subprocess
import sys
from itertools import islice
from pathlib import Path
from typing import Any

from carpool.sites import limits
from carpool.sites.formats.archive import Archive
from carpool.sites.formats.grid import find_header, grid_table
from carpool.sites.formats.layers import Layer, choose_layers, table_holds
from carpool.sites.formats.text import cell_text
from carpool.sites.options import ReadOptions
from carpool.sites.table import RawRow, RawTable, UnreadableError

_PROGRAM = Path(__file__).with_name("workbook_process.py")
# An .xlsx cell that holds an error, or a formula without a stored result.
_FAILED_CELL = re.compile(
    rb'<c r="([A-Z]+\d+)"(?:[^<>]*? t="e"|(?![^<>]*t="str")[^<>]*+><f>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>)'
)
_REFUSALS = {
    "password": "the workbook has a password. Save a copy without it.",
    "damaged": "the file is damaged, cut short or not a workbook. Save it again as .xlsx or CSV.",
    "exhausted": (
        "the workbook is damaged, or a far-off stray cell takes it over the limit of "
        f"{limits.CELLS.most:,} cells. Copy the sites alone into a new workbook, or save them as CSV."
    ),
}


def read_workbook(content: bytes, options: ReadOptions) -> list[RawTable]:
    answer = _opened(content, options)
    if "refusal" in answer:
        raise UnreadableError(_REFUSALS[answer["refusal"]])
    limits.CELLS.check(answer["cells"])
    limits.LAYERS.check(len(answer["sheets"]))
    return choose_layers([_layer(sheet, options) for sheet in answer["sheets"]], options, "sheet")


def failed_formula_notes(archive: Archive) -> tuple[str, ...]:
    """calamine gives #N/A and its like as blanks, and a blank role or load means something."""
    sheets = (archive.read(name) for name in archive.ending_in(".xml") if name.startswith("xl/worksheets/"))
    found = (cell[1].decode() for sheet in sheets for cell in _FAILED_CELL.finditer(sheet))
    if not (cells := list(islice(found, 10))):
        return ()
    return (
        f"cells with an error or an uncalculated formula were read as blank, such as {', '.join(cells)}. "
        "Mend them in the spreadsheet, and save it again.",
    )


def _opened(content: bytes, options: ReadOptions) -> dict[str, Any]:
    request = {
        "memory_bytes": limits.WORKBOOK_MEMORY_MB * limits.MEGABYTE,
        "most_cells": limits.CELLS.most,
        "most_rows": limits.SITES.most,
        "sheets": [name.strip().casefold() for name in options.layers],
    }
    # -P keeps this folder's modules from shadowing those of the standard library.
    command = [sys.executable, "-P", str(_PROGRAM), json.dumps(request)]
    try:
        ended = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        return {"refusal": "exhausted"}
    # Many cells can share one long text, which the archive holds only once.
    limits.UNPACKED_MB.check(len(ended.stdout) / limits.MEGABYTE)
    return json.loads(ended.stdout)


def _layer(sheet: dict[str, Any], options: ReadOptions) -> Layer:
    rows = [RawRow(number, tuple(map(cell_text, values))) for number, values in sheet["rows"]]
    table = grid_table(rows, find_header(rows, options)[0], options, sheet["name"])
    return Layer(table, table_holds(table, options), sheet["is_hidden"])
