"""OpenStreetMap in; a vehicle's kerbs, matrix and leg geometry out."""

from carpool.roads.choice import load_roads, source_kind
from carpool.roads.metric import symmetric_metric
from carpool.roads.model import (
    VEHICLES,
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

__all__ = [
    "VEHICLES",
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
    "source_kind",
    "symmetric_metric",
]
