import pytest

from carpool.errors import InputError
from carpool.sites import check_sites, read_sites

PORTO = "lat,lon\n41.15,-8.61\n41.16,-8.62\n41.14,-8.60\n41.17,-8.63\n"
MIXED = """company,id,role,lat,lon
Mill,1,pickup,41.15,-8.61
Mill,2,delivery,41.16,-8.62
Mill,2,delivery,41.17,-8.62
MILL,3,delivery,-8.6,41.1
Inn,1,,41.14,-8.60
inn,2,,,
"""


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("-8.61,41.15", "Swapped, it lies among them"),
        ("41.15,8.61", "longitude's sign"),
        ("-41.15,-8.61", "latitude's sign"),
        ("0,0", "open sea"),
        ("41.15,41.15", "repeats the latitude"),
        ("48.85,2.35", "1,212 km from the other sites"),
        ("-71.3,-29.9", "polar"),
    ],
)
def test_an_implausible_site_is_a_problem(write, row, cause):
    (problem,) = check_sites(write("a.csv", f"{PORTO}{row}\n")).problems
    assert problem.row == 6
    assert cause in problem.message


def test_a_lost_sign_is_a_problem_even_nearby(write):
    path = write("a.csv", "lat,lon\n44.84,-0.58\n44.85,-0.57\n44.83,0.59\n")
    assert [problem.row for problem in check_sites(path).problems] == [4]


def test_a_nearer_outlier_is_a_warning(write):
    (warning,) = read_sites(write("a.csv", f"{PORTO}38.72,-9.14\n")).warnings
    assert (warning.row, "km from the other sites" in warning.message) == (6, True)


@pytest.mark.parametrize(
    "rows",
    [
        "51.5,-0.1\n51.5,-0.12\n51.51,-0.11\n51.5,0.11",
        "-16.8,179.99\n-16.8,-179.99\n-16.81,179.98\n-16.82,-179.97",
        "52.5,13.4\n48.1,11.6\n53.5,10\n50.9,6.9\n50.1,8.7",
    ],
    ids=["across Greenwich", "across the date line", "a whole country"],
)
def test_ordinary_lists_raise_no_alarm(write, rows):
    assert read_sites(write("a.csv", f"lat,lon\n{rows}\n")).warnings == ()


def test_deliveries_with_no_pickup_are_one_warning(write):
    (warning,) = read_sites(write("a.csv", "role,lat,lon\ndelivery,1,2\ndelivery,1,2.1\n")).warnings
    assert "no pickup" in warning.message


def test_skipping_records_each_row_and_takes_lone_sites_along(write):
    path = write("a.csv", MIXED)
    assert sorted(problem.row for problem in check_sites(path).problems) == [4, 5, 7]
    sites = read_sites(path, skip_bad_rows=True)
    assert [site.row for site in sites] == [2, 3]
    assert sorted(row.row for row in sites.skipped) == [4, 5, 6, 7]
    assert sum("skipped" in warning.message for warning in sites.warnings) == 4


@pytest.mark.parametrize("skip", [False, True])
def test_reading_a_site_list_again_changes_nothing(write, skip):
    first = check_sites(write("a.csv", MIXED), skip_bad_rows=skip)
    again = check_sites(first)
    assert (again, again.tables) == (first, first.tables)
    assert check_sites(first, skip_bad_rows=True) == check_sites(write("a.csv", MIXED), skip_bad_rows=True)


@pytest.mark.parametrize(
    ("content", "cause"), [("name,address\nInn,Prat 5\n", "no coordinates"), ("lat,lon\nx,1\n", "No sites")]
)
def test_skipping_does_not_excuse_a_whole_file(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_sites(write("a.csv", content), skip_bad_rows=True)
