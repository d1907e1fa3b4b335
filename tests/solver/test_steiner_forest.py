import itertools

import networkx as nx
import numpy as np
import pytest

from carpool.solver import Clock, Instance
from carpool.solver.approximation.euler import total_weight
from carpool.solver.approximation.steiner_forest import steiner_forest
from tests.solver import cases


def connects(edges, groups):
    sets = nx.utils.UnionFind()
    for edge in edges:
        sets.union(*edge)
    return all(len({sets[site] for site in group}) == 1 for group in groups)


def textbook_forest(weights, groups):
    size = len(weights)
    component, radius, edges = np.arange(size), np.zeros(size), []
    while split := [site for group in groups if len(set(component[group])) > 1 for site in group]:
        active = np.isin(component, component[split]).astype(int)
        step, a, b = min(
            ((weights[a, b] - radius[a] - radius[b]) / (active[a] + active[b]), a, b)
            for a, b in itertools.combinations(range(size), 2)
            if component[a] != component[b] and active[a] + active[b]
        )
        radius += step * active
        component[component == component[a]] = component[b]
        edges.append((a, b))
    return {edge for edge in edges if not connects(set(edges) - {edge}, groups)}


def test_it_equals_the_textbook_algorithm():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        groups, points = cases.random_groups(rng, 20), np.empty((20, 2))
        # Groups of very different spreads stop growing, and are woken, at different times.
        for group in groups:
            points[group] = rng.random(2) + rng.choice([0.02, 0.1, 0.4]) * rng.normal(size=(len(group), 2))
        weights = np.linalg.norm(points[:, None] - points, axis=2)
        forest = steiner_forest(Instance(weights, groups), Clock())
        assert {tuple(sorted(edge)) for edge in forest} == textbook_forest(weights, groups)


@pytest.mark.parametrize("make_weights", [cases.plane, cases.arbitrary_symmetric])
def test_it_is_minimal_and_within_twice_the_lightest_forest(make_weights):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        weights, groups = make_weights(rng, 10), cases.random_groups(rng, 10)
        graph = nx.Graph((a, b, {"weight": weights[a, b]}) for a, b in itertools.combinations(range(10), 2))
        lightest = min(
            sum(
                nx.minimum_spanning_tree(graph.subgraph(itertools.chain(*part))).size("weight")
                for part in parts
            )
            for parts in cases.partitions(groups)
        )
        forest = steiner_forest(Instance(weights, groups), Clock())
        assert connects(forest, groups)
        assert not any(connects(set(forest) - {edge}, groups) for edge in forest)
        assert total_weight(weights, forest) <= 2 * lightest + 1e-9
