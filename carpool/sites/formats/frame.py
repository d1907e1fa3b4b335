"""pandas and geopandas frames."""

from typing import Any

from carpool.sites.formats.geometry import with_positions
from carpool.sites.formats.text import cell_text
from carpool.sites.table import RawRow, RawTable


def read_frame(frame: Any) -> RawTable:
    geometry_name = getattr(frame, "active_geometry_name", None)
    has_geometry = geometry_name is not None and geometry_name in frame.columns
    values = frame.drop(columns=geometry_name) if has_geometry else frame
    # After `set_index("site_id")` or a group-by, a field lives in the index.
    levels = [name for name in values.index.names if name is not None and name not in values.columns]
    if levels:
        values = values.reset_index(level=levels)
    records = values.astype(object).to_numpy(na_value=None)
    rows = tuple(
        RawRow(number, tuple(map(cell_text, cells))) for number, cells in enumerate(records, start=1)
    )
    if has_geometry:
        rows = with_positions(rows, frame.geometry, frame.crs)
    return RawTable(tuple(map(cell_text, values.columns)), rows, has_geometry)
