"""Reads a plan's uploads, with the choices made for them, into checked sites and trucks."""

import logging
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from carpool.addresses import AddressBook
from carpool.errors import CarpoolError, Problem
from carpool.options import Resources
from carpool.planning.samples import sample_roads
from carpool.sites import CheckedLists, ReadOptions, SiteList, check_day
from carpool.sites.columns.choices import is_fleet_field
from carpool.sites.intake import FLEET_TABLE, CompanyFiles
from carpool.spelling import marked
from carpool.web.values import Inputs

# Rows keep only their filled cells. Half a position is a mistake of its row, not a missing column.
_ALWAYS_THERE = ("truck", "lat", "lon", "end_lat", "end_lon")
NO_GEOCODER = Problem(
    "The server's geocoder gives no answer, so addresses are looked up without it. The server's log says why."
)
_NO_RESOURCES = Resources()

log = logging.getLogger(__name__)


def check_lists(
    inputs: Inputs, server: Resources = _NO_RESOURCES, *, depot: str | None, day: date | None = None
) -> CheckedLists:
    """Reads and checks the site lists and the fleet. Bad content shows as problems, and raises nothing.

    `server` has the server's own roads, address registers and geocoder, in which addresses are looked up. If
    the geocoder fails, the lists are read again without it, with a warning. `depot` and `day` are as in
    the plan's settings.
    """
    reading: dict[str, Any] = {**inputs.reading, "rename": inputs.renamed, "leave_out": inputs.left_out}
    # Once trucks are out, a delivery's pickup may have left the list.
    reading["from_base"] = bool(inputs.origin and inputs.origin.so_far)
    fleet: list[Any] = _sources(inputs.fleet_files, inputs)
    if inputs.trucks:
        fleet.append(trucks := [dict.fromkeys(_ALWAYS_THERE, "") | dict(truck) for truck in inputs.trucks])
        # The table's columns are known, so a mistake in a cell must not make the reader guess again.
        fields = {key for truck in trucks for key in truck if is_fleet_field(key)}
        reading["columns"] = {**reading.get("columns", {}), **{f"{FLEET_TABLE}:{key}": key for key in fields}}
    try:
        book = address_book(inputs, server)
        sites = _sources(inputs.site_files, inputs)
        return check_day(
            sites, fleet or None, depot=depot, day=day, edits=inputs.edits, gazetteer=book, **reading
        )
    except CarpoolError as error:
        # An error in a file names that file, so an error that names none is the geocoder's.
        if server.geocoder and not error.problems[0].file:
            log.warning("%s", error)
            lists = check_lists(inputs, replace(server, geocoder=None), depot=depot, day=day)
            return lists._replace(sites=replace(lists.sites, warnings=(NO_GEOCODER, *lists.sites.warnings)))
        problems = (Problem(marked(p.message), p.file and Path(p.file).name) for p in error.problems)
        return CheckedLists(SiteList((), tuple(problems)), None)


def _sources(files: tuple[Path, ...], inputs: Inputs) -> list[Path | CompanyFiles]:
    """The files as the reader takes them: grouped by the company that sent them, and then the others."""
    sent = [
        CompanyFiles(sender["company"], own, sender["reading"], sender.get("terms", {}))
        for sender in inputs.senders
        if (own := [file for file in files if file.name in sender["files"]])
    ]
    return [*sent, *(file for file in files if not inputs.is_sent(file))]


def address_book(inputs: Inputs, server: Resources) -> AddressBook:
    """Where the inputs' addresses are looked up: pins, registers, a road extract and any geocoder.

    The extract is the uploaded one or the sample's. For any other choice of roads, even a matrix or a
    download, it is the server's own.
    """
    roads = {"upload": inputs.road_file, "sample": sample_roads()}.get(inputs.roads, server.roads)
    registers = (*inputs.address_files, *server.addresses)
    options = ReadOptions.as_given(**inputs.reading)
    return AddressBook(roads, registers, server.geocoder, pins=inputs.pins, options=options)
