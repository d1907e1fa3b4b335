"""The trucks that a day's hours, loads and equipment take at the least."""

import math
from typing import NamedTuple

import highspy
import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.demands import NO_GOODS
from carpool.solver.instance import Instance, Weights
from carpool.solver.relaxation.legs import stores_of

# Where sites differ in the trucks that may serve them, this many of the narrowest choices get their own rows.
MOST_CHOICES = 50


class FleetNeeds(NamedTuple):
    trips: int
    # What their days cost beyond the cheapest kind's price for each.
    surcharge: float


def capacities(instance: Instance) -> Weights:
    """By kind of truck and unit."""
    units = instance.cargo.units if instance.cargo else 0
    return np.array([(*truck.capacity, *[math.inf] * units)[:units] for truck in instance.fleet])


def fleet_needs(instance: Instance, work: float, clock: Clock) -> FleetNeeds:
    """`work` bounds the time that all trips spend on driving and service."""
    size, fleet = instance.size, instance.fleet
    # Each is what a trip of each kind can give, and what each site asks.
    supplies = []
    days = np.array([truck.working_time for truck in fleet])
    if instance.timing and instance.timed:
        supplies.append((days, instance.timing.service[:size]))
    if cargo := instance.cargo:
        reloads = np.array([bool(stores_of(instance, truck)) for truck in fleet])
        rooms = np.where(reloads[:, None], math.inf, capacities(instance))
        for own in (cargo.collected, ~cargo.collected):
            loads = cargo.loads * (own & (cargo.goods != NO_GOODS))[:, None]
            supplies += zip(rooms.T, loads[:size].T, strict=True)

    allowed = np.array([~np.isin(np.arange(size), list(truck.barred)) for truck in fleet]).T
    choices = sorted(np.unique(allowed, axis=0), key=np.count_nonzero)[:MOST_CHOICES]
    rows = [(days, work)]
    for kinds in [np.ones(len(fleet), bool), *choices]:
        confined = ~allowed[:, ~kinds].any(axis=1)
        rows.append((kinds * 1.0, 1.0))
        rows += [(np.where(kinds, given, 0), float(asked[confined].sum())) for given, asked in supplies]
    shares = np.array([np.minimum(given / asked, 1) for given, asked in rows if asked > 0])
    counts = np.array([size if truck.count is None else truck.count for truck in fleet], float)
    prices = np.array([truck.fixed_cost for truck in fleet], float)
    trips = _cheapest_cover(np.ones(len(fleet)), shares, counts, clock)
    return FleetNeeds(math.ceil(trips - 1e-6), _cheapest_cover(prices - prices.min(), shares, counts, clock))


def _cheapest_cover(prices: Weights, shares: Weights, counts: Weights, clock: Clock) -> float:
    """A bound on the price of whole trucks whose shares of each need sum to one. Zero if none is known."""
    if not prices.any():
        return 0.0
    highs, kinds = highspy.Highs(), np.arange(len(prices))
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_max_nodes", 200)
    # It usually takes milliseconds, and gives most of a large day's bound.
    highs.setOptionValue("time_limit", min(clock.remaining + 0.05, 1e9))
    highs.addCols(len(kinds), prices, np.zeros(len(kinds)), counts, 0, [], [], [])
    highs.changeColsIntegrality(len(kinds), kinds, np.full(len(kinds), highspy.HighsVarType.kInteger))
    for row in shares:
        highs.addRow(1 - 1e-6, math.inf, len(kinds), kinds, row)
    highs.run()
    bound = highs.getInfo().mip_dual_bound
    return max(0.0, bound) if math.isfinite(bound) else 0.0
