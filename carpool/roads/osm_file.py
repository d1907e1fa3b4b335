"""OpenStreetMap extracts, as PBF or XML, into raw roads."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

from carpool.errors import Problem, RoadError
from carpool.roads.raw import Box, RawCollector, RawRoads
from carpool.roads.rules import ROAD_CLASSES


def read_osm_file(path: Path, file_format: str, region: Box | None = None) -> RawRoads:
    # An absolute path, because osmium takes a name that starts like a URL for one.
    file = osmium.io.File(str(path.absolute()), file_format)
    try:
        raw = _read_ways(file)
        missing = np.flatnonzero(np.isnan(raw.lonlat[:, 0]))
        # The location index skips the negative ids of edited files, and nodes that XML lists after their way.
        if len(missing) and (file_format != "pbf" or raw.node_ids[missing].min() < 0):
            found = _locate(file, set(raw.node_ids[missing].tolist()))
            raw.lonlat[missing] = [
                found.get(node, (math.nan,) * 2) for node in raw.node_ids[missing].tolist()
            ]
    except (RuntimeError, ValueError, IndexError, OSError, osmium.InvalidLocationError) as error:
        message = (
            f"cannot be read as OpenStreetMap data ({error}). "
            "It may be cut short or of another format: download the extract again."
        )
        raise RoadError(Problem(message, str(path))) from error
    return raw


def _read_ways(file: osmium.io.File) -> RawRoads:
    roads = osmium.filter.TagFilter(("route", "ferry"), *(("highway", kind) for kind in ROAD_CLASSES))
    roads.enable_for(osmium.osm.WAY)
    barriers = osmium.filter.KeyFilter("barrier")
    barriers.enable_for(osmium.osm.NODE)
    items = (
        osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY)
        .with_locations()
        .with_filter(barriers)
        .with_filter(roads)
    )
    collector = RawCollector()
    for item in items:
        if isinstance(item, osmium.osm.Way):
            collector.add_way(item.id, {tag.k: tag.v for tag in item.tags}, _points(item))
        else:
            collector.add_barrier(item.id, {tag.k: tag.v for tag in item.tags})
    return collector.finish(_stated_bounds(file))


def _points(way: osmium.osm.Way) -> Iterator[tuple[int, float, float]]:
    for node in way.nodes:
        location = node.location
        yield (node.ref, location.lon, location.lat) if location.valid() else (node.ref, math.nan, math.nan)


def _locate(file: osmium.io.File, wanted: set[int]) -> dict[int, tuple[float, float]]:
    return {
        node.id: (node.lon, node.lat)
        for node in osmium.FileProcessor(file, osmium.osm.NODE)
        if node.id in wanted and isinstance(node, osmium.osm.Node) and node.location.valid()
    }


def _stated_bounds(file: osmium.io.File) -> Box | None:
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        box = reader.header().box()
    if not box.valid() or not box.size():
        return None
    return Box(box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat)
