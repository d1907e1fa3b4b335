"""What a driver's phone asks and tells: the stops as they stand, reports, and that changes were seen."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request
from pydantic import Field

from carpool.export.describing.driver_columns import for_driver
from carpool.export.describing.itinerary import (
    ItineraryEntry,
    itinerary,
    lines_in_words,
    lines_to_load,
    lines_to_unload,
    truck_title,
)
from carpool.export.sheets import navigation_links
from carpool.model import GivenReport, Report, Route, Settings, StopStatus
from carpool.model.settings import in_units_of
from carpool.web.dependencies import AllPlans, AppStorage
from carpool.web.guard import credential
from carpool.web.http_api import REFUSALS
from carpool.web.rounds.handouts import DriversRoute, drivers_route
from carpool.web.rounds.in_force import routes_of, version_in_force
from carpool.web.running.progress import day_progress, time_given, unconfirmed_changes, visit_of
from carpool.web.storage.driver_links import PlannedRoute
from carpool.web.values import Plans, Refused


@dataclass
class SentReport:
    """A driver's report on one stop. The status "planned" takes an earlier one back."""

    status: StopStatus
    # When the truck left, such as "08:25". With none, the server's clock counts.
    time: str | None = None
    note: Annotated[str | None, Field(max_length=500)] = None
    # The version whose sheet the stop's number is from, if that may no longer be the link's.
    version: int | None = None
    # When it was made, in seconds since 1970. Of two for a stop, the later counts, whichever arrives first.
    made: Annotated[float | None, Field(ge=0, le=1e11)] = None


@dataclass
class Confirmation:
    """The version whose changes a driver has read."""

    version: int


def _own_route(request: Request, storage: AppStorage, plans: AllPlans) -> DriversRoute:
    return drivers_route(storage, plans, credential(request.headers))


# As a dependency, the token is checked before the body is.
OwnRoute = Annotated[DriversRoute, Depends(_own_route)]

router = APIRouter(prefix="/api/sheet", responses=REFUSALS)


@router.put("/stops/{stop}")
def report_stop(
    own: OwnRoute, stop: int, sent: SentReport, storage: AppStorage, plans: AllPlans
) -> SentReport:
    """Stores a report on the stop with this number on the driver's sheet. Sending it twice does no harm."""
    stops = [each for each in _route_meant(plans, own, sent.version).stops if each.kind != "base"]
    if not 1 <= stop <= len(stops):
        raise Refused(404, f"The sheet has no stop {stop}. Its stops count from 1 to {len(stops)}.")
    time_s = time_given("time", sent.time or f"{datetime.now():%H:%M:%S}")
    note, site = " ".join((sent.note or "").encode(errors="replace").decode().split()), stops[stop - 1].site
    given = GivenReport(
        site_id=site.site_id,
        company=site.company,
        report=None if sent.status == "planned" else Report(sent.status, time_s, note),
        route=own.route.id,
        visit=visit_of(stops, stop - 1),
    )
    storage.reports.add(own.record.family, given, sent.made)
    return replace(sent, note=note)


@router.put("/confirmation", status_code=204)
def confirm_route(own: OwnRoute, seen: Confirmation, storage: AppStorage) -> None:
    """Tells the dispatcher that the driver has read a version's changes."""
    if seen.version == own.record.version:
        storage.drivers.confirm(PlannedRoute(own.record.id, own.route.id))


@router.get("/stops", include_in_schema=False)
def get_stops(own: OwnRoute, storage: AppStorage, plans: AllPlans) -> dict[str, Any]:
    """All that the driver's page shows above the sheet."""
    route = next(each for each in day_progress(storage, plans, own.record).routes if each.id == own.route.id)
    confirmed = storage.drivers.confirmed(own.record.id).get(route.id, PlannedRoute(own.record.id, route.id))
    entries = itinerary(route)
    with in_units_of(own.plan.settings):
        return {
            "title": truck_title(route),
            "version": own.record.version,
            "changes": unconfirmed_changes(plans, confirmed, own.record.id, own.route),
            "entries": [_shown(route, entries, index, own.plan.settings) for index in range(len(entries))],
        }


def _route_meant(plans: Plans, own: DriversRoute, version: int | None) -> Route:
    """The driver's route in the version that a report was made on. Raises Refused if it has none."""
    ruling, number = version_in_force(plans, own.record), own.route.id
    if ruling and ruling.version > own.record.version and number in routes_of(plans, ruling.id):
        raise Refused(409, "This link's route now belongs to another truck. Tell the dispatcher.")
    if version in (None, own.record.version):
        return own.route
    for record in plans.versions(own.record.family):
        route = routes_of(plans, record.id).get(number) if record.version == version else None
        if route and version < own.record.version and route.truck.name == own.route.truck.name:
            return route
    raise Refused(409, f"This link has no route in version {version}. Tell the dispatcher what happened.")


def _shown(route: Route, entries: list[ItineraryEntry], index: int, settings: Settings) -> dict[str, Any]:
    """One line of the driver's day."""
    entry = entries[index]
    goods = {"Unload": lines_to_unload(entries, index), "Load": lines_to_load(route, entries, index)}
    stop, site = entry.stop, entry.stop.site
    facts = [*entry.time_facts, *entry.load_facts, *for_driver(site.extras, settings).items()]
    return {
        "kind": entry.kind,
        "number": entry.number,
        "name": site.name or site.site_id,
        "task": " · ".join(filter(None, [entry.task, site.company])),
        "facts": facts + [("Stop on", stop.kerb.street)] * bool(stop.kerb.street),
        "note": entry.note,
        "goods": [f"{verb} {lines_in_words([line])}" for verb, lines in goods.items() for line in lines],
        "links": navigation_links(stop.kerb),
        "is_delivery": site.role == "delivery",
        "status": stop.status,
        "is_reported": stop.report is not None,
    }
