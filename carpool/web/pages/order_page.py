"""The page on which one order of a draft is found, added, changed or cancelled."""

from collections.abc import Mapping, Sequence

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response

from carpool.errors import Problem
from carpool.sites import SiteList
from carpool.sites.cells.pairs import parse_place
from carpool.sites.likeness import spelling_key
from carpool.sites.row_edits import RowEdit, column_keys, filled_cells
from carpool.sites.table import RawRow, RawTable, UnreadableError
from carpool.web.checking.single_orders import table_named, with_row_edited
from carpool.web.dependencies import AppStorage, PageForm
from carpool.web.forms import text, texts
from carpool.web.inputs import check_lists
from carpool.web.pages.records import render
from carpool.web.storage.drafts import Draft
from carpool.web.storage.tables import Storage
from carpool.web.values import Refused

MOST_FOUND = 50

router = APIRouter(prefix="/drafts/{draft_id}/order", include_in_schema=False)


@router.get("")
def show_order(
    request: Request, draft_id: str, storage: AppStorage, file: str = "", row: int = 0, find: str = ""
) -> Response:
    """The form for a row of a list, or for a new one; or else the rows that have the words to `find`."""
    draft = storage.drafts.get(draft_id)
    sites = _sites(request, storage, draft)
    if not file:
        if len(found := _rows_with(sites, find)) != 1:
            return render(request, "find_order.html", draft=draft, find=find, found=found, most=MOST_FOUND)
        file, row, _ = found[0]
    table = table_named(sites, file)
    old = _row_numbered(table, row)
    place = ", ".join(map(str, old.position)) if old and old.position else ""
    return _form(request, draft, file, table, old, filled_cells(table, old) if old else {}, place)


@router.post("")
def save_order(request: Request, draft_id: str, storage: AppStorage, form: PageForm) -> Response:
    """Saves or cancels the order, and leads back to the check page. A faulty row is shown again, unsaved."""
    draft, file, number = storage.drafts.get(draft_id), text(form, "file"), text(form, "row")
    table = table_named(_sites(request, storage, draft), file)
    old = _row_numbered(table, int(number) if number.isdecimal() else 0)
    typed = zip(column_keys(table), map(str.strip, texts(form, "cell")), strict=False)
    cells, place = {key: cell for key, cell in typed if cell}, text(form, "place")
    try:
        position = parse_place(place) if place else None
    except UnreadableError:
        problem = Problem(f"{place[:60]!r} is no place. Write it as -29.9533, -71.3395.")
        return _form(request, draft, file, table, old, cells, place, [problem])
    moved = position if not old or position != old.position else None
    after = None if "cancel" in form else cells
    edited = with_row_edited(draft, table, old, RowEdit(file, 0, {}, after, moved))
    if after:
        sites = _sites(request, storage, edited)
        row = old.number if old else max(each.number for each in table.rows) + 1
        if problems := [each for each in sites.problems if (each.file, each.row) == (file, row)]:
            return _form(request, draft, file, table, old, cells, place, problems)
    storage.drafts.save(edited)
    return RedirectResponse(f"{draft.url}#orders", 303)


def _sites(request: Request, storage: Storage, draft: Draft) -> SiteList:
    """The draft's sites as the check page reads them."""
    inputs = storage.pins.applied_to(draft.inputs)
    return check_lists(inputs, request.app.state.options, depot=draft.depot, day=draft.day).sites


def _rows_with(sites: SiteList, words: str) -> list[tuple[str, int, str]]:
    """The file, number and cells of each row that has a cell of these words, or else that contains them."""
    wanted, ids = spelling_key(words), {(site.file, site.row): site.site_id for site in sites}
    rows = [
        (placed.file, row.number, [ids.get((placed.file, row.number), ""), *row.cells])
        for placed in sites.placed
        for row in placed.table.rows
    ]
    found = [row for row in rows if wanted and wanted in map(spelling_key, row[2])]
    found = found or [row for row in rows if wanted in spelling_key(" ".join(row[2]))]
    return [(file, number, " · ".join(dict.fromkeys(filter(None, cells)))) for file, number, cells in found]


def _row_numbered(table: RawTable, number: int) -> RawRow | None:
    """The table's row of this number; None for 0. Raises Refused if it has gone."""
    row = next((row for row in table.rows if row.number == number), None)
    if number and row is None:
        raise Refused(404, "The list no longer has this order. Go back to the check page.")
    return row


def _form(
    request: Request,
    draft: Draft,
    file: str,
    table: RawTable,
    row: RawRow | None,
    cells: Mapping[str, str],
    place: str,
    problems: Sequence[Problem] = (),
) -> Response:
    """Renders the form with these cells. A blank field shows an example from the list's last row."""
    page = render(
        request,
        "order.html",
        draft=draft,
        file=file,
        row=row.number if row else 0,
        keys=column_keys(table),
        cells=cells,
        examples={} if row else filled_cells(table, table.rows[-1]),
        place=place if table.has_geometry else None,
        problems=problems,
    )
    page.status_code = 422 if problems else 200
    return page
