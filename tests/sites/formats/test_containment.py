"""A site file makes Carpool read no other file or address."""

import json
import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.sites.formats.saving import (
    ROWS,
    as_geojson,
    frame,
    geopackage,
    kml,
    placemarks,
    shapefile_parts,
    zipped,
)


@pytest.fixture(params=["file", "address"])
def elsewhere(request, write):
    """Where other sites are to be had. Fails the test if the address is asked for them."""
    if request.param == "file":
        yield str(write("other.geojson", as_geojson(ROWS)))
        return
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)
            return super().parse_request()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/other.geojson"
        server.shutdown()
    assert asked == []


def altered_geopackage(write, script):
    path = write("altered.gpkg", geopackage({"shops": frame(ROWS)}))
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path.read_bytes()


def test_a_virtual_layer_in_any_disguise(refusal, elsewhere):
    vrt = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{elsewhere}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    for name in ("a.gpkg", "a.kml", "a.geojson", "a.csv"):
        assert "not KML" in refusal(vrt, name)
    assert "neither a shapefile" in refusal(zipped({"a.vrt": vrt}))
    assert "damaged" in refusal(zipped(shapefile_parts(frame(ROWS)) | {"sites.shp": vrt}))


def test_a_linked_crs(refusal, elsewhere):
    for properties in ({"href": elsewhere, "type": "proj4"}, {"name": f"+init={elsewhere}:1"}):
        document = json.loads(as_geojson(ROWS)) | {"crs": {"type": "link", "properties": properties}}
        assert "names no code" in refusal(json.dumps(document))


def test_a_grid_file_in_a_coordinate_system(write, refusal, elsewhere):
    parts = shapefile_parts(frame(ROWS))
    wkt = parts["sites.prj"].decode()[:-1] + f',EXTENSION["PROJ4","+proj=longlat +nadgrids={elsewhere}"]]'
    assert "another file" in refusal(zipped(parts | {"sites.prj": wkt}))
    script = f"UPDATE gpkg_spatial_ref_sys SET definition = '{wkt}'"
    assert "another file" in refusal(altered_geopackage(write, script))


def test_xml_entities(refusal, elsewhere):
    doctype = f'<!DOCTYPE kml [<!ENTITY other SYSTEM "{elsewhere}">]>'.encode()
    assert "DOCTYPE" in refusal(doctype + kml("<Placemark><name>&other;</name></Placemark>"))


def test_kml_links(tables, refusal, elsewhere):
    link = f"<NetworkLink><Link><href>{elsewhere}</href></Link></NetworkLink>"
    assert "follows no link" in refusal(kml(link))
    (table,) = tables(kml(link + placemarks(ROWS[:2])))
    assert len(table.rows) == 1
    assert "follows no link" in table.notes[0]


def test_geopackage_views_and_virtual_tables(write, tables, elsewhere):
    script = f"""
        CREATE VIEW seen AS SELECT * FROM shops;
        INSERT INTO gpkg_contents (table_name, data_type)
            VALUES ('seen', 'attributes'), ('linked', 'attributes');
        PRAGMA writable_schema = ON;
        INSERT INTO sqlite_master VALUES
            ('table', 'linked', 'linked', 0, 'CREATE VIRTUAL TABLE linked USING VirtualOGR(''{elsewhere}'')');
    """
    (table,) = tables(altered_geopackage(write, script))
    assert len(table.rows) == 3
    assert "left out 'seen', 'linked'" in table.notes[0]


def test_geopackage_computed_columns(write, refusal):
    assert "computed" in refusal(altered_geopackage(write, "ALTER TABLE shops ADD big AS (zeroblob(1e9))"))
