"""Which column of a table holds which field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from carpool.sites import vocabulary
from carpool.sites.cells.pairs import read_pair
from carpool.sites.cells.words import is_role, parse_role
from carpool.sites.columns.choices import COORDINATE_FIELDS, RULE_FIELDS, SHEET_NAME, find_header, split_key
from carpool.sites.columns.coordinates import find_coordinates, mostly, sample
from carpool.sites.columns.headers import fields_named, listed, meaning_of_o, read_header
from carpool.sites.formula_errors import is_error
from carpool.sites.read_options import ReadOptions
from carpool.sites.table import RawTable, UnreadableError
from carpool.spelling import Option, passing


@dataclass(frozen=True)
class Columns:
    """Column positions by field, and by header for the columns that are only carried through."""

    # A "pair" holds both coordinates in an order that neither the header nor the user has told.
    fields: Mapping[str, int]
    extras: Mapping[str, int]
    # The user named the coordinate columns, so they count even beside a geometry.
    coordinates_chosen: bool
    notes: tuple[str, ...]


def header_score(cells: Sequence[str], options: ReadOptions) -> int:
    """How many site fields a row of cells names."""
    named = {field for cell in cells for field in fields_named(cell)}
    if named & {"y", "lat"} and named & {"x", "lon"}:
        named |= {"lat", "lon"}
    named -= {"x", "y"}
    for key, header in options.columns.items():
        if header.strip() and not header.startswith("#") and find_header(header, cells):
            named.update(
                ("lat", "lon") if (field := split_key(key)[1]) in ("lat_lon", "lon_lat") else [field]
            )
    return len(named)


def find_columns(table: RawTable, chosen: Mapping[str, str]) -> Columns:
    """`chosen` is the user's header by field. Raises UnreadableError if that leaves too much open."""
    fields = {
        field: _chosen_column(table, field, header)
        for field, header in chosen.items()
        if header not in ("", SHEET_NAME)
    }
    notes: list[str] = []

    def free() -> list[int]:
        return [position for position in range(len(table.headers)) if position not in fields.values()]

    located = {field: fields[field] for field in COORDINATE_FIELDS if field in fields}
    complete = set(located) in ({"lat", "lon"}, {"lat_lon"}, {"lon_lat"})
    if len(set(located.values())) < len(located) or (len(located) > 1 and not complete):
        raise UnreadableError(
            f"{Option('columns', on_page='the choice of columns')} gives it {' and '.join(located)} at once. "
            "Choose one column each for lat and lon, or a single one as lat_lon or lon_lat"
            f"{Option('columns', None, '; FILE:FIELD=HEADER limits a choice to one file', '')}."
        )
    if not complete:
        fields |= find_coordinates(table, free(), located, chosen.keys() - fields.keys(), notes)
    for field in ("company", "role", "shipment", "site_id", "name"):
        if field not in chosen and (position := _find(table, field, free(), notes)) is not None:
            fields[field] = position
    for field in RULE_FIELDS:
        if field not in chosen and (position := _rule_column(table, field, free(), notes)) is not None:
            fields[field] = position
    pair = next((fields[field] for field in ("pair", "lat_lon", "lon_lat") if field in fields), None)
    taken = set(fields.values())
    if pair is not None and any(found and found.in_text for found in map(read_pair, sample(table, pair))):
        taken.remove(pair)
    return Columns(fields, _extras(table, taken), bool(located), tuple(notes))


def _chosen_column(table: RawTable, field: str, header: str) -> int:
    first, *others = find_header(header, table.headers)
    if others:
        raise UnreadableError(
            f"{len(others) + 1} columns are headed {header!r}. "
            f"Choose one by its number, as in {_by_number(field, first)}."
        )
    return first


def _find(table: RawTable, field: str, free: list[int], notes: list[str]) -> int | None:
    headers = {position: read_header(table.headers[position]) for position in free}
    ranks = {n: rank for n, header in headers.items() if (rank := header.rank(field)) is not None}
    if ranks:
        best = min(ranks, key=ranks.__getitem__)
        # A second name or id changes no route; a second company, role or shipment could.
        rivals = [n for n in ranks if ranks[n] == ranks[best] or field not in ("name", "site_id")]
        return _only(table, field, rivals)
    doubtful = [position for position, header in headers.items() if header.may_be(field)]
    if field == "role":
        return _role_column(table, free, doubtful, notes)
    if field == "site_id":
        # Further right, a bare "number" is usually the house's.
        return next((n for n in doubtful if _all_differ(table, n) and (n == 0 or _compound(table, n))), None)
    return next((n for n in doubtful if mostly(sample(table, n), lambda cell: not cell.isdigit())), None)


def _rule_column(table: RawTable, field: str, free: list[int], notes: list[str]) -> int | None:
    french = vocabulary.FRENCH_LOAD if field == "load" and meaning_of_o(table.headers) == "W" else ()
    fitting = []
    for position in free:
        typed = table.headers[position].strip()
        header = read_header(typed)
        if header.rank(field) is None and header.key not in french:
            continue
        cells = [cell for cell in sample(table, position) if cell != "-"]
        if field == "service_min" and header.mentions(vocabulary.NOT_MINUTES):
            notes.append(f"the column {typed!r} is not read as the service time. Give it in minutes.")
        elif cells and not any(char.isdigit() for cell in cells for char in cell[:20]):
            notes.append(
                f"the column {typed!r} has words such as {cells[0][:40]!r}, so it is not read as {field}. "
                "Write numbers if it should be."
            )
        else:
            fitting.append(position)
    return _only(table, field, fitting) if fitting else None


def _compound(table: RawTable, position: int) -> bool:
    header = read_header(table.headers[position])
    return len(header.words) > 1 or header.key.endswith(("nnummer", "tnummer", "id"))


def _role_column(table: RawTable, free: list[int], doubtful: list[int], notes: list[str]) -> int | None:
    fitting = [position for position in doubtful if mostly(sample(table, position), is_role)]
    if fitting:
        return _only(table, "role", fitting)
    for position in free:
        cells = sample(table, position)
        words = [cell for cell in cells if len(cell) > 2 and is_role(cell)]
        if len(words) == len(cells) and {"pickup", "delivery"} <= set(map(parse_role, words)):
            fitting.append(position)
        elif words and (position in doubtful or len(words) == len(cells)):
            header = table.headers[position].strip()
            notes.append(
                f"the column {header!r} has {words[0]!r} but is not read as the role. "
                f"If it is, {passing('columns', {'role': header})}."
            )
    return _only(table, "role", fitting) if fitting else None


def _only(table: RawTable, field: str, rivals: list[int]) -> int:
    """Columns that are empty, or say the same, are no rivals."""
    filled = [position for position in rivals if sample(table, position)] or rivals[:1]
    if any(row.cells[n].strip() != row.cells[filled[0]].strip() for n in filled[1:] for row in table.rows):
        raise UnreadableError(
            f"{len(filled)} columns could hold the {field}: {listed([table.headers[n] for n in filled])}. "
            f"Choose by header or number, as in {_by_number(field, filled[0])}."
        )
    return filled[0]


def _all_differ(table: RawTable, position: int) -> bool:
    cells = [cell for row in table.rows if (cell := row.text(position).strip()) and not is_error(cell)]
    return len(set(cells)) == len(cells) > 0


def _extras(table: RawTable, taken: set[int]) -> dict[str, int]:
    """Blank and repeated headers are told apart by their column's number, so that no text is lost."""
    extras: dict[str, int] = {}
    for position, typed in enumerate(table.headers):
        header = typed.strip()
        if position in taken or not (header or any(row.cells[position].strip() for row in table.rows)):
            continue
        while not header or header in extras:
            header = f"{header} column {position + 1}".strip()
        extras[header] = position
    return extras


def _by_number(field: str, position: int) -> Option:
    return Option("columns", {field: f"#{position + 1}"})
