"""The records of plan.json for sites, orders, trucks and violations.

The function that writes a record, `x_record`, is followed by the one that reads it, `x_from`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from carpool.model import (
    AtBase,
    AtWarehouse,
    Base,
    Consignment,
    Kerb,
    Order,
    Portion,
    Site,
    SiteKey,
    Stop,
    Store,
    Unserved,
    VehicleType,
    Violation,
)

Record = dict[str, Any]
Sites = Mapping[SiteKey, Site]
_VIOLATION_FACTS = (
    "case",
    "value",
    "limit",
    "unit",
    "missing",
    "truck",
    "other_route",
    "kept_out_by",
    "by_traffic",
)


def site_fields(site: Site) -> Record:
    """The fields that name a site and say where it is."""
    names = ("site_id", "company", "name", "role", "shipment", "lat", "lon")
    return {name: getattr(site, name) for name in names}


def listed_fields(site: Site) -> Record:
    """The fields of a site's row beyond `site_fields`, as the list gave them and not as planned."""
    return {
        "loads": site.amounts,
        "load_unit": site.load_unit,
        "windows": site.windows,
        "earliest_s": site.earliest_s,
        "latest_s": site.latest_s,
        "date": site.day and site.day.isoformat(),
        "needs": site.needs,
        "vehicle_limits": site.vehicle_limits,
        "priority": site.priority,
        "terms": site.terms,
        "listed_service_s": site.service_s,
        "listed_setup_s": site.setup_s,
        "located": site.located,
        "matched": site.matched,
        "is_depot": site.is_depot,
        "extras": dict(site.extras),
    }


def site_from(record: Record) -> Site:
    """The site of a record that has `site_fields` and `listed_fields`."""
    loads = dict(record["loads"])
    return Site(
        **{name: record[name] for name in ("company", "site_id", "name", "role", "shipment", "lat", "lon")},
        **{
            name: record[name]
            for name in ("load_unit", "priority", "located", "matched", "extras", "is_depot")
        },
        load=loads.pop("", None),
        loads=loads,
        needs=tuple(record["needs"]),
        **record.get("vehicle_limits", {}),
        **(terms := record.get("terms", {})) | {"never_with": tuple(terms.get("never_with", ()))},
        windows=tuple(map(tuple, record["windows"])),
        earliest_s=record["earliest_s"],
        latest_s=record["latest_s"],
        day=record["date"] and date.fromisoformat(record["date"]),
        service_s=record["listed_service_s"],
        setup_s=record["listed_setup_s"],
    )


def place_from(record: Record, sites: Sites) -> Site:
    """The site that a record names; or, if it has no company, the stand-in for its base."""
    if record.get("company"):
        return sites[record["company"], record["site_id"]]
    fields = {name: record[name] for name in ("name", "lat", "lon", "is_depot")}
    return Site(company="", site_id=record.get("site_id", ""), **fields)


def kerb_fields(kerb: Kerb) -> Record:
    """The fields that say where a truck stops for a place."""
    return {
        "road_lat": round(kerb.lat, 7),
        "road_lon": round(kerb.lon, 7),
        "street": kerb.street,
        "snap_m": round(kerb.snap_m),
        "cautions": kerb.cautions,
        "kept_out_by": kerb.kept_out_by,
    }


def kerb_from(record: Record) -> Kerb:
    """The kerb of a record that has `kerb_fields`."""
    position = record["road_lat"], record["road_lon"], record["snap_m"], record["street"]
    return Kerb(*position, tuple(record.get("cautions", ())), record.get("kept_out_by", ""))


def base_record(base: Base | None) -> Record | None:
    """The record of the depot, or of a route's start or end."""
    if base is None:
        return None
    return {
        "lat": base.lat,
        "lon": base.lon,
        **kerb_fields(base.kerb),
        "name": base.name,
        "is_depot": base.is_depot,
    }


def order_record(order: Order) -> Record:
    """The record of an order, which names the sites at its ends by their ids."""

    def end(place: Site | Store) -> Record:
        if isinstance(place, AtWarehouse):
            return {"warehouses": [site.site_id for site in place.sites]}
        return {"base_of": place.owner} if isinstance(place, AtBase) else {"site_id": place.site_id}

    ends = {"from": end(order.origin), "to": end(order.destination)}
    return {"id": order.id, "company": order.company, **ends, "loads": dict(order.amounts)}


def order_from(record: Record, sites: Sites) -> Order:
    """The order of an `order_record`."""
    company = record["company"]

    def end(place: Record) -> Site | Store:
        if "warehouses" in place:
            return AtWarehouse(tuple(sites[company, site_id] for site_id in place["warehouses"]))
        return AtBase(place["base_of"]) if "base_of" in place else sites[company, place["site_id"]]

    origin, destination = end(record["from"]), end(record["to"])
    return Order(
        id=record["id"], company=company, origin=origin, destination=destination, amounts=record["loads"]
    )


def consignment_records(consignments: Iterable[Consignment]) -> list[Record]:
    """The records of what is loaded, or unloaded, at one stop."""
    return [
        {
            "order": each.order_id,
            "company": each.site.company,
            "site_id": each.site.site_id,
            "loads": dict(each.amounts),
            "part": part_record(each.portion),
        }
        for each in consignments
    ]


def consignments_from(records: Iterable[Record], sites: Sites) -> tuple[Consignment, ...]:
    """The consignments of `consignment_records`. An earlier release named an order by its site alone."""
    return tuple(
        Consignment(
            each.get("order") or each["site_id"], place_from(each, sites), each["loads"], portion_from(each)
        )
        for each in records
    )


def part_record(portion: Portion | None) -> dict[str, int] | None:
    """The record of which part of a split load something is; None for a whole load."""
    return portion._asdict() if portion else None


def portion_from(record: Record) -> Portion | None:
    """The portion of a record that has a `part`."""
    return Portion(**record["part"]) if record.get("part") else None


def unserved_record(each: Unserved) -> Record:
    """The record of a site that is left out."""
    own = {"reason": each.reason, "own_reason": each.own_reason, "part": part_record(each.portion)}
    return {**site_fields(each.site), **own, **listed_fields(each.site)}


def unserved_from(record: Record, sites: Sites) -> Unserved:
    """The left-out site of an `unserved_record`."""
    return Unserved(
        place_from(record, sites), record["reason"], portion_from(record), record.get("own_reason")
    )


def truck_record(truck: VehicleType) -> Record:
    """The record of a row of the fleet."""
    record = {name: value for name, value in asdict(truck).items() if name not in ("name", "file", "row")}
    places = {"base": truck.base, "end": truck.end}
    positions = {name: place and {"lat": place[0], "lon": place[1]} for name, place in places.items()}
    return {"truck": truck.name, **record, **positions}


def truck_from(record: Record) -> VehicleType:
    """The vehicle type of a `truck_record`. A field that was added since takes its default."""
    places = {name: record[name] and (record[name]["lat"], record[name]["lon"]) for name in ("base", "end")}
    fields: Record = record | places | {name: tuple(record.get(name, ())) for name in ("equipment", "days")}
    return VehicleType(name=fields.pop("truck"), **fields)


def violation_record(violation: Violation) -> Record:
    """The record of a broken rule. Its `call` counts a route's stops and reloads together, from 0."""
    site, other = violation.site, violation.other_site
    facts = {name: getattr(violation, name) for name in _VIOLATION_FACTS}
    facts["other_site"] = other and {**site_fields(other), "is_depot": other.is_depot}
    return {
        "route": violation.route,
        "company": site and site.company,
        "site_id": site and site.site_id,
        "call": violation.stop,
        "rule": violation.rule,
        "message": violation.message,
        "facts": None if violation.wording else facts,
    }


def violation_from(record: Record, stops: Sequence[Stop], sites: Sites) -> Violation:
    """The violation of a `violation_record` of the route that has these stops."""
    index, facts = record["call"], record.get("facts")
    where = {"rule": record["rule"], "route": record["route"], "stop": index}
    where["site"] = None if index is None else stops[index].site
    if not facts:
        return Violation(**where, wording=record["message"])
    other_site = facts["other_site"] and place_from(facts["other_site"], sites)
    return Violation(**where | facts | {"missing": tuple(facts["missing"]), "other_site": other_site})
