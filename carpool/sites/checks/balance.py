"""How much rides from each pickup to each delivery: the one rule by which loads balance.

Loads that cannot be followed are a warning to the reader, and an error to a plan with a capacity.
"""

import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from carpool.errors import InputError, Problem
from carpool.sites.site import Site, SiteList
from carpool.spelling import Option, marked

# Loads within this fraction of each other balance, as thirds typed to a few places do.
BALANCED = 1e-6


class Flow(NamedTuple):
    pickup: int
    delivery: int
    load: float


class Balance(NamedTuple):
    flows: list[Flow]
    # With any of these, the flows are incomplete.
    faults: list[Problem]


def balance_loads(sites: Sequence[Site]) -> Balance:
    flows = []
    faults = [
        Problem(f"{site.label} has a load but no role. Make it a pickup or a delivery.", site.file, site.row)
        for site in sites
        if site.load and not site.role
    ]
    for lot in _lots(sites):
        try:
            flows += _split(sites, lot)
        except InputError as error:
            faults += error.problems
    return Balance(flows, faults)


def load_warnings(sites: Sequence[Site], incomplete: Collection[str]) -> Iterator[Problem]:
    """`incomplete` companies have rows that could not be read, so their totals say nothing."""
    for fault in balance_loads([site for site in sites if site.company not in incomplete]).faults:
        meanwhile = f"Until then, plans show no load on board, and {Option('capacity')} is refused."
        yield Problem(f"{marked(fault.message)} {meanwhile}", fault.file, fault.row)


def _lots(sites: Sequence[Site]) -> Iterator[list[int]]:
    """The sites that trade goods among themselves. Shipments that lack an end go with those of no id."""
    for positions in SiteList(tuple(sites)).companies.values():
        ends = {(sites[position].shipment, sites[position].role) for position in positions}
        lots = defaultdict(list)
        for position in sorted(positions, key=lambda position: sites[position].shipment is not None):
            shipment = sites[position].shipment
            whole = {(shipment, "pickup"), (shipment, "delivery")} <= ends
            lots[shipment if whole else None].append(position)
        yield from lots.values()


def _split(sites: Sequence[Site], lot: Sequence[int]) -> list[Flow]:
    supply, demand = _amounts(sites, lot)
    picked_up, delivered = sum(supply.values()), sum(demand.values())
    if not math.isclose(picked_up, delivered, rel_tol=BALANCED):
        raise _unbalanced(sites, lot, picked_up, delivered)
    found, open_pickups, crumb = [], deque(supply), delivered * 1e-12
    for delivery, wanted in demand.items():
        while wanted > crumb and open_pickups:
            pickup = open_pickups[0]
            if (load := min(wanted, supply[pickup])) > crumb:
                found.append(Flow(pickup, delivery, load))
            wanted -= load
            supply[pickup] -= load
            if supply[pickup] <= crumb:
                open_pickups.popleft()
    # A delivery with pickups of its own shipment waits for no others, so it cannot draw on them.
    supplied = {sites[pickup].shipment for pickup in supply}
    for pickup, delivery, _ in found:
        if sites[delivery].shipment in supplied - {sites[pickup].shipment}:
            site = sites[pickup]
            message = (
                f"{site.label} picks up shipment {site.shipment!r}, which has no delivery. "
                "Add one, or check how the shipment is spelt."
            )
            raise InputError(Problem(message, site.file, site.row))
    return found


def _amounts(sites: Sequence[Site], lot: Sequence[int]) -> tuple[dict[int, float], dict[int, float]]:
    """The load of each pickup and of each delivery, blanks filled in."""
    supply, demand = (
        {position: sites[position].load or 0.0 for position in lot if sites[position].role == role}
        for role in ("pickup", "delivery")
    )
    shortfall = sum(demand.values()) - sum(supply.values())
    side = supply if shortfall > 0 else demand
    blank = [position for position in side if sites[position].load is None]
    if side is supply or len(blank) == 1:
        side.update({position: abs(shortfall) / len(blank) for position in blank})
    return supply, demand


def _unbalanced(sites: Sequence[Site], lot: Sequence[int], picked_up: float, delivered: float) -> InputError:
    site = sites[lot[0]]
    shipment = f" in shipment {site.shipment!r}" if site.shipment else ""
    message = (
        f"{site.company} picks up {picked_up:.12g} and delivers {delivered:.12g}{shipment}. "
        "A truck sets out and returns empty: add the missing pickup or delivery, correct the loads, "
        "or leave a pickup's load blank to have it take on the rest."
    )
    return InputError(Problem(message, site.file, site.row))
