from datetime import time

import pytest

from tests.sites.formats.saving import ods, xls, xlsx

SITES = [["Our sites"], [], ["", "site_id", "lat", "lon"], ["", 7.0, -29.5, 0.00001], [], ["", "007", 1, 2]]
CONTACTS = [["name", "company", "phone"], ["Ana", "Mill", 5551234]]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_sheets_with_sites_are_read_and_the_others_named(tables, save):
    north, south = tables(save({"Contacts": CONTACTS, "North": SITES, "Blank": [], "South": SITES}))
    assert (north.name, south.name) == ("North", "South")
    assert [(row.number, row.cells[1:]) for row in north.rows] == [
        (4, ("7", "-29.5", "0.00001")),
        (6, ("007", "1", "2")),
    ]
    assert "left out 'Contacts' (no columns known as coordinates)." in north.notes[0]


def test_a_hidden_sheet_is_read_only_when_asked_for(tables, refusal):
    content = xlsx({"Now": SITES, "Old": SITES}, lambda book: setattr(book["Old"], "sheet_state", "hidden"))
    (table,) = tables(content)
    assert "'Old' (hidden)" in table.notes[0]
    assert [table.name for table in tables(content, layers=("old",))] == ["Old"]
    assert "one of 'Now', 'Old'" in refusal(content, layers=("New",))


def test_a_sheet_whose_coordinates_are_blank_is_not_dropped(tables):
    assert len(tables(xlsx({"North": SITES, "South": [["name", "lat", "lon"], ["Mill"]]}))) == 2


def test_times_and_cells_merged_down(tables):
    rows = [["role", "lat", "lon", "earliest"], ["pickup", 1, 2, time(8, 30)], [None, 1, 3, time(17)]]
    (table,) = tables(xlsx({"Sites": rows}, lambda book: book["Sites"].merge_cells("A2:A3")))
    assert [row.cells for row in table.rows] == [
        ("pickup", "1", "2", "08:30:00"),
        ("pickup", "1", "3", "17:00:00"),
    ]
    assert (table.name, table.notes) == ("", ())


def test_failed_formulas_are_not_blank_in_silence(tables):
    (table,) = tables(xlsx({"Sites": [["lat", "lon", "role"], [1, 2, "#N/A"], [1, 3, "=C2"], [1, 4, "x"]]}))
    assert "read as blank, such as C2, C3." in table.notes[0]
