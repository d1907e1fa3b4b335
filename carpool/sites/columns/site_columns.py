"""Which column of a site list holds which field."""

from collections import defaultdict
from collections.abc import Mapping

from carpool.sites import vocabulary
from carpool.sites.cells.words import is_role, parse_role
from carpool.sites.columns.choices import LENIENT_FIELDS, RULE_FIELDS
from carpool.sites.columns.coordinates import find_coordinates, mostly, sample
from carpool.sites.columns.headers import meaning_of_o, read_header
from carpool.sites.columns.layout import Columns, Layout
from carpool.sites.columns.unit_headers import unit_after
from carpool.sites.table import RawTable, UnreadableError
from carpool.sites.units import known_unit
from carpool.spelling import marked, passing


def find_columns(table: RawTable, chosen: Mapping[str, str]) -> Columns:
    """`chosen` is the user's header by field. Raises UnreadableError if that leaves too much open."""
    layout = Layout(table, chosen)
    located, complete = layout.chosen_coordinates()
    if not complete:
        layout.fields |= find_coordinates(table, layout.free, located, layout.refused, layout.notes)
    for field in filter(layout.is_open, ("company", "role", "shipment", "site_id", "name")):
        layout.take(field, _candidates(layout, field))
    for field in filter(layout.is_open, RULE_FIELDS):
        rivals = _rule_candidates(layout, field)
        layout.take(field, _plain_loads(layout, rivals) if field == "load" else rivals)
    for field in filter(layout.is_open, LENIENT_FIELDS):
        _take_if_clear(layout, field, _rule_candidates(layout, field))
    if "load" not in layout.refused:
        _take_further_loads(layout)
    return layout.columns()


def _candidates(layout: Layout, field: str) -> list[int]:
    table = layout.table
    headers = {position: read_header(table.headers[position]) for position in layout.free}
    ranks = {n: rank for n, header in headers.items() if (rank := header.rank(field)) is not None}
    if ranks:
        best = min(ranks.values())
        # A second name or id changes no route; a second company, role or shipment could.
        return [n for n in ranks if ranks[n] == best or field not in ("name", "site_id")]
    doubtful = [position for position, header in headers.items() if header.may_be(field)]
    if field == "role":
        return _role_candidates(layout, doubtful)
    if field == "site_id":
        # Further right, a bare "number" is usually the house's.
        return [n for n in doubtful if layout.all_differ(n) and (n == 0 or _compound(table, n))][:1]
    return [n for n in doubtful if mostly(sample(table, n), lambda cell: not cell.isdigit())][:1]


def _compound(table: RawTable, position: int) -> bool:
    header = read_header(table.headers[position])
    return len(header.words) > 1 or header.key.endswith(("nnummer", "tnummer", "id"))


def _role_candidates(layout: Layout, doubtful: list[int]) -> list[int]:
    fitting = [position for position in doubtful if mostly(sample(layout.table, position), is_role)]
    if fitting:
        return fitting
    for position in layout.free:
        cells = sample(layout.table, position)
        words = [cell for cell in cells if len(cell) > 2 and is_role(cell)]
        if len(words) == len(cells) and {"pickup", "delivery"} <= set(map(parse_role, words)):
            fitting.append(position)
        elif words and (position in doubtful or len(words) == len(cells)):
            header = layout.header(position)
            layout.notes.append(
                f"the column {header!r} has {words[0]!r} but is not read as the role. "
                f"If it is, {passing('columns', {'role': header})}."
            )
    return fitting


def _rule_candidates(layout: Layout, field: str) -> list[int]:
    french = vocabulary.FRENCH_LOAD if field == "load" and meaning_of_o(layout.table.headers) == "W" else ()
    fitting = []
    for position in layout.free:
        typed = layout.header(position)
        header = read_header(typed)
        if header.rank(field) is None and header.key not in french:
            continue
        cells = [cell for cell in sample(layout.table, position) if cell != "-"]
        if field.endswith("_min") and header.mentions(vocabulary.NOT_MINUTES):
            subject = field.replace("_min", " time")
            layout.notes.append(f"the column {typed!r} is not read as the {subject}. Give it in minutes.")
        elif field in RULE_FIELDS and cells and not any(c.isdigit() for cell in cells for c in cell[:20]):
            layout.notes.append(
                f"the column {typed!r} has words such as {cells[0][:40]!r}, so it is not read as {field}. "
                "Write numbers if it should be."
            )
        else:
            fitting.append(position)
    return fitting


def _take_if_clear(layout: Layout, field: str, rivals: list[int]) -> None:
    try:
        layout.take(field, rivals)
    except UnreadableError as error:
        layout.notes.append(f"{marked(error)} Until then, none is read.")


def _load_unit(layout: Layout, position: int) -> str | None:
    french = vocabulary.FRENCH_LOAD[:1] if meaning_of_o(layout.table.headers) == "W" else ()
    return unit_after(read_header(layout.header(position)).words, vocabulary.LOAD + french)


def _plain_loads(layout: Layout, rivals: list[int]) -> list[int]:
    """The columns without a unit. Failing those, a list's only load is the plain one, whatever its unit."""
    filled = layout.filled(rivals) or rivals
    if unitless := [position for position in filled if not _load_unit(layout, position)]:
        return unitless
    units = {_load_unit(layout, position) for position in filled}
    return [] if len(units) > 1 and layout.differ(filled) else filled


def _take_further_loads(layout: Layout) -> None:
    if (plain := layout.fields.get("load")) is not None:
        # A chosen header, such as "Weight (kg)", need not say "load".
        last_words = read_header(layout.header(plain)).words[-1:]
        layout.units["load"] = _load_unit(layout, plain) or known_unit(last_words) or ""
    rivals = defaultdict(list)
    for position in layout.free:
        unit = _load_unit(layout, position)
        # Words under a usual header have had their warning.
        is_words = not any(c.isdigit() for cell in sample(layout.table, position) for c in cell[:20])
        is_remarked = is_words and read_header(layout.header(position)).rank("load") is not None
        if unit and unit != layout.units.get("load") and not is_remarked:
            rivals[f"load_{unit}"].append(position)
    for field in filter(layout.is_open, rivals):
        _take_if_clear(layout, field, rivals[field])
