"""Small OpenStreetMap files for tests, laid out in metres east and north of an origin."""

import bz2
import gzip
from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.sax.saxutils import quoteattr

from pyproj import Proj

ORIGIN_LAT, ORIGIN_LON = 48.0, 11.0
_PLANE = Proj(proj="aeqd", lat_0=ORIGIN_LAT, lon_0=ORIGIN_LON, ellps="WGS84")

Point = tuple[float, float]


def lat_lon(east_m: float, north_m: float) -> tuple[float, float]:
    lon, lat = _PLANE(east_m, north_m, inverse=True)
    return round(lat, 7), round(lon, 7)


class OsmBuilder:
    """Ways that pass through the same point share its node. `id_sign=-1` numbers things as editors do."""

    def __init__(self, id_sign: int = 1) -> None:
        self.id_sign = id_sign
        self.node_ids: dict[Point, int] = {}
        self.node_tags: dict[int, dict[str, str]] = {}
        self.ways: dict[int, tuple[list[int], dict[str, str]]] = {}
        self.relations: dict[int, tuple[list[tuple[str, str, int]], dict[str, str]]] = {}
        self.clipped: set[int] = set()

    def node(self, point: Point, **tags: str) -> int:
        node = self.node_ids.setdefault(point, self.id_sign * (len(self.node_ids) + 1))
        self.node_tags.setdefault(node, {}).update(tags)
        return node

    def way(self, points: Sequence[Point], **tags: str) -> int:
        way = self.id_sign * (len(self.ways) + 1)
        self.ways[way] = ([self.node(point) for point in points], tags)
        return way

    def road(self, *points: Point, highway: str = "residential", **tags: str) -> int:
        return self.way(points, highway=highway, **tags)

    def restriction(
        self, kind: str | None, from_way: int, via: Point | list[int], to_way: int, **tags: str
    ) -> int:
        """`via` is a point, or a list of ways. With no `kind`, give a tag such as `restriction:hgv`."""
        middle = [("way", way) for way in via] if isinstance(via, list) else [("node", self.node(via))]
        members = [("from", "way", from_way), *(("via", *member) for member in middle), ("to", "way", to_way)]
        relation = self.id_sign * (len(self.relations) + 1)
        tags = {"type": "restriction", **({"restriction": kind} if kind else {}), **tags}
        self.relations[relation] = (members, tags)
        return relation

    def clip(self, point: Point) -> None:
        """Leave the node out of the file while its ways still name it, as a cut extract does."""
        self.clipped.add(self.node(point))

    def elements(self) -> list[dict]:
        """As Overpass lists them in JSON."""
        found: list[dict] = []
        for point, node in self.node_ids.items():
            if node not in self.clipped:
                lat, lon = lat_lon(*point)
                found.append(
                    {"type": "node", "id": node, "lat": lat, "lon": lon, "tags": self.node_tags[node]}
                )
        for way, (nodes, tags) in self.ways.items():
            found.append({"type": "way", "id": way, "nodes": nodes, "tags": tags})
        for relation, (members, tags) in self.relations.items():
            listed = [{"type": kind, "ref": ref, "role": role} for role, kind, ref in members]
            found.append({"type": "relation", "id": relation, "members": listed, "tags": tags})
        return found

    def xml(self) -> str:
        body = "\n".join(map(_element_xml, self.elements()))
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n</osm>\n'

    def write(self, path: Path) -> Path:
        """In the format that the name ends with: .osm, .osm.gz, .osm.bz2 or .osm.pbf."""
        data = self.xml().encode()
        if path.suffix == ".pbf":
            import osmium

            with osmium.SimpleWriter(str(path), overwrite=True) as writer:
                osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(data, "osm")), writer)
        else:
            path.write_bytes({".gz": gzip.compress, ".bz2": bz2.compress}.get(path.suffix, bytes)(data))
        return path


def _element_xml(element: Mapping) -> str:
    tags = "".join(
        f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in element["tags"].items()
    )
    if element["type"] == "node":
        return (
            f'<node id="{element["id"]}" lat="{element["lat"]:.7f}" lon="{element["lon"]:.7f}">{tags}</node>'
        )
    if element["type"] == "relation":
        members = "".join(
            '<member type="{type}" ref="{ref}" role="{role}"/>'.format(**member)
            for member in element["members"]
        )
        return f'<relation id="{element["id"]}">{members}{tags}</relation>'
    nodes = "".join(f'<nd ref="{node}"/>' for node in element["nodes"])
    return f'<way id="{element["id"]}">{nodes}{tags}</way>'


def grid(size: int = 6, block_m: float = 200, *, one_way: bool = False) -> OsmBuilder:
    """`size` streets each way, from (0, 0). With `one_way`, the inner streets alternate in direction."""
    town = OsmBuilder()
    for line in range(size):
        tags = {"oneway": "yes" if line % 2 else "-1"} if one_way and 0 < line < size - 1 else {}
        steps = [step * block_m for step in range(size)]
        town.road(*[(east, line * block_m) for east in steps], name=f"Street {line}", **tags)
        town.road(*[(line * block_m, north) for north in steps], name=f"Avenue {line}", **tags)
    return town


def grid_town(path: Path, size: int = 6, block_m: float = 200, *, one_way: bool = False) -> Path:
    """Write `grid` to a file. Place sites in it with `lat_lon(east_m, north_m)`."""
    return grid(size, block_m, one_way=one_way).write(path)
