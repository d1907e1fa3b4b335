"""A day: all that is to be planned, before any road is read."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from carpool.errors import Problem
from carpool.model.order import Order
from carpool.model.settings import SEARCHES, Settings
from carpool.model.site import BadRow, Site, SiteKey
from carpool.model.speeds import Speeds
from carpool.model.times import Window
from carpool.model.vehicles import VehicleType


@dataclass(frozen=True, kw_only=True)
class Day:
    """The sites, orders, vehicle types and settings of one plan. `sites.settle_day` makes it."""

    # In the order of the lists.
    sites: tuple[Site, ...]
    # Only goods that can be followed. Pickups and deliveries that state no loads make no order, and are
    # linked only by `awaited_pickups`.
    orders: tuple[Order, ...] = ()
    # With the settings in their blank cells.
    # Without a fleet there is one, with no name and any number of trucks.
    vehicle_types: tuple[VehicleType, ...]
    # With nothing left to decide, but for the traffic and the margin, which depend on the roads.
    settings: Settings
    # The units in which loads are followed and shown, "" being the plain load.
    units: tuple[str, ...] = ()
    skipped_rows: tuple[BadRow, ...] = ()
    # In a day under way, the sites that have left the lists, but that a truck has visited or has goods for.
    withdrawn: frozenset[SiteKey] = frozenset()

    # The rest serve only the making of a plan, and are not stored with it.
    # What was noticed in reading the lists, and what was assumed in settling the day.
    warnings: tuple[Problem, ...] = field(default=(), compare=False)
    assumptions: tuple[Problem, ...] = field(default=(), compare=False)
    # The row that a list marks as the depot.
    listed_depot: Site | None = field(default=None, compare=False)
    # Each company is kept on one truck only because nobody chose otherwise.
    together_by_default: bool = field(default=False, compare=False)
    # What `settings.traffic` stands for; None if that is "none".
    speeds: Speeds | None = field(default=None, compare=False)
    # There is traffic only because nobody chose otherwise, so the day must not be refused for it.
    traffic_by_default: bool = field(default=False, compare=False)
    # When service may start at the sites whose street admits deliveries only at certain hours.
    street_hours: Mapping[SiteKey, tuple[Window, ...]] = field(default_factory=dict, compare=False)
    # The sites for which trucks stop on the nearest street that is always open, since those hours do not fit.
    off_timed_streets: frozenset[SiteKey] = field(default=frozenset(), compare=False)

    @property
    def may_be_late(self) -> bool:
        """Whether routes may be late in traffic, if the orders do not all fit otherwise."""
        return self.traffic_by_default and not self.settings.allow_unserved

    @property
    def fleet(self) -> tuple[VehicleType, ...]:
        """The vehicle types that the user listed; empty if there was no fleet."""
        return self.vehicle_types if self.vehicle_types[0].name else ()

    @cached_property
    def has_base(self) -> bool:
        """Whether there is a depot, or a truck has a base."""
        return any(truck.base for truck in self.vehicle_types)

    @cached_property
    def priced(self) -> bool:
        """Whether any truck has a price."""
        return any(truck.priced for truck in self.vehicle_types)

    @property
    def limited_units(self) -> tuple[str, ...]:
        """The units in which some truck has a capacity."""
        return tuple(dict.fromkeys(unit for truck in self.vehicle_types for unit in truck.capacities))

    @property
    def allows_warehouses(self) -> bool:
        """Whether a site may be a warehouse, at which trucks call any number of times.

        That takes a fleet, `allow_unserved`, or keeping only shipments together. The paper's approximations
        and `repeating` rule it out, since they visit each site once.
        """
        settings = self.settings
        wanted = settings.keep_together == "shipment" or bool(self.fleet) or settings.allow_unserved
        return wanted and settings.algorithm in SEARCHES and not settings.repeating

    @property
    def has_windows(self) -> bool:
        """Whether any site limits when its service may start."""
        return any(site.has_window for site in self.sites)

    @cached_property
    def companies(self) -> dict[str, list[int]]:
        """Each company's positions among the sites, in order of first appearance."""
        positions = defaultdict(list)
        for position, site in enumerate(self.sites):
            positions[site.company].append(position)
        return dict(positions)

    def orders_of(self, companies: Iterable[str]) -> list[Order]:
        """The orders of these companies, which may repeat."""
        return [order for name in dict.fromkeys(companies) for order in self._orders_by_company.get(name, ())]

    @cached_property
    def _orders_by_company(self) -> dict[str, list[Order]]:
        orders = defaultdict(list)
        for order in self.orders:
            orders[order.company].append(order)
        return dict(orders)

    @cached_property
    def positions(self) -> dict[SiteKey, int]:
        """Each site's position among the sites, by its key."""
        return {site.key: position for position, site in enumerate(self.sites)}

    @cached_property
    def direct_sites(self) -> dict[str, list[int]]:
        """By company, the positions of its *direct* sites: those in no order to or from a store.

        They are the visits, and the pickups and deliveries whose goods ride straight from site to site.
        """
        stored = {self.positions[site.key] for order in self.orders if order.store for site in order.sites}
        return {name: [site for site in own if site not in stored] for name, own in self.companies.items()}

    @cached_property
    def awaited_pickups(self) -> dict[int, list[int]]:
        """For each direct delivery, the pickups that must come before it on its truck; all by position.

        They are the pickups of its shipment, and a company's sites with no shipment id count as one shipment.
        A delivery whose shipment has no pickup awaits all its company's direct pickups, since any may have
        its goods.
        """
        awaited = {}
        for own in self.direct_sites.values():
            pickups, of_shipment = self.with_role("pickup", own), defaultdict(list)
            for pickup in pickups:
                of_shipment[self.sites[pickup].shipment].append(pickup)
            for delivery in self.with_role("delivery", own):
                awaited[delivery] = of_shipment.get(self.sites[delivery].shipment, pickups)
        return awaited

    @cached_property
    def shipment_keys(self) -> dict[int, Hashable]:
        """For each direct site, by position, a key that is equal for a company's sites of one shipment.

        The key is `(id,)` for a shipment with an id, and `(None,)` for the sites without one. A site that may
        ride by itself has its position as its key. Shipments that are tied together, because a delivery
        awaits all its company's pickups, have the key `()`.
        """
        # With no base, a site makes no trip by itself. If some sites have shipment ids, those without one
        # then ride together as one more shipment.
        may_go_alone = self.allows_warehouses and (self.has_base or not any(s.shipment for s in self.sites))
        keys: dict[int, Hashable] = {}
        for own in self.direct_sites.values():
            supplied, delivered = (
                {self.sites[site].shipment for site in self.with_role(role, own)}
                for role in ("pickup", "delivery")
            )
            # A delivery with no pickup of its own follows all the company's, which ties their shipments.
            tied = supplied | delivered if supplied and delivered - supplied else set()
            for position in own:
                site = self.sites[position]
                has_other_end = site.role and (
                    supplied if site.role == "delivery" else None in delivered or tied
                )
                alone = may_go_alone and not site.shipment and not has_other_end
                keys[position] = position if alone else () if site.shipment in tied else (site.shipment,)
        return keys

    def with_role(self, role: str, positions: Iterable[int]) -> list[int]:
        """Those of the positions whose sites have this role."""
        return [position for position in positions if self.sites[position].role == role]
