"""OpenStreetMap in; a vehicle's kerbs, matrix and leg geometry out."""

from carpool.roads.metric import symmetric_metric
from carpool.roads.model import (
    VEHICLES,
    Kerb,
    Leg,
    Objective,
    Place,
    RoadOptions,
    RoadSource,
    Street,
    Travel,
    Vehicle,
)
from carpool.roads.sources import load_roads

__all__ = [
    "VEHICLES",
    "Kerb",
    "Leg",
    "Objective",
    "Place",
    "RoadOptions",
    "RoadSource",
    "Street",
    "Travel",
    "Vehicle",
    "load_roads",
    "symmetric_metric",
]
