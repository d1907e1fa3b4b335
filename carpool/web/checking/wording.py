"""Messages name the options of the command line; the page has its own names for them."""

import re

from carpool.export.splits import SPLIT_WORDS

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
    '--leave-out "': 'tick --leave-out for "',
    "--column earliest= --column latest=": "set --column earliest= and --column latest=",
    "a longer --time-limit": "more seconds in --time-limit",
    "--keep-together shipment": "“Keep together: Each shipment”",
    "--keep-together company": "“Keep together: Each company”",
}
_OPTION_LABELS = {
    "--crs": "Coordinate system",
    "--encoding": "Text encoding",
    "--layer": "Sheets or layers",
    "--algorithm": "Method",
    "--near-km": "Longest cheap leg",
    "--max-snap-m": "Farthest from a road",
    "--driving-side": "Traffic keeps",
    "--optimize": "Save the most",
    "--time-limit": "Search for up to",
    "--vehicle": "Vehicle",
    "--weight-t": "Weight",
    "--height-m": "Height",
    "--width-m": "Width",
    "--length-m": "Length",
    "--capacity": "Truck capacity",
    "--max-hours": "Working day",
    "--service-min": "Minutes per stop",
    "--start": "Start time",
    "--depot": "Depot",
    "--max-trucks": "Most trucks",
    "--keep-together": "Keep together",
    "--split": "Split the cost",
    "--compare-splits": "Compare the four splits",
    "--cost-per-km": "Cost per km",
    "--cost-per-hour": "Cost per hour",
    "--co2-kg-per-km": "CO₂ per km",
    "--leave-out": "Leave out",
    "--repeating": "The trucks drive their round again and again",
}
_COLUMN = re.compile(r'--column (?:"(\w+)=([^"]*)"|(\w+)=([#@]?\w*))')
_OPTION = re.compile(f"(?<![^\\s(])({'|'.join(_OPTION_LABELS)})\\b")
_SPLIT = "|".join(SPLIT_WORDS)
_SPLITS = re.compile(f"--split ((?:{_SPLIT})(?: or (?:{_SPLIT}))*)")
# An entry that is no number is refused under the name of its field.
_ENTRY = re.compile(r"^(\w+)(?= is ['\"])")
_HEADER_LABELS = {"": ": no column", "HEADER": "", "@sheet": ": the sheet's name"}


def in_page_words(message: str) -> str:
    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    message = _SPLITS.sub(_splits, _ENTRY.sub(_entry, message))
    return _OPTION.sub(lambda found: f"“{_OPTION_LABELS[found[1]]}”", _COLUMN.sub(_column, message))


def _entry(found: re.Match[str]) -> str:
    option = "--" + found[1].replace("_", "-")
    return option if option in _OPTION_LABELS else found[1]


def _splits(found: re.Match[str]) -> str:
    return " or ".join(f"“{SPLIT_WORDS[method].name}”" for method in found[1].split(" or "))


def _column(found: re.Match[str]) -> str:
    field, header = found[1] or found[3], found[2] or found[4] or ""
    return f"“{FIELD_LABELS.get(field, field)}{_HEADER_LABELS.get(header, f': {header}')}”"
