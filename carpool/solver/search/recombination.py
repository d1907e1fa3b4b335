"""The best plan that can be put together from the routes of many."""

import highspy
import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.instance import Cycle, Cycles, Instance

MOST_NODES = 200


class RoutePool:
    """The cheapest route seen for each set of groups."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._routes: dict[frozenset[int], tuple[float, Cycle]] = {}

    def add(self, cycles: Cycles) -> None:
        for cycle in cycles:
            groups, cost = (
                frozenset(self._instance.group_of[cycle].tolist()),
                self._instance.cycle_cost(cycle),
            )
            if groups not in self._routes or cost < self._routes[groups][0]:
                self._routes[groups] = cost, cycle

    def best_partition(self, clock: Clock) -> Cycles | None:
        """By set partitioning; None if time ran out first."""
        if not self._routes:
            return None
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_max_nodes", MOST_NODES)
        highs.setOptionValue("time_limit", min(clock.remaining, 1e9))
        once = np.ones(len(self._instance.groups))
        highs.addRows(len(once), once, once, 0, [], [], [])
        scale = max(cost for cost, _ in self._routes.values()) / 1e4 or 1.0
        for column, (groups, (cost, _)) in enumerate(self._routes.items()):
            highs.addCol(cost / scale, 0, 1, len(groups), np.array(sorted(groups)), np.ones(len(groups)))
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        if most := self._instance.rules and self._instance.rules.max_routes:
            count = len(self._routes)
            highs.addRow(0, most, count, np.arange(count), np.ones(count))
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        chosen = zip(self._routes.values(), highs.getSolution().col_value, strict=True)
        return [cycle for (_, cycle), value in chosen if value > 0.5]
