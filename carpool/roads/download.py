"""The roads around some places, from the cache or else from Overpass."""

import gzip
import hashlib
import json
import math
import uuid
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from carpool.errors import RoadError
from carpool.folders import cache_folder
from carpool.progress import Progress
from carpool.roads.area import box_around, padded, sides_m
from carpool.roads.model import Place
from carpool.roads.overpass import QUERY_TIMEOUT_S, ask_overpass
from carpool.roads.raw import Box, RawCollector, RawRoads
from carpool.roads.rules import ROAD_CLASSES

MAX_AREA_KM2 = 5000
_LEAST_PADDING_M = 3000
# Boxes end on this grid, so that moving or adding a site seldom means another download.
_STEPS_PER_DEGREE = 50


def download_roads(places: Sequence[Place], url: str, progress: Progress) -> RawRoads:
    box = _download_box(places)
    query = _query(box)
    digest = hashlib.sha256(f"{url}\n{query}".encode()).hexdigest()
    cached = cache_folder() / "downloads" / f"{digest[:32]}.json.gz"
    # A missing or damaged copy is fetched again.
    with suppress(OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        return _to_raw(json.loads(gzip.decompress(cached.read_bytes())), box)

    progress("Downloading roads", None)
    elements = ask_overpass(url, query, progress)
    try:
        raw = _to_raw(elements, box)
    except (LookupError, TypeError, AttributeError) as error:
        message = (
            f"The Overpass server at {url} sent malformed data ({error!r}). Pass an extract with --roads."
        )
        raise RoadError(message) from error
    if len(raw.way_ids):
        _keep(elements, cached)
    return raw


def _download_box(places: Sequence[Place]) -> Box:
    tight = box_around(np.array([(place.lon, place.lat) for place in places]))
    loose = padded(tight, max(_LEAST_PADDING_M, 0.1 * max(sides_m(tight))))
    box = Box(
        *(math.floor(side * _STEPS_PER_DEGREE) / _STEPS_PER_DEGREE for side in loose[:2]),
        *(math.ceil(side * _STEPS_PER_DEGREE) / _STEPS_PER_DEGREE for side in loose[2:]),
    )
    area_km2 = math.prod(sides_m(box)) / 1e6
    if area_km2 > MAX_AREA_KM2:
        raise RoadError(
            f"The area around the sites is {area_km2:,.0f} km², and a download is limited to "
            f"{MAX_AREA_KM2:,} km². Get an extract of the region, for example from download.geofabrik.de, "
            "and pass it with --roads."
        )
    return box


def _query(box: Box) -> str:
    """The same for every vehicle: closed roads are sorted out by the rules, as for a file."""
    area = f"({box.south},{box.west},{box.north},{box.east})"
    roads = f'way["highway"~"^({"|".join(ROAD_CLASSES)})$"]{area};way["route"="ferry"]{area};'
    return f"[out:json][timeout:{QUERY_TIMEOUT_S}];({roads});(._;>;);out;"


def _to_raw(elements: list[dict[str, Any]], box: Box) -> RawRoads:
    collector = RawCollector()
    lonlat = {item["id"]: (item["lon"], item["lat"]) for item in elements if item["type"] == "node"}
    for item in elements:
        tags = item.get("tags", {})
        if item["type"] == "way":
            points = ((node, *lonlat.get(node, (math.nan, math.nan))) for node in item["nodes"])
            collector.add_way(item["id"], tags, points)
        elif item["type"] == "node" and "barrier" in tags:
            collector.add_barrier(item["id"], tags)
    return collector.finish(box)


def _keep(elements: list[dict[str, Any]], path: Path) -> None:
    """Written whole or not at all. A cache that cannot be written costs only another download."""
    draft = path.with_name(f"{uuid.uuid4().hex}.part")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(gzip.compress(json.dumps(elements).encode(), compresslevel=3))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
