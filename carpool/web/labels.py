"""How the app names options in messages: by their labels on pages, and by their fields over HTTP."""

from carpool.export.splits import SPLIT_WORDS
from carpool.spelling import Option

FIELD_LABELS = {
    "company": "Company",
    "name": "Site name",
    "site_id": "Site id",
    "role": "Pickup or delivery",
    "shipment": "Shipment",
    "load": "Load",
    "service_min": "Minutes at the stop",
    "earliest": "Earliest time",
    "latest": "Latest time",
    "lat": "Latitude",
    "lon": "Longitude",
    "lat_lon": "Both, latitude first",
    "lon_lat": "Both, longitude first",
}
OPTION_LABELS = {
    "columns": "Columns",
    "roads": "Roads",
    "cluster": "Cluster",
    "crs": "Coordinate system",
    "encoding": "Text encoding",
    "layers": "Sheets or layers",
    "algorithm": "Method",
    "near_km": "Longest cheap leg",
    "max_snap_m": "Farthest from a road",
    "driving_side": "Traffic keeps",
    "optimize": "Save the most",
    "time_limit": "Search for up to",
    "vehicle": "Vehicle",
    "weight_t": "Weight",
    "height_m": "Height",
    "width_m": "Width",
    "length_m": "Length",
    "capacity": "Truck capacity",
    "max_hours": "Working day",
    "service_min": "Minutes per stop",
    "start": "Start time",
    "depot": "Depot",
    "max_trucks": "Most trucks",
    "keep_together": "Keep together",
    "split": "Split the cost",
    "compare_splits": "Compare the four splits",
    "cost_per_km": "Cost per km",
    "cost_per_hour": "Cost per hour",
    "co2_kg_per_km": "CO₂ per km",
    "leave_out": "Leave out",
    "repeating": "The trucks drive their round again and again",
}
_CHOICE_LABELS = {
    "keep_together": {"company": "Each company", "shipment": "Each shipment"},
    "optimize": {"distance": "Kilometres", "time": "Hours"},
    "split": {method: words.name for method, words in SPLIT_WORDS.items()},
}
# Blank where the value only stands in for the user's own.
_VALUE_LABELS = {"": "no column", "@sheet": "the sheet's name", "HEADER": "", "NAME": ""}


def as_label(option: Option) -> str:
    if isinstance(option.value, dict):
        fields = (_entry(FIELD_LABELS.get(field) or field, header) for field, header in option.value.items())
        return option.on_page.format(" and ".join(fields))
    label = OPTION_LABELS.get(option.name, option.name.replace("_", " ").capitalize())
    choices = _CHOICE_LABELS.get(option.name, {})
    entries = [_entry(label, choices.get(value, value)) for value in option.values if value is not True]
    return option.on_page.format(" or ".join(entries) or f"“{label}”")


def _entry(label: str, value: object) -> str:
    shown = _VALUE_LABELS.get(_text(value), _text(value))
    return f"“{label}: {shown}”" if shown else f"“{label}”"


def as_field(option: Option) -> str:
    name = {"columns": "column", "layers": "layer"}.get(option.name, option.name)
    if isinstance(option.value, dict):
        return option.typed.format(" ".join(f"{name}={key}={value}" for key, value in option.value.items()))
    values = " or ".join(map(_text, option.values))
    return option.typed.format(f"{name}={values}" if values else f"`{name}`")


def _text(value: object) -> str:
    return "true" if value is True else f"{value:.12g}" if isinstance(value, float) else str(value)
