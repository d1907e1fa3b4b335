import csv
import io
import math
import os
import random
from contextlib import suppress

import pytest

from carpool.sites import check_sites, read_sites
from carpool.sites.cells.angles import parse_degrees, parse_grid_number, read_angle
from carpool.sites.cells.pairs import read_pair
from carpool.sites.cells.site_values import parse_role
from carpool.sites.columns.headers import fields_named
from carpool.sites.table import UnreadableError


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@pytest.fixture
def check(write):
    """Checks a table in which one row of cells is repeated."""
    return lambda headers, *cells, **options: check_sites(
        write("a.csv", as_csv([headers.split("|"), cells, cells, cells])), **options
    )


def place(checked):
    assert checked.problems == ()
    return checked[0].lat, checked[0].lon


@pytest.mark.parametrize(
    "text",
    [
        *("-29,955", "−29.955", "'-29.955", "-2.9955E1", "29.955 S", "S29.955°", "-29.955° sur"),
        *("29°57'18\"S", "29º 57′ 18″ Z", "29°57'18''S", "-29 57 18", "-29:57:18", "S 29° 57,3'"),
        "29d57m18s S",
        "29.955-",
    ],
)
def test_spellings_of_one_latitude(text):
    assert parse_degrees(text, "latitude").value == pytest.approx(-29.955)


def test_the_sign_of_zero_degrees_counts():
    assert parse_degrees("-0°30'", "longitude").value == -0.5


@pytest.mark.parametrize(
    "text", ["-29.955 N", "29°61'", "29.5°30'", "29 57", "-29.955.123", "1e999", "71.3 W", "N 29 S", "29 km"]
)
def test_unclear_latitudes_are_refused(text):
    with pytest.raises(UnreadableError):
        parse_degrees(text, "latitude")


def test_the_letter_o_follows_the_headers_language(check):
    assert place(check("Latitud|Longitud", "40.4 N", "3.7 O")) == (40.4, -3.7)
    assert place(check("Breitengrad|Längengrad", "49.4 N", "8.7 O")) == (49.4, 8.7)
    assert "Write W or E" in check("lat|lon", "49.4 N", "8.7 O").problems[0].message


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Coordinates", "-29.955, -71.335"),
        ("Koordinaten", "-29,955 -71,335"),
        ("GPS", "-29,955,-71,335"),
        ("lon/lat", "-71.335;-29.955"),
        ("Coordinates (lng, lat)", "[-71.335, -29.955]"),
        ("where", "71°20'06\"W 29°57'18\"S"),
        ("WKT", "POINT Z (-71.335 -29.955 12)"),
        ("shape", "POLYGON ((-71.34 -29.96, -71.33 -29.96, -71.33 -29.95, -71.34 -29.95, -71.34 -29.96))"),
        ("Location 1", "Prat 5\nCoquimbo\n(-29.955, -71.335)"),
    ],
)
def test_both_coordinates_in_one_cell(check, header, cell):
    assert place(check(f"name|{header}", "Inn", cell)) == pytest.approx((-29.955, -71.335))


def test_an_address_that_ends_in_coordinates_reaches_the_driver(check):
    assert check("name|at", "Inn", "Prat 5 (-29.955, -71.335)")[0].extras["at"].startswith("Prat 5")


@pytest.mark.parametrize("text", ["41,38", "-29,0053", "41,38,2", "2.13,41.38,0", "29.9 S 71.3", "POINT (1)"])
def test_unclear_pairs_are_refused(text):
    assert read_pair(text) is None


def test_a_pair_of_unknown_order_is_never_taken_silently(check):
    assert "{'lon_lat': 'gps'}" in check("name|gps", "Inn", "8.691, 49.411").warnings[0].message
    assert "{'lon_lat': 'gps'}" in check("name|gps", "Inn", "[8.691, 49.411]").problems[0].message
    assert place(check("name|gps", "Inn", "8.691, 49.411", columns={"lon_lat": "gps"})) == (49.411, 8.691)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("x|y", ("500000", "10000000")),
        ("Northing (m)|Easting (m)", ("10.000.000,0", "500 000")),
        ("name|wkt", ("Inn", "POINT (500000 10000000)")),
    ],
)
def test_projected_coordinates_need_their_system(check, headers, cells):
    (problem,) = check(headers, *cells).problems
    assert "crs=" in problem.message
    # Where the central meridian of UTM zone 19 south meets the equator.
    assert place(check(headers, *cells, crs=32719)) == pytest.approx((0, -69), abs=1e-7)


def test_extended_wkt_names_its_own_system(check):
    checked = check("name|wkt", "Inn", "SRID=32719;POINT(500000 10000000)")
    assert place(checked) == pytest.approx((0, -69), abs=1e-7)


def test_crs_leaves_a_file_in_degrees_alone(check):
    assert place(check("lat|lon", "-29.95", "-71.33", crs="EPSG:32719")) == (-29.95, -71.33)


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        (("-29955000", "-71335000"), {}, "lost their decimal point"),
        (("121.5", "31.4"), {}, "{'lat': 'lon', 'lon': 'lat'}"),
        (("275000", "6684000"), {"crs": "EPSG:32719"}, "outside the area"),
        (("6,684,000", "275,000"), {"crs": "EPSG:32719"}, "decimals or with thousands"),
    ],
)
def test_columns_that_cannot_be_right(check, cells, options, cause):
    checked = check("lat|lon", *cells, **options)
    assert checked.sites == ()
    assert cause in checked.problems[0].message


LANGUAGES = [
    ("Company|Site ID|Store name|Role|Latitude|Longitude", "Pick-up", "Drop off", "NSEW"),
    ("Compañía|ID|Nombre del local|Tipo|Latitud|Longitud", "Recogida", "Entrega", "NSEO"),
    ("Empresa|Código da loja|Nome|Operação|Latitude|Longitude", "Coleta", "Entrega", "NSLO"),
    ("Firma|Kundennummer|Bezeichnung|Art|Breitengrad|Längengrad", "Abholung", "Lieferung", "NSOW"),
    ("Société|Identifiant|Nom|Rôle|Latitude|Longitude", "Enlèvement", "Livraison", "NSEO"),
    ("Bedrijfsnaam|Klantnummer|Naam|Soort|Breedtegraad|Lengtegraad", "Ophalen", "Levering", "NZOW"),
]


def spelt(value, letters, chance):
    letter, size = letters[value < 0], abs(value)
    minutes, seconds = divmod(round(size * 3600, 3), 60)
    degrees, minutes = divmod(int(minutes), 60)
    forms = [
        f"{value:.7f}",
        f"{letter} {size:.7f}°",
        f"{degrees}°{minutes:02}'{seconds:.3f}\"{letter}",
        f"{'-' * (value < 0)}{degrees}° {minutes + seconds / 60:.5f}′",
    ]
    return chance.choice(forms).replace(".", chance.choice(".,"))


@pytest.mark.parametrize("seed", range(60))
def test_random_spellings_give_the_same_sites(write, seed):
    chance = random.Random(seed)
    headers, pickup, delivery, letters = chance.choice(LANGUAGES)

    def typed(text):
        cased = chance.choice([str, str.upper, str.lower])(text)
        return chance.choice(["", " "]) + cased.replace(" ", chance.choice([" ", "_", "  "]))

    rows, expected = [list(map(typed, headers.split("|")))], []
    rows[0][4:] = [header + chance.choice(["", " (°)", " WGS84"]) for header in rows[0][4:]]
    centre = chance.uniform(-55, 70), chance.uniform(-179, 179)
    for number in range(8):
        lat, lon = (value + chance.uniform(-0.05, 0.05) for value in centre)
        role, word = chance.choice([("pickup", pickup), ("delivery", delivery), (None, "")][: number + 1])
        company = "Sea Lion" if number < 5 else chance.choice(["SEA LION", "sea  lion ", "SeaLion"])
        position = spelt(lat, letters[:2], chance), spelt(lon, letters[2:], chance)
        rows.append([company, f"0{number}", f"Shop {number}", typed(word), *position])
        near = pytest.approx((lat, lon), abs=1e-6)
        expected.append(("Sea Lion", f"0{number}", f"Shop {number}", role, near))
    order = chance.sample(range(6), 6)
    sites = read_sites(write("a.csv", as_csv([row[n] for n in order] for row in rows)))
    assert [(s.company, s.site_id, s.name, s.role, (s.lat, s.lon)) for s in sites] == expected


PIECES = [*"0123456789.,,  -+°'\":;/()[]eNSEWOdms\n\0²٣½İ\ud800", "POINT", "POLYGON((", "))", "SRID=4326;"]
PIECES += ["29.955", "1e999", "nan", "9" * 40, "lat", "0 0,1 0,1 1,0 0", "MULTIPOINT(", "SRID=1;POINT(1 2)"]
FUZZ_ROUNDS = int(os.environ.get("CARPOOL_FUZZ_ROUNDS", 3000))


def noise(chance):
    return "".join(chance.choices(PIECES, k=chance.randrange(9)))


def test_no_cell_crashes_a_parser():
    chance, pairs = random.Random(0), 0
    for _ in range(FUZZ_ROUNDS):
        text = noise(chance)
        fields_named(text)
        pairs += read_pair(text) is not None
        assert math.isfinite((read_angle(text) or [0])[0])
        with suppress(UnreadableError):
            assert math.isfinite(parse_grid_number(text, "easting"))
        with suppress(UnreadableError):
            assert parse_role(text) in ("pickup", "delivery", None)
    assert pairs


def test_every_noisy_row_is_a_site_on_earth_or_is_reported(write):
    chance = random.Random(1)
    for _ in range(FUZZ_ROUNDS // 50):
        headers = chance.choice([("lat", "lon"), ("x", "y"), ("gps", "role"), ("lon lat", "id")])
        rows = [["Inn", noise(chance), noise(chance)] for _ in range(6)]
        content = as_csv([("name", *headers), *rows]).replace("\0", "").encode(errors="ignore")
        checked = check_sites(write("a.csv", content), crs=chance.choice([None, 32719]), encoding="utf-8")
        assert all(abs(site.lat) <= 90 and abs(site.lon) <= 180 for site in checked)
        accounted = {item.row for item in (*checked.sites, *checked.problems)}
        assert None in accounted or accounted == set(range(2, 8))
