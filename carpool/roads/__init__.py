"""OpenStreetMap in; a vehicle's kerbs, matrix and leg geometry out."""

from carpool.roads.boundary import (
    USUAL_HOURS,
    VEHICLES,
    WARN_SNAP_M,
    DrivingSide,
    Hours,
    Kerb,
    Leg,
    Objective,
    OutOfReach,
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
from carpool.roads.sources.area import geodesic_m

__all__ = [
    "USUAL_HOURS",
    "VEHICLES",
    "WARN_SNAP_M",
    "DrivingSide",
    "Hours",
    "Kerb",
    "Leg",
    "Objective",
    "OutOfReach",
    "Place",
    "RoadOptions",
    "RoadSource",
    "SourceKind",
    "Street",
    "Travel",
    "Vehicle",
    "geodesic_m",
    "load_roads",
    "short_way",
    "source_kind",
    "symmetric_metric",
]
