"""OpenStreetMap extracts, as PBF or XML, into raw roads.

Osmium sifts the file into a scratch file of lines, which are parsed and cropped as arrays. It has no
filter by place, and Python code for each of a country's objects would take minutes.
"""

import ctypes
import errno
import os
from dataclasses import replace
from itertools import compress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import osmium
from numpy.typing import NDArray

from carpool.errors import Problem, RoadError
from carpool.roads import opl
from carpool.roads.area import inside, overlap
from carpool.roads.raw import Box, RawCollector, RawRoads
from carpool.roads.rules import ACCESS_KEYS, NODE_KEYS, ROAD_CLASSES

_RESTRICTION_TYPES = ("restriction", *(f"restriction:{key}" for key in ACCESS_KEYS))


def read_osm_file(path: Path, file_format: str, region: Box | None = None) -> RawRoads:
    """With a region, only the ways that have a node in it, each of them whole."""
    # An absolute path, because osmium takes a name that starts like a URL for one.
    file = osmium.io.File(str(path.absolute()), file_format)
    try:
        with TemporaryDirectory(prefix="carpool-", ignore_cleanup_errors=True) as scratch:
            return _read(file, file_format, region, Path(scratch))
    except (RuntimeError, ValueError, IndexError, OSError, osmium.InvalidLocationError) as error:
        if any(os.strerror(code) in str(error) for code in (errno.ENOSPC, errno.EFBIG)):
            message = (
                "cannot be read, because the temporary folder is full. "
                "Make room, name another folder in TMPDIR, or use a smaller extract."
            )
        else:
            message = (
                f"cannot be read as OpenStreetMap data ({error}). "
                "It may be cut short or of another format: download the extract again."
            )
        raise RoadError(Problem(message, str(path))) from error


def _read(file: osmium.io.File, file_format: str, region: Box | None, scratch: Path) -> RawRoads:
    def overlooked(ways: opl.Ways) -> NDArray[np.bool_]:
        """The location index skips edited files' negative ids, and nodes that XML lists after their way."""
        return np.isnan(ways.lonlat[:, 0]) & ((ways.node_ids < 0) | (file_format != "pbf"))

    parts, nodes, relations = [], [], []
    for chunk in opl.chunks(_sift(file, scratch / "roads.opl")):
        ways = opl.ways_in(chunk)
        parts.append(ways.touching(inside(region, ways.lonlat) | overlooked(ways)) if region else ways)
        nodes.append(opl.nodes_in(chunk))
        relations.append(opl.relations_in(chunk))
    ways = opl.join_ways(parts)
    if (points := np.flatnonzero(overlooked(ways))).size:
        ways.lonlat[points] = _locate(file, ways.node_ids[points], scratch / "nodes.opl")
        if region:
            ways = ways.touching(inside(region, ways.lonlat))

    collector = RawCollector()
    _add_barriers(collector, nodes, ways)
    _add_restrictions(collector, relations, ways)
    stated = _stated_bounds(file)
    bounds = (overlap(stated, region) or region) if stated and region else stated or region
    return _with_ways(collector.finish(bounds), ways)


def _sift(file: osmium.io.File, lines: Path) -> Path:
    """Write the roads with their locations, the nodes that may stop a vehicle, and the restrictions."""
    index = osmium.index.create_map("flex_mem")
    locations = osmium.NodeLocationsForWays(index)
    locations.ignore_errors()
    barriers = osmium.filter.KeyFilter(*NODE_KEYS)
    barriers.enable_for(osmium.osm.NODE)
    roads = osmium.filter.TagFilter(("route", "ferry"), *(("highway", kind) for kind in ROAD_CLASSES))
    roads.enable_for(osmium.osm.WAY)
    restrictions = osmium.filter.TagFilter(*(("type", kind) for kind in _RESTRICTION_TYPES))
    restrictions.enable_for(osmium.osm.RELATION)
    kinds = osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
    # Roads are picked before locations are looked up, since most ways are buildings.
    return _write_lines(file, kinds, lines, roads, locations, barriers, restrictions)


def _write_lines(
    file: osmium.io.File, kinds: osmium.osm.osm_entity_bits, lines: Path, *handlers: object
) -> Path:
    writer = osmium.SimpleWriter(osmium.io.File(str(lines), opl.FORMAT))
    try:
        with osmium.io.Reader(file, kinds) as reader:
            osmium.apply(reader, *handlers, writer)
        writer.close()
    except BaseException:
        _abandon(writer)
        raise
    return lines


def _abandon(writer: osmium.SimpleWriter) -> None:
    try:
        writer.close()
    except (RuntimeError, osmium.InvalidLocationError):
        # A writer that cannot close aborts the whole process when it is freed, so it never is.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))


def _locate(file: osmium.io.File, node_ids: NDArray[np.int64], lines: Path) -> NDArray[np.float64]:
    wanted, order = np.unique(node_ids, return_inverse=True)
    lonlat = np.full((len(wanted), 2), np.nan)
    for nodes in map(opl.nodes_in, opl.chunks(_write_lines(file, osmium.osm.NODE, lines))):
        slots = np.searchsorted(wanted, nodes.ids).clip(max=len(wanted) - 1)
        found = wanted[slots] == nodes.ids
        lonlat[slots[found]] = nodes.lonlat[found]
    return lonlat[order]


def _add_barriers(collector: RawCollector, parts: list[opl.Nodes], ways: opl.Ways) -> None:
    ids = np.concatenate([part.ids for part in parts])
    tags = [text for part in parts for text in part.tags]
    for node in np.flatnonzero(_among(ids, ways.node_ids)).tolist():
        collector.add_barrier(int(ids[node]), opl.read_tags(tags[node]))


def _add_restrictions(collector: RawCollector, parts: list[opl.Relations], ways: opl.Ways) -> None:
    found = (pair for part in parts for pair in zip(part.tags, part.members, strict=True))
    kept = _among(np.concatenate([part.first_way_ids for part in parts]), ways.ids)
    for tags, members in compress(found, kept.tolist()):
        usable = [member for member in opl.read_members(members) if member[1] != "r"]
        collector.add_restriction(opl.read_tags(tags), usable)


def _among(ids: NDArray[np.int64], known: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Like `np.isin`, whose search for duplicates would take a quarter of the whole reading."""
    known = np.sort(known)
    return np.searchsorted(known, ids, "left") < np.searchsorted(known, ids, "right")


def _with_ways(raw: RawRoads, ways: opl.Ways) -> RawRoads:
    tag_sets: dict[tuple[tuple[str, str], ...], int] = {}
    set_of = {
        text: tag_sets.setdefault(opl.tags_that_matter(text), len(tag_sets))
        for text in dict.fromkeys(ways.tags)
    }
    return replace(
        raw,
        way_ids=ways.ids,
        way_starts=np.concatenate([[0], ways.sizes.cumsum()]),
        way_tags=np.fromiter(map(set_of.__getitem__, ways.tags), np.int64),
        tag_sets=[dict(tags) for tags in tag_sets],
        node_ids=ways.node_ids,
        lonlat=ways.lonlat,
    )


def _stated_bounds(file: osmium.io.File) -> Box | None:
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        box = reader.header().box()
    if not box.valid() or not box.size():
        return None
    return Box(box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat)
