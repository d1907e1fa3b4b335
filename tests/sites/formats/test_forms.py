"""However a list is saved, it gives the same sites."""

import csv
import random

import pytest

from carpool.folders import sample_folder
from carpool.sites import read_sites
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


@pytest.fixture(scope="module")
def samples():
    return read_sites(sorted((sample_folder() / "sites").iterdir()))


@pytest.mark.parametrize("form", FORMS)
def test_the_sample_lists_saved_again(write, samples, form):
    rows = [
        [*map(str, row), site.extras["address"]] for row, site in zip(as_rows(samples), samples, strict=True)
    ]
    again = read_sites(write(form, FORMS[form]([[*ROWS[0], "address"], *rows])))
    assert as_rows(again) == as_rows(samples)
    assert [site.extras for site in again] == [{"address": row[-1]} for row in rows]


WORDS = ["São João", "Müller", "l’Été", "NA", "007", "Peña", "x", '"', ",", ";", "\t", "|", "\n", "'", "\\"]
DIALECTS = {
    "delimiter": ",;\t|",
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"],
    "newline": ["\n", "\r\n", "\r"],
    "before": ["", "\n\n", "Sites; north, 2025\n", "Name\nPrinted 1.2.2025\n\n"],
    "decimal": ".,",
    "quoting": [csv.QUOTE_MINIMAL, csv.QUOTE_ALL],
}


def random_row(rng):
    texts = (" ".join(rng.choices(WORDS, k=rng.randint(0, 4))).strip() for _ in range(2))
    return (*texts, *(f"{rng.uniform(-80, 80):.6f}" for _ in range(2)))


def test_random_tables_in_random_dialects(tables):
    rng = random.Random(1)
    for _ in range(300):
        body, order = [random_row(rng) for _ in range(rng.randint(1, 6))], rng.sample(range(4), 4)
        dialect = {name: rng.choice(choices) for name, choices in DIALECTS.items()}
        rows = [[row[column] for column in order] for row in [("name", "notes", "lat", "lon"), *body]]
        (table,) = tables(as_text(rows, **dialect))
        expected = [
            tuple(
                cell.replace(".", dialect["decimal"]) if column >= 2 else cell
                for column, cell in zip(order, row, strict=True)
            )
            for row in rows
        ]
        assert [table.headers, *(row.cells for row in table.rows)] == expected
        first = dialect["before"].count("\n") + 2
        assert [(row.number, row.fault) for row in table.rows] == [
            (first + n, None) for n in range(len(body))
        ]
