import pytest

from carpool.spelling import spelled

HEADER = "name,lat,lon,note\n"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Peña"]),
        ("cp1252", ["Joe’s Café", "CONCEIÇÃO", "Straße Nº 5 – Süd"]),
        ("mac_roman", ["García"]),
        ("mac_roman", ["Müller", "Hôtel"]),
        ("cp850", ["Müller", "Peña", "São José"]),
        ("cp1250", ["Łódź", "Gdańsk Główny"]),
        ("cp1251", ["Центральный склад", "Магазин на улице Ленина", "Аптека около вокзала"]),
        ("gbk", ["上海仓库", "浦东门店"]),
        ("gbk", ["北京仓库", "门店"]),
        ("shift_jis", ["東京倉庫", "さくらストア"]),
        ("euc_kr", ["서울 창고", "부산 지점"]),
        ("big5", ["台北倉庫", "高雄門市"]),
    ],
)
def test_code_pages_of_short_files_are_guessed_with_a_note(tables, encoding, names):
    (table,) = tables((HEADER + "".join(f"{name},1.5,2.5,\n" for name in names)).encode(encoding))
    assert [row.cells[0] for row in table.rows] == names
    assert "with `encoding`" in spelled(table.notes[0])


def test_the_encoding_option_settles_a_code_page_and_spares_utf8(tables, refusal):
    text = HEADER + "Čelje,1,2,\n"
    for content in (text.encode("cp1250"), text.encode()):
        (table,) = tables(content, encoding="cp1250")
        assert (table.rows[0].cells[0], table.notes) == ("Čelje", ())
    assert "not a known encoding" in refusal(HEADER, encoding="klingon")


def test_mixed_encodings_are_refused_by_line(refusal):
    assert "line 3 is not valid utf-8" in refusal((HEADER + "Ñuñoa,1,2,\n").encode() + b"Pe\xf1a,1,3,\n")


def test_joined_files_lose_their_marks_and_repeated_headers(tables):
    (table,) = tables(f'\ufeff{HEADER}\ufeff"a",1,2,\n\ufeff{HEADER}b,1,3,\n\x1a')
    assert [(row.number, row.cells[0]) for row in table.rows] == [(2, "a"), (4, "b")]


def test_the_sep_line_is_no_row(tables):
    assert tables("sep=;\nlat;lon\n1;2\n")[0].rows[0].number == 2


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("Prat 5, patio,1.111,2.222,", "5 cells but the header has 4"),
        ("b,1,5,2,", "5 cells but the header has 4"),
        ("1.111,2.222,dock", "3 cells but the header has 4"),
        ('"b, x,1.111,2.222,\nc",1.333,2.444,', "joins 2 lines"),
    ],
)
def test_moved_cells_are_a_fault_of_their_row(tables, lines, cause):
    (table,) = tables(f"{HEADER}a,1.5,2.5,\n{lines}\nz,1.6,2.6,\n")
    first, bad, last = table.rows
    assert (first.fault, last.fault, last.cells[0]) == (None, None, "z")
    assert cause in bad.fault


def test_a_row_cut_in_its_coordinates_is_a_fault(tables):
    assert "ends in the middle" in tables(HEADER + "a,1.555,2.555,\nb,1.666,2.6")[0].rows[1].fault


def test_a_short_row_is_read_with_a_note(tables):
    (table,) = tables(HEADER + "a,1.5,2.5,\nb,1.6,2.6\n")
    assert (table.rows[1].cells, table.rows[1].fault) == (("b", "1.6", "2.6", ""), None)
    assert "row 3" in table.notes[0]


def test_quotes_within_a_line_stay_text(tables):
    (table,) = tables(HEADER + '"Joe" Bar,1,2,"a, b" \nPipe 5",1,3,\n')
    assert [row.cells for row in table.rows] == [('"Joe" Bar', "1", "2", "a, b"), ('Pipe 5"', "1", "3", "")]


@pytest.mark.parametrize(
    ("lines", "texts"),
    [
        ('"b,1.111,2.222,\nc,1.333,2.444,', ['"b', "c"]),
        ('"b,1.111,2.222,\n"c",1.333,2.444,', ['"b', "c"]),
        ('"b,1.111,2.222,\nc",1.333,2.444,', ['"b', 'c"']),
        ('b,1.111,2.222,"open\nc,1.333,2.444,pipe 5"', ['b"open', 'cpipe 5"']),
        ('"Pipe 5" long",1.111,2.222,', ['"Pipe 5" long"']),
        ('"Bar, 5" wide",1.111,2.222,"x"', ['Bar, 5" widex']),
        ('"The "Inn", Leeds",1.111,2.222,', ['The "Inn", Leeds']),
    ],
)
def test_a_stray_quote_stays_text_where_its_row_is_whole(tables, lines, texts):
    (table,) = tables(f"{HEADER}{lines}\nz,1.6,2.6,\n")
    assert [row.cells[0] + row.cells[3] for row in table.rows] == [*texts, "z"]
    assert [(row.number, row.fault) for row in table.rows] == [(n + 2, None) for n in range(len(texts) + 1)]


def test_an_unclosed_quote_is_refused_by_row(refusal):
    assert "row 3 is not valid CSV" in refusal(HEADER + 'a,1,2,\n"b, x,1,3,\n"c",1,4,\n')


def test_a_fuller_header_below_does_not_hide_the_sites_above(tables):
    (table,) = tables("lat,lon,\n1.111,2.222,\nlat,lon,name\n1.333,2.444,b\n")
    assert table.rows[0].cells[:2] == ("1.111", "2.222")


def test_coordinates_above_the_header_are_noted(tables):
    assert "row 1 were not read" in tables(f"a,1.111,2.222,\n{HEADER}b,1,2,\n")[0].notes[0]


def test_a_header_of_two_tiers(tables):
    assert tables("company,Where,\n,lat,lon\nA,1,2\n")[0].headers == ("company", "lat", "lon")


def test_a_title_that_mentions_coordinates_is_no_header(tables):
    (table,) = tables("Location,Coquimbo\nFrom 1.2.2025 to 3.4.2025\nlat,lon\n1,2\n")
    assert (table.headers, table.notes) == (("lat", "lon"), ())
