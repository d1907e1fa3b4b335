"""Turns form fields into options. Each field of Settings is a form field of the same name."""

import types
import typing
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from starlette.datastructures import FormData

from carpool.errors import InputError, Problem
from carpool.planning import Settings
from carpool.spelling import Option
from carpool.web.values import Refused

YES, NO = ("true", "1", "on", "yes"), ("false", "0", "off", "no")
WANTED = {bool: "true or false", int: "a whole number", float: "a number"}


def _plain_type(annotation: Any) -> type:
    kinds = typing.get_args(annotation) if isinstance(annotation, types.UnionType) else (annotation,)
    return next((kind for kind in (bool, int, float) if kind in kinds), str)


# The tile address is the server's to set, never a request's.
SETTING_TYPES = {field.name: _plain_type(field.type) for field in fields(Settings) if field.name != "tiles"}
READING_TYPES: dict[str, type] = {
    "column": list,
    "crs": str,
    "encoding": str,
    "layer": list,
    "skip_bad_rows": bool,
    "rename": list,
    "leave_out": list,
}


def settings_from(form: Mapping[str, Any], base: Settings) -> Settings:
    """A field that is blank or missing keeps its value in `base`."""
    values = {}
    problems: list[Problem] = []
    for name, kind in SETTING_TYPES.items():
        try:
            if text := _text(form, name):
                values[name] = _parse(name, text, kind)
        except Refused as refusal:
            problems += refusal.problems
    try:
        settings = replace(base, **values)
    except InputError as error:
        problems += error.problems
    if problems:
        raise Refused(422, *problems)
    return settings


def reading_from(form: FormData) -> dict[str, Any]:
    """The keyword arguments of `check_sites`."""
    return {
        "columns": pairs_from(form, "column"),
        "crs": _text(form, "crs") or None,
        "encoding": _text(form, "encoding") or None,
        "layers": list_from(form, "layer"),
        "skip_bad_rows": _parse("skip_bad_rows", _text(form, "skip_bad_rows") or "no", bool),
    }


def list_from(form: FormData, name: str) -> tuple[str, ...]:
    return tuple(str(value) for value in form.getlist(name) if value)


def pairs_from(form: FormData, name: str) -> dict[str, str]:
    choices = [choice.partition("=") for choice in list_from(form, name)]
    if not all(equals for _, equals, _ in choices):
        raise Refused(422, f"Each {name} needs an equals sign, as in column lat=North or rename Old=New.")
    return {key.strip(): value for key, _, value in choices}


def _text(form: Mapping[str, Any], name: str) -> str:
    value = form.get(name, "")
    if not isinstance(value, str):
        raise Refused(422, f"{name} is sent as a file. Send it as a plain field.")
    return value.strip()


def _parse(name: str, text: str, kind: type) -> Any:
    try:
        if kind is bool:
            return (NO + YES).index(text.lower()) >= len(NO)
        return kind(text)
    except ValueError:
        raise Refused(422, f"{Option(name)} is {text[:40]!r}. Give {WANTED[kind]}.") from None
