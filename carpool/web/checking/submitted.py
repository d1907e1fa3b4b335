"""The form of a page, parsed before its route runs in a thread."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import FormData, UploadFile

from carpool.sites.formats.ceilings import MOST_SITES


async def _parsed(request: Request) -> AsyncIterator[FormData]:
    # Each company has two fields, and a wrong column can make every site a company.
    async with request.form(max_fields=3 * MOST_SITES) as form:
        yield form


Submitted = Annotated[FormData, Depends(_parsed)]


def text(form: FormData, name: str) -> str:
    value = form.get(name)
    return value.strip() if isinstance(value, str) else ""


def texts(form: FormData, name: str) -> list[str]:
    return [value for value in form.getlist(name) if isinstance(value, str)]


def uploads(form: FormData, name: str) -> list[UploadFile]:
    """A browser sends a file without a name where none was chosen."""
    return [value for value in form.getlist(name) if isinstance(value, UploadFile) and value.filename]
