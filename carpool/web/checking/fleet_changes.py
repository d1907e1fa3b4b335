"""Changes a draft's fleet as a form asks: to a file, the last plan's, the table as typed, or none."""

from dataclasses import replace
from functools import partial
from itertools import zip_longest
from urllib.parse import unquote

from starlette.datastructures import FormData

from carpool.sites.units import column_name, unit_of
from carpool.sites.vocabulary import words_of
from carpool.web.checking.files import save_in_draft
from carpool.web.checking.fleet_table import CELL_PREFIX, fingerprint_of
from carpool.web.forms import text, texts, uploads
from carpool.web.storage.drafts import Draft
from carpool.web.storage.last_fleet import LastFleet
from carpool.web.uploads import save_fleet
from carpool.web.values import Refused, TypedTruck


def with_fleet(draft: Draft, form: FormData, last: LastFleet) -> Draft:
    """The draft with the fleet that the form chooses: an uploaded file, the last plan's, or none.

    The trucks that invited companies sent stay in any case.
    """
    choice, added = text(form, "fleet"), uploads(form, "fleet_file")
    if choice in ("none", "last"):
        inputs = draft.inputs.with_own_fleet(trucks=last.trucks() if choice == "last" else ())
    elif added:
        inputs = draft.inputs.with_own_fleet(save_in_draft(draft, "fleet", partial(save_fleet, added)))
    elif choice == "file":
        raise Refused(422, "Choose the fleet file to upload, or plan without a fleet.")
    else:
        return draft
    return replace(draft, inputs=inputs)


def with_typed_fleet(draft: Draft, form: FormData) -> Draft:
    """The draft with the rows of the form's fleet table as its fleet.

    A file stays the fleet until its table is edited, so that its columns can still be corrected.
    """
    if "fleet_shown" not in form:
        return draft
    trucks = _typed_trucks(form)
    if draft.inputs.own_fleet_files and fingerprint_of(trucks) == text(form, "fleet_shown"):
        return draft
    return replace(draft, inputs=draft.inputs.with_own_fleet(trucks=trucks))


def _typed_trucks(form: FormData) -> tuple[TypedTruck, ...]:
    """The filled rows of the form's fleet table, with a capacity column for any unit that it adds."""
    names = [name for name in form if name.startswith(CELL_PREFIX)]
    keys = [unquote(name.removeprefix(CELL_PREFIX)) for name in names]
    rows = zip_longest(*(texts(form, name) for name in names), fillvalue="")
    trucks = [
        {key: cell.strip() for key, cell in zip(keys, row, strict=True) if cell.strip()} for row in rows
    ]
    # A blank cell holds the new column's place until the next change.
    unit = unit_of(words_of(text(form, "fleet_unit")[:40]))
    new_column = {column_name("capacity", unit): ""} if unit else {}
    return tuple(truck | new_column | truck for truck in trucks if truck)
