"""plan.json: the whole plan for programs, with every text as it was typed."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from carpool.export.companies import co2_kg, saving_cents, saving_fraction, share_error_m, statement_name
from carpool.export.itinerary import Call, peak_load, site_calls, starting_load
from carpool.export.outcome import outcome_of
from carpool.export.stop_facts import schedule_fields
from carpool.export.totals import alone_routes, depot_of, driving_s, total_cents
from carpool.export.vehicle_note import vehicle_sentence
from carpool.formatting import plainly_spaced
from carpool.planning import Depot, Fairness, PlanData, Route, Split

FORMAT = 1
GENERATOR = "carpool"


def plan_json(plan: PlanData, files: Iterable[str]) -> bytes:
    document = {
        "format": FORMAT,
        "generator": GENERATOR,
        **outcome_of(plan).notes,
        "settings": asdict(plan.settings),
        "vehicle": asdict(plan.vehicle),
        "road_source": plan.road_source,
        "vehicle_note": plainly_spaced(vehicle_sentence(plan.vehicle, plan.road_source)),
        "depot": _depot(depot) if (depot := depot_of(plan)) else None,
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
        "co2_kg": co2_kg(plan, plan.distance_m),
        "alone_co2_kg": co2_kg(plan, plan.alone_distance_m),
        "saving_co2_kg": co2_kg(plan, plan.saving_m),
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
        "gap": plan.gap,
        "guarantee": plan.guarantee,
        "approximation": plan.approximation,
        "approximation_cost": plan.approximation_cost,
        "routes": [_route(route) for route in plan.routes],
        "companies": [_company(plan, index) for index in range(len(plan.companies))],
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


def stop_record(call: Call) -> dict[str, Any]:
    stop, site = call.stop, call.stop.site
    return {
        "stop": call.number,
        "site_id": site.site_id,
        "company": site.company,
        "name": site.name,
        "role": site.role,
        "shipment": site.shipment,
        "lat": site.lat,
        "lon": site.lon,
        "road_lat": round(stop.kerb.lat, 7),
        "road_lon": round(stop.kerb.lon, 7),
        "street": stop.kerb.street,
        "snap_m": round(stop.kerb.snap_m),
        "leg_m": stop.leg.metres,
        "leg_s": stop.leg.seconds,
        "total_m": call.total_m,
        "total_s": call.total_s,
        **schedule_fields(call),
        "ferry": stop.leg.ferry,
        "turn_around": stop.turn_around,
        "next_lap": stop.next_lap,
        "note": call.note,
        "extras": dict(site.extras),
    }


def route_fields(route: Route) -> dict[str, Any]:
    return {
        "distance_m": route.distance_m,
        "duration_s": route.duration_s,
        "driving_s": route.driving_s,
        "start_s": route.start_s,
        "end_s": route.end_s,
        "start_load": starting_load(route),
        "peak_load": peak_load(route),
    }


def _depot(depot: Depot) -> dict[str, Any]:
    return {
        "lat": depot.lat,
        "lon": depot.lon,
        "road_lat": round(depot.kerb.lat, 7),
        "road_lon": round(depot.kerb.lon, 7),
        "street": depot.kerb.street,
        "snap_m": round(depot.kerb.snap_m),
    }


def _route(route: Route) -> dict[str, Any]:
    back = route.return_leg
    return {
        "id": route.id,
        **route_fields(route),
        "companies": route.companies,
        "stops": [stop_record(call) for call in site_calls(route)],
        "return": {"leg_m": back.metres, "leg_s": back.seconds, "ferry": back.ferry},
    }


def _company(plan: PlanData, index: int) -> dict[str, Any]:
    share = plan.companies[index]
    return {
        "company": share.company,
        "sites": share.sites,
        "routes": share.route_ids,
        "alone_m": share.alone_m,
        "alone_s": share.alone_s,
        "alone_trucks": len(share.alone_routes),
        "share_m": share.share_m,
        "saving_m": share.saving_m,
        "saving_fraction": saving_fraction(share),
        "share_error_m": share_error_m(plan, index),
        "alone_cents": share.alone_cents,
        "share_cents": share.share_cents,
        "saving_cents": saving_cents(share),
        "alone_co2_kg": co2_kg(plan, share.alone_m),
        "share_co2_kg": co2_kg(plan, share.share_m),
        "saving_co2_kg": co2_kg(plan, share.saving_m),
        "statement": statement_name(index),
    }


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
        "note": split.note,
    }
