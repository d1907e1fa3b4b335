"""The stops that stay as they are once a day is under way, and where that leaves the goods."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from carpool.errors import InputError, Problem
from carpool.formatting import clock, some_names
from carpool.model import (
    AtBase,
    AtWarehouse,
    Consignment,
    DaySoFar,
    Leg,
    Order,
    Plan,
    Portion,
    Route,
    Service,
    Site,
    SiteKey,
    Stop,
)
from carpool.model.activities import stop_activities
from carpool.model.order import total_amounts
from carpool.model.route import BREAKDOWN_ID
from carpool.model.vehicles import CAPACITY_TOLERANCE
from carpool.planning.running.progress import on_timeline, routes_so_far
from carpool.spelling import Option

# A site, and which part of its load.
Part = tuple[SiteKey, Portion | None]


@dataclass(frozen=True, eq=False)
class TruckOut:
    """A truck that has set out: the part of its route that stays, and what it then carries."""

    # Its earlier route, as the reports have timed it.
    route: Route
    # The first of that route's `all_stops`: those behind the truck, and the one that it is bound for.
    fixed: tuple[Stop, ...]
    aboard: tuple[Consignment, ...]
    # Whether those include the end of its route.
    has_ended: bool = False
    # A locked truck takes no further order.
    is_locked: bool = False

    @property
    def end(self) -> Stop | None:
        """The end of its route, if that is fixed."""
        return self.fixed[-1] if self.has_ended else None

    @property
    def is_broken_down(self) -> bool:
        """Whether it goes no further."""
        return self.fixed[-1].is_at_breakdown and self.has_ended


class Past:
    """What an earlier plan's trucks have done and begun. Making it raises InputError if that cannot be told.

    `listed` has the sites of the new lists, and `locked` the ids of the routes that are to stay whole.
    """

    def __init__(
        self, previous: Plan, so_far: DaySoFar, listed: Iterable[Site], locked: Collection[int] = ()
    ) -> None:
        self.previous, self._listed = previous, {site.key: site for site in listed}
        self._orders = {(order.company, order.id): order for order in previous.day.orders}
        self.now_s = None if so_far.now_s is None else on_timeline(previous, so_far.now_s)
        _require_replannable(previous, self.now_s, so_far.broken_down)
        routes, misfits = routes_so_far(previous, so_far)
        if faults := [each for each in misfits if each.file]:
            raise InputError(faults)
        self.warnings = [
            f"{each.message[0].upper()}{each.message[1:]} That is not counted." for each in misfits
        ]
        stops = [stop for route in routes for stop in route.stops]
        self.failed: set[Part] = {
            (s.site.key, s.portion) for s in stops if s.status == "failed" and s.kind == "site"
        }
        self.out: list[TruckOut] = []
        self.not_out: list[Route] = []
        self.out_of_service = list(previous.out_of_service)
        for route in routes:
            has_set_out = (
                self.now_s is None or (route.start_s or 0) < self.now_s or route.stops[0].status != "planned"
            )
            if route.end.is_at_breakdown:
                self.out.append(TruckOut(route, route.all_stops, (), has_ended=True))
            elif route.id in so_far.broken_down:
                self._add_breakdown(route)
            elif has_set_out or route.id in locked:
                self.out.append(self._truck_out(route, is_locked=route.id in locked))
            else:
                self.not_out.append(route)

    def rides_back(self, goods: Consignment) -> bool:
        """Whether goods for a delivery are not to be delivered: the stop has failed, or is cancelled."""
        key = goods.site.key
        return goods.site.role == "delivery" and (
            (key, goods.portion) in self.failed or key not in self._listed
        )

    def left_at_breakdowns(self) -> dict[int, list[Consignment]]:
        """By route id, the goods on each broken-down truck that no other has collected yet."""
        stops = [stop for truck in self.out for stop in truck.fixed if stop.is_at_breakdown]
        collected, left = Counter(each for stop in stops for each in stop.to_load), {}
        # Goods may be on a second truck that breaks down, and were then collected from the first.
        broken = (truck for truck in self.out if truck.is_broken_down)
        for truck in sorted(broken, key=lambda each: each.fixed[-1].service.end_s):
            goods = Counter(truck.fixed[-1].to_unload)
            left[truck.route.id], collected = list(goods - collected), collected - goods
        return left

    def sites_of_the_day(self) -> tuple[list[Site], set[SiteKey], list[Problem]]:
        """The listed sites with those that the past needs, the keys of the added ones, and any warnings.

        A site that has been served stays as it was then. One whose goods are on board keeps its load.
        """
        stops = [stop for truck in self.out for stop in truck.fixed if stop is not truck.end]
        served = {stop.site.key: stop.site for stop in stops if stop.kind == "site"}
        goods = {each.site.key: each for stop in stops for each in stop.to_load}
        orders = [
            order for order in self._orders.values() if order.site.key in goods or order.site.key in served
        ]
        needed = {site.key: site for order in orders for site in order.sites}
        needed |= {stop.site.key: stop.site for stop in stops if stop.kind == "warehouse"} | served
        sites, warnings = dict(self._listed), []
        for key in goods.keys() & sites.keys() - served.keys():
            old, new = goods[key].site, sites[key]
            sites[key] = replace(new, load=old.load, loads=old.loads, role=old.role, shipment=old.shipment)
            if sites[key] != new:
                message = f"the goods of {new.label} are loaded already, so its load stays as it was."
                warnings.append(Problem(f"{message} Add any more as a new order.", new.file, new.row))
        added = needed.keys() - sites.keys()
        sites = needed | sites | served
        # Pickups are matched with deliveries in the order of their rows, and must be matched as before.
        rank = self.previous.day.positions
        return sorted(sites.values(), key=lambda site: rank.get(site.key, len(rank))), added, warnings

    def _add_breakdown(self, route: Route) -> None:
        """Ends a route at its last stop, with all its goods put down there."""
        passed = [stop for stop in route.all_stops[:-1] if stop.status != "planned"]
        if route.end.status != "planned":
            self.out.append(self._truck_out(route, is_locked=False))
        elif all(stop.kind == "base" and not stop.is_at_breakdown for stop in passed):
            self.out_of_service.append(route.truck.name)
        else:
            fixed, aboard = self._with_goods_followed(route, len(passed), len(passed))
            last, name = fixed[-1], f"Truck {route.id}, broken down"
            site = Site(company="", site_id=BREAKDOWN_ID, name=name, lat=last.site.lat, lon=last.site.lon)
            standing = Service(last.service.end_s, last.service.end_s)
            activities = stop_activities(
                standing.start_s, Leg.standing(last.kerb), standing, unload=tuple(aboard)
            )
            end = Stop(site=site, kerb=last.kerb, activities=activities, kind="base", timed=True)
            self.out.append(TruckOut(route, (*fixed, end), (), has_ended=True))

    def _truck_out(self, route: Route, *, is_locked: bool) -> TruckOut:
        """A truck with the stops behind it, and the one that it is bound for unless that has changed."""
        stops = route.all_stops
        passed = sum(stop.status != "planned" for stop in stops)
        committed = len(stops) if is_locked else max(passed, bool(route.start)) + (self.now_s is not None)
        fixed, aboard = self._with_goods_followed(route, passed, min(committed, len(stops)))
        has_ended = len(fixed) == len(stops)
        if has_ended and (
            aboard and (route.end.status == "planned" or self.now_s is None or not route.end.base)
        ):
            # It goes round by the store of what it still carries.
            fixed, aboard = self._with_goods_followed(route, passed, len(stops) - 1)
        return TruckOut(route, tuple(fixed), tuple(aboard), len(fixed) == len(stops), is_locked)

    def _with_goods_followed(
        self, route: Route, passed: int, most: int
    ) -> tuple[list[Stop], list[Consignment]]:
        """Up to `most` of a route's stops with the goods that really change hands, and what is then on board.

        It ends before a stop beyond the `passed` ones that can no longer be made as planned.
        """
        stops, aboard, old = list[Stop](), list[Consignment](), route.all_stops
        delivered = {each for stop in old if stop.report and stop.status == "done" for each in stop.to_unload}
        for index, stop in enumerate(old[:most]):
            has_begun = index < passed or stop is route.start or stop.service.start_s < (self.now_s or 0)
            if (
                stop is not route.end
                and index >= passed
                and not self._can_be_made(stop, stops, aboard, has_begun)
            ):
                break
            # Goods cannot have been brought back before their stop failed, or before they were cancelled.
            ahead = {each.site.key for each in old[index:] if each.kind == "site"}
            unload = [
                each
                for each in aboard
                if stop.status != "failed"
                and self._leaves_at(each, stop, may_return=not has_begun or each.site.key not in ahead)
            ]
            aboard = [each for each in aboard if each not in unload]
            load = list(stop.to_load or self._goods_of_pickup(stop, is_end=stop is route.end))
            if stop.status == "failed":
                load = [each for each in load if each in delivered]
            elif not has_begun and stop.kind != "site" and not stop.is_at_breakdown:
                load = _as_much_as_fits([each for each in load if not self.rides_back(each)], aboard, route)
            aboard += load
            stops.append(stop.with_activities(unload=tuple(unload), load=tuple(load)))
        return stops, aboard

    def _can_be_made(
        self, stop: Stop, earlier: Sequence[Stop], aboard: Sequence[Consignment], has_begun: bool
    ) -> bool:
        """Whether a stop ahead still has its goods and, unless it has begun, its place and times."""
        if stop.kind != "site":
            return True
        site, new = stop.site, self._listed.get(stop.site.key)
        facts = ("lat", "lon", "windows", "service_s", "setup_s", "role", "amounts")
        is_as_listed = new is not None and all(getattr(new, name) == getattr(site, name) for name in facts)
        lacks_pickup = (
            site.role == "delivery"
            and stop.order_id is None
            and any(
                (each.status, each.site.role, each.site.company) == ("failed", "pickup", site.company)
                for each in earlier
            )
        )
        return (
            (is_as_listed or has_begun)
            and not lacks_pickup
            and all(each in aboard for each in stop.to_unload)
        )

    def _leaves_at(self, goods: Consignment, stop: Stop, *, may_return: bool) -> bool:
        """Whether goods are unloaded at a stop: as planned, as delivered after all, or as a return."""
        if goods in stop.to_unload:
            return True
        if stop.kind == "site":
            return stop.site.role == "delivery" and (stop.site.key, stop.portion) == (
                goods.site.key,
                goods.portion,
            )
        order = self._orders.get((goods.site.company, goods.order_id))
        return may_return and bool(order) and self.rides_back(goods) and self._is_origin(stop, order)

    def _is_origin(self, stop: Stop, order: Order | None) -> bool:
        """Whether a call is at the store from which an order's goods came."""
        origin, day = order and order.origin, self.previous.day
        if isinstance(origin, AtWarehouse):
            return any(site.key == stop.site.key for site in origin.sites)
        if not isinstance(origin, AtBase) or stop.kind != "base" or stop.is_at_breakdown:
            return False
        owned = [truck.base for truck in day.vehicle_types if truck.company == origin.owner]
        return (stop.site.lat, stop.site.lon) in (
            [day.settings.depot_position] if day.settings.depot else owned
        )

    def _goods_of_pickup(self, stop: Stop, *, is_end: bool) -> Iterator[Consignment]:
        """What a pickup hands over, for one that an earlier version had as failed."""
        if stop.kind == "site" and stop.site.role == "pickup" and not is_end:
            for order in self.previous.day.orders_of([stop.site.company]):
                if order.origin == stop.site:
                    goods = Consignment(order.id, order.site, stop.part_loads or order.amounts, stop.portion)
                    yield replace(goods, amounts=total_amounts([goods], self.previous.day.units))


def _as_much_as_fits(
    load: list[Consignment], aboard: Sequence[Consignment], route: Route
) -> list[Consignment]:
    """The first of some goods, as many as the truck has room for beside what is on board."""
    capacities: Mapping[str, float] = route.truck.capacities

    def fits(goods: Sequence[Consignment]) -> bool:
        total = total_amounts([*aboard, *goods], capacities)
        return all(total[unit] <= most * (1 + CAPACITY_TOLERANCE) for unit, most in capacities.items())

    return next((load[:count] for count in range(len(load), 0, -1) if fits(load[:count])), [])


def _require_replannable(previous: Plan, now_s: int | None, broken_down: Collection[int]) -> None:
    """Raises InputError unless the earlier plan can be followed up to this time."""
    ids = [route.id for route in previous.routes]
    if any(route.start_s is None for route in previous.routes):
        raise InputError(
            "The earlier plan has no times of day, so nothing tells how far its trucks have got. "
            f"Make it with a {Option('start')}."
        )
    if now_s is not None and now_s < (previous.now_s or 0):
        raise InputError(
            f"{Option('now', clock(now_s))} lies before {clock(previous.now_s or 0)}, from which the earlier "
            "plan was made. Give a later time, or start from the version before."
        )
    if unknown := sorted(set(broken_down).difference(ids)):
        choices = some_names(list(map(str, ids)), 12)
        raise InputError(
            f"{Option('broken_down', unknown[0])}: there is no such route. Choose from {choices}."
        )
    if lacking := [each for each in previous.violations if each.rule == "order"]:
        raise InputError(
            f"The earlier plan does not say where all goods are. {lacking[0]} Mend that plan first."
        )
