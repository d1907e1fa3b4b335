"""Makes a verified `Plan` of a `Day`: builds the problem, solves it, evaluates it and splits the bill."""

from carpool.planning.planner import make_plan
from carpool.planning.problem.data import Node
from carpool.planning.problem.matrix import connect_sites, places_of
from carpool.planning.revision.differences import Figures, changes_between
from carpool.planning.revision.editable import EditableRoutes, EvaluatedTrip
from carpool.planning.revision.editing import Editor
from carpool.planning.revision.resolving import TripsById
from carpool.planning.revision.revising import Revision
from carpool.planning.running.progress import on_timeline, routes_as_known
from carpool.planning.running.revising import day_to_plan

__all__ = [
    "EditableRoutes",
    "Editor",
    "EvaluatedTrip",
    "Figures",
    "Node",
    "Revision",
    "TripsById",
    "changes_between",
    "connect_sites",
    "day_to_plan",
    "make_plan",
    "on_timeline",
    "places_of",
    "routes_as_known",
]
