import itertools

import numpy as np
import pytest

from carpool import solve
from carpool.errors import InputError
from carpool.solver import Clock, Instance
from carpool.solver.approximation import one_two
from carpool.solver.approximation.euler import cycle_edges
from carpool.solver.approximation.one_two import algorithm, two_matching
from carpool.solver.approximation.one_two.attachments import Attachment, maximum_attachments, stars_and_paths
from carpool.solver.approximation.one_two.cycles import is_pure
from carpool.solver.approximation.one_two.joins import join_components, join_disrespecting_cycles
from carpool.solver.approximation.one_two.two_factor import minimum_two_factor, special_two_factor
from tests.solver import cases, optima


def ones_on(size, edges):
    weights = np.full((size, size), 2.0)
    for a, b in edges:
        weights[a, b] = weights[b, a] = 1
    np.fill_diagonal(weights, 0)
    return weights


def planted(rng, size, smallest_group):
    """Short cycles of 1-edges that cut across the groups, often with a cheap tour hidden among them."""
    sites, short = rng.permutation(size).tolist(), []
    while len(sites) >= 2 * (length := max(3, smallest_group)):
        short.append([sites.pop() for _ in range(length)])
    short.append(sites)
    hidden = cycle_edges([rng.permutation(size).tolist()])
    kept, kept_hidden = rng.choice([1, 1, 1, 0.8, 0.3]), rng.choice([0, 0.3, 0.7, 1])
    edges = [edge for edge in cycle_edges(short) if rng.random() < kept]
    edges += [edge for edge in hidden if rng.random() < kept_hidden]
    return Instance(ones_on(size, edges), cases.random_groups(rng, size, smallest_group)), short


def planted_cases(smallest_group, sizes, count):
    for seed in range(count):
        rng = np.random.default_rng(seed)
        yield planted(rng, int(rng.choice(sizes)), smallest_group)


@pytest.mark.parametrize(("smallest_group", "factor"), [(2, 11 / 9), (4, 7 / 6)])
def test_it_keeps_its_factor(smallest_group, factor):
    for instance, _ in planted_cases(smallest_group, range(smallest_group, 15), 60):
        weights, groups = instance.weights, instance.groups
        cycles, claimed = one_two.approximate(instance, Clock())
        assert claimed == (7 / 6 if min(map(len, groups)) >= 4 else 11 / 9) <= factor
        assert cases.checked_cost(weights, groups, cycles) <= claimed * optima.optimum(weights, groups) + 1e-9


@pytest.mark.parametrize("smallest_group", [2, 4])
def test_it_keeps_its_factor_from_the_shortest_cycles(smallest_group, monkeypatch):
    joined = 0
    for instance, short in planted_cases(smallest_group, [9, 12, 13], 60):
        if instance.cost(short) == instance.size and min(map(len, instance.groups)) <= smallest_group:
            monkeypatch.setattr(algorithm, "minimum_two_factor", lambda *_, short=short, **__: short)
            cycles, factor = one_two.approximate(instance, Clock())
            cost = cases.checked_cost(instance.weights, instance.groups, cycles)
            assert cost <= factor * optima.optimum(instance.weights, instance.groups) + 1e-9
            joined += bool(maximum_attachments(instance, short))
    assert joined >= 10


@pytest.mark.parametrize("triangle_free", [False, True])
def test_the_special_two_factor_is_a_minimum_one(triangle_free, monkeypatch):
    # With one edge per site to start from, the others must be offered as needed.
    monkeypatch.setattr(two_matching, "FIRST_EDGES_PER_SITE", 1)
    for seed in range(80):
        rng = np.random.default_rng(seed)
        size, density = int(rng.integers(4, 10)), rng.choice([0.1, 0.3, 0.5])
        weights = ones_on(size, [e for e in itertools.combinations(range(size), 2) if rng.random() < density])
        groups = cases.random_groups(rng, size, 4 if triangle_free else 2)
        factor = minimum_two_factor(Instance(weights, groups), Clock(), triangle_free=triangle_free)
        factor = special_two_factor(weights, factor, Clock())
        shortest = 4 if triangle_free else 3
        assert all(len(cycle) >= shortest or set(cycle) in map(set, groups) for cycle in factor)
        assert cases.checked_cost(weights, factor, factor) == optima.lightest_two_factor(
            weights, groups, shortest
        )
        nonpure = [cycle for cycle in factor if not is_pure(weights, cycle)]
        assert len(nonpure) <= 1
        ends = [site for edge in cycle_edges(nonpure) if weights[edge] == 2 for site in edge]
        assert all(weights[end, site] == 2 for end in ends for site in range(size) if site not in nonpure[0])


@pytest.mark.parametrize(
    ("extra_edges", "weight"),
    [([(4, 5), (5, 6), (6, 4), (site, 0)], 8) for site in (4, 5, 6)]
    + [([(4, 5), (5, 6), (6, 4)], 9), ([(4, 5), (5, 6), (5, 0)], 9), ([], 11)],
)
def test_three_sites_left_over_join_a_cycle(extra_edges, weight):
    instance = Instance(ones_on(7, cycle_edges([[0, 1, 2, 3]]) + extra_edges), [range(7)])
    (cycle,) = minimum_two_factor(instance, Clock(), triangle_free=True)
    assert instance.cycle_cost(cycle) == weight


def test_stars_and_paths_cover_each_attached_cycle_once():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        hosts = rng.permutation(9) if seed % 2 else rng.integers(0, 9, 9)
        host = {cycle: int(to) for cycle, to in enumerate(hosts) if to != cycle}
        stars, paths = stars_and_paths({cycle: Attachment(0, 0, to) for cycle, to in host.items()})
        covered = list(itertools.chain(stars, *stars.values(), *paths))
        assert len(covered) == len(set(covered))
        assert set(host) <= set(covered)
        assert all(host[leaf] == root for root, leaves in stars.items() for leaf in leaves)
        assert all(host[a] == b and host[b] == c and c in host for a, b, c in paths)


@pytest.mark.parametrize(
    ("host_sites", "added"), [([0], 1), ([0, 2], 2), ([1, 2], 1), ([0, 4], 1), ([0, 1, 4], 2), (range(5), 3)]
)
def test_two_leaves_at_adjacent_sites_share_one_two_edge(host_sites, added):
    factor = [[0, 1, 2, 3, 4], *([5 + 3 * i, 6 + 3 * i, 7 + 3 * i] for i in range(len(host_sites)))]
    attachments = {i: Attachment(factor[i][1], site, 0) for i, site in enumerate(host_sites, 1)}
    size = sum(map(len, factor))
    weights = ones_on(size, cycle_edges(factor) + [arc[:2] for arc in attachments.values()])
    cycles = join_components(factor, attachments, stars_and_paths(attachments))
    assert cases.checked_cost(weights, [range(size)], cycles) == size + added


def test_the_papers_tight_case_costs_eleven_against_nine():
    triangles = [[0, 1, 2], [3, 4, 5], [6, 7, 8]]
    weights = ones_on(9, cycle_edges([*triangles, list(range(9))]))
    groups = [[0, 3, 6], [1, 2, 4, 5, 7, 8]]
    instance = Instance(weights, groups)
    assert optima.optimum(weights, groups) == instance.cost(triangles) == 9
    assert len(maximum_attachments(instance, triangles)) == 3
    # One of the maximum matchings: each triangle attaches to the next.
    attachments = {0: Attachment(2, 3, 1), 1: Attachment(5, 6, 2), 2: Attachment(8, 0, 0)}
    components = stars_and_paths(attachments)
    assert components == ({}, [(0, 1, 2)])
    cycles = join_disrespecting_cycles(instance, join_components(triangles, attachments, components), Clock())
    assert cases.checked_cost(weights, groups, cycles) == 11
    solution = solve(weights, groups, algorithm="one-two")
    assert solution.cost <= 11
    assert solution.guarantee == 11 / 9


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([[0, 3], [3, 0]], "one is 3"),
        ([[0, 0], [0, 0]], "one is 0"),
        ([[0, 1], [2, 0]], "both directions"),
        # The mean of the two directions is 2.
        ([[0, 1], [3, 0]], "one is 3"),
    ],
)
def test_other_weights_are_refused(weights, message):
    with pytest.raises(InputError, match=message):
        solve(weights, [[0, 1]], algorithm="one-two")
