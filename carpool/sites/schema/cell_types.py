"""The cell types that a `Column` may have. Their parsers, and the words that those know, are in `cells`."""

from carpool.sites.cells.site_values import (
    parse_equipment,
    parse_load,
    parse_priority,
    parse_role,
    parse_stop_time,
)
from carpool.sites.cells.times import parse_spans, parse_time
from carpool.sites.cells.truck_values import (
    Measure,
    parse_capacity,
    parse_count,
    parse_largest_vehicle,
    parse_measure,
    parse_owner,
    parse_price,
    parse_yes_or_no,
    read_vehicle,
)
from carpool.sites.cells.working_days import parse_days, parse_law
from carpool.sites.schema.column import CellType

TEXT = CellType(lambda cell: cell.text or None, is_name=True)
# Read by a row reader, together with the rest of its row or table, as coordinates are.
RAW = CellType(lambda cell: cell.text)
ROLE = CellType(lambda cell: parse_role(cell.text))
PRIORITY = CellType(lambda cell: parse_priority(cell.text))
EQUIPMENT = CellType(lambda cell: parse_equipment(cell.text, cell.field, cell.unit))
OWNER = CellType(lambda cell: parse_owner(cell.text), is_name=True)
VEHICLE_CLASS = CellType(lambda cell: read_vehicle(cell.text))
LARGEST_VEHICLE = CellType(lambda cell: parse_largest_vehicle(cell.text))
RETURNS = CellType(
    lambda cell: parse_yes_or_no(cell.text, "returns", "Write no if the truck ends at its last stop.")
)
YES_OR_NO = CellType(lambda cell: parse_yes_or_no(cell.text, cell.field, "Write yes, or leave it blank."))
COMPANIES = CellType(lambda cell: tuple(filter(None, map(str.strip, cell.text.split(";")))), is_name=True)
DAYS = CellType(lambda cell: parse_days(cell.text))
LAW = CellType(lambda cell: parse_law(cell.text))
COUNT = CellType(lambda cell: parse_count(cell.text), has_digits=True)
# These three give seconds.
TIME_OF_DAY = CellType(lambda cell: parse_time(cell.text, cell.field, cell.unit), has_digits=True)
TIME_SPANS = CellType(lambda cell: parse_spans(cell.text, cell.field, cell.unit), has_digits=True)
STOP_TIME = CellType(lambda cell: parse_stop_time(cell.text, cell.field, cell.unit or "min"), has_digits=True)
LOAD_AMOUNT = CellType(lambda cell: parse_load(*cell), has_digits=True, is_amount=True)
CAPACITY = CellType(
    lambda cell: parse_capacity(cell.text, cell.field, cell.decimal_mark), has_digits=True, is_amount=True
)


def measure(unit: str, least: float, most: float, example: str, *, may_be_zero: bool = False) -> CellType:
    """The type of a weight, length or duration, which is converted to `unit` and must lie in a range."""
    expected = Measure(unit, least, most, example, may_be_zero)
    return CellType(
        lambda cell: parse_measure(cell.text, cell.field, cell.unit, expected), unit=unit, has_digits=True
    )


def price(per: str) -> CellType:
    """The type of a price in any currency, for each `per`, such as "km"."""
    return CellType(
        lambda cell: parse_price(*cell, per=per), unit=per, is_price=True, has_digits=True, is_amount=True
    )
