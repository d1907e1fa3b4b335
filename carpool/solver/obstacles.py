"""Says why the nearest plan found breaks the rules, and proves where it can that every plan must."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from carpool.solver.clock import Clock
from carpool.solver.enumeration import enumerable, enumerate_optimum
from carpool.solver.evidence import find_bound
from carpool.solver.instance import Cycles, Instance
from carpool.solver.rules import Obstacle, RuleName, Rules
from carpool.solver.search.annealing import anneal
from carpool.solver.search.chance import new_dice
from carpool.solver.search.routes import problem_of
from carpool.solver.trips import excesses

# Proofs about time need the quickest paths between all sites, which takes cubic time.
MOST_SITES_TO_CLOSE = 800
# The time limit is spent by now, and an explanation is worth a moment more.
SECONDS = 2.0


def find_obstacles(instance: Instance, nearest: Cycles, *, proven: bool) -> list[Obstacle]:
    """`proven` says that it is already known that no plan exists."""
    assert instance.rules
    clock, most = Clock(SECONDS), instance.rules.max_routes
    relaxed = _with_quickest_times(instance)
    if most is not None and most < len(instance.groups):
        free, leg = instance.with_any_fleet(), instance.cost(nearest) / instance.size
        nearest = anneal(
            free,
            problem_of(free),
            nearest,
            new_dice(0),
            steps=2000,
            hot=leg / 9,
            cold=leg / 30,
            clock=clock.part(0.5),
        )
        if len(nearest) > most and not any(excesses(free, cycle) for cycle in nearest):
            least = _fewest_routes(relaxed)
            needed: float = least if least > most else len(nearest)
            return [
                Obstacle(
                    rule="routes",
                    group=None,
                    sites=(),
                    needed=needed,
                    allowed=most,
                    proven=proven or least > most,
                    at_least=least > most,
                )
            ]

    obstacles: list[Obstacle] = []
    for cycle in nearest:
        if not (found := excesses(instance, cycle)):
            continue
        groups = list(dict.fromkeys(instance.group_of[cycle].tolist()))
        if proofs := [obstacle for group in groups for obstacle in _proofs(relaxed, group, clock)]:
            obstacles += proofs
            continue
        group = groups[0] if len(groups) == 1 else None
        certain = proven or (group is not None and _fails_every_order(relaxed, group))
        worst = {excess.rule: excess for excess in sorted(found, key=lambda e: e.needed - e.allowed)}
        for rule, needed, allowed, site in worst.values():
            sites = tuple(cycle) if site is None else (site,)
            obstacles.append(
                Obstacle(
                    rule=rule,
                    group=group,
                    sites=sites,
                    needed=needed,
                    allowed=allowed,
                    proven=certain,
                    at_least=False,
                )
            )
    return obstacles


def _with_quickest_times(instance: Instance) -> Instance:
    """A stop on the way may shorten a drive, so proofs allow for every such detour."""
    assert instance.rules
    times = instance.rules.times
    if len(times) > MOST_SITES_TO_CLOSE:
        quickest = np.zeros_like(times)
    else:
        quickest = shortest_path(csgraph_from_dense(times, null_value=np.inf))
    return replace(instance, rules=replace(instance.rules, times=quickest, max_routes=None))


def _fails_every_order(relaxed: Instance, group: int) -> bool:
    part = relaxed.restricted_to([group])[0]
    return enumerable(part) and enumerate_optimum(part) is None


def _fewest_routes(relaxed: Instance) -> int:
    assert relaxed.rules
    rules, sites = relaxed.rules, slice(relaxed.size)
    quickest_in = np.where(np.eye(len(rules.times), dtype=bool), np.inf, rules.times).min(axis=0)
    return math.ceil((rules.service[sites].sum() + quickest_in[sites].sum()) / rules.max_duration - 1e-9)


def _proofs(relaxed: Instance, group: int, clock: Clock) -> Iterator[Obstacle]:
    part, sites = relaxed.restricted_to([group])
    assert part.rules
    named = np.r_[sites, relaxed.size]
    bounds: list[tuple[RuleName, list[int], float, float]] = [
        ("capacity", *_least_peak(part, part.rules), part.rules.capacity),
        (
            "duration",
            list(range(part.size)),
            _least_duration(part, part.rules, clock),
            part.rules.max_duration,
        ),
        ("windows", *_latest_arrival(part, part.rules)),
    ]
    for rule, involved, needed, allowed in bounds:
        if needed > allowed + 1e-9 * (abs(allowed) + 1):
            yield Obstacle(
                rule=rule,
                group=group,
                sites=tuple(named[involved].tolist()),
                needed=needed,
                allowed=allowed,
                proven=True,
                at_least=True,
            )


def _least_peak(part: Instance, rules: Rules) -> tuple[list[int], float]:
    """Loads are on board together if they share a pickup, or if their deliveries wait for the same sites."""
    waits_for = defaultdict(set)
    for earlier, later in part.precedences.tolist():
        waits_for[later].add(earlier)
    together: dict[object, list[int]] = defaultdict(list)
    for row, (pickup, delivery) in enumerate(rules.flows.tolist()):
        together[pickup].append(row)
        together[frozenset(waits_for[delivery])].append(row)
    rows = max(together.values(), key=lambda rows: rules.loads[rows].sum(), default=[])
    return np.unique(rules.flows[rows]).tolist(), float(rules.loads[rows].sum())


def _least_duration(part: Instance, rules: Rules, clock: Clock) -> float:
    if rules.max_duration == math.inf:
        return 0.0
    tour = Instance(rules.times, [list(range(len(rules.times)))])
    working = rules.service.sum() + (find_bound(tour, clock).bound or 0.0) * (1 - 1e-9)
    opens, closes = rules.windows[: part.size].T
    return float(max(working, (opens + rules.service[: part.size]).max() - closes.min()))


def _latest_arrival(part: Instance, rules: Rules) -> tuple[list[int], float, float]:
    """The two stops, in an order that cannot be avoided, of which the second is reached latest."""
    opens, closes = rules.windows.T
    ready = np.maximum(opens, opens[-1] + rules.times[-1]) if rules.depot else opens
    arrival = (ready + rules.service)[:, None] + rules.times
    late = arrival - closes
    forced = np.zeros(late.shape, bool)
    forced[tuple(part.precedences.T)] = True
    if rules.depot:
        forced[-1] = forced[:, -1] = True
    # Either order will do for the other pairs, so they are late only if both are.
    unavoidable = np.where(forced | (late <= late.T), late, -np.inf)
    np.fill_diagonal(unavoidable, -np.inf)
    first, second = np.unravel_index(unavoidable.argmax(), late.shape)
    if unavoidable[first, second] <= 0:
        return [], 0.0, 0.0
    return [int(first), int(second)], float(arrival[first, second]), float(closes[second])
