"""The plan that a folder's plan.json and routes.geojson describe."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from carpool.declarations import picked
from carpool.errors import InputError, Problem
from carpool.export.disk.destination import INDEX
from carpool.export.records.baseline_records import baselines_from
from carpool.export.records.day_records import Record, order_from, site_from, truck_from, unserved_from
from carpool.export.records.migration import up_to_date
from carpool.export.records.plan_json import FORMAT, GENERATOR
from carpool.export.records.reading_routes import route_from
from carpool.model import (
    BadRow,
    Change,
    Day,
    Fairness,
    Plan,
    RouteTotals,
    Settings,
    Share,
    Split,
    TermCost,
    VehicleType,
)
from carpool.model.settings import BEFORE_TRAFFIC

_RESTORE = "Name a folder that `carpool plan` wrote, or plan again."


def read_plan(folder: str | os.PathLike[str], *, lines: bool = True) -> Plan:
    """The plan in a folder of any release. Raises InputError if it holds none that can be read.

    `folder` may also be its plan.json. Without `lines`, the legs are straight, which is quicker to read.
    """
    path = Path(folder).expanduser()
    index = path if path.is_file() else path / INDEX
    document = _json(index)
    if not isinstance(document, dict) or document.get("generator") != GENERATOR:
        raise InputError(Problem(f"this is not a plan of Carpool's. {_RESTORE}", str(index)))
    try:
        if document["format"] > FORMAT:
            message = (
                f"it has format {document['format']}, and this Carpool reads up to {FORMAT}. Upgrade Carpool."
            )
            raise InputError(Problem(message, str(index)))
        return _plan(up_to_date(document), _json(index.with_name("routes.geojson")) if lines else None)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(Problem(f"the plan is damaged ({error!r:.60}). {_RESTORE}", str(path))) from None


def _json(path: Path) -> Any:
    """The content of a JSON file. Raises InputError if it cannot be read."""
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(Problem(f"it cannot be opened ({error.strerror}). {_RESTORE}", str(path))) from None
    except (ValueError, RecursionError):
        raise InputError(Problem(f"it is not whole JSON. {_RESTORE}", str(path))) from None


def _plan(plan: Record, geometry: Record | None) -> Plan:
    """The plan of an up-to-date plan.json, with the lines of routes.geojson if that is given."""
    day = _day(plan)
    trucks = {truck.name or None: truck for truck in day.vehicle_types}
    sites = {site.key: site for site in day.sites}
    lines = {
        each["properties"]["route"]: each["geometry"]["coordinates"]
        for each in (geometry["features"] if geometry else ())
        if each["geometry"]["type"] == "LineString"
    }
    same = ("road_source", "lower_bound", "optimal", "guarantee", "approximation", "approximation_cost")
    return Plan(
        **{name: plan[name] for name in (*same, "co2_kg_per_km", "revision", "revision_note")},
        day=day,
        version=plan.get("version", 1),
        term_costs=tuple(TermCost(**each) for each in plan.get("term_costs", ())),
        now_s=plan.get("now_s"),
        is_over=plan.get("day_is_over", False),
        out_of_service=tuple(plan.get("out_of_service", ())),
        baselines=baselines_from(plan.get("baselines"), [each["company"] for each in plan["companies"]]),
        time_to_settle_s=plan.get("time_to_settle_s"),
        routes=tuple(
            route_from(each, lines[each["id"]] if geometry else None, trucks[each["truck"]], plan, sites)
            for each in plan["routes"]
        ),
        companies=tuple(_share(each, trucks) for each in plan["companies"]),
        unserved=tuple(unserved_from(each, sites) for each in plan["unserved"]),
        fairness=plan["fairness"] and _fairness(plan["fairness"]),
        warnings=tuple(plan["warnings"]),
        changes=None if plan["changes"] is None else tuple(map(_change, plan["changes"])),
        retimed=None if plan.get("retimed") is None else tuple(map(_change, plan["retimed"])),
    )


def _change(record: Record) -> Change:
    change = Change(*(record[name] for name in Change._fields))
    return change.with_times(record.get("from_s"), record.get("to_s"))


def _day(plan: Record) -> Day:
    """The day of an up-to-date plan.json."""
    settings = Settings(**picked(Settings, BEFORE_TRAFFIC | plan["settings"])).decided()
    # A site's whole row is in its stop's record, in its unserved entry, or else among the sites.
    records = [
        *plan["sites"],
        *plan["unserved"],
        *(stop for route in plan["routes"] for stop in route["stops"]),
    ]
    fullest = {(record["company"], record["site_id"]): record for record in records}
    sites = {key: site_from(record) for key, record in fullest.items()}
    return Day(
        sites=tuple(sites.values()),
        orders=tuple(order_from(each, sites) for each in plan["orders"]),
        vehicle_types=tuple(map(truck_from, plan["fleet"])) or settings.vehicle_types(()),
        settings=settings,
        units=tuple(plan["units"]),
        withdrawn=frozenset((each["company"], each["site_id"]) for each in plan.get("withdrawn", ())),
        skipped_rows=tuple(
            BadRow(**row | {"reasons": tuple(row["reasons"])}) for row in plan["skipped_rows"]
        ),
    )


def _share(record: Record, trucks: Mapping[str | None, VehicleType]) -> Share:
    same = ("company", "sites", "share_m", "alone_cents", "share_cents", "shortfall", "note")
    return Share(
        **{name: record[name] for name in same},
        route_ids=tuple(record["routes"]),
        alone_totals=tuple(
            RouteTotals(**each | {"truck": trucks[each["truck"]]}) for each in record["alone_routes"]
        ),
        own_trucks_cents=record["own_trucks_cents"] or 0,
    )


def _fairness(record: Record) -> Fairness:
    fields: Record = record | {"splits": tuple(map(_split, record["splits"]))}
    return Fairness(**fields)


def _split(record: Record) -> Split:
    fields: Record = {name: tuple(each) if isinstance(each, list) else each for name, each in record.items()}
    return Split(metres=fields.pop("share_m"), cents=fields.pop("share_cents"), **fields)
