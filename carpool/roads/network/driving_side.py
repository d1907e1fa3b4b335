"""Which side of the road is driven on, as the roundabouts show."""

import numpy as np

from carpool.roads.sources.raw import RawRoads


def side_of_roundabouts(raw: RawRoads) -> str:
    """Traffic that keeps right goes round anticlockwise. Empty if the roundabouts do not tell."""
    senses = np.array(
        [
            (tags.get("junction") == "roundabout") * (-1 if tags.get("oneway") == "-1" else 1)
            for tags in raw.tag_sets
        ],
        dtype=np.int64,
    )[raw.way_tags]
    votes = 0
    for way in np.flatnonzero(senses).tolist():
        east, north = np.diff(raw.lonlat[raw.way_starts[way] : raw.way_starts[way + 1]], axis=0).T
        votes += senses[way] * np.sign(np.nansum(east[:-1] * north[1:] - north[:-1] * east[1:]))
    return "right" if votes > 0 else "left" if votes < 0 else ""
