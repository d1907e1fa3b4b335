"""Makes a verified `Plan` of a `Day`: builds the problem, solves it, evaluates it and splits the bill."""

from carpool.planning.planner import make_plan
from carpool.planning.problem.data import Node
from carpool.planning.problem.matrix import connect_sites, places_of
from carpool.planning.revision.differences import Figures, changes_between
from carpool.planning.revision.editable import EditableRoutes, EvaluatedTrip
from carpool.planning.revision.editing import Editor
from carpool.planning.revision.resolving import TripsById
from carpool.planning.revision.revising import Revision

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
    "make_plan",
    "places_of",
]
