"""Parses the cells of a fleet file: classes, owners, counts, sizes, prices and capacities."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from carpool.sites.cells.amounts import read_amount
from carpool.sites.table import BLANK, UnreadableError
from carpool.sites.units import PER, converted, known_unit, unit_of, words_without_money
from carpool.sites.vocabulary import NO, NOTHING, YES, key_of, keys, words_of
from carpool.typed_text import LONGEST, plain

HIGHEST_COUNT = 10_000
HIGHEST_PRICE = 10**9
TRUCK = keys("truck,lorry", "camión", "caminhão,camião", "lkw", "camion", "vrachtwagen,wagen")
# The largest first, since a "semi truck" is a semi.
VEHICLE_WORDS: Mapping[str, tuple[str, ...]] = {
    "semi": keys(
        "semi,semitrailer,artic,articulated,tractor trailer,tractor unit", "tráiler,semirremolque,articulado"
    )
    + keys("tractocamión", "carreta,semirreboque,bitrem", "sattelzug,sattelschlepper,sattel,auflieger")
    + keys("semiremorque,spl", "oplegger,trekker"),
    "truck": TRUCK
    + keys("rigid,hgv,curtainsider", "rígido", "toco,vuc")
    + keys("lastwagen,lastkraftwagen", "porteur,poids lourd,pl", "vrachtauto,bakwagen"),
    "van": keys("van,sprinter,transit,luton,lcv", "furgoneta,furgón,camioneta", "carrinha,furgão,fiorino")
    + keys("transporter,kleintransporter,lieferwagen,kastenwagen")
    + keys("camionnette,fourgon,fourgonnette,utilitaire,vl,vul", "bestelwagen,bestelbus,bestelauto,busje"),
}
NO_LIMIT = keys(
    "unlimited,no limit,n/a", "sin límite,ilimitada", "sem limite", "unbegrenzt", "illimitée", "onbeperkt"
)
_ANY = keys("any,all", "todos,cualquiera", "alle", "tous")
_BANS = keys("no,not", "sin", "sem,não", "kein,keine", "pas,sans", "geen")
HIRED = keys(
    "hired,hire,for hire,rental,n/a",
    "alquilado,alquiler",
    "alugado,aluguer,aluguel",
    "gemietet,miete",
    "loué,location",
    "gehuurd,huur",
)


class Measure(NamedTuple):
    """The unit and plausible range of a weight, length or duration, with an example for messages."""

    unit: str
    least: float
    most: float
    example: str
    # 0 says that there is none, as of a break.
    may_be_zero: bool = False


_CLOCK = re.compile(r"(?:0 days )?(\d{1,3}) ?[:h] ?([0-5]\d)(?::([0-5]\d))? ?(?:h|min)?")
_TONNES = re.compile(r"(\d+(?:[.,]\d+)?)[ -]?(?:t|to|tons?|tonnes?|tonner|toneladas)\b")
_BODY_SIZE = re.compile(r"\d+(?:[.,]\d+)?[ -]?(?:'|(?:ft|foot|m3?|cbm)\b)")
# For a cell that gives nothing but a weight.
_HEAVIEST_T = {"van": 3.5, "truck": 32, "semi": math.inf}


def read_vehicle(text: str) -> tuple[str, str] | None:
    """The vehicle class that a cell names, and the weight beside it or ""; None if it names no class.

    "Lorry 18t" gives ("truck", "18 t"). A weight alone gives the lightest class that may weigh so much.
    """
    typed = plain(text[:LONGEST])
    tonnes = _TONNES.search(typed)
    words = words_of(_BODY_SIZE.sub(" ", _TONNES.sub(" ", typed)))
    # "Van 2" is a name.
    if any(word.isdigit() for word in words):
        return None
    said = {*words, *map("".join, pairwise(words))}
    found = [vehicle for vehicle, known in VEHICLE_WORDS.items() if said.intersection(known)]
    if tonnes:
        found += [
            vehicle for vehicle, most in _HEAVIEST_T.items() if float(tonnes[1].replace(",", ".")) <= most
        ]
    return (found[0], f"{tonnes[1]} t" if tonnes else "") if found else None


def parse_largest_vehicle(text: str) -> tuple[str | None, float | None] | None:
    """The largest class and weight that a cell such as "van", "7.5 t" or "no semis" admits; None for any.

    Raises UnreadableError if the cell names neither.
    """
    if text in BLANK or key_of(text[:LONGEST]) in (*NO_LIMIT, *NOTHING, *_ANY):
        return None
    words, classes = words_of(text[:LONGEST]), list(VEHICLE_WORDS)
    is_ban = bool(words) and words[0] in _BANS
    kind, weight = read_vehicle(text) or read_vehicle(text.removesuffix("s")) or ("", "")
    if weight and not is_ban:
        return None, float(weight.removesuffix(" t").replace(",", "."))
    if not kind or (is_ban and (weight or kind == classes[-1])):
        raise UnreadableError(
            f"max_vehicle {text[:LONGEST]!r} is not known. "
            "Write van, truck or semi, or a weight such as 7.5 t."
        )
    return classes[classes.index(kind) + is_ban], None


def parse_owner(text: str) -> str | None:
    """The company that owns a truck; None if the cell is blank or says that it is for hire."""
    return None if text in BLANK or key_of(text[:20]) in HIRED else text


def parse_yes_or_no(text: str, field: str, advice: str) -> bool | None:
    """Whether a cell says yes; None if blank. `advice` is what to write, for a cell that says neither."""
    if text in BLANK:
        return None
    if (key := key_of(text[:LONGEST])) not in YES + NO:
        raise UnreadableError(f"{field} {text[:LONGEST]!r} is neither yes nor no. {advice}")
    return key in YES


def parse_count(text: str) -> int | None:
    """The number of trucks in a cell such as "3" or "3x"; None if blank."""
    if text in BLANK:
        return None
    whole = re.fullmatch(r"(?:[x×] ?)?(\d{1,9})(?:[.,]00?)?(?: ?[x×])?", plain(text[:LONGEST]))
    if not whole or int(whole[1]) > HIGHEST_COUNT:
        raise UnreadableError(
            f"count {text[:LONGEST]!r} is not a whole number from 0 to {HIGHEST_COUNT}. "
            "Write how many such trucks there are, or leave it blank for one."
        )
    return int(whole[1])


def parse_measure(text: str, field: str, header_unit: str, expected: Measure) -> float | None:
    """A weight, length or duration in the `expected` unit; None if blank.

    A bare number is in `header_unit`, or in the expected unit if that is "". Raises UnreadableError, naming
    `field`, if the value is unclear or outside the expected range.
    """
    if text in BLANK:
        return None
    unit, least, most, example, may_be_zero = expected
    # Of 7.490 and 7490, only one is a truck's weight.
    readings = {_value_in_unit(text, field, header_unit or unit, unit, mark) for mark in ".,"}
    if may_be_zero and readings == {0}:
        return 0
    fitting = [value for value in readings if value is not None and least <= value <= most]
    if len(fitting) == 1:
        return fitting[0]
    cause = f"is not between {least:g} and {most:g} {unit}"
    if None in readings or fitting:
        cause = f"is not a clear number of {unit}"
    raise UnreadableError(f"{field} {text[:LONGEST]!r} {cause}. Write it as {example}, or leave it blank.")


def _value_in_unit(text: str, field: str, header_unit: str, wanted: str, decimal_mark: str) -> float | None:
    """A cell's value in the `wanted` unit, read by one decimal mark; None if it cannot be."""
    if clock := _CLOCK.fullmatch(plain(text[:LONGEST])):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return converted(3600 * hours + 60 * minutes + seconds, "s", wanted)
    amount = read_amount(text, field, decimal_mark)
    if amount is None:
        return None
    if amount.unit == "'":
        return converted(amount.value, "min" if wanted == "min" else "ft", wanted)
    unit = known_unit(words_of(amount.unit)) if amount.unit else header_unit
    return converted(amount.value, unit, wanted) if unit else None


def parse_price(
    text: str, field: str, header_unit: str, decimal_mark: str | None, *, per: str
) -> float | None:
    """A price in any currency for one `per`, which is a unit such as "km" or "h"; None if blank.

    A price for another unit, named by the cell or else by `header_unit`, is converted: one per mile becomes
    one per km. Raises UnreadableError, naming `field`.
    """
    if text in BLANK:
        return None
    amount = read_amount(text, field, decimal_mark)
    words = words_without_money(amount.unit)[0] if amount else []
    stated = unit_of([word for word in words if word not in PER])
    size = converted(1, stated or header_unit or per, per)
    if amount is None or size is None or not 0 <= amount.value <= HIGHEST_PRICE:
        raise UnreadableError(
            f"{field} {text[:LONGEST]!r} is not a price per {'hour' if per == 'h' else per}. "
            f"Write a number from 0 to {HIGHEST_PRICE:,}, such as 0.85 or € 170, or leave it blank."
        )
    return amount.value / size


def parse_capacity(text: str, field: str, decimal_mark: str | None) -> tuple[float, str] | None:
    """A capacity and its unit; None for no limit. Raises UnreadableError.

    If `field` names a unit, as "capacity_kg" does, the value is converted to that unit. Otherwise the unit is
    the cell's. If neither names one, it is "", or the field's "weight" or "volume".
    """
    if text in BLANK or key_of(text[:LONGEST]) in NO_LIMIT:
        return None
    amount, header_unit = read_amount(text, field, decimal_mark), field.partition("_")[2]
    words = words_of(amount.unit) if amount else []
    unit = unit_of(words)
    # Any other word could as well be a remark, or the k of thousands.
    is_unit = bool(known_unit(words)) or (unit == header_unit != "")
    if amount is None or amount.value < 0 or (amount.unit and not is_unit):
        raise UnreadableError(
            f"{field} {text[:LONGEST]!r} is not a number from 0 up. "
            "Write it as 1200 or 7.5, or leave it blank for no limit."
        )
    if not unit or header_unit in ("", "weight", "volume"):
        return amount.value, unit or header_unit
    if (value := converted(amount.value, unit, header_unit)) is None:
        raise UnreadableError(
            f"{field} {text!r} is not in {header_unit}. Convert it, or move it to a column capacity_{unit}."
        )
    return value, header_unit
