import pytest

from carpool.solver import Clock
from carpool.solver.search import annealing
from carpool.solver.search.chance import new_dice
from carpool.solver.search.routes import problem_of
from tests.solver import cases

KINDS = [cases.plane, cases.one_way, cases.arbitrary]


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("make_weights", KINDS)
def test_annealing_equals_brute_force(make_weights, ordered):
    for seed in range(14):
        weights, groups, shipments, instance = cases.random_case(seed, make_weights, 2 + seed % 7, ordered)
        hot = weights.mean() + 1e-9
        cycles = annealing.anneal(
            instance,
            problem_of(instance),
            [],
            new_dice(seed),
            steps=3000,
            hot=hot,
            cold=hot / 20,
            clock=Clock(),
        )
        cost = cases.checked_cost(weights, groups, cycles, shipments)
        assert cost == pytest.approx(cases.brute_force(weights, groups, shipments))


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("make_weights", KINDS)
def test_the_predicted_cost_of_every_move_equals_a_recomputation(make_weights, ordered):
    weights, groups, shipments, instance = cases.random_case(1, make_weights, 70, ordered)
    problem, routes, dice = problem_of(instance), annealing._load(instance, []), new_dice(0)
    costs = set()
    for _ in range(600):
        annealing._run(problem, routes, None, dice, 1, weights.mean() / 2, 1.0)
        cycles = [
            row[:count].tolist() for row, count in zip(routes.stops, routes.length, strict=True) if count
        ]
        cost = cases.checked_cost(weights, groups, cycles, shipments)
        assert routes.tally["cost"][0] == pytest.approx(cost)
        costs.add(cost)
    assert len(costs) > 5
