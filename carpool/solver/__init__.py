"""The routing solver: an `Instance` of weights, groups and vehicle types in, a `Solution` of trips out.

It knows nothing of maps, files or companies. Other packages import only the names listed here. `api` has the
entry points. `auto` runs `search`, `bounds` and `approximation` side by side, on the values of `problem`;
`infeasibility` explains what they leave out, and `compiled` holds the Numba machinery.
"""

import importlib
from typing import TYPE_CHECKING, Any

from carpool.solver.api import (
    best_trips,
    compiling_ahead,
    default_time_limit,
    ending_note,
    solve,
    solve_clock,
    solve_instance,
    solve_numbered,
)
from carpool.solver.approximation.pickups_first import from_best_start
from carpool.solver.clock import Clock, until_ctrl_c
from carpool.solver.infeasibility.causes import (
    InfeasibilityCause,
    explanation_clock,
    find_infeasibility_causes,
    with_blocking_rules,
)
from carpool.solver.infeasibility.excess import Excess
from carpool.solver.infeasibility.messages import no_plan_headline
from carpool.solver.infeasibility.proofs import fewest_trips
from carpool.solver.infeasibility.remedies import Remedy, find_remedies, quick_search
from carpool.solver.problem.demands import NO_GOODS, Cargo, Timing, Traffic
from carpool.solver.problem.fleet import BreakRule, DrivingLaw, Trip, Trips, Truck, with_count
from carpool.solver.problem.instance import Cycle, Cycles, Instance, Subinstance, Weights
from carpool.solver.problem.matrices import MOST_PLAIN_ROWS, CompactMatrices, Matrices
from carpool.solver.problem.solution import Solution
from carpool.solver.workers import run_all

if TYPE_CHECKING:
    from carpool.solver.balancing import balanced
    from carpool.solver.replanning import replan
    from carpool.solver.search.search_state import ScoredTrips, complete_trips, score_trips
    from carpool.solver.search.strategy.annealing import settling_seconds, step_seconds
    from carpool.solver.search.strategy.short_search import give_way, short_search
    from carpool.solver.search.timetable import Timetable, timetable, trip_duration

__all__ = [
    "MOST_PLAIN_ROWS",
    "NO_GOODS",
    "BreakRule",
    "Cargo",
    "Clock",
    "CompactMatrices",
    "Cycle",
    "Cycles",
    "DrivingLaw",
    "Excess",
    "InfeasibilityCause",
    "Instance",
    "Matrices",
    "Remedy",
    "ScoredTrips",
    "Solution",
    "Subinstance",
    "Timetable",
    "Timing",
    "Traffic",
    "Trip",
    "Trips",
    "Truck",
    "Weights",
    "balanced",
    "best_trips",
    "compiling_ahead",
    "complete_trips",
    "default_time_limit",
    "ending_note",
    "explanation_clock",
    "fewest_trips",
    "find_infeasibility_causes",
    "find_remedies",
    "from_best_start",
    "give_way",
    "no_plan_headline",
    "quick_search",
    "replan",
    "run_all",
    "score_trips",
    "settling_seconds",
    "short_search",
    "solve",
    "solve_clock",
    "solve_instance",
    "solve_numbered",
    "step_seconds",
    "timetable",
    "trip_duration",
    "until_ctrl_c",
    "with_blocking_rules",
    "with_count",
]

# These import Numba, which a command that solves nothing should not wait for.
_HOMES = {
    "short_search": "search.strategy.short_search",
    "give_way": "search.strategy.short_search",
    "replan": "replanning",
    "balanced": "balancing",
    **dict.fromkeys(("settling_seconds", "step_seconds"), "search.strategy.annealing"),
    "ScoredTrips": "search.search_state",
    "complete_trips": "search.search_state",
    "score_trips": "search.search_state",
    **dict.fromkeys(("Timetable", "timetable", "trip_duration"), "search.timetable"),
}


def __getattr__(name: str) -> Any:
    """Imports the names that need Numba on first use."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
