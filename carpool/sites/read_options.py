"""What the user settles where a file leaves it open."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from carpool.declarations import LISTS, option
from carpool.sites.columns.choices import FIELDS

_reading = partial(option, LISTS, commands="plan check matrix")
_COLUMNS = f"Which column holds a field: {', '.join(FIELDS)}. FIELD= means no column."


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = _reading(
        "Columns", "[FILE:]FIELD=HEADER", _COLUMNS, default={}, alias="column"
    )
    crs: str | None = _reading("Coordinate system", "CODE", "For coordinates in metres: EPSG:32719.")
    encoding: str | None = _reading("Text encoding", "NAME", "Of text files, if accents look wrong: cp1252.")
    layers: tuple[str, ...] = _reading(
        "Sheets or layers", "NAME", "A sheet or layer to read.", default=(), alias="layer"
    )
    skip_bad_rows: bool = _reading("Skip bad rows", "", "Go on without them, and list them.", default=False)
    # Both by the company's name as read. Renaming one company to another joins them.
    rename: Mapping[str, str] = _reading("Rename", "OLD=NEW", "Rename a company.", default={})
    leave_out: tuple[str, ...] = _reading("Leave out", "COMPANY", "Plan without a company.", default=())
