"""The facts of a plan that one company may know. The company may compete with the others.

Left out, since they reveal something of the other companies, are legs, stop numbers, notes, loads on board,
the plan's totals, and the others' names, sizes, limits and load units. No text of the plan's is searched for
what to hide: each sentence is made anew from the facts that the company may know.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from carpool.export.describing.itinerary import ItineraryEntry, status_in_words, windows_in_words
from carpool.export.describing.loads import amounts_in_words
from carpool.export.describing.vehicles import mixed_vehicles_sentence, vehicles_sentence
from carpool.model import Amounts, BadRow, Plan, Portion, Share, Site, VehicleType, Violation
from carpool.model.order import total_amounts
from carpool.model.route import BREAKDOWN_ID
from carpool.model.shares import shortfall_note

_ASK = "Whoever made the plan has the details, which concern another company"
# The messages of these rules give figures of the truck. The other rules' give figures of the order.
_RULES_OF_A_TRUCK = ("capacity", "shift", "hours", "trucks")


class OwnStop(NamedTuple):
    """A stop at one of the company's sites, or at a base where its goods change hands."""

    route_id: int
    site: Site
    # Such as "Delivery 120 kg".
    work: str
    windows: str
    arrival_s: int | None
    departure_s: int | None


class OwnRoute(NamedTuple):
    """What one of the company's own trucks drives in the shared plan."""

    id: int
    truck_name: str
    distance_m: int
    duration_s: int
    cost_cents: int | None


class LeftOut(NamedTuple):
    """One of the company's sites that is not served."""

    site: Site
    portion: Portion | None
    reason: str


@dataclass(frozen=True, kw_only=True)
class CompanyView:
    """What a company's statement says of the company itself."""

    # With a note that names no other company's truck.
    share: Share
    stops: list[OwnStop]
    own_routes: list[OwnRoute]
    unserved: list[LeftOut]
    skipped: list[BadRow]
    # A sentence for each rule that is broken at its stops, or by a route that serves it.
    broken: list[str]
    vehicle_sentence: str


def company_view(plan: Plan, share: Share, entries: Sequence[ItineraryEntry]) -> CompanyView:
    """The view of the company that has this share. `entries` are the itineraries of all the plan's routes."""
    company, facts = share.company, _OwnFacts(plan, share.company)
    alone_trucks = [route.truck.name_for(company) for route in share.alone_totals]
    on_others_trucks = any(route.truck.is_private_from(company) for route in plan.routes)
    return CompanyView(
        share=replace(share, note=shortfall_note(company, share.shortfall, alone_trucks, plan.fleet)),
        stops=list(facts.stops(entries)),
        own_routes=[
            OwnRoute(
                route.id, route.truck.name_for(company), route.distance_m, route.duration_s, route.cost_cents
            )
            for route in plan.routes
            if route.truck.company == company
        ],
        unserved=facts.unserved,
        skipped=[row for row in plan.skipped_rows if row.company == company],
        broken=list(map(str, facts.violations(share))),
        vehicle_sentence=mixed_vehicles_sentence(plan.road_source)
        if on_others_trucks
        else vehicles_sentence(plan),
    )


class _OwnFacts:
    """Picks one company's facts from a plan."""

    def __init__(self, plan: Plan, company: str) -> None:
        self._plan, self._company = plan, company
        own_sites = (plan.day.sites[position] for position in plan.day.companies.get(company, ()))
        self._units = {unit for site in own_sites for unit in site.amounts}
        self._known_trucks = [truck for truck in plan.fleet if not truck.is_private_from(company)]
        # A sentence that an earlier release stored cannot be made anew, so it is safe only if this holds.
        self._knows_every_truck = len(self._known_trucks) == len(plan.fleet)
        self.unserved = [
            LeftOut(each.site, each.portion, each.own_reason or self._stored_reason(each.reason))
            for each in plan.unserved
            if each.site.company == company
        ]

    def stops(self, entries: Sequence[ItineraryEntry]) -> Iterator[OwnStop]:
        """The company's stops among the entries: at its sites, and at bases where its goods are handled."""
        for entry in entries:
            stop, site = entry.stop, entry.stop.site
            if entry.kind == "site" and site.company == self._company:
                work = f"{entry.task} {self._in_words(entry.loads, site)}".strip()
                work += f", part {stop.portion}" if stop.portion else ""
                work += ", late at your price" * (stop.may_be_late and stop.is_late and not stop.report)
                work += f". {status_in_words(stop)}" if stop.status == "failed" else ""
            elif stop.kind == "base" and (work := self._work_at_base(entry)):
                site = self._as_known(site)
            else:
                continue
            windows = windows_in_words(entry.windows)
            yield OwnStop(entry.route_id, site, work, windows, entry.arrival_s, entry.departure_s)

    def violations(self, share: Share) -> Iterator[Violation]:
        """The rules broken at the company's sites, or by a whole route that serves it, as it may know them.

        Unless `allow_unserved` is set, each of its orders that is left out counts as a broken rule too.
        """
        for route in self._plan.routes:
            for each in route.violations:
                if each.site.company == self._company if each.site else route.id in share.route_ids:
                    yield self._with_known_facts(each, route.truck)
        for site, _, reason in () if self._plan.settings.allow_unserved else self.unserved:
            yield Violation(rule="unserved", route=None, site=site, wording=reason)

    def _with_known_facts(self, violation: Violation, truck: VehicleType) -> Violation:
        """The violation with its truck and any base under the names that the company may know.

        If its figures would reveal another company's truck or load, its message only names the rule.
        """
        private = truck.is_private_from(self._company)
        others_load = violation.rule == "capacity" and truck.company != self._company
        if violation.wording:
            withheld = private or (not self._knows_every_truck and violation.rule in ("order", "roads"))
        else:
            withheld = private and violation.rule in _RULES_OF_A_TRUCK
            withheld |= others_load and violation.unit not in self._units
        if withheld:
            return replace(violation, wording=f"The rule “{violation.rule}” is not kept. {_ASK}.")
        other_site = violation.other_site and self._as_known(violation.other_site)
        return replace(violation, truck=truck.name_for(self._company), other_site=other_site)

    def _work_at_base(self, entry: ItineraryEntry) -> str:
        """The company's goods that are unloaded and loaded at a base, in words; empty if there are none."""
        parts = []
        for verb, consignments in (("Unload", entry.stop.to_unload), ("Load", entry.stop.to_load)):
            if own := [each for each in consignments if each.site.company == self._company]:
                parts.append(
                    f"{verb} {self._in_words(total_amounts(own, own[0].amounts), own[0].site)}".strip()
                )
        return "; ".join(parts)

    def _in_words(self, amounts: Amounts, site: Site) -> str:
        """A load in words, without any unit that the company's own sites do not use."""
        return amounts_in_words({u: load for u, load in amounts.items() if u in self._units}, site.load_unit)

    def _as_known(self, site: Site) -> Site:
        """The site as the company may see it.

        A base other than the depot is renamed, after only the trucks that the company may know. Any other
        site is returned as it is.
        """
        if site.company or site.is_depot:
            return site
        if site.site_id == BREAKDOWN_ID:
            return site
        position = site.lat, site.lon
        based = [truck for truck in self._known_trucks if truck.base == position]
        ending = [truck for truck in self._known_trucks if truck.end == position]
        if len(based) > 1:
            own = any(truck.company == self._company for truck in based)
            return replace(site, name=f"Base of {self._company if own else 'the hired trucks'}")
        for word, trucks in (("Base", based), ("End", ending)):
            if trucks:
                return replace(site, name=f"{word} of {trucks[0].name_for(self._company)}")
        return replace(site, name="Base")

    def _stored_reason(self, reason: str) -> str:
        """The reason that an earlier release stored for leaving an order out.

        If the fleet has a truck that the company may not know, a reason without details replaces it.
        """
        return reason if self._knows_every_truck else f"no truck could take it. {_ASK}"
