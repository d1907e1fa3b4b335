"""Error cells, and numbers shown with leading zeros."""

import pytest
import xlwt

from carpool.sites import check_sites, read_sites
from carpool.sites.formats.workbook_process.padding import padded
from tests.sites.formats import saving
from tests.sites.formats.marked import (
    ERROR_CODES,
    Padded,
    ods,
    ods_cell,
    ods_of,
    ods_row,
    ods_shown,
    ods_style,
    xls,
    xlsb,
    xlsx,
)

WORKBOOKS = [xlsx, xls, ods, xlsb]
HEADER = ["company", "role", "shipment", "load", "service_min", "earliest", "latest", "lat", "lon"]
SOUND = ["Mill", "pickup", "a", 4, 10, "08:00", "12:00", 48.125, 11.625]


def csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize("save", [*WORKBOOKS, csv])
def test_an_error_in_any_field_that_shapes_the_routes_makes_a_bad_row(write, save):
    errors = [*ERROR_CODES, "#N/A", "#REF!"]
    rows = [[*SOUND[:column], error, *SOUND[column + 1 :]] for column, error in enumerate(errors)]
    found = check_sites(write("list.xlsx", save([HEADER, SOUND, *rows])))
    assert len(found) == 1
    assert [row.row for row in found.unread] == list(range(3, 12))
    for row, error in zip(found.unread, errors, strict=True):
        assert [error in reason for reason in row.reasons] == [True]


@pytest.mark.parametrize("save", WORKBOOKS)
def test_other_errors_are_carried_and_named(write, save):
    rows = [["name", "phone", "lat", "lon"], ["#REF!", 5, 1, 2], ["Mill", "#N/A", 1, 2.1], ["#N/A"] * 4]
    sites = read_sites(write("list.xlsx", save(rows)))
    assert [(site.name, site.extras["phone"]) for site in sites] == [("#REF!", "5"), ("Mill", "#N/A")]
    assert any("such as A2, B3, A4, B4, C4, D4." in warning.message for warning in sites.warnings)


def test_errors_do_not_hide_what_a_column_holds(write):
    rows = [["type", "load", "lat", "lon"], ["pickup", "#N/A", 1, 2], *[["#NV", "#N/A", 1, 2.1]] * 3]
    found = check_sites(write("list.csv", csv(rows)))
    assert {"role", "load"} <= set(found.tables[0].columns)
    assert len(found.unread) == 4


def test_text_that_only_begins_like_an_error_is_text(write):
    rows = [["company", "shipment", "lat", "lon"], ["#1 Foods", "#RUSH!", 1, 2], ["#1 Foods", "N/A", 1, 2.1]]
    assert [site.shipment for site in read_sites(write("list.xlsx", xlsx(rows)))] == ["#RUSH!", "N/A"]


@pytest.mark.parametrize(
    ("text", "about", "read"),
    [
        ("#DIV/0!", 'table:formula="of:=1/0" office:value-type="float" office:value="0"', "#DIV/0!"),
        ("Err:502", 'table:formula="of:=A1" office:value-type="string" office:string-value=""', "Err:502"),
        ("#N/A", 'office:value-type="error" office:string-value="#N/A"', "#N/A"),
        ("#ARVO!", 'office:value-type="string" office:string-value="" calcext:value-type="error"', "#ERROR!"),
        ("#12", 'table:formula="of:=A1" office:value-type="string" office:string-value="#12"', "#12"),
        ("###", 'table:formula="of:=A1" office:value-type="float" office:value="0"', "0"),
    ],
)
def test_each_program_stores_an_ods_error_its_own_way(tables, text, about, read):
    rows = ods_row(map(ods_cell, ["lat", "lon", "role"])) + ods_row(
        [ods_cell(1), ods_cell(2), ods_shown(text, about)]
    )
    assert tables(ods_of(rows))[0].rows[0].cells == ("1", "2", read)


@pytest.mark.parametrize("save", WORKBOOKS)
def test_leading_zeros_stay_in_text_and_out_of_quantities(write, save):
    rows = [
        ["site_id", "shipment", "postcode", "role", "load", "earliest", "lat", "lon"],
        [Padded(42, 4), Padded(3, 2), Padded(1067, 5), "P", Padded(12, 3), Padded(9, 4), Padded(5.25, 3), 8],
        [42, "03", Padded(80331, 5), "D", 12, 10, 5.26, Padded(8, 3)],
        [Padded(0, 2), "03", Padded(2.5, 3), "D", 0, 10, 5.27, 8],
    ]
    sites = read_sites(write("list.xlsx", save(rows)))
    assert [
        (s.site_id, s.shipment, s.extras["postcode"], s.load, s.earliest_s, s.lat, s.lon) for s in sites
    ] == [
        ("0042", "03", "01067", 12, 9 * 3600, 5.25, 8),
        ("42", "03", "80331", 12, 10 * 3600, 5.26, 8),
        ("00", "03", "2.5", 0, 10 * 3600, 5.27, 8),
    ]


def test_ods_cells_that_repeat_or_take_their_columns_style(tables):
    columns = (
        '<table:table-column table:number-columns-repeated="2"/>'
        '<table:table-column table:number-columns-repeated="2" table:default-cell-style-name="ce3"/>'
    )
    twice = 'office:value-type="float" office:value="6" table:number-columns-repeated="2"'
    header = ods_row(map(ods_cell, ["lat", "lon", "gate", "bay"]))
    body = ods_row([ods_shown("6.0", twice), ods_shown("006", twice)], 'table:number-rows-repeated="2"')
    (table,) = tables(ods_of(columns + header + body, ods_style(3)))
    assert [[row.text(column) for column in range(4)] for row in table.rows] == [["6", "6", "006", "006"]] * 2


def test_an_xls_formula_that_failed(tables):
    content = saving.xls({"Sites": [["lat", "lon", "role"], [1, 2, xlwt.Formula("1/0")]]})
    # xlwt calculates nothing, and stores an empty text as the result.
    empty_text, division_by_zero = b"\3\0\0\0\0\0\xff\xff", b"\2\0\7\0\0\0\xff\xff"
    assert tables(content.replace(empty_text, division_by_zero))[0].rows[0].cells == ("1", "2", "#DIV/0!")


def test_a_sheet_that_cannot_be_searched_is_read_with_a_warning(tables):
    parts = saving.unzipped(saving.xlsx({"Sites": [["lat", "lon", "role"], [1, 2, "#N/A"]]}))
    parts["xl/worksheets/sheet1.xml"] += b"<stray>"
    (table,) = tables(saving.zipped(parts))
    assert table.rows[0].cells[:2] == ("1", "2")
    assert "could not be searched" in table.notes[0]


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (12345, "000", "12345"),
        (1310100, r"00000\-000", "01310-100"),
        (58, '"DE-"0000', "DE-0058"),
        (58, '"a;b"000;[Red]-000', "a;b058"),
        (612345678, '0#" "##" "##" "##" "##', "06 12 34 56 78"),
        (301234, r"\0#", "0301234"),
        (2134, "[<=99999]00000;00000-0000", "02134"),
        (21341234, "[<=99999]00000;00000-0000", "02134-1234"),
        (1.1, "00.00", "01.10"),
        (7, "#,#00_)", "07"),
        (7, "0,000", "0,007"),
        *(
            (7, code, None)
            for code in ("General", "0", "0.00", "#,##0", "00%", "00E+00", "mm:ss.00", "@", "")
        ),
    ],
)
def test_number_formats(number, code, shown):
    assert padded(number, code) == shown
