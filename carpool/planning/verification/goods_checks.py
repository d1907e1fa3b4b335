"""The orders add up to the lists' loads, and each consignment rides between its order's two ends."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from carpool.model import (
    Amounts,
    AtBase,
    AtWarehouse,
    Consignment,
    Day,
    Order,
    Route,
    Site,
    SiteKey,
    Stop,
    Store,
)

# Loads may be typed as rounded thirds.
SLACK = 1e-5
# In degrees: positions this near are one base.
SAME_BASE = 2e-6

# By company and id.
Orders = Mapping[tuple[str, str], Order]


def order_faults(day: Day) -> Iterator[str]:
    """A fault for each site whose orders do not add up to the load that its row states.

    And one for each unit that has loads and a capacity, but is not among the day's units.
    """
    moved: dict[SiteKey, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    warehouses = set()
    for order in day.orders:
        for site in order.sites:
            warehouses |= {site.key} if order.store and site is not order.site else set()
            for unit, load in order.amounts.items():
                moved[site.key][unit] += load
    for site in day.sites:
        # A warehouse's load of 0 is as good as none.
        stated = {u: load for u, load in site.amounts.items() if load or site.key not in warehouses}
        if any(_differs(stated[unit], moved[site.key][unit]) for unit in day.units if unit in stated):
            yield f"the orders of {site.label} do not add up to its load"
    for unit in day.limited_units:
        if unit not in day.units and any(site.amounts.get(unit) for site in day.sites):
            yield f"the loads in {unit!r} are not followed, though a capacity limits them"


def goods_faults(day: Day, routes: Sequence[Route]) -> Iterator[str]:
    """The faults in what the routes load, carry and unload."""
    if not routes:
        return
    companies = {each.site.company for route in routes for stop in route.all_stops for each in stop.to_load}
    companies |= {stop.site.company for route in routes for stop in route.stops}
    orders = {(order.company, order.id): order for order in day.orders_of(companies)}
    stops = [stop for route in routes for stop in route.all_stops]
    delivered = {
        (stop.site.key, stop.portion) for stop in stops if stop.kind == "site" and stop.status != "failed"
    }
    handed_over = Counter(
        each for route in routes if route.end.is_at_breakdown for each in route.end.to_unload
    )
    for goods, times in Counter(
        each for stop in stops if stop.is_at_breakdown for each in stop.to_load
    ).items():
        if times > handed_over[goods]:
            yield f"the goods of {goods.site.label} are collected from a truck that does not have them"
    for route in routes:
        # Only in a day that is under way may goods go back to where they came from.
        may_return = any(each.fixed_stops for each in routes)
        yield from _consignment_faults(day, orders, route, delivered if may_return else None)
    yield from _stored_order_faults(day, orders, routes)
    yield from _direct_order_faults(day, orders, routes)


def _consignment_faults(
    day: Day, orders: Orders, route: Route, delivered: Collection[object] | None
) -> Iterator[str]:
    """The faults in where a route loads and unloads each consignment, and in what it has on board.

    Each consignment is followed by itself, since totals would not show one order's goods handed to another.
    Goods may be put down at their origin again if there is a set of what is `delivered`, and it lacks them.
    """
    aboard: set[Consignment] = set()
    load = dict.fromkeys(day.units, 0.0)
    for stop in route.all_stops:
        for each, is_loaded in [
            *((off, False) for off in stop.to_unload),
            *((on, True) for on in stop.to_load),
        ]:
            if is_loaded == (each in aboard):
                yield f"the goods of {each.site.label} are {'loaded twice' if is_loaded else 'not on board'}"
            aboard.add(each) if is_loaded else aboard.discard(each)
            load = {
                unit: level + (1 if is_loaded else -1) * each.amounts.get(unit, 0)
                for unit, level in load.items()
            }
            if stop.is_at_breakdown:
                right = is_loaded != (stop is route.end)
            elif order := orders.get((each.site.company, each.order_id)):
                right = _is_at(day, stop, order.origin if is_loaded else order.destination)
                if not right and not is_loaded and delivered is not None:
                    is_past = stop in route.all_stops[: route.fixed_stops]
                    right = _is_at(day, stop, order.origin) and (
                        is_past or (each.site.key, each.portion) not in delivered
                    )
            else:
                # In a shipment that is split, a site with no load of its own is in no order.
                right = stop.site.company == each.site.company and not any(each.amounts.values())
            if not right:
                yield f"the goods of {each.site.label} are {'un' * (not is_loaded)}loaded at the wrong place"
        if set(stop.on_board) != set(load) or any(_differs(load[u], stop.on_board[u]) for u in load):
            yield f"the load at {stop.site.label} is wrong"
    yield from (f"the goods of {each.site.label} stay on board" for each in aboard)


def _stored_order_faults(day: Day, orders: Orders, routes: Sequence[Route]) -> Iterator[str]:
    """The faults in orders with a store: a wrong order or load at a stop, or portions that do not add up."""
    own_order = {order.site.key: order.id for order in orders.values() if order.store}
    parts: dict[Site, list[Stop]] = defaultdict(list)
    for stop in (stop for route in routes for stop in route.stops if stop.kind == "site"):
        site, order = stop.site, orders.get((stop.site.company, stop.order_id or ""))
        if own_order.get(site.key, stop.order_id) != stop.order_id or (order and site not in order.sites):
            yield f"{site.label} is served for the wrong order"
        elif order:
            moved, due = (*stop.to_load, *stop.to_unload), stop.part_loads if stop.portion else order.amounts
            if len(moved) > 1 or any(_amounts_differ(each.amounts, due, day.units) for each in moved):
                yield f"{site.label} does not move its own load"
        if stop.portion:
            parts[site].append(stop)
    for site, stops in parts.items():
        own = [order.amounts for order in orders.values() if site in order.sites]
        complete = stops[0].portion is not None and stops[0].portion.of == len(stops)
        for unit in day.units:
            moved_in_all = sum(stop.part_loads.get(unit, 0) for stop in stops)
            ordered = sum(amounts.get(unit, 0) for amounts in own)
            if _differs(moved_in_all, ordered) and (complete or moved_in_all > ordered):
                yield f"the parts of the load of {site.label} do not add up"


def _direct_order_faults(day: Day, orders: Orders, routes: Sequence[Route]) -> Iterator[str]:
    """Each direct order that does not ride whole, though a route has its pickup and then its delivery."""
    visits = {
        stop.site.key: (route.id, index, stop)
        for route in routes
        for index, stop in enumerate(route.stops)
        if stop.kind == "site" and stop.order_id is None and stop.status != "failed"
    }
    for order in (order for order in orders.values() if not order.store):
        pickup, delivery = (visits.get(site.key) for site in order.sites)
        if pickup and delivery and pickup[0] == delivery[0] and pickup[1] < delivery[1]:
            riding = [each for each in delivery[2].to_unload if each.order_id == order.id]
            if len(riding) != 1 or _amounts_differ(riding[0].amounts, order.amounts, day.units):
                yield f"the goods of {order.site.label} do not ride whole"


def _is_at(day: Day, stop: Stop, end: Site | Store) -> bool:
    """Whether a stop lies at this end of an order."""
    if isinstance(end, AtBase):
        depot = day.settings.depot_position
        bases = [depot] if depot else [t.base for t in day.vehicle_types if t.base and t.company == end.owner]
        site = stop.site
        near = any(max(abs(site.lat - lat), abs(site.lon - lon)) <= SAME_BASE for lat, lon in bases)
        return near and stop.kind == "base"
    sites = end.sites if isinstance(end, AtWarehouse) else (end,)
    return any(site.key == stop.site.key for site in sites)


def _amounts_differ(one: Amounts, other: Amounts, units: Sequence[str]) -> bool:
    return any(_differs(one.get(unit, 0), other.get(unit, 0)) for unit in units)


def _differs(one: float, other: float) -> bool:
    return abs(one - other) > SLACK * max(1, one, other)
