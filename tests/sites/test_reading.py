import pytest

from carpool.errors import InputError
from carpool.sites import check_sites, read_sites

TWO_SITES = "lat,lon\n1,2\n1,3\n"


def test_a_file_names_its_company_unless_a_column_does(write):
    mixed = write("mixed.csv", "company,lat,lon\nMill,1,4\nBakery,1,5\nMill,1,6\n")
    sites = read_sites([str(write("Bakery.csv", TWO_SITES)), mixed])
    assert sites.companies == {"Bakery": [0, 1, 3], "Mill": [2, 4]}


def test_generated_ids_avoid_the_given_ones(write):
    sites = read_sites([write("a.csv", TWO_SITES), write("b.csv", "site_id,lat,lon\nS2,1,2\n,1,3\n")])
    assert [site.site_id for site in sites] == ["S1", "S3", "S2", "S4"]


def test_ids_need_be_unique_only_within_a_company(write):
    checked = check_sites(write("a.csv", "company,site_id,lat,lon\nA,1,1,2\nB,1,1,3\nB,2,1,4\nA,1,1,5\n"))
    (problem,) = checked.problems
    assert str(problem).startswith("a.csv, row 5: A already uses the id '1' in a.csv, row 2.")


def test_a_lone_site_is_a_problem_but_is_listed(write):
    checked = check_sites(write("Mill.csv", "lat,lon\n1,2\n"))
    assert len(checked) == 1
    assert "Mill has only one site" in checked.problems[0].message


def test_a_bad_row_is_not_also_reported_as_a_lone_site(write):
    assert [problem.row for problem in check_sites(write("a.csv", "lat,lon\n1,2\nx,3\n")).problems] == [3]


def test_all_problems_are_raised_together(write, tmp_path):
    bad = write("bad.csv", "lat,lon,role\nx,y,z\n")
    with pytest.raises(InputError) as raised:
        read_sites(
            [bad, tmp_path / "gone.csv", write("a.csv", ""), tmp_path, write("one.csv", "lat,lon\n1,2")]
        )
    causes = ["latitude", "longitude", "role", "no file at", "is empty", "folder", "only one site"]
    for problem, cause in zip(raised.value.problems, causes, strict=True):
        assert cause in problem.message


def test_no_sources_is_a_problem():
    with pytest.raises(InputError, match="No sites"):
        read_sites([])


def test_a_file_given_twice_is_not_visited_twice(write):
    path = write("a.csv", TWO_SITES)
    checked = check_sites([path, path])
    assert len(checked) == 2
    assert "given twice" in checked.problems[0].message


def test_files_of_one_name_merge_with_a_warning(write):
    first, second = write("north/sites.csv", TWO_SITES), write("south/sites.csv", TWO_SITES)
    (warning,) = read_sites([first, second]).warnings
    assert warning.file == str(second)
    assert str(first) in warning.message


def test_a_shipment_without_its_pickup_is_a_warning_once(write):
    sites = read_sites(
        write("a.csv", "role,shipment,lat,lon\npickup,x,1,2\ndelivery,x,1,3\ndelivery,y,1,4\n")
    )
    assert [warning.row for warning in sites.warnings] == [4]
    assert read_sites(sites) == sites


def test_a_site_list_keeps_its_bad_rows_problems(write):
    with pytest.raises(InputError, match="row 4"):
        read_sites(check_sites(write("a.csv", TWO_SITES + "x,4\n")))


def test_another_source_can_complete_a_site_list(write):
    lone = check_sites(write("Mill.csv", "lat,lon\n1,2\n"))
    assert len(read_sites([lone, write("more.csv", "company,lat,lon\nMill,1,3\n")])) == 2


def test_from_a_base_one_site_is_enough_and_a_load_makes_a_delivery(write):
    path = write("Mill.csv", "load,lat,lon\n4,1,2\n")
    assert len(check_sites(path).problems) == 2
    for source in (path, check_sites(path)):
        sites = read_sites(source, from_base=True, skip_bad_rows=True)
        assert ([(site.role, site.load) for site in sites], sites.warnings) == ([("delivery", 4)], ())


def test_shipments_without_a_pickup_are_one_warning_and_none_from_a_base(write):
    sites = read_sites(write("a.csv", "role,shipment,lat,lon\nD,x,1,2\nD,y,1,3\n"))
    (warning,) = sites.warnings
    assert "no pickup for shipments 'x', 'y'" in warning.message
    assert read_sites(sites, from_base=True).warnings == ()
