"""How the app names options in messages: by their labels on pages, and by their fields over HTTP."""

from collections.abc import Mapping

from carpool.declarations import as_text
from carpool.planning.options import OPTIONS
from carpool.sites.columns.choices import ROLES, split_end
from carpool.spelling import Option

SITE_LABELS = {
    "company": "Company",
    "name": "Site name",
    "site_id": "Site id",
    "role": "Pickup or delivery",
    "depot": "Marks the depot",
    "shipment": "Shipment",
    "load": "Load",
    "service_min": "Minutes at the stop",
    "earliest": "Earliest time",
    "latest": "Latest time",
    "window": "Time windows",
    "needs": "Equipment needed",
    "setup_min": "Minutes to park",
    "priority": "Priority",
    "lat": "Latitude",
    "lon": "Longitude",
    "lat_lon": "Both, latitude first",
    "lon_lat": "Both, longitude first",
    "address": "Address",
}
# Offered where a list is read by its addresses, or not understood yet.
ADDRESS_LABELS = {
    "address_2": "Address, second line",
    "address_3": "Address, third line",
    "street_type": "Kind of street",
    "street": "Street",
    "house_number": "House number",
    "number_suffix": "House letter",
    "postcode": "Postcode",
    "city": "Town",
}
_SECOND_WINDOW = {"earliest_2": "Second window, from", "latest_2": "Second window, until"}
_OF_THE_ORDER = ("company", "shipment", "load", "needs", "priority")
_OF_AN_END = [field for field in SITE_LABELS if field not in (*_OF_THE_ORDER, "role", "depot")]
# For a list with a row per order, and for one that is not understood yet and may be such a list.
ORDER_LABELS = {field: SITE_LABELS[field] for field in _OF_THE_ORDER} | {
    f"{role}_{field}": f"{role.capitalize()}: {SITE_LABELS[field].lower()}"
    for role in ROLES
    for field in _OF_AN_END
}
OPEN_LABELS = (
    SITE_LABELS
    | ADDRESS_LABELS
    | {f"{r}_{axis}": ORDER_LABELS[f"{r}_{axis}"] for r in ROLES for axis in ("lat", "lon", "address")}
)
FLEET_LABELS = {
    "truck": "Truck",
    "count": "Count",
    "company": "Company",
    "vehicle": "Vehicle",
    "lat": "Base latitude",
    "lon": "Base longitude",
    "lat_lon": "Base, latitude first",
    "lon_lat": "Base, longitude first",
    "capacity": "Capacity",
    "equipment": "Equipment",
    "earliest": "Earliest start",
    "latest": "Latest end",
    "shift": "Shift, in one cell",
    "max_hours": "Max hours",
    "break_min": "Break (min)",
    "break_earliest": "Break earliest",
    "break_latest": "Break latest",
    "break_window": "Break window, in one cell",
    "cost_per_day": "Cost per day",
    "cost_per_km": "Cost per km",
    "cost_per_hour": "Cost per hour",
    "end_lat": "End latitude",
    "end_lon": "End longitude",
    "end_lat_lon": "End, latitude first",
    "end_lon_lat": "End, longitude first",
    "returns": "Returns",
    "weight_t": "Weight (t)",
    "height_m": "Height (m)",
    "width_m": "Width (m)",
    "length_m": "Length (m)",
}
# Blank where the value only stands in for the user's own.
_VALUE_LABELS = {"": "no column", "@sheet": "the sheet's name", "HEADER": "", "NAME": ""}


def field_label(field: str, labels: Mapping[str, str]) -> str:
    role, of_end = split_end(field)
    if role:
        return f"{role.capitalize()}: {field_label(of_end, SITE_LABELS).lower()}"
    noun, _, unit = field.partition("_")
    with_unit = noun in ("load", "capacity") and unit and f"{noun.capitalize()} ({unit.replace('_', ' ')})"
    return labels.get(field) or with_unit or (SITE_LABELS | ADDRESS_LABELS | _SECOND_WINDOW).get(field, field)


def as_label(option: Option) -> str:
    if isinstance(option.value, dict):
        fields = (_entry(_chosen_field(key), header) for key, header in option.value.items())
        return option.on_page.format(" and ".join(fields))
    about = OPTIONS.get(option.name)
    # Without its unit.
    label = (about.label.partition(" (")[0] if about else "") or option.name
    names = {value: choice.name for value, choice in about.choices.items()} if about else {}
    entries = [_entry(label, names.get(each) or as_text(each)) for each in option.values if each is not True]
    return option.on_page.format(" or ".join(entries) or f"“{label}”")


def _chosen_field(key: str) -> str:
    """Only a fleet's messages limit a choice to their file."""
    file, _, field = key.rpartition(":")
    return field_label(field, FLEET_LABELS if file else FLEET_LABELS | SITE_LABELS)


def _entry(label: str, value: str) -> str:
    return f"“{label}: {shown}”" if (shown := _VALUE_LABELS.get(value, value)) else f"“{label}”"


def as_field(option: Option) -> str:
    name = OPTIONS[option.name].alias if option.name in OPTIONS else option.name
    if isinstance(option.value, dict):
        return option.typed.format(" ".join(f"{name}={key}={value}" for key, value in option.value.items()))
    values = " or ".join(map(as_text, option.values))
    return option.typed.format(f"{name}={values}" if values else f"`{name}`")
