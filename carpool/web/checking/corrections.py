"""Reads the corrections of the check page. A user's text within a field's name is percent-encoded."""

from dataclasses import fields, replace
from urllib.parse import unquote

from starlette.datastructures import FormData

from carpool.planning import Settings
from carpool.sites import check_sites
from carpool.sites.columns.choices import Choices
from carpool.web.checking.submitted import text, texts
from carpool.web.drafts import Draft
from carpool.web.values import Inputs

# The tile address is the server's to choose.
SETTING_NAMES = tuple(field.name for field in fields(Settings) if field.name != "tiles")


def entries_of(settings: Settings) -> dict[str, str]:
    return {name: _as_typed(getattr(settings, name)) for name in SETTING_NAMES}


def with_corrections(draft: Draft, form: FormData) -> Draft:
    before = draft.inputs
    reading = {
        # A chosen header follows "=", which alone means no column. A blank leaves it to the reader.
        "columns": {key: value[1:] for key, value in _named(form, "column:").items() if value},
        "crs": text(form, "crs"),
        "encoding": text(form, "encoding"),
        "layers": [line.strip() for line in text(form, "layers").splitlines() if line.strip()],
        "skip_bad_rows": "skip_bad_rows" in form,
    }
    names = {company: " ".join(name.split()) for company, name in _named(form, "rename:").items()}
    inputs = replace(
        before,
        reading={option: value for option, value in reading.items() if value},
        renamed={company: name for company, name in names.items() if name and name != company},
        left_out=tuple(map(unquote, texts(form, "leave_out"))),
    )
    # While nothing can be read, the page has no such fields, which undoes no earlier choice.
    if not names:
        inputs = replace(inputs, renamed=before.renamed, left_out=before.left_out)
    if not _named(form, "column:") and (columns := before.reading.get("columns")):
        inputs = replace(inputs, reading={**inputs.reading, "columns": columns})
    return replace(draft, inputs=inputs, entries={name: text(form, name) for name in SETTING_NAMES})


def without_stale_columns(inputs: Inputs) -> Inputs:
    """A choice for a file, sheet or header that has gone would be a problem with no field to mend it."""
    columns = inputs.reading.get("columns")
    if not columns or not (tables := check_sites(inputs.site_files, **inputs.reading).tables):
        return inputs
    choices = Choices(columns)
    fitting = {
        f"{table.file}:{field}": header
        for table in tables
        for field, header in choices.for_table(names_of(table.file), table.headers).items()
    }
    return replace(inputs, reading={**inputs.reading, "columns": fitting})


def names_of(table: str) -> set[str]:
    """A choice may name a sheet, as in "book.xlsx [May]", or its whole file."""
    return {table, table.rpartition(" [")[0]} if table.endswith("]") else {table}


def _named(form: FormData, prefix: str) -> dict[str, str]:
    return {unquote(name.removeprefix(prefix)): text(form, name) for name in form if name.startswith(prefix)}


def _as_typed(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else ""
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)
