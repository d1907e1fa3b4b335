import json

import geopandas
import pytest
from shapely import Point, Polygon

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

FIRST = pytest.approx((-29.9533, -71.3395))
# Its centroid lies outside it.
HORSESHOE = Polygon([(0, 0), (5, 0), (5, 5), (4, 5), (4, 1), (1, 1), (1, 5), (0, 5)])
ZONES = geopandas.GeoDataFrame({"name": ["zone"]}, geometry=[HORSESHOE], crs=4326)
ZONE_KML = (
    "<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 1,0 1,1 0,0</coordinates>"
    "</LinearRing></outerBoundaryIs></Polygon></Placemark>"
)


def test_polygons_3d_points_and_null_geometries(tables):
    layer = geopandas.GeoDataFrame(geometry=[HORSESHOE, Point(1, 2, 300), None], crs=4326)
    (table,) = tables(geopackage({"sites": layer}))
    area, point, nothing = (row.position for row in table.rows)
    assert HORSESHOE.contains(Point(area.lon, area.lat))
    assert (point, nothing) == ((2, 1), None)
    assert "point inside it (row 1)" in table.notes[0]


@pytest.mark.parametrize(
    "save",
    [
        lambda: geopackage({"zones": ZONES, "shops": frame(ROWS)}),
        lambda: zipped(shapefile_parts(ZONES, "zones") | shapefile_parts(frame(ROWS), "shops")),
        lambda: kml(
            f"<Folder><name>zones</name>{ZONE_KML}</Folder><Folder><name>shops</name>{placemarks(ROWS)}</Folder>"
        ),
    ],
)
def test_areas_beside_points_are_left_out_unless_asked_for(tables, save):
    (table,) = tables(save())
    assert (table.name, table.rows[0].position) == ("shops", FIRST)
    assert "left out 'zones' (polygons)" in table.notes[0]
    assert [table.name for table in tables(save(), layers=("zones",))] == ["zones"]


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize(
    "save",
    [
        lambda layer: zipped(shapefile_parts(layer)),
        lambda layer: geopackage({"sites": layer}),
        lambda layer: layer.to_json(),
    ],
)
def test_metres_without_a_system_need_the_crs_option(tables, refusal, save):
    content = save(frame(ROWS, 32719).set_crs(None, allow_override=True))
    assert "with `crs`" in refusal(content)
    assert tables(content, crs="EPSG:32719")[0].rows[0].position == FIRST


@pytest.mark.parametrize("own_crs", [4326, 3857])
def test_the_crs_option_spares_files_it_is_not_meant_for(tables, own_crs):
    assert tables(as_geojson(ROWS, own_crs), crs="EPSG:32719")[0].rows[0].position == FIRST


def test_geojson_after_a_comment_is_not_taken_for_csv(refusal):
    assert "not valid JSON" in refusal(b"// Our sites\n" + as_geojson(ROWS), "a.geojson")


def test_a_features_own_crs_is_not_ignored(tables):
    document = json.loads(as_geojson(ROWS))
    document["features"][0]["geometry"]["crs"] = {"type": "EPSG", "properties": {"code": 4248}}
    assert "own 'crs'" in tables(json.dumps(document))[0].rows[0].fault


def test_a_geopackages_named_key_is_a_column(tables):
    layer = frame(ROWS).assign(site_id=[5, 9, 12])
    (table,) = tables(geopackage({"sites": layer}, FID="site_id"))
    assert [row.cells[table.headers.index("site_id")] for row in table.rows] == ["5", "9", "12"]


@pytest.mark.parametrize("has_cpg", [True, False])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefiles_code_page(tables, encoding, has_cpg):
    parts = shapefile_parts(frame(ROWS), encoding=encoding)
    if not has_cpg:
        del parts["sites.cpg"]
    (table,) = tables(zipped({f"../data/{name.upper()}": part for name, part in parts.items()}))
    assert table.rows[0].cells[2] == "Panadería Ñuñoa"


def test_parts_of_a_shapefile_are_refused_with_the_way_out(refusal):
    parts = shapefile_parts(frame(ROWS))
    assert "Zip the .shp" in refusal(parts["sites.shp"], "sites.shp")
    assert "without its .shx and .dbf" in refusal(zipped({"sites.shp": parts["sites.shp"]}))
    assert "cut short" in refusal(zipped(parts | {"sites.dbf": parts["sites.dbf"][:-50]}))


def test_decimal_commas_in_kml_are_a_fault(tables):
    (table,) = tables(kml("<Placemark><Point><coordinates>-71,3,-29,9</coordinates></Point></Placemark>"))
    assert "not valid" in table.rows[0].fault
