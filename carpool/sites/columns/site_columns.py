"""Which column of a site list holds which field."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from carpool.sites import vocabulary
from carpool.sites.cells.site_values import is_role, parse_role
from carpool.sites.columns.assignment import Assignment, Columns
from carpool.sites.columns.choices import LENIENT_FIELDS, RULE_FIELDS
from carpool.sites.columns.coordinates import find_coordinates, mostly, sample
from carpool.sites.columns.headers import meaning_of_o, read_header
from carpool.sites.columns.unit_headers import unit_after
from carpool.sites.table import RawTable, UnreadableError
from carpool.sites.units import COUNTED, converted, known_unit, measures
from carpool.spelling import marked, passing


def find_columns(table: RawTable, chosen: Mapping[str, str], limited: Collection[str] = ()) -> Columns:
    """`chosen` is the user's header by field. Raises UnreadableError if that leaves too much open.

    `limited` are the units of the fleet's capacities.
    """
    assignment = Assignment(table, chosen)
    located, complete = assignment.chosen_coordinates()
    if not complete:
        assignment.fields |= find_coordinates(
            table, assignment.free, located, assignment.refused, assignment.notes
        )
    for field in filter(assignment.is_open, ("company", "role", "shipment", "site_id", "name")):
        assignment.take(field, _candidates(assignment, field))
    for field in filter(assignment.is_open, RULE_FIELDS):
        rivals = _rule_candidates(assignment, field)
        assignment.take(field, _plain_loads(assignment, rivals) if field == "load" else rivals)
    for field in filter(assignment.is_open, LENIENT_FIELDS):
        _take_if_clear(assignment, field, _rule_candidates(assignment, field))
    if "load" not in assignment.refused:
        _take_further_loads(assignment)
        _take_limited_loads(assignment, limited)
    columns = assignment.columns()
    loads = {field for field in columns.fields if field.startswith("load_")}
    # To pass over a cell of these would overload a truck.
    only = "" in limited and len(loads) == 1 and "load" not in columns.fields
    binding = {f for f in loads if only or any(_alike(f.removeprefix("load_"), unit) for unit in limited)}
    return replace(columns, chosen=columns.chosen | binding)


def _candidates(assignment: Assignment, field: str) -> list[int]:
    table = assignment.table
    headers = {position: read_header(table.headers[position]) for position in assignment.free}
    ranks = {n: rank for n, header in headers.items() if (rank := header.rank(field)) is not None}
    if ranks:
        best = min(ranks.values())
        # A second name or id changes no route; a second company, role or shipment could.
        return [n for n in ranks if ranks[n] == best or field not in ("name", "site_id")]
    doubtful = [position for position, header in headers.items() if header.may_be(field)]
    if field == "role":
        return _role_candidates(assignment, doubtful)
    if field == "site_id":
        # Further right, a bare "number" is usually the house's.
        return [n for n in doubtful if assignment.all_differ(n) and (n == 0 or _compound(table, n))][:1]
    return [n for n in doubtful if mostly(sample(table, n), lambda cell: not cell.isdigit())][:1]


def _compound(table: RawTable, position: int) -> bool:
    header = read_header(table.headers[position])
    return len(header.words) > 1 or header.key.endswith(("nnummer", "tnummer", "id"))


def _role_candidates(assignment: Assignment, doubtful: list[int]) -> list[int]:
    fitting = [position for position in doubtful if mostly(sample(assignment.table, position), is_role)]
    if fitting:
        return fitting
    for position in assignment.free:
        cells = sample(assignment.table, position)
        words = [cell for cell in cells if len(cell) > 2 and is_role(cell)]
        if len(words) == len(cells) and {"pickup", "delivery"} <= set(map(parse_role, words)):
            fitting.append(position)
        elif words and (position in doubtful or len(words) == len(cells)):
            header = assignment.header(position)
            assignment.notes.append(
                f"the column {header!r} has {words[0]!r} but is not read as the role. "
                f"If it is, {passing('columns', {'role': header})}."
            )
    return fitting


def _rule_candidates(assignment: Assignment, field: str) -> list[int]:
    french = (
        vocabulary.FRENCH_LOAD if field == "load" and meaning_of_o(assignment.table.headers) == "W" else ()
    )
    fitting = []
    for position in assignment.free:
        typed = assignment.header(position)
        header = read_header(assignment.table.headers[position])
        if header.rank(field) is None and header.key not in french:
            continue
        cells = [cell for cell in sample(assignment.table, position) if cell != "-"]
        if field.endswith("_min") and header.mentions(vocabulary.NOT_MINUTES):
            subject = field.replace("_min", " time")
            assignment.notes.append(f"the column {typed!r} is not read as the {subject}. Give it in minutes.")
        elif field in RULE_FIELDS and cells and not any(c.isdigit() for cell in cells for c in cell[:20]):
            assignment.notes.append(
                f"the column {typed!r} has words such as {cells[0][:40]!r}, so it is not read as {field}. "
                "Write numbers if it should be."
            )
        else:
            fitting.append(position)
    return fitting


def _take_if_clear(assignment: Assignment, field: str, rivals: list[int]) -> None:
    try:
        assignment.take(field, rivals)
    except UnreadableError as error:
        assignment.notes.append(f"{marked(error)} Until then, none is read.")


def _load_unit(assignment: Assignment, position: int) -> str | None:
    french = vocabulary.FRENCH_LOAD[:1] if meaning_of_o(assignment.table.headers) == "W" else ()
    return unit_after(read_header(assignment.table.headers[position]).words, vocabulary.LOAD + french)


def _plain_loads(assignment: Assignment, rivals: list[int]) -> list[int]:
    """The columns without a unit. Failing those, a list's only load is the plain one, whatever its unit."""
    filled = assignment.filled(rivals) or rivals
    if unitless := [position for position in filled if not _load_unit(assignment, position)]:
        return unitless
    units = {_load_unit(assignment, position) for position in filled}
    return [] if len(units) > 1 and assignment.differ(filled) else filled


def _take_further_loads(assignment: Assignment) -> None:
    if (plain := assignment.fields.get("load")) is not None:
        # A chosen header, such as "Weight (kg)", need not say "load".
        last_words = read_header(assignment.table.headers[plain]).words[-1:]
        assignment.units["load"] = _load_unit(assignment, plain) or known_unit(last_words) or ""
    rivals = defaultdict(list)
    for position in assignment.free:
        unit = _load_unit(assignment, position)
        # Words under a usual header have had their warning.
        is_words = not any(c.isdigit() for cell in sample(assignment.table, position) for c in cell[:20])
        is_remarked = is_words and read_header(assignment.table.headers[position]).rank("load") is not None
        if unit and unit != assignment.units.get("load") and not is_remarked:
            rivals[f"load_{unit}"].append(position)
    for field in filter(assignment.is_open, rivals):
        _take_if_clear(assignment, field, rivals[field])


def _take_limited_loads(assignment: Assignment, limited: Collection[str]) -> None:
    """Beside a capacity in kg, "Weight (kg)" is a load. Passing it over would overload the trucks."""
    taken = [assignment.units.get(f, f.partition("_")[2]) for f in assignment.fields if f.startswith("load")]
    rivals = defaultdict(list)
    for position in assignment.filled(assignment.free):
        unit = unit_after(["load", *read_header(assignment.table.headers[position]).words], ["load"]) or ""
        is_goods = unit in COUNTED or _alike(unit, "weight") or _alike(unit, "volume")
        is_limited = any(_alike(unit, other) for other in limited) or ("" in limited and not taken)
        if is_goods and is_limited and not any(_alike(unit, other) for other in taken):
            rivals[f"load_{unit}"].append(position)
    for field in filter(assignment.is_open, rivals):
        _take_if_clear(assignment, field, rivals[field])


def _alike(unit: str, other: str) -> bool:
    return bool(converted(1, unit, other)) or measures(unit, other) or measures(other, unit)
