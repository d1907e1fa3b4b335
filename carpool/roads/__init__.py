"""OpenStreetMap in; a vehicle's kerbs, matrix and leg geometry out."""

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
]
