"""The first release stored its messages with the command line's flags in them."""

import re

from carpool.spelling import Option, passing
from carpool.web.labels import OPTION_LABELS

_FLAG = re.compile(
    r"(?P<verb>pass )?(?<![^\s(])--(?P<name>[a-z][a-z0-9-]+)"
    r'(?: "(?P<quoted>[^"]*)"| (?P<word>\w+=[#@]?\w*|NAME|shipment|(?<=split )[\w-]+(?: or [\w-]+)*))?'
    r"(?: with no header)?"
)


def with_options(message: str) -> str:
    return _FLAG.sub(_option, message)


def _option(flag: re.Match[str]) -> str:
    name = {"column": "columns", "layer": "layers"}.get(flag["name"], flag["name"].replace("-", "_"))
    if value := flag["quoted"] or flag["word"]:
        value = dict([value.partition("=")[::2]]) if name == "columns" else value.split(" or ")
    return str((passing if flag["verb"] else Option)(name, value)) if name in OPTION_LABELS else flag[0]
