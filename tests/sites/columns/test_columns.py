import pytest

from carpool.sites import ReadOptions, check_sites, read_sites
from carpool.sites.columns.scoring import header_score

ROWS = "-29.951,-71.331\n-29.961,-71.341\n"


def only_problem(*arguments, **options):
    (problem,) = check_sites(*arguments, **options).problems
    return problem.message


@pytest.mark.parametrize(
    "headers",
    [
        " LATITUDE (deg) ,Longitude [°]",
        "Latitud,Longitud",
        "Breitengrad,Längengrad",
        "Breite,Länge",
        "breedtegraad,lengtegraad",
        "stop_lat,stopLon",
        "X (lat),Y (lon)",
        "Y,X",
    ],
)
def test_coordinate_headers(write, headers):
    site = read_sites(write("a.csv", f"{headers}\n{ROWS}"))[0]
    assert (site.lat, site.lon) == (-29.951, -71.331)


def test_a_header_can_carry_the_hemisphere(write):
    site = read_sites(write("a.csv", "Lat (°S),Lon (°W)\n29.95,71.33\n29.96,71.34\n"))[0]
    assert (site.lat, site.lon) == (-29.95, -71.33)


@pytest.mark.parametrize(
    "headers", ["Lat (N/S),Lon (E/W)", "Lat (d m s),Lon (d m s)", "Shop's lat,Shop's lon"]
)
def test_other_letters_in_a_header_change_no_sign(write, headers):
    site = read_sites(write("a.csv", f"{headers}\n49.41,8.69\n49.42,8.7\n"))[0]
    assert (site.lat, site.lon) == (49.41, 8.69)


def test_parcel_sizes_are_not_coordinates(write):
    message = only_problem(write("a.csv", "Adresse,Breite,Länge\nRing 1,40,60\nRing 2,41,61\n"))
    assert "addresses but no coordinates" in message


def test_a_business_name_names_the_site(write):
    sites = read_sites(write("Mill.csv", "Business Name,lat,lon\nInn,1,2\nBar,1,2.1\n"))
    assert [(site.company, site.name) for site in sites] == [("Mill", "Inn"), ("Mill", "Bar")]


def test_a_type_column_is_the_role_only_if_it_holds_roles(write):
    roles = read_sites(write("a.csv", "Tipo,lat,lon\nRecogida,1,2\nENTREGA,1,2.1\n"))
    kinds = read_sites(write("b.csv", "Tipo,lat,lon\nbar,1,2\nhotel,1,2.1\n"))
    assert [site.role for site in (*roles, *kinds)] == ["pickup", "delivery", None, None]
    assert kinds[0].extras == {"Tipo": "bar"}


def test_a_house_number_is_no_id(write):
    sites = read_sites(write("a.csv", "calle,numero,lat,lon\nPrat,5,1,2\nPrat,7,1,2.1\n"))
    assert [site.site_id for site in sites] == ["S1", "S2"]


def test_two_pairs_of_coordinates_need_a_choice(write):
    path = write("a.csv", "gate_lat,gate_lon,to_lat,to_lon\n1,2,3,4\n1,2.1,3,4.1\n")
    assert "'gate_lat' (#1), 'to_lat' (#3)" in only_problem(path)
    sites = read_sites(path, columns={"lat": "TO LAT", "lon": "#4"})
    assert (sites[0].lat, sites[0].lon) == (3, 4)
    assert sites.tables[0].columns == {"lat": "to_lat", "lon": "to_lon"}


def test_unknown_headers_are_offered_by_their_values(write):
    assert "'p' (#1, such as -29.951), 'q' (#2" in only_problem(write("a.csv", f"p,q\n{ROWS}"))


def test_two_company_columns_need_a_choice(write):
    path = write("a.csv", "company,firma,lat,lon\nA,B,1,2\nA,B,1,2.1\n")
    assert "columns={'company': '#1'}" in only_problem(path)
    assert list(read_sites(path, columns={"company": "firma"}).companies) == ["B"]


def test_a_choice_applies_where_its_header_is(write):
    paths = [write("a.csv", f"p,q\n{ROWS}"), write("b.csv", f"lat,lon\n{ROWS}")]
    assert len(read_sites(paths, columns={"lat": "p", "lon": "q"})) == 4


def test_a_choice_can_be_for_one_file_and_for_no_column(write):
    paths = [write(name, "company,lat,lon\nMill,1,2\nMill,1,2.1\n") for name in ("a.csv", "b.csv")]
    sites = read_sites(paths, columns={"b.csv:company": None})
    assert sites.companies == {"Mill": [0, 1], "b": [2, 3]}
    assert sites[2].extras == {"company": "Mill"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"name": "Shop"}}, "no file has a column headed 'Shop'"),
        ({"columns": {"b.csv:name": ""}}, "no file named 'b.csv'"),
        ({"columns": {"colour": "lat"}}, "no field 'colour'"),
        ({"columns": {"lat": "lat", "lon": "lat"}}, "lat and lon at once"),
        ({"crs": "EPSG:1"}, "`crs`:"),
        ({"crs": "+proj=utm +zone=19 +nadgrids=other.gsb"}, "Give a code"),
    ],
)
def test_an_option_that_cannot_apply_is_a_problem(write, options, cause):
    assert cause in only_problem(write("a.csv", f"lat,lon\n{ROWS}"), **options)


def test_header_score_counts_fields():
    assert header_score(["Sites of May", "", "-29.9"], ReadOptions()) == 0
    assert header_score(["Nombre", "Latitud", "q"], ReadOptions(columns={"lon": "q"})) == 3


@pytest.mark.parametrize("unplaced", ["Bar,Y,Y,", "Bar,N,N,5 Long Lane"])
def test_a_sites_row_is_not_taken_for_the_header(write, unplaced):
    rows = [
        "Market,open,cash,Location 1",
        'Inn,N,N,"(39.291, -76.611)"',
        unplaced,
        'Pub,N,N,"(39.293, -76.613)"',
    ]
    assert [site.row for site in check_sites(write("a.csv", "\n".join(rows)))] == [2, 4]


def test_sheets_are_one_company_unless_told(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for name in ("Pickups", "Deliveries"):
        sheet = book.create_sheet(name)
        for row in [("lat", "lon"), (1, 2), (1, 2.1)]:
            sheet.append(row)
    book.save(path := tmp_path / "Mill.xlsx")
    sites = read_sites(path)
    assert [(site.company, site.role) for site in sites][1:3] == [("Mill", "pickup"), ("Mill", "delivery")]
    assert sites[2].file == "Mill.xlsx [Deliveries]"
    assert any("{'company': '@sheet'}" in warning.message for warning in sites.warnings)
    assert list(read_sites(path, columns={"company": "@sheet"}).companies) == ["Pickups", "Deliveries"]
