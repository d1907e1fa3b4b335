"""The user's own lists of known addresses."""

import pytest
from pyproj import Transformer

import carpool
from carpool.addresses import AddressBook
from carpool.addresses.sources import register
from carpool.sites.address import Address
from tests.addressed_town import addressed_town, is_at
from tests.osm_builder import lat_lon

LAT, LON = lat_lon(555, 905)
X, Y = Transformer.from_crs(4326, 25832, always_xy=True).transform(LON, LAT)


def look_up(tmp_path, content, text, roads=None):
    (path := tmp_path / "known.csv").write_text(content, "utf-8")
    return AddressBook(roads, path).look_up([Address(text)])[0]


@pytest.mark.parametrize(
    "content",
    [
        f"LON,LAT,NUMBER,STREET,UNIT,CITY,POSTCODE\n{LON},{LAT},55B,STATION RD,,Oakham,11111",
        f"id;numero;rep;nom_voie;nom_commune;lon;lat\n7;55;bis;Station Road;Oakham;{LON};{LAT}",
        f"openbareruimte,huisnummer,huisletter,woonplaats,lat,lon\nStation Road,55,b,Oakham,{LAT},{LON}",
        f'Customer,Address,Latitude,Longitude\nAcme,"Unit 3, 55b Station Road, Oakham",{LAT},{LON}',
        f"from_address,from_lat,from_lon,to_address,to_lat,to_lon\nYard 1,48,11,55b Station Rd,{LAT},{LON}",
    ],
)
def test_a_register_or_an_earlier_list_places_another_spelling(tmp_path, content):
    found = look_up(tmp_path, content, "Station Rd. 55 b, Oakham")
    assert (found.located, found.source, found.doubt, found.match[1:]) == (
        "house",
        "addresses",
        "",
        (LAT, LON),
    )


def test_it_comes_before_the_roads_unless_they_know_better(tmp_path):
    roads = addressed_town().write(tmp_path / "town.osm")
    known = f"address,lat,lon,located\nKönigstraße 40,{LAT},{LON},\nKönigstraße 80,{LAT},{LON},street\n"
    known += f"The old barn,{LAT},{LON},\n5 Stanion Road,48.2,11.2,\n9 Station Road,{LAT},{LON},street\n"
    found = {
        text: look_up(tmp_path, known, text, roads)
        for text in ("Königstr. 40", "Königstraße 80", "THE OLD BARN", "5 Station Road", "9 Station Road")
    }
    assert [(each.source, each.located) for each in found.values()] == [
        ("addresses", "house"),
        ("roads", "house"),
        ("addresses", "house"),
        ("roads", "street"),
        ("addresses", "street"),
    ]


def test_a_long_register_is_read_in_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr(register, "_WHOLE_BYTES", 100)
    monkeypatch.setattr(register, "_PIECE_LINES", 7)
    rows = [f'Long Lane,{n},48.{n:03},11.5,"two\nlines"' for n in range(1, 40)]
    (path := tmp_path / "known.csv").write_text("\n".join(["street,house number,lat,lon,note", *rows]))
    found = AddressBook(addresses=path).look_up([Address(f"{n} Long Ln") for n in range(1, 40)])
    assert [each.match.lat for each in found] == [float(f"48.{n:03}") for n in range(1, 40)]


def test_its_columns_and_coordinate_system_can_be_named_and_its_bad_rows_are_told(tmp_path):
    (path := tmp_path / "known.csv").write_text(f"Wo,X,Y\nMill Lane 1,{X},{Y}\nMill Lane 3,,\n")
    sites = [{"address": "1 Mill Ln"}, {"address": "Mill Lane 1"}]
    for _ in ("first", "cached"):
        read = carpool.read_sites(sites, addresses=path, crs=25832, columns={"known.csv:address": "Wo"})
        assert is_at(read[0].lat, read[0].lon, 555, 905)
        assert str(read.warnings[0]).startswith("known.csv, row 3: passed over 1 row without")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("address,phone\nMill Lane 1,5", "no column of coordinates"),
        ("name,lat,lon\nAcme,48.1,11.1", "no column of addresses"),
        ("address,lat,lon\nMill Lane 1,0.000,0.000", "no row has both"),
        (None, "no such file"),
    ],
)
def test_a_useless_register_is_refused(tmp_path, content, said):
    if content:
        (tmp_path / "known.csv").write_text(content)
    with pytest.raises(carpool.InputError, match=f"known.csv: .*{said}"):
        carpool.read_sites([{"address": "1 Mill Lane"}], addresses=[tmp_path / "known.csv"])
