"""Every site is served once, or is said to be left out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from carpool.model import Day, Portion, Route, Site, SiteKey, Unserved


def coverage_faults(day: Day, routes: Sequence[Route], unserved: Sequence[Unserved]) -> Iterator[str]:
    """Sites that are unknown, served twice, taken for warehouses, or left out with no reason."""
    entries: dict[Site, list[Portion | None]] = defaultdict(list)
    warehouses, fixed = set(), {stop for route in routes for stop in route.all_stops[: route.fixed_stops]}
    for stop in (stop for route in routes for stop in route.site_stops):
        position = day.positions.get(stop.site.key)
        if position is None or day.sites[position] != stop.site:
            yield f"{stop.site.label} is not on the list"
        elif stop.kind == "site":
            entries[stop.site].append(stop.portion)
        elif stop not in fixed and (stop.to_load or not stop.to_unload or not fixed):
            # In a day under way, goods also ride back to a pickup, and a warehouse may have lost its orders.
            warehouses.add(stop.site)
    for site in warehouses:
        names_an_order = any(
            order.store and order.site.key == site.key for order in day.orders_of([site.company])
        )
        if site in entries or names_an_order or not site.role or not day.allows_warehouses:
            yield f"{site.label} is no warehouse"
    for each in unserved:
        entries[each.site].append(each.portion)
        if not each.reason:
            yield f"{each.site.label} is left out with no reason"
    for site, portions in entries.items():
        if len(set(portions)) < len(portions) or (None in portions and len(portions) > 1):
            yield f"{site.label} is visited twice"


def missed_sites(
    day: Day, sites: Sequence[Site], routes: Sequence[Route], unserved: Sequence[Unserved]
) -> Iterator[str]:
    """Those of the sites, or of the parts of their loads, that are neither served nor said to be left out."""
    served: dict[SiteKey, set[Portion | None]] = defaultdict(set)
    for stop in (stop for route in routes for stop in route.site_stops):
        served[stop.site.key].add(stop.portion)
    left_out = {each.site.key for each in unserved} | day.withdrawn
    optional = _warehouses(day, {site.company for site in sites}, routes, unserved)
    for site in (site for site in sites if site.key not in left_out):
        if site.key not in served and site.key not in optional:
            yield f"{site.label} is missed"
        elif any(portion and portion.of != len(served[site.key]) for portion in served.get(site.key, ())):
            yield f"a part of the load of {site.label} is missed"


def _warehouses(
    day: Day, companies: set[str], routes: Sequence[Route], unserved: Sequence[Unserved]
) -> set[SiteKey]:
    """These companies' sites that need no visit of their own.

    They are the orders' warehouses, and the other end of a shipment that is split as too large for any truck.
    """
    stored = (order for order in day.orders_of(companies) if order.store)
    keys = {site.key for order in stored for site in order.sites if site is not order.site}
    split = [stop.site for route in routes for stop in route.stops if stop.order_id is not None]
    split += [each.site for each in unserved] if day.allows_warehouses else []
    shipment_of = {day.sites[position].key: key for position, key in day.shipment_keys.items()}
    ends = {(site.company, shipment_of[site.key], site.role) for site in split if site.key in shipment_of}
    if not ends:
        return keys
    other_role = {"pickup": "delivery", "delivery": "pickup", None: "none"}
    return keys | {
        site.key
        for site in day.sites
        if (site.company, shipment_of.get(site.key), other_role[site.role]) in ends
    }
