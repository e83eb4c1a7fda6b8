"""The packing bound against brute force and against branch-and-bound."""

from math import inf

import numpy as np
import pytest

import lsopt
from lsopt.search.budget import Budget
from lsopt.search.packing.layout import Variables
from lsopt.search.packing.ranges import widest_ranges
from lsopt.search.packing.relaxation import PackingRelaxation, first_grids
from lsopt.search.packing.tree import Tree
from tests.brute_force import optimum_of_seed
from tests.random_instances import in_other_units, random_instance
from tests.search.sessions import with_rules


def bounds_of(instance, best, nodes):
    """`best` stands for a plan that is not optimal, so that a bound could pass the optimum."""
    tree = Tree(instance, Budget(inf), np.zeros(instance.capacity.shape))
    bounds = [-inf]
    while not tree.is_stuck and len(bounds) <= nodes:
        tree.expand(best, 0.0)
        bounds.append(tree.bound)
    return bounds


def solvable(seeds):
    found = ((random_instance(seed), optimum_of_seed(seed)) for seed in seeds)
    return [(instance, cost) for instance, cost in found if cost < inf and len(instance.rate)]


@pytest.mark.parametrize("factor", [1, 0.01, 1e6])
@pytest.mark.parametrize("first", range(0, 200, 50))
def test_no_bound_passes_the_optimum_and_most_come_close(first, factor):
    cases, close = solvable(range(first, first + 50)), 0
    for instance, optimum in cases:
        bound = max(bounds_of(in_other_units(instance, factor), 1.02 * optimum + 0.1, nodes=4))
        assert bound <= optimum + 1e-7 * (1 + optimum), instance.name
        close += bound >= 0.98 * optimum - 0.1
    assert close >= 0.8 * len(cases) > 10


@pytest.mark.parametrize("kind", ["", "-load0.7-no-backlog", "-load0.97-overtime", "rules"])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_tree_on_a_small_plant_stays_below_the_optimum(seed, kind):
    name = f"plant-4-2-5-{seed}"
    instance = lsopt.read(name if kind == "rules" else name + kind)
    instance = with_rules(instance, seed) if kind == "rules" else instance
    exact = lsopt.solve(instance, algo="mip")
    assert exact.status == "optimal"
    bound = max(bounds_of(instance, 1.01 * exact.objective, nodes=12))
    assert 0.99 * exact.objective <= bound <= exact.objective * (1 + 1e-7)


def test_narrowing_keeps_the_optimal_plan_and_drops_much_else():
    instance = lsopt.read("pp08a")
    exact = lsopt.solve(instance, algo="mip")
    setups, quantity = exact.plan.to_arrays(instance)
    wide = widest_ranges(instance)
    variables = Variables(instance, wide, first_grids(instance, wide).halved())
    relaxation = PackingRelaxation(instance, variables, np.zeros(instance.capacity.shape))
    for temperature in np.repeat([8.0, 2.0, 0.5], 20):
        relaxation.improve(temperature, 300.0)
    assert relaxation.prove() <= exact.objective
    ranges = relaxation.narrowed(exact.objective)
    assert np.where(setups, ranges.may_make, ranges.may_skip).all()
    assert ((ranges.least_lot - 1e-6 <= quantity) & (quantity <= ranges.most_lot + 1e-6))[
        setups
    ].all()
    made = instance.sum_by_product(quantity).cumsum(axis=1)
    assert (ranges.least_made - 1e-6 <= made).all() and (made <= ranges.most_made + 1e-6).all()
    assert (ranges.most_made - ranges.least_made).sum() < 0.7 * (
        wide.most_made - wide.least_made
    ).sum()


def test_auto_proves_more_with_packing_than_without():
    gaps = [lsopt.solve("tr6-30", iterations=12, without=part).gap for part in ((), ("packing",))]
    assert gaps[0] < 0.01 < gaps[1]
