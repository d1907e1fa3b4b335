"""Reads a file of drivers' reports: what happened at which site, and when the truck left."""

import os
import re
from pathlib import Path

from carpool.errors import InputError, Problem
from carpool.model import GivenReport, Report
from carpool.model.reports import ReportedStatus
from carpool.model.times import DAY_S, time_of_day
from carpool.sites.columns.headers import listed, read_header
from carpool.sites.formats import read_file
from carpool.sites.read_options import ReadOptions
from carpool.sites.schema.site_schema import SITE_COLUMNS
from carpool.sites.table import UnreadableError
from carpool.sites.vocabulary import key_of, keys

_HEADERS = {
    "site_id": SITE_COLUMNS["site_id"].headers,
    "company": SITE_COLUMNS["company"].headers,
    "status": keys("status,result,outcome"),
    "time": keys("time,left,left at,reported,departure"),
    "note": keys("note,notes,reason,comment"),
    "route": keys("route"),
}
_NEEDED = ("site_id", "status", "time")
_STATUSES: dict[str, ReportedStatus] = {
    **dict.fromkeys(keys("done,delivered,collected,completed,ok"), "done"),
    **dict.fromkeys(keys("failed,not delivered,undelivered,refused"), "failed"),
}


def read_reports(source: str | os.PathLike[str]) -> list[GivenReport]:
    """The reports in a file. A row whose status is blank or "planned" is none. Raises InputError."""
    path = Path(source).expanduser()
    try:
        table = read_file(path, ReadOptions())[0]
    except UnreadableError as error:
        raise InputError(Problem(str(error), path.name)) from None
    found = [read_header(header).key for header in table.headers]
    columns = {
        name: found.index(own[0])
        for name, words in _HEADERS.items()
        if (own := [w for w in words if w in found])
    }
    if not columns.keys() >= set(_NEEDED):
        message = f"reports need the columns site_id, status and time, and it has {listed(table.headers)}."
        raise InputError(Problem(f"{message} Add them.", path.name))
    reports, problems = [], []
    for row in table.rows:
        cells = {name: row.text(index).strip() for name, index in columns.items()}
        try:
            if row.fault:
                raise ValueError(row.fault)
            if cells["status"].lower() not in ("", "planned") or (cells["time"] and not cells["status"]):
                reports.append(_report(cells, path.name, row.number))
        except ValueError as error:
            problems.append(Problem(str(error), path.name, row.number))
    if problems:
        raise InputError(problems)
    return reports


def _report(cells: dict[str, str], file: str, row: int) -> GivenReport:
    """The report of one row. Raises ValueError with what is wrong."""
    if not (status := _STATUSES.get(key_of(cells["status"]))):
        raise ValueError(f"the status {cells['status'][:40]!r} is not known. Write done or failed.")
    if not cells["site_id"] or not cells["time"]:
        raise ValueError("a report needs its site_id, and the time at which the truck left. Fill them in.")
    route = cells.get("route", "")
    return GivenReport(
        site_id=cells["site_id"],
        company=cells.get("company", ""),
        report=Report(status, reported_time(cells["time"]), cells.get("note", "")),
        route=int(route) if route.isdecimal() and len(route) < 7 else None,
        file=file,
        row=row,
    )


def reported_time(text: str) -> int:
    """The seconds of a time in a running day. Raises ValueError.

    A date before it is ignored. Past midnight, it may be written as 25:30, or as a manifest does.
    """
    text = re.sub(r"^\d{4}-\d\d-\d\d[T ](?=\d)|(?<=:\d\d)(?:\.\d+)?[+-]\d\d:\d\d$", "", text.strip())
    if late := re.fullmatch(r"(2[4-9]|[34]\d)(:\d\d(?::\d\d)?)", text):
        days, hours = divmod(int(late[1]), 24)
        return days * DAY_S + time_of_day(f"{hours}{late[2]}")
    return time_of_day(text.removesuffix("(+1 day)")) + DAY_S * text.endswith("(+1 day)")
