from datetime import date, datetime

import openpyxl
import pytest

from carpool.sites import check_sites, read_sites

MORNING = ((7.5 * 3600, 11 * 3600),)


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("earliest;latest", "2027-05-14 07:30;2027-05-14 11:00:00"),
        ("earliest;latest", "2027-05-14T07:30:00-03:00;2027-05-14T11:00:00.000+0100"),
        ("earliest;latest", "14.05.2027 7.30 Uhr;14.05.27 11:00"),
        ("earliest;latest", "5/14/2027 7:30 AM;5/14/2027, 11 AM"),
        ("earliest;latest", "14 de mayo de 2027 7:30;May 14, 2027 11:00 AM"),
        ("earliest;latest", "46521.3125;46521,458333"),
        ("earliest;latest", "27000;39600.0"),
        ("earliest;latest", "450;660"),
        ("earliest_min;latest_min", "450;660"),
        ("Window start (h);Window end (h)", "7,5;11"),
        ("window", "14/05/2027 07:30-11:00"),
        ("window", "2027-05-14 07:30 - 2027-05-14 11:00"),
        ("window", "2027-05-14T07:30Z/2027-05-14T11:00Z"),
        ("window", "27000-39600"),
        ("time_windows", "[[27000, 39600]]"),
        ("time_window", "('07:30', '11:00')"),
    ],
)
def test_a_window_may_have_its_date_or_be_counted_from_midnight(listing, headers, row):
    assert read_sites(listing(headers, row), from_base=True)[0].windows == MORNING


def test_the_column_tells_what_its_numbers_count(listing):
    def windows(*rows):
        return [site.windows for site in check_sites(listing("earliest;latest", *rows), from_base=True)]

    assert windows("730;1100", "1400;1730")[0] == MORNING
    assert windows("0;900", "27000;39600")[0] == ((0, 900),)
    # Neither a slip nor a toss-up is guessed at.
    assert windows("0730;1100", "1000;2700") == [MORNING]
    assert windows("1000;1100", "1000;1075") == [((36000, 39600),)]
    assert windows("600;720") == windows("1800000000;1800003600") == []


def test_dated_cells_of_a_workbook_are_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["lat", "lon", "tw_start", "tw_end"])
    book.active.append([1, 2, datetime(2027, 5, 14, 7, 30), datetime(2027, 5, 14, 11)])
    book.active.append([1, 2.1, datetime(2027, 5, 14), datetime(2027, 5, 14)])
    book.active.append([1, 2.2, datetime(2027, 5, 14, 20), datetime(2027, 5, 15)])
    book.save(tmp_path / "Mill.xlsx")
    sites = read_sites(tmp_path / "Mill.xlsx")
    assert [site.windows for site in sites][:2] == [MORNING, ()]
    assert (sites[2].earliest_s, sites[2].day) == (72000, date(2027, 5, 14))


def test_windows_of_another_day_are_a_problem_even_in_another_file(write):
    def day(name, *days):
        return write(name, "company,lat,lon,window\n" + "".join(f"A,1,2,{day} 8:00-9:00\n" for day in days))

    paths = [day("a.csv", "2027-05-17"), day("b.csv", "14.05.2027", "14.05.2027")]
    (problem,) = check_sites(paths).problems
    assert (problem.file, "on 2027-05-17, and others on 2027-05-14" in problem.message) == ("a.csv", True)
    assert len(read_sites(paths, skip_bad_rows=True)) == 2


def test_a_dated_window_may_run_past_midnight_and_no_further(listing):
    rows = ["05/06/2027 22:00;05/07/2027 02:00", "05/06/2027 8:00;05/08/2027 9:00", "2027-02-30 8:00;"]
    sites = check_sites(listing("earliest;latest", *rows))
    assert (sites[0].windows, sites[0].day, sites.warnings) == (((79200, 93600),), date(2027, 5, 6), ())
    assert [problem.row for problem in sites.problems] == [3, 4]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Service time (hours)", "1,25"),
        ("service_s", "4500"),
        ("Servicezeit in Sekunden", "4500"),
        ("Duración (horas)", "1.25"),
        ("service_time_h", "75 min"),
        *(("service_min", cell) for cell in ["1.25 h", "1h15", "1 h 15 min", "4500s", "PT1H15M", "1:15"]),
    ],
)
def test_a_duration_may_be_in_any_unit(listing, header, cell):
    assert read_sites(listing(header, cell, ""))[0].service_s == 4500


def test_a_stop_is_counted_as_the_windows_are(listing):
    assert read_sites(listing("window;service time", "27000-39600;600", ";"))[0].service_s == 600
    assert read_sites(listing("window;service time", "27000-39600;10", ";"))[0].service_s == 600


def test_a_time_of_day_is_no_duration(listing):
    assert read_sites(listing("Loading time", "07:30:00", "08:00:00"))[0].service_s is None


@pytest.mark.parametrize(
    "total",
    [
        "TOTAL:;;31;;",
        "Gesamt;2;31 kg;;",
        ";Totaal;31;;",
        "Total général;;31;;",
        "Suma;;99;;",
        "Soma;;;;",
        "Total;;31;2;4.1",
        ";;31;;",
    ],
)
def test_a_row_of_totals_is_passed_over_with_a_word(write, total):
    sites = read_sites(
        write("a.csv", f"id;name;weight;lat;lon\na;;1;1;2\nb;;30;1;2.1\n{total}\n"), from_base=True
    )
    assert [site.site_id for site in sites] == ["a", "b"]
    assert "row 4 holds totals" in sites.warnings[0].message


def test_subtotals_are_passed_over(write):
    text = "id,qty,lat,lon\na,1,1,2\nb,4,1,2.1\nTotal north,5,,\nc,7,1,2.2\nTotal south,7,,\nTotal,12,,\n"
    assert len(read_sites(write("a.csv", text))) == 3


@pytest.mark.parametrize("row", ["3;Total;8;;", "c;Total Access;8;;", "3;;;;"])
def test_a_site_that_lacks_its_place_is_no_total(write, row):
    text = f"id;name;weight;lat;lon\n1;Total;1;1;2\n2;Total;30;1;2.1\n{row}\n"
    sites = check_sites(write("a.csv", text))
    assert (len(sites), [problem.row for problem in sites.problems]) == (2, [4])


def test_a_row_of_notations_is_no_site(write):
    assert len(read_sites(write("a.csv", "id;lat;lon;latest\n-;Grad;Grad;hh:mm\na;1;2;\nb;1;2.1;\n"))) == 2
