"""plan.json: the whole plan for programs, with every text as it was typed."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from carpool.export.describing.goods import goods_sentences
from carpool.export.describing.itinerary import ItineraryEntry, itinerary
from carpool.export.describing.outcome import Outcome
from carpool.export.describing.vehicles import vehicles_sentence
from carpool.export.records import day_records
from carpool.export.records.baseline_records import baselines_record
from carpool.export.tables.companies import statement_name
from carpool.formatting import plainly_spaced
from carpool.model import Break, Change, Fairness, Plan, Route, RouteTotals, Split
from carpool.model.carbon import Carbon, plan_carbon, route_co2_kg, share_carbons

FORMAT = 1
GENERATOR = "carpool"


def plan_json(plan: Plan, files: Iterable[str]) -> bytes:
    """The content of plan.json. `files` names all files of its folder."""
    carbon, goods = plan_carbon(plan), goods_sentences(plan.day)
    document = {
        "format": FORMAT,
        "generator": GENERATOR,
        **Outcome(plan).notes,
        "date": plan.settings.date,
        "version": plan.version,
        "term_costs": [each._asdict() for each in plan.term_costs],
        "now_s": plan.now_s,
        "day_is_over": plan.is_over,
        "out_of_service": plan.out_of_service,
        "withdrawn": [
            {"company": company, "site_id": site_id} for company, site_id in sorted(plan.day.withdrawn)
        ],
        "settings": asdict(plan.settings),
        "vehicle": asdict(plan.vehicle),
        "road_source": plan.road_source,
        "vehicle_note": plainly_spaced(vehicles_sentence(plan)),
        "depot": day_records.base_record(next((base for base in plan.bases if base.is_depot), None)),
        "fleet": [day_records.truck_record(truck) for truck in plan.fleet],
        "units": plan.day.units,
        "distance_m": plan.distance_m,
        "duration_s": plan.duration_s,
        "driving_s": plan.driving_s,
        "alone_distance_m": plan.alone_distance_m,
        "alone_duration_s": plan.alone_duration_s,
        "alone_driving_s": plan.alone_driving_s,
        "saving_m": plan.saving_m,
        "cost_cents": plan.cost_cents,
        "alone_cents": plan.alone_cents,
        "saving_cents": plan.saving_cents,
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
        "violations": list(map(day_records.violation_record, plan.violations)),
        "delays": list(map(day_records.violation_record, plan.delays)),
        "changes": _changes(plan.changes),
        "retimed": _changes(plan.retimed),
        "time_to_settle_s": plan.time_to_settle_s,
        "revision": plan.revision,
        "revision_note": plan.revision_note,
        "companies": [_company(plan, index, own, goods) for index, own in enumerate(share_carbons(plan))],
        "fairness": _fairness(plan.fairness) if plan.fairness else None,
        "warnings": plan.warnings,
        "skipped_rows": [asdict(row) for row in plan.skipped_rows],
        "sites": _site_records(plan),
        "orders": list(map(day_records.order_record, plan.day.orders)),
        "baselines": baselines_record(plan.baselines, [share.company for share in plan.companies]),
        "files": sorted(files),
    }
    return json_bytes(document, indent=1)


def json_bytes(document: object, indent: int | None = None) -> bytes:
    """A document as UTF-8 JSON, ending with a new line."""
    text = json.dumps(document, ensure_ascii=False, indent=indent, default=plain_number)
    # A file name that is not valid Unicode can name a company; its escape is valid JSON.
    return f"{text}\n".encode(errors="backslashreplace")


def plain_number(value: object) -> object:
    """A NumPy scalar as Python's own number, so that `json` can write it."""
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def route_fields(route: Route) -> dict[str, Any]:
    """A route's figures, which plan.json and routes.geojson share."""
    return {
        "truck": route.truck.name or None,
        "distance_m": route.distance_m,
        "duration_s": route.duration_s,
        "driving_s": route.driving_s,
        "cost_cents": route.cost_cents,
        "start_s": route.start_s,
        "end_s": route.end_s,
        "start_load": route.start.load if route.start else None if route.end.load is None else 0,
        "peak_load": route.peak_loads.get(""),
    }


def _route(route: Route, plan: Plan) -> dict[str, Any]:
    """The record of a route."""
    stops: list[dict[str, Any]] = []
    reloads, back, breaks = [], None, []
    # A leg runs from one listed stop to the next, by way of any base, so that the legs add up to the route.
    legs = []
    for_law = {each.start_s for each in route.activities if isinstance(each, Break) and each.for_law}
    for entry in itinerary(route):
        legs.append(entry.stop.leg)
        drive = {
            "leg_m": sum(leg.metres for leg in legs),
            "leg_s": sum(leg.seconds for leg in legs),
            "ferry": any(leg.ferry for leg in legs),
            "leg_cautions": entry.stop.leg.cautions,
            "idle_s": entry.stop.idle_s,
        }
        if entry.kind == "site":
            stops.append(_stop(entry) | drive)
            legs = []
        elif entry.kind == "reload":
            reloads.append({"after_stop": len(stops), **_reload(entry), **drive})
        elif entry.kind == "break":
            breaks.append(
                {
                    "start_s": entry.arrival_s,
                    "duration_s": entry.stop.service_s,
                    "after_stop": len(stops),
                    "before_call": len(stops) + len(reloads),
                    "for_law": entry.arrival_s in for_law,
                }
            )
        elif entry.kind == "return":
            back = drive
    return {
        "id": route.id,
        **route_fields(route),
        "owner": route.truck.company,
        "vehicle": asdict(route.vehicle),
        "co2_kg": route_co2_kg(plan, route),
        "peak_loads": route.peak_loads,
        "companies": route.companies,
        "start": day_records.base_record(route.depot),
        "end": day_records.base_record(route.end.base),
        "returns": route.truck.returns,
        "broken_down": route.end.is_at_breakdown,
        "to_load": day_records.consignment_records(route.to_load),
        "to_unload": day_records.consignment_records(route.to_unload),
        "loading_s": route.start.service_s if route.start else 0,
        "break": min(breaks, key=lambda each: bool(each["for_law"]), default=None),
        "breaks": breaks,
        "margin_kept": route.margin_kept,
        "stops": stops,
        "reloads": reloads,
        "return": back,
    }


def _stop(entry: ItineraryEntry) -> dict[str, Any]:
    """The record of a stop at a site, without the fields of the leg that leads there."""
    stop = entry.stop
    return {
        "stop": entry.number,
        **day_records.site_fields(stop.site),
        "warehouse": stop.kind == "warehouse",
        "order": stop.order_id,
        "part": day_records.part_record(stop.portion),
        "part_loads": dict(entry.loads) if stop.portion else None,
        **_entry_fields(entry),
        "next_lap": stop.next_lap,
        "planned_windows": stop.windows,
        **day_records.listed_fields(stop.site),
    }


def _reload(entry: ItineraryEntry) -> dict[str, Any]:
    """The record of a call at a base, without the fields of the leg that leads there."""
    base = entry.stop.site
    return {
        "site_id": base.site_id,
        "name": base.name,
        "lat": base.lat,
        "lon": base.lon,
        "is_depot": base.is_depot,
        **_entry_fields(entry),
    }


def _entry_fields(entry: ItineraryEntry) -> dict[str, Any]:
    """The fields that stops and reloads share: kerb, totals, times, goods and note."""
    return {
        **day_records.kerb_fields(entry.stop.kerb),
        "total_m": entry.total_m,
        "total_s": entry.total_s,
        **entry.schedule,
        "slack_s": entry.stop.slack_s,
        "status": entry.stop.status,
        "report": entry.stop.report and entry.stop.report._asdict(),
        "planned": entry.stop.planned and entry.stop.planned._asdict(),
        "loaded": dict(entry.loaded),
        "unloaded": dict(entry.unloaded),
        "carrying": dict(entry.on_board),
        "to_load": day_records.consignment_records(entry.stop.to_load),
        "to_unload": day_records.consignment_records(entry.stop.to_unload),
        "turn_around": entry.stop.turn_around,
        "note": entry.note,
    }


def _company(plan: Plan, index: int, carbon: Carbon, goods: dict[str, str]) -> dict[str, Any]:
    """The record of the share of the company at this index. `goods` has each company's sentence."""
    share = plan.companies[index]
    return {
        "company": share.company,
        "sites": share.sites,
        "goods": goods.get(share.company),
        "routes": share.route_ids,
        "alone_m": share.alone_m,
        "alone_s": share.alone_s,
        "alone_trucks": len(share.alone_totals),
        "alone_routes": [_alone_route(route) for route in share.alone_totals],
        "share_m": share.share_m,
        "saving_m": share.saving_m,
        "saving_fraction": share.saving_fraction,
        "share_error_m": plan.share_error_m(index),
        "alone_cents": share.alone_cents,
        "share_cents": share.share_cents,
        "saving_cents": share.saving_cents,
        "own_trucks_cents": None if share.share_cents is None else share.own_trucks_cents,
        "pays_cents": share.pays_cents,
        "shortfall": share.shortfall,
        "note": share.note,
        "alone_co2_kg": carbon.alone,
        "share_co2_kg": carbon.shared,
        "saving_co2_kg": carbon.saving,
        "statement": statement_name(index),
    }


def _alone_route(route: RouteTotals) -> dict[str, Any]:
    figures = ("stops", "distance_m", "duration_s", "driving_s", "cost_cents")
    return {"truck": route.truck.name or None, **{name: getattr(route, name) for name in figures}}


def _site_records(plan: Plan) -> list[dict[str, Any]]:
    """A record for each of the day's sites, in order.

    A site whose whole row is in a stop's record or an unserved entry gets only its company and id.
    """
    elsewhere = {stop.site.key for route in plan.routes for stop in route.stops}
    elsewhere |= {each.site.key for each in plan.unserved}
    return [
        {"company": site.company, "site_id": site.site_id}
        if site.key in elsewhere
        else day_records.site_fields(site) | day_records.listed_fields(site)
        for site in plan.day.sites
    ]


def _changes(changes: tuple[Change, ...] | None) -> list[dict[str, Any]] | None:
    if changes is None:
        return None
    return [each._asdict() | {"from_s": each.from_s, "to_s": each.to_s} for each in changes]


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
