"""Weights and groups in, cycles out. Knows nothing of maps, files or companies."""

from carpool.solver.algorithms import ALGORITHMS, DEFAULT_TIME_LIMIT, option_problems
from carpool.solver.clock import Clock
from carpool.solver.dispatch import best_cycles, ending_note, solve, solve_instance, solving
from carpool.solver.instance import Cycle, Cycles, Instance
from carpool.solver.ordering import from_best_start
from carpool.solver.rules import Infeasible, Obstacle, Rules
from carpool.solver.solution import Solution, nearness

__all__ = [
    "ALGORITHMS",
    "DEFAULT_TIME_LIMIT",
    "Clock",
    "Cycle",
    "Cycles",
    "Infeasible",
    "Instance",
    "Obstacle",
    "Rules",
    "Solution",
    "best_cycles",
    "ending_note",
    "from_best_start",
    "nearness",
    "option_problems",
    "solve",
    "solve_instance",
    "solving",
]
