"""What a cycle needs of the operating rules, worked out plainly."""

import math
from typing import NamedTuple

import numpy as np

from carpool.solver.instance import Cycle, Cycles, Instance
from carpool.solver.rules import RuleName, Rules


class Excess(NamedTuple):
    rule: RuleName
    needed: float
    allowed: float
    # The site that is reached too late.
    site: int | None = None


def excesses(instance: Instance, cycle: Cycle) -> list[Excess]:
    """Empty if the cycle keeps every rule."""
    rules = instance.rules
    if rules is None:
        return []
    change = np.zeros(instance.size)
    np.add.at(change, rules.flows[:, 0], rules.loads)
    np.add.at(change, rules.flows[:, 1], -rules.loads)
    found = [Excess("capacity", float(change[cycle].cumsum().max()), rules.capacity)]

    first, *rest = stops = [instance.size, *cycle, instance.size] if rules.depot else cycle
    steps = (rules.service[stops[:-1]] + rules.times[stops[:-1], rest]).tolist()
    departure, last_departure = rules.windows[first].tolist()
    clock, busy = departure, 0.0
    for site, step, (opens, closes) in zip(rest, steps, rules.windows[rest].tolist(), strict=True):
        clock, busy = max(clock + step, opens), busy + step
        last_departure = min(last_departure, closes - busy)
        if clock > closes:
            found.append(Excess("windows", clock, closes, site))
            # So that one delay is not counted again at every later stop.
            clock = closes
    # Leaving later takes up waiting, for as long as no window forbids it.
    duration = max(busy, clock - max(departure, last_departure)) + rules.service[stops[-1]]
    found.append(Excess("duration", float(duration + rules.times[stops[-1], first]), rules.max_duration))
    time_unit, load_unit = breach_units(rules)
    return [
        e for e in found if e.needed - e.allowed > 1e-9 * (load_unit if e.rule == "capacity" else time_unit)
    ]


def breach(instance: Instance, cycles: Cycles) -> float:
    """How far the cycles are from keeping the rules, in one number; 0 if they keep them."""
    rules = instance.rules
    if rules is None:
        return 0.0
    if len(cycles) > (rules.max_routes or math.inf):
        return math.inf
    time_unit, load_unit = breach_units(rules)
    found = (excess for cycle in cycles for excess in excesses(instance, cycle))
    return sum((e.needed - e.allowed) / (load_unit if e.rule == "capacity" else time_unit) for e in found)


def breach_units(rules: Rules) -> tuple[float, float]:
    """About the time that a stop adds to a trip, and a typical load."""
    time = rules.times[0].mean() / math.sqrt(len(rules.times)) + rules.service.mean()
    return float(time) or 1.0, float(rules.loads.sum() / max(len(rules.loads), 1)) or 1.0
