"""Each left-out site's own obstacle."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from carpool.progress import silent
from carpool.solver.clock import Clock
from carpool.solver.fleet import Trips
from carpool.solver.instance import Instance
from carpool.solver.obstacles.excess import Excess, Rule, lifted, loosened
from carpool.solver.obstacles.proofs import Prover
from carpool.solver.obstacles.remedies import find_remedies, quick_plan

# The time limit is spent by now, and an explanation is worth a moment more.
SECONDS = 2.0
CROWDING: tuple[tuple[Rule, ...], ...] = (("capacity",), ("duration", "shift_end"), ("windows",))


@dataclass(frozen=True)
class Obstacle:
    """With no excesses and unless it `fits_alone`, there was no time to find out."""

    # An order, which is a site with those that come before it; or, if `tied`, the orders of a group.
    sites: tuple[int, ...]
    tied: bool = False
    # What these sites break even with a truck to themselves.
    excesses: tuple[Excess, ...] = ()
    # The excesses are bounds, one for each kind of truck. Otherwise they are those of the nearest trip found.
    at_least: bool = False
    proven: bool = False
    fits_alone: bool = False
    # It also fits beside the sites that are served, without the rules of any one of these sets.
    crowded_by: tuple[tuple[Rule, ...], ...] = ()
    # It fits beside them as the rules are: the search ended too soon.
    overlooked: bool = False


@contextmanager
def explaining() -> Iterator[Clock]:
    """The clock for one explanation. Compiling does not count against it."""
    from carpool.solver.compiled import compiling_announced

    with compiling_announced(silent):
        yield Clock(SECONDS)


def find_obstacles(instance: Instance, plan: Trips, clock: Clock) -> dict[int, Obstacle]:
    """By left-out site. A site that only comes before others has the obstacle of one of them."""
    prover, left_out = Prover(instance, clock), instance.left_out(plan)
    leading = set(instance.precedences[:, 0].tolist())
    obstacles = {site: Obstacle((*prover.earlier[site], site)) for site in left_out if site not in leading}
    for site, order in obstacles.items():
        obstacles[site] = _bounded(prover, order)

    # One search with trucks to spare saves most orders one of their own.
    spare = loosened(instance, [limit for limit in lifted(instance, ()) if limit.rule in ("trips", "trucks")])
    hopeless = {site for site, obstacle in obstacles.items() if obstacle.excesses}
    absent = _still_absent(spare, plan, [order for site, order in obstacles.items() if site not in hopeless])
    by_group = defaultdict(list)
    for site in obstacles.keys() - hopeless:
        by_group[int(instance.group_of[site])].append(site)
    for group, sites in sorted(by_group.items()):
        if absent.isdisjoint(sites):
            obstacles |= {site: replace(obstacles[site], fits_alone=True) for site in sites}
        else:
            obstacles |= _in_group(prover, plan, group, {site: obstacles[site] for site in sorted(sites)})

    # An order that could be served says more of its first sites than one that could not.
    for order in sorted(obstacles.values(), key=lambda obstacle: bool(obstacle.excesses)):
        obstacles |= {site: order for site in order.sites if site in leading and site not in obstacles}
    return {site: obstacles[site] for site in left_out}


def _in_group(prover: Prover, plan: Trips, group: int, orders: dict[int, Obstacle]) -> dict[int, Obstacle]:
    """What rules out the whole group; else each order by itself, and then those that pass together."""
    instance, early = prover.instance, prover.clock.part(0.3)
    served = set(instance.groups[group]).difference(instance.left_out(plan))

    def together() -> Obstacle:
        hopeful = (site for order in orders.values() if not order.excesses for site in order.sites)
        return Obstacle(tuple(sorted(served.union(hopeful))), tied=True)

    if len(orders) == 1 and served.issubset(*(order.sites for order in orders.values())):
        return {site: _tried(prover, _bounded(prover, order, True), []) for site, order in orders.items()}
    if (whole := _bounded(prover, together(), True)).excesses:
        return dict.fromkeys(orders, whole)
    orders = {site: order if early.expired else _tried(prover, order, []) for site, order in orders.items()}
    if all(order.excesses for order in orders.values()):
        return orders
    whole = _tried(prover, together(), plan)
    return {
        site: order
        if order.excesses
        else whole
        if whole.excesses
        else replace(order, fits_alone=whole.fits_alone)
        for site, order in orders.items()
    }


def _bounded(prover: Prover, obstacle: Obstacle, thorough: bool = False) -> Obstacle:
    if prover.clock.expired:
        return obstacle
    excesses = prover.against_every_truck(obstacle.sites, thorough=thorough and len(obstacle.sites) > 2)
    return replace(obstacle, excesses=tuple(excesses), at_least=True, proven=True) if excesses else obstacle


def _tried(prover: Prover, obstacle: Obstacle, plan: Trips) -> Obstacle:
    """On a truck of their own."""
    if obstacle.excesses or prover.clock.expired:
        return obstacle
    part = prover.instance.part(obstacle.sites, priorities=None, prizes=None)
    trips = quick_plan(part.instance, part.inward(plan))
    if not part.instance.left_out(trips):
        return replace(obstacle, fits_alone=True)
    remedies = find_remedies(
        part.instance, trips, prover.clock.part(0.2), lambda limit: limit.rule not in _NO_CAUSES, most=1
    )
    if not remedies or not remedies[0].changes:
        return replace(obstacle, fits_alone=bool(remedies))
    excesses = (e._replace(at=part.rows[e.at]) if e.rule == "windows" else e for e in remedies[0].changes)
    proven = prover.fails_in_every_order(obstacle.sites)
    return replace(obstacle, excesses=tuple(excesses), proven=proven)


# Lateness is told of the window that is missed, and a truck that is barred is no nearest trip.
_NO_CAUSES = ("trips", "trucks", "shift_start", "access")


def with_crowding(
    instance: Instance, plan: Trips, obstacles: dict[int, Obstacle], clock: Clock
) -> dict[int, Obstacle]:
    """Adds, for the orders that fit alone, which rules keep them out of this plan."""
    waiting = list(dict.fromkeys(obstacle for obstacle in obstacles.values() if obstacle.fits_alone))
    absent = _still_absent(instance, plan, waiting)
    known = {order: replace(order, overlooked=True) for order in waiting if absent.isdisjoint(order.sites)}
    # Orders compete for what a lifted rule frees, so those that lost get another turn.
    while (waiting := [order for order in waiting if order not in known]) and not clock.expired:
        limits, before = lifted(instance, {site for order in waiting for site in order.sites}), len(known)
        for rules in CROWDING:
            if (moved := [limit for limit in limits if limit.rule in rules]) and not clock.expired:
                absent = _still_absent(loosened(instance, moved), plan, waiting)
                for order in (order for order in waiting if absent.isdisjoint(order.sites)):
                    known[order] = replace(order, crowded_by=(*known.get(order, order).crowded_by, rules))
        if len(known) == before:
            break
    return {site: known.get(obstacle, obstacle) for site, obstacle in obstacles.items()}


def _still_absent(instance: Instance, plan: Trips, orders: Sequence[Obstacle]) -> set[int]:
    """The sites of these orders that a quick search cannot add to those that the plan serves."""
    served = {stop for trip in plan for stop in trip.stops if stop < instance.size}
    wanted = {site for order in orders for site in order.sites} - served
    if not wanted:
        return wanted
    first = np.isin(np.arange(instance.size), list(served)).astype(float)
    part = instance.part(sorted(served | wanted), priorities=first, prizes=None)
    trips = part.outward(quick_plan(part.instance, part.inward(plan)))
    return wanted.difference(stop for trip in trips for stop in trip.stops)
