import functools
import itertools
import json
import math

import numba
import numpy as np
import pytest

from carpool import InputError, NoPlanError, solve
from carpool.solver import Clock, Infeasible, Instance, Rules, best_cycles, enumeration, solve_instance
from carpool.solver.evidence import find_bound
from carpool.solver.obstacles import find_obstacles
from carpool.solver.search import annealing, placing
from carpool.solver.search.chance import new_dice
from carpool.solver.search.limits import limits_of
from carpool.solver.search.routes import problem_of, unused_route
from carpool.solver.trips import breach
from tests.solver import cases

MIXES = list(itertools.product([False, True], repeat=5))


def random_instance(seed, size, mix):
    depot, capacity, windows, duration, fleet = mix
    rng = np.random.default_rng([seed, *mix])
    rows = size + depot
    weights, times = (rng.integers(0, 20, (rows, rows)) * (1.0 - np.eye(rows)) for _ in range(2))
    groups = cases.random_groups(rng, size)
    pairs = [(s["pickup"], s["delivery"]) for s in cases.random_shipments(rng, groups)]
    flows = np.array(pairs, np.int32).reshape(-1, 2)
    opens = rng.integers(0, 60, rows)
    spans = (
        np.column_stack([opens, opens + rng.integers(10, 80, rows)])
        if windows
        else np.tile([0, np.inf], (rows, 1))
    )
    if depot and windows:
        spans[-1] = 0, 130
    rules = Rules(
        times=times,
        service=np.r_[rng.integers(0, 5, size), [0] * depot].astype(float),
        windows=spans.astype(float),
        depot=depot,
        flows=flows,
        loads=rng.integers(1, 5, len(flows)).astype(float),
        capacity=int(rng.integers(4, 14)) if capacity else math.inf,
        max_duration=int(rng.integers(30, 90)) if duration else math.inf,
        max_routes=int(rng.integers(1, 3)) if fleet else None,
    )
    return Instance(weights, groups, flows, rules)


def keeps_rules(instance, order):
    """By driving the trip from every whole departure time."""
    rules, place = instance.rules, {site: at for at, site in enumerate(order)}
    riding = [
        (place[a], place[b], load)
        for (a, b), load in zip(rules.flows.tolist(), rules.loads, strict=True)
        if a in place
    ]
    if any(a > b for a, b, _ in riding):
        return False
    if any(sum(load for a, b, load in riding if a <= at < b) > rules.capacity for at in range(len(order))):
        return False
    stops = [instance.size, *order, instance.size] if rules.depot else list(order)
    departures = rules.windows[stops[0], 0] + np.arange(140)
    clock, on_time = departures, departures <= rules.windows[stops[0], 1]
    for a, b in itertools.pairwise(stops):
        clock = np.maximum(clock + rules.service[a] + rules.times[a, b], rules.windows[b, 0])
        on_time &= clock <= rules.windows[b, 1]
    back = clock + rules.service[stops[-1]] + rules.times[stops[-1], stops[0]]
    return (on_time & (back - departures <= rules.max_duration)).any()


def brute_force(instance):
    def cost(order):
        return cases.cycle_cost(instance.weights, [*order, *[instance.size] * instance.has_depot])

    @functools.cache
    def best_trip(sites):
        orders = sorted(itertools.permutations(sites), key=cost)
        return next((cost(order) for order in orders if keeps_rules(instance, order)), math.inf)

    most = instance.rules.max_routes or math.inf
    plans = (parts for parts in cases.partitions(instance.groups) if len(parts) <= most)
    return min(sum(best_trip(tuple(sorted(itertools.chain(*part)))) for part in parts) for parts in plans)


@pytest.mark.parametrize("mix", MIXES)
def test_enumeration_and_search_equal_brute_force(mix, monkeypatch):
    for seed, enumerated in itertools.product(range(3), (9, 0)):
        monkeypatch.setattr(enumeration, "MOST_SITES_UNDER_RULES", enumerated)
        instance = random_instance(seed, 4 + seed, mix)
        optimum = brute_force(instance)
        if optimum == math.inf:
            with pytest.raises(Infeasible) as caught:
                best_cycles(instance, 0, Clock(60), lambda: None)
            assert caught.value.obstacles
            assert all(o.needed > o.allowed and (o.proven or not enumerated) for o in caught.value.obstacles)
            continue
        solution = solve_instance(instance, "auto", 0, Clock(60), lambda: None)
        assert solution.cost == optimum
        assert all(keeps_rules(instance, cycle) for cycle in solution.cycles)
        assert (find_bound(instance, Clock()).bound or 0) <= optimum + 1e-6


def test_the_cases_are_a_mix_and_no_proof_of_impossibility_is_false():
    feasible = proven = 0
    for seed, mix in itertools.product(range(4), MIXES):
        instance = random_instance(seed, 6, mix)
        possible = enumeration.enumerate_optimum(instance) is not None
        # A poor plan, so that proofs are attempted on cases that can be solved too.
        poor = [
            sorted(itertools.chain(*instance.groups), key=lambda site: site in instance.precedences[:, 1])
        ]
        claimed = any(obstacle.proven for obstacle in find_obstacles(instance, poor, proven=False))
        assert not (possible and claimed)
        feasible, proven = feasible + possible, proven + claimed
    assert feasible > 30
    assert proven > 20


def current_cycles(routes):
    return [row[:count].tolist() for row, count in zip(routes.stops, routes.length, strict=True) if count]


@pytest.mark.parametrize("mix", MIXES[1::2])
def test_each_moves_cost_and_feasibility_equal_a_recomputation(mix):
    instance = random_instance(0, 24, (*mix[:4], False))
    problem, limits, dice = problem_of(instance), limits_of(instance), new_dice(0)
    routes = annealing._load(instance, [])
    routes.tally["price"] = 5.0
    for _ in range(150):
        annealing._run(problem, routes, limits, dice, 1, 30.0, 1e-4)
        cycles, tally = current_cycles(routes), routes.tally[0]
        assert tally["cost"] - tally["price"] * limits.breach.sum() == pytest.approx(instance.cost(cycles))
        sound = [keeps_rules(instance, cycle) for cycle in cycles]
        assert (limits.breach[routes.length > 0] == 0).tolist() == sound
        assert [breach(instance, [cycle]) == 0 for cycle in cycles] == sound


@pytest.mark.parametrize("mix", MIXES[1::2])
def test_each_insertion_costs_what_was_foreseen(mix):
    instance = random_instance(1, 24, (*mix[:4], False))
    problem, limits, dice = problem_of(instance), limits_of(instance), new_dice(0)
    routes = annealing._load(instance, [])
    routes.tally["price"] = 0.5
    for group in instance.groups:
        paired = len(group) == 2 and group in instance.precedences.tolist()
        for sites in [group] if paired else [[site] for site in group]:
            before = routes.tally["cost"][0]
            foreseen = place(problem, routes, limits, dice, sites[0], sites[-1])
            assert routes.tally["cost"][0] - before == pytest.approx(foreseen, abs=1e-6)


@numba.njit
def place(problem, routes, limits, dice, first, last):
    if first == last:
        return placing.place_by_rules(problem, routes, limits, dice, first, problem.group_of[first] % 2)
    return placing.place_pair(problem, routes, limits, dice, first, last, unused_route(routes))


LINE = [[abs(a - b) for b in range(5)] for a in range(5)]
SHIPMENTS = [{"pickup": 1, "delivery": 4, "load": 2}, {"pickup": 2, "delivery": 3, "load": 2}]


def test_solve_takes_the_rule_fields(run, tmp_path):
    instance = {"weights": LINE, "groups": [[1, 4], [2, 3]], "shipments": SHIPMENTS, "depot": 0}
    path = tmp_path / "instance.json"
    for rules, cycles in [
        ({"capacity": 3, "windows": [[0, 99]] * 4 + [[0, 9]], "service": [0, 1, 1, 1, 1]}, [[0, 1, 4, 2, 3]]),
        ({"capacity": 3, "windows": [[0, 99], [0, 1], [0, 2], [0, 99], [0, 99]]}, [[0, 1, 4], [0, 2, 3]]),
    ]:
        path.write_text(json.dumps(instance | rules))
        assert sorted(json.loads(run("solve", path, "--json")[1])["cycles"]) == cycles
    path.write_text(json.dumps(instance | {"capacity": 1}))
    code, _, errors = run("solve", path)
    assert code == 4
    assert "No plan is possible: sites [1, 4] put at least 2 on board, and the capacity is 1" in errors


def test_a_window_that_cannot_be_met_is_named():
    with pytest.raises(NoPlanError, match="site 4 is reached at 4 or later, and its window ends at 3"):
        solve(LINE, [[1, 4]], shipments=SHIPMENTS[:1], depot=0, windows=[[0, 99]] * 4 + [[0, 3]])


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"depot": 1}, "in no group"),
        ({"capacity": "9"}, "capacity must be a number"),
        ({"service": [1]}, "for each site"),
        ({"windows": [[5, 1]] * 5}, "never opens"),
        ({"shipments": [{"pickup": 1, "delivery": 4, "load": -1}]}, "each load"),
        ({"depot": 0, "algorithm": "matching"}, "Use auto"),
    ],
)
def test_bad_rules_are_named(rules, message):
    with pytest.raises(InputError, match=message):
        solve(LINE, [[1, 4]], **rules)


def test_a_single_site_and_a_depot():
    assert solve(LINE, [[3]], depot=1).cycles == [[1, 3]]
    with pytest.raises(NoPlanError, match="No plan is possible: site 3 is reached at 2"):
        solve(LINE, [[3]], depot=1, windows=[[0, 99]] * 3 + [[0, 1], [0, 99]])
