"""The best plan that can be put together from the routes of many."""

import highspy
import numpy as np

from carpool.solver.clock import Clock
from carpool.solver.instance import Cycle, Cycles, Instance

MOST_NODES = 30
# Only so many routes, those that the LP favours, go into the integer program.
MOST_COLUMNS = 500


class RoutePool:
    """The cheapest route seen for each set of groups."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._routes: dict[frozenset[int], tuple[float, Cycle]] = {}
        self._grown = False

    def add(self, cycles: Cycles) -> None:
        for cycle in cycles:
            groups, cost = self._groups_on(cycle), self._instance.cycle_cost(cycle)
            if groups not in self._routes or cost < self._routes[groups][0]:
                self._routes[groups] = cost, cycle
                self._grown = True

    def best_partition(self, known: Cycles, clock: Clock) -> Cycles | None:
        """By set partitioning, from a known plan; None if there is nothing new to try, or no time."""
        if not self._grown or clock.expired:
            return None
        self._grown = False
        highs = self._relaxation(clock)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        in_known = set(map(self._groups_on, known))
        start = np.array([groups in in_known for groups in self._routes])
        favour = np.where(start, -np.inf, highs.getSolution().col_dual)
        kept = np.argsort(np.argsort(favour, kind="stable")) < max(MOST_COLUMNS, 3 * len(known))
        highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept))
        count = int(kept.sum())
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        highs.setSolution(count, np.arange(count, dtype=np.int32), start[kept].astype(float))
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        cycles = [cycle for _, cycle in self._routes.values()]
        return [
            cycles[column] for column in np.flatnonzero(kept)[np.array(highs.getSolution().col_value) > 0.5]
        ]

    def _groups_on(self, cycle: Cycle) -> frozenset[int]:
        return frozenset(self._instance.group_of[cycle].tolist())

    def _relaxation(self, clock: Clock) -> highspy.Highs:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_max_nodes", MOST_NODES)
        highs.setOptionValue("mip_allow_restart", False)
        highs.setOptionValue("mip_pscost_minreliable", 0)
        highs.setOptionValue("time_limit", min(clock.remaining, 1e9))
        once = np.ones(len(self._instance.groups))
        highs.addRows(len(once), once, once, 0, [], [], [])
        scale = max(cost for cost, _ in self._routes.values()) / 1e4 or 1.0
        for groups, (cost, _) in self._routes.items():
            highs.addCol(cost / scale, 0, 1, len(groups), np.array(sorted(groups)), np.ones(len(groups)))
        if most := self._instance.rules and self._instance.rules.max_routes:
            count = len(self._routes)
            highs.addRow(0, most, count, np.arange(count), np.ones(count))
        return highs
