import pytest

from carpool.sites import check_sites, read_sites


@pytest.mark.parametrize(
    ("header", "mark", "other"),
    [
        ("role", "Depot", "customer"),
        ("Tipo", "Almacén", "entrega"),
        ("node_type", "depot", "customer"),
        ("Categoria", "armazém", "loja"),
        ("id", "DEPOT-1", ""),
        ("Kundennummer", "Lager", ""),
        ("order_id", "Dépôt", ""),
        ("is_depot", "1", "0"),
        ("Ist Depot?", "WAHR", "FALSCH"),
        ("Magazijn", "x", ""),
    ],
)
def test_the_depot_is_marked_by_role_id_or_column(listing, header, mark, other):
    sites = read_sites(listing(f"{header};demand", f"{other};3", f"{mark};8", f"{other};5"))
    assert (sites.depot.lon, sites.depot.load, sites.warnings) == (2.001, None, ())
    assert [(site.role, site.load) for site in sites] == [("delivery", 3), ("delivery", 5)]
    assert read_sites(sites) == sites


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("id;role", ["Depot;pickup", "A;delivery"]),
        ("name", ["Home Depot", "Depot"]),
        ("depot", ["1", "1"]),
        ("depot", ["North", "South"]),
    ],
)
def test_other_mentions_mark_no_depot(listing, headers, rows):
    sites = read_sites(listing(headers, *rows))
    assert (sites.depot, len(sites)) == (None, 2)


def test_a_depot_by_name_is_offered_and_a_mark_can_be_refused(listing):
    path = listing("name;demand", "Depot;", "Inn;4")
    assert "{'depot': 'name'}" in read_sites(path).warnings[0].message
    assert read_sites(path, columns={"depot": "name"}).depot.name == "Depot"
    assert len(read_sites(listing("id", "Depot", "A"), columns={"depot": ""})) == 2


def test_the_depots_other_cells_may_hold_anything(listing):
    sites = read_sites(listing("company;role;load;latest", ";depot;-9;open", "Inn;delivery;9;11:00"))
    assert (list(sites.companies), sites.depot.row) == (["Inn"], 2)


def test_the_depots_hours_are_not_passed_over_in_silence(listing):
    (warning,) = read_sites(listing("id;window", "depot;5:30-18:00", "A;")).warnings
    assert "start='05:30'" in warning.message


def test_one_depot_may_be_listed_twice(write):
    sites = read_sites(write("a.csv", "id,lat,lon\ndepot,1,2\nA,1,2.1\ndepot,1,2\n"))
    assert (len(sites), sites.depot.lon) == (1, 2)


def test_each_companys_own_depot_is_its_warehouse(write):
    paths = [write(f"{n}.csv", f"id,demand,lat,lon\nDEPOT,0,1,2.{n}\nA,4,1,2.05\n") for n in (1, 2)]
    for sites in (read_sites(paths), read_sites([read_sites(path) for path in paths])):
        assert sites.depot is None
        assert [(site.role, site.load) for site in sites] == [("pickup", None), ("delivery", 4)] * 2
        assert len(sites.warnings) == 1


def test_a_depot_with_swapped_coordinates_is_a_problem(write):
    text = "id,lat,lon\ndepot,-8.61,41.15\nA,41.16,-8.62\nB,41.17,-8.62\n"
    (problem,) = check_sites(write("a.csv", text)).problems
    assert (problem.row, "Swap" in problem.message) == (2, True)
