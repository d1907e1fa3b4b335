"""Orders that are added, changed or cancelled on a page: each is an edit of one row of a draft's lists."""

from dataclasses import replace
from urllib.parse import urlencode

from starlette.datastructures import FormData

from carpool.sites import SiteList
from carpool.sites.row_edits import RowEdit, filled_cells
from carpool.sites.table import RawRow, RawTable
from carpool.web.forms import text, texts
from carpool.web.storage.drafts import Draft
from carpool.web.values import Refused


def order_query(form: FormData) -> str:
    """The query of the order page that the check page's form asks for; empty if it asks for none."""
    if text(form, "action") == "add_order":
        return urlencode({"file": text(form, "order_list")})
    return urlencode({"find": text(form, "order")}) if text(form, "action") == "find_order" else ""


def without_undone_edits(draft: Draft, form: FormData) -> Draft:
    """The draft without the edits that the form undoes. It names them by their positions."""
    undone = texts(form, "undo_edit")
    edits = tuple(edit for index, edit in enumerate(draft.inputs.edits) if str(index) not in undone)
    return replace(draft, inputs=replace(draft.inputs, edits=edits))


def table_named(sites: SiteList, file: str) -> RawTable:
    """The table of this name, with its edits made. Raises Refused if the lists have none that can be read."""
    for placed in sites.placed:
        if placed.file == file:
            return placed.table
    raise Refused(404, "The lists have no such table that can be read. Go back to the check page.")


def with_row_edited(draft: Draft, table: RawTable, row: RawRow | None, edit: RowEdit) -> Draft:
    """The draft with an edit of a row of the table as it now is; `row` is None for a new one.

    If the row was edited before, the two edits become one, which starts from the file's own row.
    """
    edits, now = list(draft.inputs.edits), filled_cells(table, row) if row else {}
    earlier = next((each for each in edits if row and (each.file, each.after) == (edit.file, now)), None)
    if earlier is None:
        edits.append(replace(edit, row=row.number if row else 0, before=now))
    else:
        joined = replace(earlier, after=edit.after, position=edit.position or earlier.position)
        edits[edits.index(earlier)] = joined
    changing = (each for each in edits if (each.after or {}) != each.before or (each.after and each.position))
    return replace(draft, inputs=replace(draft.inputs, edits=tuple(changing)))
