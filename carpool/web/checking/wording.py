"""Messages name the options of the command line; the page has its own names for them."""

import re

FIELD_LABELS = {
    "company": "Company",
    "name": "Site name",
    "site_id": "Site id",
    "role": "Pickup or delivery",
    "shipment": "Shipment",
    "lat": "Latitude",
    "lon": "Longitude",
    "lat_lon": "Both, latitude first",
    "lon_lat": "Both, longitude first",
}
_PHRASES = {
    " Or pass --skip-bad-rows.": "",
    " and no header": "",
    " with no header": "",
    "; FILE:FIELD=HEADER limits a choice to one file": "",
    "--column gives it": "the columns chosen give it",
    "Pass it with --roads": "Remove it under Files, and upload it under Roads",
    "--layer NAME": "--layer",
    "pass --": "set --",
    "Pass --layer with": "Set --layer to",
}
_OPTION_LABELS = {
    "--crs": "Coordinate system",
    "--encoding": "Text encoding",
    "--layer": "Sheets or layers",
    "--algorithm": "Method",
    "--near-km": "Longest cheap leg",
    "--max-snap-m": "Farthest from a road",
    "--optimize": "Save the most",
    "--time-limit": "Search for up to",
    "--vehicle": "Vehicle",
    "--weight-t": "Weight",
    "--height-m": "Height",
    "--width-m": "Width",
    "--length-m": "Length",
}
_COLUMN = re.compile(r'--column (?:"(\w+)=([^"]*)"|(\w+)=([#@]?\w*))')
_OPTION = re.compile(f"(?<!\\S)({'|'.join(_OPTION_LABELS)})\\b")
_HEADER_LABELS = {"": ": no column", "HEADER": "", "@sheet": ": the sheet's name"}


def in_page_words(message: str) -> str:
    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    return _OPTION.sub(lambda found: f"“{_OPTION_LABELS[found[1]]}”", _COLUMN.sub(_column, message))


def _column(found: re.Match[str]) -> str:
    field, header = found[1] or found[3], found[2] or found[4] or ""
    return f"“{FIELD_LABELS.get(field, field)}{_HEADER_LABELS.get(header, f': {header}')}”"
