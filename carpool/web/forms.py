"""Reads the fields of a form: as text, as uploads, and as the values of the declared options."""

import io
import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from starlette.datastructures import FormData, UploadFile

from carpool.declarations import HOURS, Declaration, as_text, declared
from carpool.errors import InputError, Problem
from carpool.sites.cells.amounts import read_amount
from carpool.sites.formats.ceilings import FILE_MB, MEGABYTE
from carpool.sites.table import UnreadableError
from carpool.spelling import Option
from carpool.web.values import Refused

YES, NO = ("true", "1", "on", "yes"), ("false", "0", "off", "no")
# The keys of a JSON body that hold rows, and the fields of the files that they stand for.
_ROWS_AS_FILES = {"orders": "files", "sites": "files", "fleet": "fleet"}
# What a form holds for an option.
Entries = Callable[[Declaration], Sequence[Any]]


def text(form: FormData, name: str) -> str:
    """A field's text without spaces around it; empty if the field is missing or a file."""
    value = form.get(name)
    return value.strip() if isinstance(value, str) else ""


def texts(form: FormData, name: str) -> list[str]:
    """Every text that was sent under a field's name, as it is."""
    return [value for value in form.getlist(name) if isinstance(value, str)]


def uploads(form: FormData, name: str) -> list[UploadFile]:
    """The files sent under a field's name. Where none was chosen, a browser sends a nameless one."""
    return [value for value in form.getlist(name) if isinstance(value, UploadFile) and value.filename]


def form_of_json(body: bytes) -> FormData:
    """The form that a JSON object stands for. Its lists of rows, `orders` and `fleet`, become files."""
    if len(body) > FILE_MB.most * MEGABYTE:
        raise Refused(413, f"The body is over the limit of {FILE_MB.most} MB. Send the lists as files.")
    try:
        sent = json.loads(body or b"{}")
    except (ValueError, RecursionError) as error:
        raise Refused(422, f"The body is not valid JSON ({error}). Correct it.") from None
    if not isinstance(sent, dict):
        raise Refused(422, 'The body is no JSON object. Send {"orders": [{"lat": …, "lon": …}, …]}.')
    fields: list[tuple[str, str | UploadFile]] = []
    for name, value in sent.items():
        if name in _ROWS_AS_FILES and value is not None:
            if not isinstance(value, list) or not value or not all(isinstance(row, dict) for row in value):
                raise Refused(422, f"{name} is no list of rows. Send an object for each, or leave it out.")
            content = json.dumps(value).encode()
            file = UploadFile(io.BytesIO(content), size=len(content), filename=f"{name}.json")
            fields.append((_ROWS_AS_FILES[name], file))
        elif isinstance(value, dict):
            fields += [(name, f"{key}={as_text(each)}") for key, each in value.items()]
        else:
            several = value if isinstance(value, list) else [value]
            fields += [(name, "false" if each is False else as_text(each)) for each in several]
    return FormData(fields)


def days_valid(form: FormData) -> float | None:
    """For how many days the form's new links are to work; None if it does not say."""
    try:
        return float(typed.replace(",", ".")) if (typed := text(form, "valid_days")) else None
    except ValueError:
        raise Refused(422, f"{typed[:40]!r} is no number of days. Give one, or leave it blank.") from None


def form_options(group: type) -> list[Declaration]:
    """The options of a class, such as `Settings`, that a form may set: those with a label, except paths.

    So a request can name neither a file of the server nor an address for it to call.
    """
    return [about for about in declared(group).values() if about.label and about.kind is not Path]


def read_form(options: Iterable[Declaration], entries: Entries, make: Callable[..., Any] = dict) -> Any:
    """Parses each option's entries, and returns `make(**values)`: by default, a dict by option name.

    Blank entries are skipped. An option that holds one value takes its last entry. Raises Refused with the
    problems of the entries and of `make` together.
    """
    values: dict[str, Any] = {}
    problems: list[Problem] = []
    for about in options:
        try:
            if given := [_parse_entry(about, entry) for entry in entries(about) if str(entry).strip()]:
                holder = about.pairs if about.holder is dict else about.holder
                values[about.name] = holder(given) if holder else given[-1]
        except InputError as error:
            problems += error.problems
    try:
        made = make(**values)
    except InputError as error:
        problems += error.problems
    if problems:
        raise Refused(422, *problems)
    return made


def as_cells(entries: Entries) -> Entries:
    """The entries with numbers read as a list's cells are: "0,85", or "8:30" for hours.

    Reading them raises InputError for a number such as 1.500, which may have decimals or thousands.
    """

    def plain(about: Declaration, entry: Any) -> Any:
        if about.kind is not float or not isinstance(entry, str):
            return entry
        if about.limit is HOURS and (span := re.fullmatch(r"(\d{1,3}):([0-5]\d)", entry.strip())):
            return str(int(span[1]) + int(span[2]) / 60)
        try:
            amount = read_amount(entry, str(Option(about.name)))
        except UnreadableError as error:
            raise InputError(str(error)) from None
        return str(amount.value) if amount and not amount.unit else entry

    return lambda about: [plain(about, entry) for entry in entries(about)]


def _parse_entry(about: Declaration, entry: Any) -> Any:
    """One entry as a value of the option's type. Raises InputError if it is none."""
    if not isinstance(entry, str):
        raise InputError(f"{about.alias} is sent as a file. Send it as a plain field.")
    text = entry.strip()
    try:
        return (NO + YES).index(text.lower()) >= len(NO) if about.kind is bool else about.kind(text)
    except ValueError:
        raise InputError(about.refusal(text[:40])) from None
