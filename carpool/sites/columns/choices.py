"""The columns that the user chose, and the tables each choice applies to."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from carpool.sites.columns.headers import LONGEST_HEADER
from carpool.sites.vocabulary import words_of
from carpool.spelling import Option

COORDINATE_FIELDS = ("lat", "lon", "lat_lon", "lon_lat")
RULE_FIELDS = ("load", "service_min", "earliest", "latest")
FIELDS = (*COORDINATE_FIELDS, "company", "site_id", "name", "role", "shipment", *RULE_FIELDS)
# In place of a header: each sheet or layer is a company.
SHEET_NAME = "@sheet"


def split_key(key: str) -> tuple[str, str]:
    """The file that a choice is limited to, or "", and its field."""
    file, _, field = key.rpartition(":")
    return file.strip(), field.strip().lower()


def find_header(wanted: str, headers: Sequence[str]) -> list[int]:
    """The columns headed exactly so, else loosely so, else the one numbered as in "#3"."""
    wanted = wanted.strip()
    if exact := [position for position, header in enumerate(headers) if header.strip() == wanted]:
        return exact
    if re.fullmatch(r"#[0-9]{1,5}", wanted):
        return [int(wanted[1:]) - 1] if 1 <= int(wanted[1:]) <= len(headers) else []
    words = words_of(wanted)
    return [n for n, header in enumerate(headers) if words and words_of(header[:LONGEST_HEADER]) == words]


class Choices:
    """Remembers which choices found a table, so that a misspelt one is not passed over."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self._columns = columns
        self._used: set[str] = set()

    def for_table(self, names: Collection[str], headers: Sequence[str]) -> dict[str, str]:
        """Header by field for a table known by `names`. A choice for its file beats a general one."""
        chosen = {}
        for key in sorted(self._columns, key=lambda key: bool(split_key(key)[0])):
            (file, field), header = split_key(key), self._columns[key].strip()
            if file and file not in names:
                continue
            if not header or (field, header) == ("company", SHEET_NAME) or find_header(header, headers):
                self._used.add(key)
                chosen[field] = header
        return chosen

    def unused(self) -> Iterator[str]:
        for key, header in self._columns.items():
            if key not in self._used:
                file, _ = split_key(key)
                subject = f"no file named {file!r}" if file else "no file"
                cause = f"{subject} has a column headed {header!r}" if header else f"there is {subject}"
                choice = Option("columns", {key: header})
                yield f"{choice}: {cause}. carpool check lists the files and headers."
