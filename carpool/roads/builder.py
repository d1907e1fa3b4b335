"""Raw roads and a vehicle into that vehicle's network."""

import numpy as np

from carpool.roads.area import box_around, geodesic_m, inside, metres_per_degree, padded
from carpool.roads.model import Vehicle
from carpool.roads.network import Flags, Integers, Network, ranges
from carpool.roads.raw import RawRoads
from carpool.roads.restrictions import read_restrictions
from carpool.roads.rules import Access, WayRule, barrier_access, way_rule
from carpool.roads.turns import build_turns
from carpool.roads.unreadable import unreadable_warnings

# This near to where the data ends, a better road may lie just outside it.
DATA_EDGE_M = 100


def build_network(raw: RawRoads, vehicle: Vehicle) -> Network:
    rules, rule_of_way = _way_rules(raw, vehicle)
    access = np.array([rule.access for rule in rules], dtype=np.int8).reshape(-1, 2)
    way_of = np.repeat(np.arange(len(raw.way_ids)), np.diff(raw.way_starts))
    passage = _passage(raw, vehicle)
    drivable = (access.max(axis=1) != Access.CLOSED)[rule_of_way]
    first, last = _cut_into_links(raw, way_of, drivable[way_of], passage != Access.OPEN)

    counts = last - first + 1
    points = ranges(first, counts)
    link_starts = np.r_[0, np.cumsum(counts)]
    along_mm = _measure(raw, points, link_starts)
    length_mm = along_mm[link_starts[1:] - 1]
    way_of_link = way_of[first]
    rule_of = rule_of_way[way_of_link]

    tail_points = np.column_stack([first, last]).ravel()
    tail = _number_junctions(raw.node_ids[tail_points], passage[tail_points] == Access.CLOSED)
    edge_access = access[rule_of].ravel()
    is_open, is_local = edge_access != Access.CLOSED, edge_access == Access.LOCAL
    turn_rules = read_restrictions(raw, vehicle, first, last, is_open)
    return Network(
        lonlat=raw.lonlat[points],
        along_mm=along_mm,
        at_data_edge=_at_data_edge(raw, way_of, points),
        link_starts=link_starts,
        rank=np.array([rule.rank for rule in rules], dtype=np.int8)[rule_of],
        may_stop=np.array([rule.may_stop for rule in rules], dtype=bool)[rule_of],
        name_index=raw.way_tags[way_of_link],
        tail=tail,
        is_open=is_open,
        is_local=is_local,
        length_mm=np.repeat(length_mm, 2),
        time_ms=_times(rules, rule_of, raw.way_ids[way_of_link], length_mm),
        names=[tags.get("name") or tags.get("ref", "") for tags in raw.tag_sets],
        turns=build_turns(tail, is_open, is_local, passage[tail_points] == Access.LOCAL, turn_rules),
        warnings=unreadable_warnings(raw, np.flatnonzero(drivable), turn_rules.malformed),
    )


def _way_rules(raw: RawRoads, vehicle: Vehicle) -> tuple[list[WayRule], Integers]:
    """The rules, and which one each way follows. Most tag sets differ only in name, and share a rule."""
    numbers: dict[tuple[tuple[str, str], ...], int] = {}
    nameless = (tuple(tag for tag in tags.items() if tag[0] not in ("name", "ref")) for tags in raw.tag_sets)
    rule_of = np.array([numbers.setdefault(tags, len(numbers)) for tags in nameless], dtype=np.int64)
    return [way_rule(dict(tags), vehicle) for tags in numbers], rule_of[raw.way_tags]


def _passage(raw: RawRoads, vehicle: Vehicle) -> Integers:
    """The vehicle's access through each point."""
    verdicts = {node: barrier_access(tags, vehicle) for node, tags in raw.barriers.items()}
    passage = np.full(len(raw.node_ids), int(Access.OPEN))
    for level in (Access.LOCAL, Access.CLOSED):
        passage[np.isin(raw.node_ids, [node for node, verdict in verdicts.items() if verdict is level])] = (
            level
        )
    return passage


def _cut_into_links(
    raw: RawRoads, way_of: Integers, drivable: Flags, barred: Flags
) -> tuple[Integers, Integers]:
    """Each link's first and last point. Ways are cut at shared nodes, at barriers and at missing nodes."""
    usable = drivable & ~np.isnan(raw.lonlat[:, 0])
    has_next = np.zeros_like(usable)
    has_next[:-1] = usable[:-1] & usable[1:] & (way_of[:-1] == way_of[1:])
    has_previous = np.roll(has_next, 1)
    _, node_of, uses = np.unique(raw.node_ids[usable], return_inverse=True, return_counts=True)
    is_junction = barred | (has_next != has_previous)
    is_junction[usable] |= uses[node_of] > 1
    first, last = np.flatnonzero(is_junction & has_next), np.flatnonzero(is_junction & has_previous)
    # A node listed twice in a row is a slip of the mapper's, not a loop to turn in.
    stutters = (last == first + 1) & (raw.node_ids[first] == raw.node_ids[last])
    return first[~stutters], last[~stutters]


def _measure(raw: RawRoads, points: Integers, link_starts: Integers) -> Integers:
    """How far along its link each point lies. Steps take at least a millimetre, so no link has length 0."""
    lonlat = raw.lonlat[points]
    total = np.zeros(len(points), dtype=np.int64)
    total[1:] = np.maximum(np.rint(1000 * geodesic_m(lonlat[:-1], lonlat[1:])), 1).astype(np.int64).cumsum()
    return total - np.repeat(total[link_starts[:-1]], np.diff(link_starts))


def _number_junctions(node_ids: Integers, blocked: Flags) -> Integers:
    """Each road that meets a solid barrier ends in a junction of its own."""
    nodes, junctions = np.unique(node_ids, return_inverse=True)
    junctions[blocked] = len(nodes) + np.arange(blocked.sum())
    return junctions


def _times(rules: list[WayRule], rule_of: Integers, way_ids: Integers, length_mm: Integers) -> Integers:
    kmh = np.array([rule.kmh for rule in rules]).reshape(-1, 2)[rule_of]
    time_ms = 3.6 * length_mm[:, None] / kmh
    duration_s = np.array([rule.duration_s for rule in rules])[rule_of]
    timed = np.flatnonzero(duration_s)
    _, crossing = np.unique(way_ids[timed], return_inverse=True)
    share = length_mm[timed] / np.bincount(crossing, length_mm[timed])[crossing]
    time_ms[timed] = (1000 * duration_s[timed] * share)[:, None]
    return np.rint(time_ms).astype(np.int64).ravel()


def _at_data_edge(raw: RawRoads, way_of: Integers, points: Integers) -> Flags:
    """Near or beyond the data's stated bounds, or near the place where a way was cut off."""
    lonlat = raw.lonlat[points]
    near = np.zeros(len(points), dtype=bool)
    if raw.bounds:
        near |= ~inside(padded(raw.bounds, -DATA_EDGE_M), lonlat)
    missing = np.isnan(raw.lonlat[:, 0])
    breaks = np.flatnonzero((missing[:-1] != missing[1:]) & (way_of[:-1] == way_of[1:]))
    if len(breaks):
        # Slow to import, and only clipped extracts need it.
        from scipy.spatial import KDTree

        cut_ends = raw.lonlat[breaks + missing[breaks]]
        scale = metres_per_degree(box_around(cut_ends))
        metres, _ = KDTree(cut_ends * scale).query(lonlat * scale, distance_upper_bound=DATA_EDGE_M)
        near |= np.isfinite(metres)
    return near
