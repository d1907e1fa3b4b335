"""However a list is saved, it gives the same sites."""

import csv

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from carpool.folders import sample_folder
from carpool.sites import read_sites
from carpool.sites.formats import read_file
from carpool.sites.read_options import ReadOptions
from tests.sites.formats.saving import FORMS, ROWS, as_text


def as_rows(sites):
    return [
        [site.company, site.site_id, site.name, site.role or "", round(site.lat, 6), round(site.lon, 6)]
        for site in sites
    ]


@pytest.mark.parametrize("form", FORMS)
def test_a_small_list_under_a_wrong_suffix(write, form):
    sites = read_sites(write("list.xls" if form.endswith(".csv") else "list.csv", FORMS[form](ROWS)))
    assert as_rows(sites) == [[*row[:4], float(row[4]), float(row[5])] for row in ROWS[1:]]


@pytest.mark.parametrize("form", FORMS)
def test_the_sample_lists_saved_again(write, form):
    samples = read_sites(sorted((sample_folder() / "sites").iterdir()))
    for positions in samples.companies.values():
        sites = [samples[position] for position in positions]
        rows = [
            [*map(str, row), site.extras["address"]] for row, site in zip(as_rows(sites), sites, strict=True)
        ]
        again = read_sites(write(form, FORMS[form]([[*ROWS[0], "address"], *rows])))
        assert as_rows(again) == as_rows(sites)
        assert [site.extras for site in again] == [site.extras for site in sites]


WORDS = ["São João", "Müller", "l’Été", "NA", "007", "Peña", "x", '"', ",", ";", "\t", "|", "\n", "'", "\\"]
TEXT = st.lists(st.sampled_from(WORDS), max_size=4).map(lambda words: " ".join(words).strip())
DEGREES = st.integers(-80_000_000, 80_000_000).map(lambda millionths: f"{millionths / 1e6:.6f}")
DIALECTS = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "before": st.sampled_from(["", "\n\n", "Sites; north, 2025\n", "Name\nPrinted 1.2.2025\n\n"]),
        "decimal": st.sampled_from(".,"),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
)


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(st.lists(st.tuples(TEXT, TEXT, DEGREES, DEGREES), min_size=1), st.permutations(range(4)), DIALECTS)
def test_random_tables_in_random_dialects(tmp_path_factory, body, order, dialect):
    rows = [[row[column] for column in order] for row in [("name", "notes", "lat", "lon"), *body]]
    path = tmp_path_factory.getbasetemp() / "random.csv"
    path.write_bytes(as_text(rows, **dialect))
    (table,) = read_file(path, ReadOptions())
    expected = [
        tuple(
            cell.replace(".", dialect["decimal"]) if column >= 2 else cell
            for column, cell in zip(order, row, strict=True)
        )
        for row in rows
    ]
    assert [table.headers, *(row.cells for row in table.rows)] == expected
    first = dialect["before"].count("\n") + 2
    assert [(row.number, row.fault) for row in table.rows] == [(first + n, None) for n in range(len(body))]
