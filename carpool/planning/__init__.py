"""Joins sites, roads and the solver into a verified plan."""

from carpool.planning.plan_data import Fairness, PlanData, Share, Split, Unserved
from carpool.planning.planner import make_plan
from carpool.planning.problem.listed_depot import with_listed_depot
from carpool.planning.problem.reach import connect_sites, places_of
from carpool.planning.route import Amounts, Consignment, Depot, DriverBreak, Portion, Route, Stop
from carpool.planning.settings import Settings

__all__ = [
    "Amounts",
    "Consignment",
    "Depot",
    "DriverBreak",
    "Fairness",
    "PlanData",
    "Portion",
    "Route",
    "Settings",
    "Share",
    "Split",
    "Stop",
    "Unserved",
    "connect_sites",
    "make_plan",
    "places_of",
    "with_listed_depot",
]
