import pytest

from carpool.solver import Clock
from carpool.solver.instance import cycles_from_links
from carpool.solver.search import crossover
from carpool.solver.search.alternating import new_walks
from carpool.solver.search.annealing import anneal
from carpool.solver.search.chance import new_dice
from carpool.solver.search.offspring import new_child
from carpool.solver.search.recombination import RoutePool
from carpool.solver.search.routes import problem_of
from tests.solver import cases


@pytest.mark.parametrize("make_weights", [cases.plane, cases.arbitrary, cases.arbitrary_symmetric])
@pytest.mark.parametrize("seed", range(3))
def test_every_child_is_a_plan_of_the_cost_predicted(make_weights, seed):
    weights, groups, _, instance = cases.random_case(seed, make_weights, 90)
    dice, problem, graph = new_dice(seed), problem_of(instance), crossover.graph_of(instance)
    plans = [anneal(instance, problem, [], dice, steps=0, hot=0, cold=0, clock=Clock()) for _ in range(10)]
    population = crossover._population(instance, [*plans, groups])
    before = population.costs.sum()
    for _ in range(25):
        crossover._generation(graph, population, new_child(90), new_walks(90), dice)
        members = [cycles_from_links(links, directed=graph.directed) for links in population.links]
        assert [cases.checked_cost(weights, groups, plan) for plan in members] == pytest.approx(
            population.costs
        )
    assert population.costs.sum() < before
    assert (population.uses == crossover._population(instance, members).uses).all()


def test_the_pool_takes_the_better_half_of_each_plan():
    weights = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]
    instance = cases.build_instance([row * 2 for row in weights * 2], [[0, 1, 2], [3, 4, 5]])[0]
    pool = RoutePool(instance)
    pool.add([[0, 1, 2], [5, 4, 3]])
    pool.add([[2, 1, 0], [3, 4, 5]])
    assert pool.best_partition([[0, 1, 2], [5, 4, 3]], Clock()) == [[0, 1, 2], [3, 4, 5]]
