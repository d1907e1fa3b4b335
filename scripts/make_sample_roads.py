"""Converts AequilibraE's model of Coquimbo and La Serena into the sample road file.

pip download --no-deps aequilibrae==1.7.2
unzip -j aequilibrae-*.whl aequilibrae/reference_files/coquimbo.zip
python scripts/make_sample_roads.py coquimbo.zip
"""

import argparse
import sqlite3
import struct
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Way

DEFAULT_OUT = Path(__file__).parents[1] / "sample_data" / "coquimbo.osm.pbf"
ONEWAY_BY_DIRECTION = {0: "no", 1: "yes", -1: "-1"}

# A SpatiaLite geometry starts with a marker, its byte order, its SRID and its bounding box.
SPATIALITE_HEADER_BYTES = 39
LINESTRING = 2


def read_links(archive: Path) -> list[sqlite3.Row]:
    """The streets. Centroid connectors are a traffic model's device, not roads."""
    with zipfile.ZipFile(archive) as files:
        content = bytearray(files.read("project_database.sqlite"))
    content[18:20] = b"\1\1"  # A database in memory cannot be in write-ahead mode.
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(content)
        database.row_factory = sqlite3.Row
        query = "SELECT * FROM links WHERE link_type != 'centroid_connector' ORDER BY link_id"
        return database.execute(query).fetchall()


def vertices(geometry: bytes) -> list[tuple[float, float]]:
    """Longitude and latitude of each vertex of a SpatiaLite line."""
    order = "<" if geometry[1] else ">"
    kind, length = struct.unpack_from(f"{order}ii", geometry, SPATIALITE_HEADER_BYTES)
    if kind != LINESTRING:
        raise ValueError(f"Expected a plain line, not SpatiaLite geometry type {kind}.")
    start = SPATIALITE_HEADER_BYTES + 8
    return list(struct.iter_unpack(f"{order}dd", geometry[start : start + 16 * length]))


def tags(link: sqlite3.Row) -> dict[str, str]:
    found = {"highway": link["link_type"], "oneway": ONEWAY_BY_DIRECTION[link["direction"]]}
    if link["name"]:
        found["name"] = link["name"]
    if link["speed_ab"]:
        found["maxspeed"] = f"{link['speed_ab']:g}"
    return found


def osm_objects(links: list[sqlite3.Row]) -> Iterator[Node | Way]:
    """Nodes, then ways. Links meet only at the model's own junctions, so a bridge stays a bridge."""
    node_ids = count(1)
    junctions: dict[int, int] = {}
    ways = []
    for way_id, link in enumerate(links, start=1):
        line = vertices(link["geometry"])
        ends = {0: link["a_node"], len(line) - 1: link["b_node"]}
        references = []
        for position, location in enumerate(line):
            junction = ends.get(position)
            if junction in junctions:
                references.append(junctions[junction])
                continue
            references.append(next(node_ids))
            if junction is not None:
                junctions[junction] = references[-1]
            yield Node(id=references[-1], location=location)
        ways.append(Way(id=way_id, nodes=references, tags=tags(link)))
    yield from ways


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("archive", type=Path, help="coquimbo.zip from the aequilibrae package")
    parser.add_argument("--out", type=Path, default=DEFAULT_OUT)
    options = parser.parse_args()
    links = read_links(options.archive)
    with osmium.SimpleWriter(options.out, overwrite=True) as writer:
        for item in osm_objects(links):
            writer.add(item)
    print(f"{options.out}: {len(links):,} ways, {sum(link['distance'] for link in links) / 1000:,.0f} km")


if __name__ == "__main__":
    main()
