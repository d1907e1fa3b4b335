"""Saves a site table, given as rows of text with `lat` and `lon` columns, in each form."""

import csv
import io
import json
import zipfile
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape

import geopandas
import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

ROWS = [
    ["company", "site_id", "name", "role", "lat", "lon"],
    ["NA", "007", "Panadería Ñuñoa", "pickup", "-29.9533", "-71.3395"],
    ["NA", "8", 'Café "Río", patio; 2', "delivery", "-29.9612", "-71.2504"],
    ["NA", "1e3", "José María", "", "-29.9027", "-71.2519"],
]


def as_text(rows, delimiter=",", encoding="utf-8", newline="\n", before="", decimal=".", **dialect):
    out = io.StringIO()
    for cells in _with_coordinates(rows, lambda text: text.replace(".", decimal)):
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter, **dialect).writerow(cells)
        out.write(line.getvalue().removesuffix("\r\n") + newline)
    return (before.replace("\n", newline) + out.getvalue()).encode(encoding)


def _with_coordinates(rows, convert):
    header, *body = rows
    return [header] + [
        [convert(cell) if name in ("lat", "lon") else cell for name, cell in zip(header, row, strict=True)]
        for row in body
    ]


def xlsx(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    return saved(book)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                sheet.write(row, column, value)
    return saved(book)


def ods(sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for values in rows:
            row = TableRow()
            for value in values or [""]:
                is_text = isinstance(value, str)
                cell = TableCell(valuetype="string") if is_text else TableCell(valuetype="float", value=value)
                cell.addElement(P(text=str(value)))
                row.addElement(cell)
            table.addElement(row)
        book.spreadsheet.addElement(table)
    return saved(book)


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def as_workbook(save, rows):
    return save({"Sites": _with_coordinates(rows, float)})


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def frame(rows, crs=4326):
    table = geopandas.GeoDataFrame(rows[1:], columns=rows[0])
    points = geopandas.points_from_xy(table.pop("lon").astype(float), table.pop("lat").astype(float))
    return table.set_geometry(points, crs=4326).to_crs(crs)


def geopackage(layers, **options):
    with TemporaryDirectory() as folder:
        path = Path(folder, "sites.gpkg")
        for name, layer in layers.items():
            layer.to_file(path, layer=name, **options)
        return path.read_bytes()


def shapefile_parts(layer, name="sites", **options):
    with TemporaryDirectory() as folder:
        layer.to_file(Path(folder, f"{name}.shp"), **options)
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def as_geojson(rows, crs=4326):
    return json.dumps(json.loads(frame(rows, crs).to_json(drop_id=True)), ensure_ascii=False).encode()


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()


def placemarks(rows):
    marks = []
    for row in rows[1:]:
        cells = dict(zip(rows[0], map(escape, row), strict=True))
        name, lat, lon = cells.pop("name"), cells.pop("lat"), cells.pop("lon")
        data = "".join(f'<Data name="{key}"><value>{value}</value></Data>' for key, value in cells.items())
        marks.append(
            f"<Placemark><name>{name}</name><ExtendedData>{data}</ExtendedData>"
            f"<Point><coordinates>{lon},{lat},12</coordinates></Point></Placemark>"
        )
    return "".join(marks)


FORMS = {
    "plain.csv": as_text,
    "tabs.tsv": partial(as_text, delimiter="\t"),
    "unicode.txt": partial(as_text, delimiter="\t", encoding="utf-16", newline="\r\n"),
    "unmarked.txt": partial(as_text, encoding="utf-16-be"),
    "windows.csv": partial(as_text, delimiter=";", encoding="cp1252", newline="\r\n", decimal=","),
    "mac.csv": partial(as_text, encoding="mac_roman", newline="\r"),
    "declared.csv": partial(as_text, delimiter="|", before="sep=|\n", encoding="utf-8-sig"),
    "titled.csv": partial(as_text, delimiter=";", before="Our sites, 2025\n\nCompany;Acme\n"),
    "book.xlsx": partial(as_workbook, xlsx),
    "book.xls": partial(as_workbook, xls),
    "book.ods": partial(as_workbook, ods),
    "plain.geojson": as_geojson,
    "utm.geojson": partial(as_geojson, crs=32719),
    "utm.gpkg": lambda rows: geopackage({"sites": frame(rows, 32719)}),
    "mercator.zip": lambda rows: zipped(shapefile_parts(frame(rows, 3857))),
    "earth.kml": lambda rows: kml(placemarks(rows)),
    "earth.kmz": lambda rows: zipped({"doc.kml": kml(placemarks(rows)), "files/icon.png": b"\x89PNG"}),
}
