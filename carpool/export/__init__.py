"""A plan in; its folder, map and tables out. Folium and geopandas load only when they are used."""

from carpool.export.destination import check_destination
from carpool.export.folder import write_plan
from carpool.export.lone_file import check_file_destination, write_file
from carpool.export.map import notebook_html, render_map
from carpool.export.matrix_csv import check_matrix_destination, write_matrix
from carpool.export.reading_back import read_plan
from carpool.export.routes_geojson import to_geodataframe

__all__ = [
    "check_destination",
    "check_file_destination",
    "check_matrix_destination",
    "notebook_html",
    "read_plan",
    "render_map",
    "to_geodataframe",
    "write_file",
    "write_matrix",
    "write_plan",
]
