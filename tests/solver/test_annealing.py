import pytest

from carpool.solver import Clock
from carpool.solver.search.annealing import cool
from carpool.solver.search.chance import new_dice
from carpool.solver.search.workbench import Terrain, Workbench
from tests.solver import cases

KINDS = [cases.plane, cases.one_way, cases.arbitrary]


def cycles_of(plan):
    return [list(trip.stops) for trip in plan.trips]


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("make_weights", KINDS)
def test_annealing_equals_brute_force(make_weights, ordered):
    for seed in range(14):
        weights, groups, shipments, instance = cases.random_case(seed, make_weights, 2 + seed % 7, ordered)
        bench = Workbench(Terrain(instance), [], new_dice(seed))
        cool(bench, 3000, 1.0, 0.05, Clock())
        cost = cases.checked_cost(weights, groups, cycles_of(bench.best), shipments)
        assert cost == pytest.approx(cases.brute_force(weights, groups, shipments))


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("make_weights", KINDS)
def test_the_predicted_cost_of_every_move_equals_a_recomputation(make_weights, ordered):
    weights, groups, shipments, instance = cases.random_case(1, make_weights, 70, ordered)
    bench, costs = Workbench(Terrain(instance), [], new_dice(0)), set()
    for _ in range(600):
        bench.run(1, 2.0)
        cost = cases.checked_cost(weights, groups, cycles_of(bench.present), shipments)
        assert bench.present.cost == pytest.approx(cost)
        costs.add(cost)
    assert len(costs) > 5
