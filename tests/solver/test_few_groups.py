import itertools

import networkx as nx
import numpy as np
import pytest

from carpool import solve
from carpool.errors import InputError
from carpool.solver import Clock, Instance
from carpool.solver.approximation import few_groups
from carpool.solver.approximation.cluster_trees import ClusterTrees
from carpool.solver.approximation.euler import total_weight
from tests.solver import cases, optima


def instances(make_weights, count=15):
    for seed in range(count):
        rng = np.random.default_rng(seed)
        yield Instance(make_weights(rng, 12), cases.random_groups(rng, 12))


@pytest.mark.parametrize("make_weights", [cases.plane, cases.arbitrary_symmetric])
def test_each_cluster_gets_a_minimum_tree_and_a_valid_bound(make_weights):
    for instance in instances(make_weights):
        weights, trees = instance.weights, ClusterTrees(instance, Clock())
        tours = optima.best_tours(weights)
        for cluster in range(1, 2 ** len(instance.groups)):
            sites = np.flatnonzero(cluster >> instance.group_of & 1).tolist()
            graph = nx.Graph((a, b, {"weight": weights[a, b]}) for a, b in itertools.combinations(sites, 2))
            lightest = nx.minimum_spanning_tree(graph).size("weight")
            assert total_weight(weights, trees.tree(cluster)) == pytest.approx(lightest)
            assert trees.tour_bound(cluster) <= tours[optima.mask(sites)] + 1e-9


def test_it_equals_touring_every_cluster():
    for instance in instances(cases.plane):
        trees, count = ClusterTrees(instance, Clock()), len(instance.groups)
        costs = {
            cluster: instance.cycle_cost(few_groups.christofides(instance.weights, trees.tree(cluster), 0))
            for cluster in range(1, 2**count)
        }
        best = min(
            sum(costs[optima.mask(part)] for part in parts) for parts in cases.partitions(range(count))
        )
        assert instance.cost(few_groups.approximate(instance, Clock()).cycles) == pytest.approx(best)


@pytest.mark.parametrize("make_weights", [cases.plane, cases.graph_metric])
def test_the_factor_holds_with_only_the_tours_it_needs(make_weights, monkeypatch):
    monkeypatch.setattr(few_groups, "SITES_TO_TOUR", 0)
    for instance in instances(make_weights, 30):
        weights, groups = instance.weights, instance.groups
        cycles = few_groups.approximate(instance, Clock()).cycles
        assert cases.checked_cost(weights, groups, cycles) <= 1.5 * optima.optimum(weights, groups) + 1e-9


def test_twelve_groups_are_the_most():
    places = np.array([10 * pair + end for pair in range(13) for end in (0, 1)])
    weights, groups = abs(places[:, None] - places), np.arange(26).reshape(13, 2).tolist()
    assert solve(weights, groups[:12], algorithm="few-groups").cost == 24
    with pytest.raises(InputError, match=r"at most 12 groups.*there are 13.*auto"):
        solve(weights, groups, algorithm="few-groups")
