"""The part of a large extract that some places need."""

from collections.abc import Sequence
from pathlib import Path

from carpool.roads.boundary import Place
from carpool.roads.sources.area import box_around_places, padded, rounded_outward, sides_m
from carpool.roads.sources.raw import Box

WHOLE_PBF_BYTES = 20_000_000
# How many times larger than PBF the same data is. Formats that are not listed cannot be cropped.
_BULK = {".pbf": 1, ".bz2": 1.5, ".gz": 2, ".osm": 20, ".osh": 20, ".xml": 20}
# Enough for a ring road, or the next bridge over a river.
_LEAST_PADDING_M = 20_000
# Coarse, so that similar lists of sites share one prepared network.
_STEPS_PER_DEGREE = 4


def region_for(path: Path, places: Sequence[Place]) -> Box | None:
    """None when the file is to be read whole."""
    bulk = _BULK.get(path.suffix.lower())
    if bulk is None or not places or path.stat().st_size <= bulk * WHOLE_PBF_BYTES:
        return None
    tight = box_around_places(places)
    loose = padded(tight, max(_LEAST_PADDING_M, 0.25 * max(sides_m(tight))))
    return rounded_outward(loose, _STEPS_PER_DEGREE)
