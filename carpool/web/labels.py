"""How the app names options in messages: by their labels on pages, and by their fields over HTTP."""

from carpool.declarations import as_text
from carpool.planning.options import OPTIONS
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
    "window": "Time windows",
    "needs": "Equipment needed",
    "setup_min": "Minutes to park",
    "priority": "Priority",
    "lat": "Latitude",
    "lon": "Longitude",
    "lat_lon": "Both, latitude first",
    "lon_lat": "Both, longitude first",
}
# Blank where the value only stands in for the user's own.
_VALUE_LABELS = {"": "no column", "@sheet": "the sheet's name", "HEADER": "", "NAME": ""}


def as_label(option: Option) -> str:
    if isinstance(option.value, dict):
        fields = (_entry(FIELD_LABELS.get(field) or field, header) for field, header in option.value.items())
        return option.on_page.format(" and ".join(fields))
    about = OPTIONS.get(option.name)
    # Without its unit.
    label = (about.label.partition(" (")[0] if about else "") or option.name
    names = {value: choice.name for value, choice in about.choices.items()} if about else {}
    entries = [_entry(label, names.get(each) or as_text(each)) for each in option.values if each is not True]
    return option.on_page.format(" or ".join(entries) or f"“{label}”")


def _entry(label: str, value: str) -> str:
    return f"“{label}: {shown}”" if (shown := _VALUE_LABELS.get(value, value)) else f"“{label}”"


def as_field(option: Option) -> str:
    name = OPTIONS[option.name].alias if option.name in OPTIONS else option.name
    if isinstance(option.value, dict):
        return option.typed.format(" ".join(f"{name}={key}={value}" for key, value in option.value.items()))
    values = " or ".join(map(as_text, option.values))
    return option.typed.format(f"{name}={values}" if values else f"`{name}`")
