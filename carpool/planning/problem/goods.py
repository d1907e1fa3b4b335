"""Which pickups each delivery waits for."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from carpool.sites import SiteList


def precedences(sites: SiteList) -> NDArray[np.int32]:
    """Rows (pickup, delivery), as positions in the list.

    A delivery follows the pickups of its shipment, blank being a shipment like any other. If that has no
    pickup, the goods may come from any of the company's, so it follows them all.
    """
    pairs = []
    for positions in sites.companies.values():
        pickups = [position for position in positions if sites[position].role == "pickup"]
        of_shipment = defaultdict(list)
        for pickup in pickups:
            of_shipment[sites[pickup].shipment].append(pickup)
        for delivery in positions:
            if sites[delivery].role == "delivery":
                pairs += [(pickup, delivery) for pickup in of_shipment.get(sites[delivery].shipment, pickups)]
    return np.array(pairs, np.int32).reshape(-1, 2)
