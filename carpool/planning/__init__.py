"""Joins sites, roads and the solver into a verified plan."""

from carpool.planning.plan_data import Depot, Fairness, PlanData, Route, Share, Split, Stop
from carpool.planning.planner import make_plan
from carpool.planning.problem.places import connect_sites
from carpool.planning.settings import Settings

__all__ = [
    "Depot",
    "Fairness",
    "PlanData",
    "Route",
    "Settings",
    "Share",
    "Split",
    "Stop",
    "connect_sites",
    "make_plan",
]
