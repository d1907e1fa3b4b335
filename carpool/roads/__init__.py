"""OpenStreetMap in; a vehicle's kerbs, matrix and leg geometry out."""

from carpool.roads.boundary import (
    USUAL_HOURS,
    VEHICLES,
    DrivingSide,
    Hours,
    Kerb,
    Leg,
    Objective,
    Place,
    RoadOptions,
    RoadSource,
    SourceKind,
    Street,
    Travel,
    Vehicle,
)
from carpool.roads.choice import load_roads, source_kind
from carpool.roads.metric import symmetric_metric
from carpool.roads.network.arrays import short_way

__all__ = [
    "USUAL_HOURS",
    "VEHICLES",
    "DrivingSide",
    "Hours",
    "Kerb",
    "Leg",
    "Objective",
    "Place",
    "RoadOptions",
    "RoadSource",
    "SourceKind",
    "Street",
    "Travel",
    "Vehicle",
    "load_roads",
    "short_way",
    "source_kind",
    "symmetric_metric",
]
