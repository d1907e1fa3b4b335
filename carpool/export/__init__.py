"""A plan in; its folder, map and tables out. Folium and geopandas load only when they are used."""

from carpool.export.destination import check_destination
from carpool.export.folder import write_plan
from carpool.export.geojson import to_geodataframe
from carpool.export.map import notebook_html, render_map
from carpool.export.matrix import write_matrix

__all__ = [
    "check_destination",
    "notebook_html",
    "render_map",
    "to_geodataframe",
    "write_matrix",
    "write_plan",
]
