"""plan.json: the whole plan for programs, with every text as it was typed."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

import numpy as np

from carpool.export import day_records
from carpool.export.carbon import Carbon, emitted_kg, plan_carbon, share_carbons
from carpool.export.companies import saving_cents, saving_fraction, share_error_m, statement_name
from carpool.export.itinerary import Call, itinerary
from carpool.export.load_figures import peak_loads, starting_loads
from carpool.export.outcome import outcome_of
from carpool.export.stop_facts import schedule_fields
from carpool.export.totals import alone_routes, depot_of, driving_s, total_cents
from carpool.export.vehicle_note import vehicles_sentence
from carpool.formatting import plainly_spaced
from carpool.planning import Fairness, PlanData, Route, Split

FORMAT = 1
GENERATOR = "carpool"


def plan_json(plan: PlanData, files: Iterable[str]) -> bytes:
    carbon = plan_carbon(plan)
    document = {
        "format": FORMAT,
        "generator": GENERATOR,
        **outcome_of(plan).notes,
        "settings": asdict(plan.settings),
        "vehicle": asdict(plan.vehicle),
        "road_source": plan.road_source,
        "vehicle_note": plainly_spaced(vehicles_sentence(plan)),
        "depot": day_records.base_record(depot_of(plan)),
        "fleet": [day_records.truck_record(truck) for truck in plan.fleet],
        "units": plan.units,
        "distance_m": plan.distance_m,
        "duration_s": plan.duration_s,
        "driving_s": driving_s(plan.routes),
        "alone_distance_m": plan.alone_distance_m,
        "alone_duration_s": plan.alone_duration_s,
        "alone_driving_s": driving_s(alone_routes(plan)),
        "saving_m": plan.saving_m,
        "cost_cents": total_cents([share.share_cents for share in plan.companies]),
        "alone_cents": total_cents([share.alone_cents for share in plan.companies]),
        "saving_cents": total_cents([saving_cents(share) for share in plan.companies]),
        "co2_kg_per_km": plan.co2_kg_per_km,
        "co2_kg": carbon.shared,
        "alone_co2_kg": carbon.alone,
        "saving_co2_kg": carbon.saving,
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
        "gap": plan.gap,
        "guarantee": plan.guarantee,
        "approximation": plan.approximation,
        "approximation_cost": plan.approximation_cost,
        "routes": [_route(route, plan) for route in plan.routes],
        "unserved": [day_records.unserved_record(each) for each in plan.unserved],
        "violations": _violations(plan),
        "changes": None if plan.changes is None else [change._asdict() for change in plan.changes],
        "revision": plan.revision,
        "revision_note": plan.revision_note and plainly_spaced(plan.revision_note),
        "companies": [_company(plan, index, own) for index, own in enumerate(share_carbons(plan))],
        "fairness": _fairness(plan.fairness) if plan.fairness else None,
        "warnings": plan.warnings,
        "skipped_rows": [asdict(row) for row in plan.skipped_rows],
        "files": sorted(files),
    }
    return json_bytes(document, indent=1)


def json_bytes(document: object, indent: int | None = None) -> bytes:
    text = json.dumps(document, ensure_ascii=False, indent=indent, default=plain_number)
    # A file name that is not valid Unicode can name a company; its escape is valid JSON.
    return f"{text}\n".encode(errors="backslashreplace")


def plain_number(value: object) -> object:
    """Lets `json` write NumPy's scalars."""
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def route_fields(route: Route) -> dict[str, Any]:
    return {
        "truck": route.truck.name or None,
        "distance_m": route.distance_m,
        "duration_s": route.duration_s,
        "driving_s": route.driving_s,
        "cost_cents": route.cost_cents,
        "start_s": route.start_s,
        "end_s": route.end_s,
        "start_load": starting_loads(route).get(""),
        "peak_load": peak_loads(route).get(""),
    }


def _route(route: Route, plan: PlanData) -> dict[str, Any]:
    stops: list[dict[str, Any]] = []
    reloads, back, rest = [], None, None
    # A leg runs from one listed stop to the next, by way of any base, so that the legs add up to the route.
    legs = []
    for call in itinerary(route):
        legs.append(call.stop.leg)
        drive = {
            "leg_m": sum(leg.metres for leg in legs),
            "leg_s": sum(leg.seconds for leg in legs),
            "ferry": any(leg.ferry for leg in legs),
            "leg_cautions": call.stop.leg.cautions,
        }
        if call.kind == "site":
            stops.append(_stop(call) | drive)
            legs = []
        elif call.kind == "reload":
            reloads.append({"after_stop": len(stops), **_reload(call), **drive})
        elif call.kind == "break":
            rest = {
                "start_s": call.arrival_s,
                "duration_s": call.stop.service_s,
                "after_stop": len(stops),
                "before_call": len(stops) + len(reloads),
            }
        elif call.kind == "return":
            back = drive
    return {
        "id": route.id,
        **route_fields(route),
        "owner": route.truck.company,
        "vehicle": asdict(route.vehicle or plan.vehicle),
        "co2_kg": emitted_kg(plan, [route]),
        "peak_loads": peak_loads(route),
        "companies": route.companies,
        "start": day_records.base_record(route.depot),
        "end": day_records.base_record(route.end),
        "returns": route.returns,
        "to_load": day_records.consignment_records(route.to_load),
        "to_unload": day_records.consignment_records(route.to_unload),
        "break": rest,
        "stops": stops,
        "reloads": reloads,
        "return": back,
    }


def _stop(call: Call) -> dict[str, Any]:
    stop = call.stop
    return {
        "stop": call.number,
        **day_records.site_fields(stop.site),
        "warehouse": stop.kind == "warehouse",
        "part": day_records.part_record(stop.portion),
        "part_loads": dict(call.loads) if stop.portion else None,
        **_call_fields(call),
        "next_lap": stop.next_lap,
        "planned_windows": stop.windows,
        **day_records.order_fields(stop.site),
    }


def _reload(call: Call) -> dict[str, Any]:
    base = call.stop.site
    return {
        "site_id": base.site_id,
        "name": base.name,
        "lat": base.lat,
        "lon": base.lon,
        **_call_fields(call),
    }


def _call_fields(call: Call) -> dict[str, Any]:
    return {
        **day_records.kerb_fields(call.stop.kerb),
        "total_m": call.total_m,
        "total_s": call.total_s,
        **schedule_fields(call),
        **day_records.goods_fields(call),
        "turn_around": call.stop.turn_around,
        "note": call.note,
    }


def _company(plan: PlanData, index: int, carbon: Carbon) -> dict[str, Any]:
    share = plan.companies[index]
    return {
        "company": share.company,
        "sites": share.sites,
        "routes": share.route_ids,
        "alone_m": share.alone_m,
        "alone_s": share.alone_s,
        "alone_trucks": len(share.alone_routes),
        "alone_routes": [_alone_route(route) for route in share.alone_routes],
        "share_m": share.share_m,
        "saving_m": share.saving_m,
        "saving_fraction": saving_fraction(share),
        "share_error_m": share_error_m(plan, index),
        "alone_cents": share.alone_cents,
        "share_cents": share.share_cents,
        "saving_cents": saving_cents(share),
        "own_trucks_cents": None if share.share_cents is None else share.own_trucks_cents,
        "pays_cents": share.pays_cents,
        "note": share.note,
        "alone_co2_kg": carbon.alone,
        "share_co2_kg": carbon.shared,
        "saving_co2_kg": carbon.saving,
        "statement": statement_name(index),
    }


def _alone_route(route: Route) -> dict[str, Any]:
    figures = ("distance_m", "duration_s", "driving_s", "cost_cents")
    return {"truck": route.truck.name or None, **{name: getattr(route, name) for name in figures}}


def _violations(plan: PlanData) -> list[dict[str, Any]]:
    """`call` counts a route's stops and reloads together, from 0."""
    calls = [each.stop for route in plan.routes for each in route.violations]
    return [
        {
            "route": each.route,
            "company": each.site and each.site.company,
            "site_id": each.site and each.site.site_id,
            "call": call,
            "rule": each.rule,
            "message": each.message,
        }
        for each, call in zip_longest(plan.violations, calls)
    ]


def _fairness(fairness: Fairness) -> dict[str, Any]:
    return {
        "verdict": fairness.verdict,
        "coalitions": fairness.coalitions,
        "complete": fairness.complete,
        "core_empty": fairness.core_empty,
        "splits": [_split(split) for split in fairness.splits],
    }


def _split(split: Split) -> dict[str, Any]:
    return {
        "method": split.method,
        "share_m": split.metres,
        "share_cents": split.cents,
        "error_m": split.error_m,
        "leavers": split.leavers,
        "leavers_gain_m": split.leavers_gain_m,
        "leavers_gain_cents": split.leavers_gain_cents,
        "note": split.note,
    }
