from datetime import time, timedelta

import openpyxl
import pytest

from carpool.sites import check_sites, read_sites

HEADERS = "load;service_min;earliest;latest"


def rules_of(site):
    return site.load, site.service_s, site.earliest_s, site.latest_s


@pytest.fixture
def listing(write):
    def listing(headers, *rows):
        lines = [f"lat;lon;{headers}", *(f"1;2.00{number};{row}" for number, row in enumerate(rows))]
        return write("Mill.csv", "\n".join(lines))

    return listing


@pytest.mark.parametrize(
    "headers",
    [
        HEADERS,
        "Load (kg);Service time (min);Window start;Window end",
        "Carga;Tiempo de servicio;Inicio de ventana;Fin de ventana",
        "Carga kg;Tempo de serviço;Início da janela;Fim da janela",
        "Ladung;Servicezeit;Frühestens;Zeitfenster bis",
        "Charge;Temps de service;Au plus tôt;Au plus tard",
        "Lading;Servicetijd;Vroegst;Uiterlijk",
    ],
)
def test_rule_columns_are_found_in_each_language(listing, headers):
    sites = read_sites(listing(f"nom;role;{headers}", "A;pickup;2,5;7,5;8h;2 PM", "B;delivery;;;;"))
    assert list(map(rules_of, sites)) == [(2.5, 450, 28800, 50400), (None,) * 4]
    assert not sites[0].extras


def test_doubtful_headers_count_only_when_chosen(listing):
    path = listing("role;Charge;Duration;Opening time;Closing time", "P;3;5;8:00;9:00", "D;3;;;")
    assert rules_of(read_sites(path)[0]) == (None,) * 4
    chosen = {"load": "Charge", "service_min": "Duration", "earliest": "Opening time", "latest": "#7"}
    assert rules_of(read_sites(path, columns=chosen)[0]) == (3, 300, 28800, 32400)


def test_words_and_other_units_are_left_out_with_a_warning(listing):
    sites = read_sites(listing("role;Carga;Service time (h)", "P;frozen;1", "D;frozen;2"))
    assert rules_of(sites[0]) == (None,) * 4
    assert len(sites.warnings) == 2


def test_time_cells_of_a_workbook_are_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["lat", "lon", "service_min", "earliest", "latest"])
    book.active.append([1, 2, time(0, 5), time(8, 30), timedelta(hours=24)])
    book.active.append([1, 2.001, 5, 8.5 / 24, 1])
    book.active["E3"].number_format = "h:mm"
    book.save(tmp_path / "Mill.xlsx")
    assert list(map(rules_of, read_sites(tmp_path / "Mill.xlsx"))) == [(None, 300, 30600, 86400)] * 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("D;-4;;;", "is negative"),
        ("D;4 kg;;;", "not a number"),
        ("D;1,200;;;", "decimals or with thousands"),
        (";4;;;", "a plain visit has the load 4"),
        ("D;4;-5;;", "not a number of minutes"),
        ("D;4;1500;;", "over a day"),
        ("D;4;;9:00;5:00", "closes (5:00) before it opens (9:00)"),
        ("D;4;;;8.5", "latest '8.5' can be read"),
    ],
)
def test_a_bad_cell_is_one_problem_of_its_row(listing, row, cause):
    (problem,) = check_sites(listing(f"role;{HEADERS}", "P;4;;;", row)).problems
    assert (problem.file, problem.row) == ("Mill.csv", 3)
    assert cause in problem.message


def test_a_pickup_without_a_shipment_supplies_shipments_unremarked(listing):
    assert read_sites(listing("role;shipment;load", "P;;", "D;a;5")).warnings == ()
