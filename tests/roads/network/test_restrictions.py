"""Restrictions on the turn graph itself. A drive is written as the junctions it passes."""

import itertools
import math
import random

import numpy as np
import pytest

from carpool.roads import VEHICLES
from carpool.roads.network.builder import build_network
from carpool.roads.network.connectivity import connected_parts
from carpool.roads.sources.raw import RawCollector
from tests.osm_builder import OsmBuilder, lat_lon

WEST, MIDDLE, EAST, NORTH, SOUTH = (-100, 0), (0, 0), (100, 0), (0, 100), (0, -100)


class TurnGraph:
    def __init__(self, town, vehicle="truck"):
        lonlat = {node: lat_lon(*point)[::-1] for point, node in town.node_ids.items()}
        points = {lonlat[node]: point for point, node in town.node_ids.items()}
        lonlat |= dict.fromkeys(town.clipped, (math.nan, math.nan))
        collector = RawCollector()
        for way, (nodes, tags) in town.ways.items():
            collector.add_way(way, tags, [(node, *lonlat[node]) for node in nodes])
        for members, tags in town.relations.values():
            collector.add_restriction(tags, [(role, kind[0], ref) for role, kind, ref in members])
        self.network = network = build_network(collector.finish(), VEHICLES[vehicle])
        ends = np.column_stack([network.link_starts[:-1], network.link_starts[1:] - 1]).ravel()
        self.tails = [points[tuple(network.lonlat[end])] for end in ends]

    def drives(self, edge_count):
        turns = self.network.turns
        found = [((self.tails[e], self.tails[e ^ 1]), e) for e in np.flatnonzero(self.network.is_open)]
        for _ in range(edge_count - 1):
            found = [
                ((*drive, self.tails[turns.edge_of[onward] ^ 1]), onward)
                for drive, state in found
                for onward in turns.targets[turns.starts[state] : turns.starts[state + 1]]
            ]
        return {drive for drive, _ in found}

    def after(self, *drive):
        return {longer[-1] for longer in self.drives(len(drive)) if longer[:-1] == drive}


def crossing(**north_tags):
    town = OsmBuilder()
    ways = {arm: town.road(arm, MIDDLE) for arm in (WEST, EAST, SOUTH)}
    return town, ways | {NORTH: town.road(MIDDLE, NORTH, **north_tags)}


@pytest.mark.parametrize(
    ("tags", "van", "truck"),
    [
        ("restriction=no_left_turn", False, False),
        ("restriction=no_left_turn except=psv;hgv", False, True),
        ("restriction=no_left_turn except=motorcar", True, False),
        ("restriction=no_left_turn except=bicycle", False, False),
        ("restriction:hgv=no_left_turn", True, False),
        ("restriction=no_left_turn type=restriction:hgv", True, False),
        ("restriction=no_left_turn type=restriction:bus", True, True),
        ("restriction=no_left_turn restriction:hgv=none", False, True),
        ("restriction:bicycle=no_left_turn", True, True),
        ("restriction=no_left_turn_on_red", True, True),
    ],
)
def test_who_may_turn(tags, van, truck):
    town, ways = crossing()
    town.restriction(None, ways[WEST], MIDDLE, ways[NORTH], **dict(tag.split("=") for tag in tags.split()))
    for vehicle, may in (("van", van), ("truck", truck)):
        assert TurnGraph(town, vehicle).after(WEST, MIDDLE) == {EAST, SOUTH, *[NORTH] * may}


def test_a_mandatory_turn_into_a_road_too_low_leaves_no_way_on():
    town, ways = crossing(maxheight="3")
    town.restriction("only_left_turn", ways[WEST], MIDDLE, ways[NORTH])
    assert TurnGraph(town, "van").after(WEST, MIDDLE) == {NORTH}
    assert TurnGraph(town).after(WEST, MIDDLE) == set()


def test_no_restriction_opens_a_u_turn():
    town, ways = crossing()
    for arm in (EAST, NORTH, SOUTH):
        town.restriction("no_entry", ways[WEST], MIDDLE, ways[arm])
    town.restriction("only_u_turn", ways[EAST], MIDDLE, ways[EAST])
    graph = TurnGraph(town)
    assert graph.after(WEST, MIDDLE) == graph.after(EAST, MIDDLE) == set()


def test_a_u_turn_ban_on_one_way_leaves_driving_straight_on():
    town = OsmBuilder()
    street = town.road(WEST, MIDDLE, EAST)
    town.road(MIDDLE, NORTH)
    town.restriction("no_u_turn", street, MIDDLE, street)
    town.restriction("no_u_turn", street, EAST, street)
    graph = TurnGraph(town)
    assert graph.after(WEST, MIDDLE) == {EAST, NORTH}
    assert (graph.after(MIDDLE, EAST), graph.after(MIDDLE, WEST)) == (set(), {MIDDLE})


def test_a_way_through_the_via_node_counts_only_if_it_is_one_way():
    for oneway, exits, warnings in (("yes", {EAST}, 0), ("no", {EAST, NORTH}, 1)):
        town = OsmBuilder()
        street = town.road(WEST, MIDDLE, EAST, oneway=oneway)
        town.restriction("no_left_turn", street, MIDDLE, town.road(MIDDLE, NORTH))
        graph = TurnGraph(town)
        assert (graph.after(WEST, MIDDLE), len(graph.network.warnings)) == (exits, warnings)


def test_clipped_restrictions_are_skipped_and_malformed_ones_counted():
    town, ways = crossing()
    beyond = town.road(EAST, (200, 0), (300, 0))
    town.clip((200, 0))
    free = TurnGraph(town).drives(3)
    town.restriction("only_straight_on", ways[WEST], MIDDLE, 999)
    town.restriction("only_straight_on", ways[WEST], [], ways[EAST])
    town.restriction("only_straight_on", ways[WEST], [ways[EAST], beyond], town.road((300, 0), (200, 0)))
    town.restriction("only_straight_on", ways[WEST], NORTH, ways[EAST])
    town.restriction("give_way", ways[WEST], MIDDLE, ways[EAST])
    graph = TurnGraph(town)
    assert graph.drives(3) == free
    assert graph.network.warnings == (
        "2 turn restrictions in the road data could not be read and are not applied.",
    )


def test_a_via_way_may_have_junctions_and_binds_only_those_who_drive_all_of_it():
    town = OsmBuilder()
    before, after = (-200, 0), (200, 0)
    via = town.road(EAST, MIDDLE, WEST)
    town.road(MIDDLE, NORTH)
    town.restriction("no_straight_on", town.road(before, WEST), [via], town.road(EAST, after))
    graph = TurnGraph(town)
    assert graph.after(before, WEST, MIDDLE) == {NORTH, EAST}
    assert graph.after(before, WEST, MIDDLE, EAST) == set()
    assert graph.after(NORTH, MIDDLE, EAST) == {after}


def test_a_road_behind_a_banned_sequence_is_outside_the_connected_part():
    town = OsmBuilder()
    town.road(WEST, (-200, 50), (-200, -50), WEST)
    entry, via = town.road(WEST, MIDDLE), town.road(MIDDLE, EAST)
    town.road(EAST, SOUTH, WEST, oneway="yes")
    town.restriction("no_straight_on", entry, [via], town.road(EAST, (200, 0)))
    part = next(connected_parts(TurnGraph(town).network, np.array([0])))
    assert part.tolist() == [True, True, True, True, False]


@pytest.mark.parametrize("seed", range(12))
def test_overlapping_restrictions_allow_exactly_the_drives_that_break_none(seed):
    chance, town, ways = random.Random(seed), OsmBuilder(), {}
    for a, b in itertools.combinations(itertools.product((0, 100, 200), repeat=2), 2):
        if math.dist(a, b) == 100:
            ways[a, b] = ways[b, a] = town.road(*chance.sample([a, b], 2))
    free = TurnGraph(town)
    simple = {n: sorted(d for d in free.drives(n) if len(set(d)) == len(d)) for n in range(2, 6)}
    banned = [chance.choice(simple[chance.randint(2, 5)]) for _ in range(14)]
    mandatory = {drive[:2]: drive for drive in (chance.choice(simple[n]) for n in (2, 3, 4))}
    for kind, drives in (("no_left_turn", banned), ("only_left_turn", mandatory.values())):
        for drive in drives:
            source, *via, target = (ways[step] for step in itertools.pairwise(drive))
            town.restriction(kind, source, chance.sample(via, len(via)) or drive[1], target)

    def is_legal(drive):
        return not any(
            any(rest[: len(ban)] == ban for ban in banned)
            or any(a != b for a, b in zip(rest, mandatory.get(rest[:2], ()), strict=False))
            for rest in (drive[start:] for start in range(len(drive)))
        )

    assert TurnGraph(town).drives(8) == set(filter(is_legal, free.drives(8)))
