"""Whether each company delivers what it picks up."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from carpool.errors import Problem
from carpool.sites.model import Site

# Thirds typed to a few places still balance.
BALANCED = 1e-6


def unbalanced_loads(sites: Sequence[Site], incomplete: Collection[str] = ()) -> Iterator[Problem]:
    """`incomplete` companies have rows that could not be read, so their totals say nothing."""
    supplied = {(site.company, site.shipment) for site in sites if site.role == "pickup"}
    pools: dict[tuple[str, str | None], list[Site]] = defaultdict(list)
    for site in sites:
        if site.role and site.company not in incomplete:
            from_common_stock = (site.company, site.shipment) not in supplied and (
                (site.company, None) in supplied
            )
            pools[site.company, None if from_common_stock else site.shipment].append(site)
    for (company, shipment), pool in pools.items():
        pickups = [site.load for site in pool if site.role == "pickup"]
        deliveries = [site.load for site in pool if site.role == "delivery"]
        if not _balances(pickups, deliveries):
            subject = f"shipment {shipment!r} of {company}" if shipment else company
            yield Problem(
                f"the loads of {subject} do not balance: {_total(pickups):.12g} picked up, "
                f"{_total(deliveries):.12g} delivered. Add the missing site, correct the loads, or leave a "
                "pickup's load blank to have it take on the rest; to ignore loads, pass --column load=.",
                pool[0].file,
                pool[0].row,
            )


def _balances(pickups: list[float | None], deliveries: list[float | None]) -> bool:
    picked_up, delivered = _total(pickups), _total(deliveries)
    if math.isclose(picked_up, delivered, rel_tol=BALANCED):
        return True
    # Nothing tells how several deliveries would share a remainder.
    return None in pickups if picked_up < delivered else deliveries.count(None) == 1


def _total(loads: list[float | None]) -> float:
    return math.fsum(load or 0 for load in loads)
