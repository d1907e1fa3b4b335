"""Lists of addresses, from the command line and from Python."""

import csv
import json

import pandas
import pytest

import carpool
from tests.addressed_town import addressed_town, is_at, nominatim_house
from tests.osm_builder import lat_lon
from tests.sites.formats.saving import FORMS, xlsx

ONE_CELL = ["Königstraße 40, 11111 Oakham", "2 Mill Lane, Elmdale", "Rua de São João, 10"]
PARTS = [
    ["Königstraße", "40", "11111", "Oakham"],
    ["Mill Lane", "2", "", "Elmdale"],
    ["Rua de São João", "10", "", ""],
]
PLACES = [lat_lon(400, 310), lat_lon(3020, 10), lat_lon(100, 610)]


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    return addressed_town().write(tmp_path_factory.mktemp("roads") / "town.osm")


def places(sites):
    return [(site.lat, site.lon) for site in sites]


def written(path, text):
    path.write_text(text, "utf-8")
    return path


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "form", [form for form in FORMS if form.endswith(("csv", "tsv", "txt")) or "book" in form]
)
def test_an_address_list_reads_the_same_however_it_is_saved(roads, tmp_path, form):
    in_one = [["Name", "Address"], *([f"Café {n}", text] for n, text in enumerate(ONE_CELL))]
    in_parts = [["STRASSE", "HAUSNR.", "PLZ", "ORT"], *([cell.upper() for cell in row] for row in PARTS)]
    for rows in (in_one, in_parts):
        (tmp_path / form).write_bytes(FORMS[form](rows))
        assert places(carpool.read_sites(tmp_path / form, roads=roads)) == PLACES


@pytest.mark.parametrize(
    "headers",
    [
        "street;house_number;postcode;city",
        "Calle;Número;Código postal;Localidad",
        "Morada;Nº;CEP;Cidade",
        "Straße;Nr.;PLZ;Ort",
        "Rue;N°;Code postal;Ville",
        "Straatnaam;Huisnummer;Postcode;Plaats",
        "Indirizzo;Civico;CAP;Comune",
        "Shipping Address 1;House No;Shipping Zip;Shipping City",
        "addr:street;addr:housenumber;addr:postcode;addr:city",
    ],
)
def test_its_columns_are_known_in_each_language(roads, tmp_path, headers):
    lines = [
        f"Email address;Billing address;{headers}",
        *(f"a@b.c;1 Far Way;{';'.join(row)}" for row in PARTS),
    ]
    assert places(carpool.read_sites(written(tmp_path / "list.csv", "\n".join(lines)), roads=roads)) == PLACES


def test_a_lone_column_may_have_bare_commas_and_a_workbook_several_sheets(roads, tmp_path):
    lone = written(tmp_path / "lone.csv", "\n".join(["Tour 5", "", "Adresse", *ONE_CELL]))
    assert places(carpool.read_sites(lone, roads=roads)) == PLACES
    sheets = {"Notes": [["Call first"], ["Thanks"]], "A": [["address"], ONE_CELL[:1]]}
    (tmp_path / "book.xlsx").write_bytes(xlsx(sheets | {"B": [["address"], ONE_CELL[1:2], ONE_CELL[2:]]}))
    assert places(carpool.read_sites(tmp_path / "book.xlsx", roads=roads)) == PLACES


def test_check_tells_how_each_row_was_placed_and_writes_the_list(run, roads, tmp_path):
    rows = [
        "id,address,lat,lon,note",
        "a,Königstr. 40,,,=1+1",
        "b,Königstr. 2,48.002,11.001,-5",
        "c,55 Station Rd,,,",
        "d,2 Mill Lane,,,",
        "e,,,,x",
        "f,Königstr. 2,north,11.001,",
    ]
    sites, out = written(tmp_path / "Bakery.csv", "\n".join(rows)), tmp_path / "placed.csv"
    code, printed, _ = run("check", sites, "--roads", roads, "--json", "--out", out)
    report = json.loads(printed)
    assert code == 2
    assert [(site["site_id"], site["located"], site["matched"]) for site in report["sites"]] == [
        ("a", "house", "Königstraße 40, 11111 Oakham"),
        ("b", None, None),
        ("c", "street", "Station Road, Oakham"),
    ]
    assert [(each["row"], "900 m long" in each["message"]) for each in report["warnings"]] == [(4, True)]
    assert [each["row"] for each in report["problems"]] == [5, 6, 7]
    assert "Mill Lane 2, 22222 Elmdale (48.0" in report["problems"][0]["message"]
    listed = rows_of(out)
    assert list(listed[0]) == [
        "company",
        "id",
        "address",
        "note",
        "lat",
        "lon",
        "located",
        "matched",
        "unconfirmed",
    ]
    assert [row["unconfirmed"] for row in listed] == ["", "", "yes", "", "", ""]
    assert [row["located"] for row in listed] == ["house", "", "street", "", "", ""]
    assert [row["lat"] for row in listed[1:]] == [
        "48.0020000",
        f"{report['sites'][2]['lat']:.7f}",
        "",
        "",
        "north",
    ]
    assert [row["note"] for row in listed[:2]] == ["'=1+1", "-5"]

    again = json.loads(run("check", out, "--json", "--out", out)[1])["sites"]
    assert [(s["company"], s["lat"], s["lon"]) for s in again] == [
        ("Bakery", s["lat"], s["lon"]) for s in report["sites"]
    ]
    assert rows_of(out)[2]["located"] == "street"
    assert run("check", sites, "--roads", roads, "--out", sites)[0] == 2
    assert sites.read_text("utf-8") == "\n".join(rows)


def test_lists_with_other_headers_are_written_as_one(run, roads, tmp_path):
    first = written(tmp_path / "A.csv", "Adresse;Firma\nKönigstr. 2;Eins\nKönigstr. 10;Eins")
    second = written(tmp_path / "B.csv", "address\nKönigstr. 14\nKönigstr. 40")
    code, printed, _ = run("check", first, second, "--roads", roads, "--out", tmp_path / "all.csv")
    assert (code, "Of 4 addresses: 4 at the house." in printed) == (0, True)
    assert [site.company for site in carpool.read_sites(tmp_path / "all.csv")] == ["Eins", "Eins", "B", "B"]


def test_with_nowhere_to_look_the_ways_out_are_named(run, tmp_path):
    for text in ("address\n2 Mill Lane\n4 Mill Lane", "address,lat,lon\n2 Mill Lane,,\nYard,48.1,11.1"):
        code, _, said = run("check", written(tmp_path / "list.csv", text))
        assert code == 2
        assert all(flag in said for flag in ("--roads", "--addresses", "--geocoder"))


def test_numbers_may_have_passed_through_pandas(roads):
    rows = {"street": ["Mill Lane"] * 3, "house_number": [2, None, 7], "postcode": [22222, 11111, None]}
    sites = carpool.read_sites(pandas.DataFrame(rows).astype(str), roads=roads)
    assert [site.matched for site in sites] == [
        "Mill Lane 2, 22222 Elmdale",
        "Mill Lane, Oakham",
        "Mill Lane 7, 22222 Elmdale",
    ]


def test_a_column_can_be_named_and_coordinates_set_aside(roads):
    rows = [{"Wo": text, "lat": 48.1, "lon": 11.1} for text in ONE_CELL]
    sites = carpool.read_sites(rows, roads=roads, columns={"address": "Wo", "lat": None})
    assert places(sites) == PLACES
    assert sites[0].extras["Wo"] == ONE_CELL[0]


@pytest.mark.parametrize(
    "text",
    [
        "order_id,pickup_address,delivery_address\nK1,Königstr. 40,10 R. S. João",
        "Auftrag;Abholstraße;Abhol-PLZ;Lieferstraße;Lieferort\nK1;Königstr. 40;11111;10 R. S. João;Oakham",
        "order_id,From,To\nK1,Königstr. 40,10 R. S. João",
    ],
)
def test_both_ends_of_an_order_may_be_addresses(run, roads, tmp_path, text):
    out = tmp_path / "placed.csv"
    assert run("check", written(tmp_path / "orders.csv", text), "--roads", roads, "--out", out)[0] == 0
    sites = carpool.read_sites(out)
    assert [(site.role, site.shipment) for site in sites] == [("pickup", "K1"), ("delivery", "K1")]
    assert places(sites) == PLACES[::2]


def test_an_address_beside_the_other_ends_coordinates_is_not_passed_over_silently(roads):
    rows = [{"pickup_lat": 48.001, "pickup_lon": 11.001, "delivery_address": text} for text in ONE_CELL]
    assert "'delivery_address' is only carried through" in str(
        carpool.read_sites(rows, roads=roads).warnings[0]
    )
    orders = carpool.read_sites(rows, roads=roads, columns={"delivery_address": "delivery_address"})
    assert (places(orders)[1::2], orders.warnings) == (PLACES, ())


def test_a_plan_draws_on_each_source_and_shows_no_key(run, roads, stand_in, tmp_path):
    stand_in.replies = [(200, [nominatim_house("Station Road", 55, 550, 910)])]
    known = written(tmp_path / "known.csv", "address,lat,lon\nThe old barn,{},{}".format(*lat_lon(600, 450)))
    text = "id,address\ndepot,Königstr. 2\na,the old barn\nb,55 Station Road\nc,Second Avenue"
    options = ("--roads", roads, "--addresses", known, "--geocoder", stand_in.url)
    sites, out = written(tmp_path / "list.csv", text), tmp_path / "plan"
    code, printed, said = run("plan", sites, *options, "--out", out, "--time-limit", 1)
    assert (code, "is put in the middle of Second Avenue" in said) == (0, True)
    manifest = {row["site_id"]: row for row in rows_of(out / "manifest.csv")}
    assert is_at(float(manifest["b"]["lat"]), float(manifest["b"]["lon"]), 550, 910)
    assert manifest["a"]["address"] == "the old barn"
    stops = json.loads((out / "plan.json").read_bytes())["routes"][0]["stops"]
    assert {stop["site_id"]: stop["located"] for stop in stops} == {"a": "house", "b": "house", "c": "street"}
    everything = [printed, said, *(path.read_text("latin-1") for path in out.rglob("*.*"))]
    assert not any("secret" in each for each in everything)
    assert run("matrix", sites, *options, "--out", tmp_path / "matrix.csv")[0] == 0
    plan = carpool.plan(
        sites, carpool.load_roads(matrix=tmp_path / "matrix.csv"), addresses=[known, roads], time_limit=1
    )
    assert len(plan.routes[0].stops) == 3
