"""Bytes and typed values to text."""

import json

from carpool.sites.table import UnreadableError


def decode(content: bytes) -> str:
    not_utf8 = "the file is not UTF-8 text. Save it again as UTF-8 (in Excel, as 'CSV UTF-8')."
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise UnreadableError(not_utf8) from error
    if "\0" in text:
        raise UnreadableError(not_utf8)
    if not text.strip():
        raise UnreadableError("the file is empty. Add the sites, or leave the file out.")
    return text


def cell_text(value: object) -> str:
    """What a person would have typed for a value from JSON or a data frame."""
    if value is None:
        return ""
    # One gap turns a frame's column of whole numbers into floats; id 7 must not become "7.0".
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = (
        json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, list | dict) else str(value)
    )
    # JSON can spell half a surrogate pair, which no output file could hold.
    return text.encode(errors="replace").decode()
