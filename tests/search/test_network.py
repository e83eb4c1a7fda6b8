"""The compiled network simplex against an LP solver."""

from math import inf

import numpy as np
import pytest
from pytest import approx

import lsopt
from lsopt.search.annealing.network import Network
from tests.random_instances import random_instance
from tests.search.sessions import cost_of_setups, with_rules

_FORBIDDING = 1e6


def has_convex_stock_costs(instance):
    hiding = instance.holding_cost + instance.backlog_cost
    return not (instance.safety_stock > 0)[instance.shortfall_cost > hiding].any()


def check_a_walk(instance, seed, temperature, stops, effort):
    """How many of the stops were feasible."""
    rng, network = np.random.default_rng(seed), Network(instance, seed)
    patterns = rng.random((3, *instance.setup_cost.shape)) < 0.7
    network.load(patterns[0], np.full(instance.capacity.shape, _FORBIDDING))
    feasible = 0
    for _ in range(stops):
        network.anneal(patterns, temperature, effort)
        exact = cost_of_setups(instance, network.setups)
        assert (exact == inf) == (network.excess > 0)
        if exact < inf:
            verdict = lsopt.verify(instance, network.plan())
            assert network.cost == approx(exact, rel=1e-5, abs=1e-4)
            assert verdict.feasible and verdict.objective <= exact * (1 + 1e-6) + 1e-6
            feasible += 1
    return feasible


def test_the_cost_stays_that_of_the_lp_on_tiny_instances():
    instances = [(seed, random_instance(seed)) for seed in range(150)]
    usable = [
        (seed, instance)
        for seed, instance in instances
        if has_convex_stock_costs(instance)
        and len(instance.rate)
        and cost_of_setups(instance, np.nan_to_num(instance.firm_quantity, nan=1) > 0) < inf
    ]
    assert sum(check_a_walk(instance, seed, 20, 3, 3000) for seed, instance in usable) > 100


@pytest.mark.parametrize("name", ["plant-5-4-8-1", "plant-6-3-8-2-load0.97-overtime", "tr6-15"])
@pytest.mark.parametrize("rules", [False, True])
def test_the_cost_stays_that_of_the_lp_on_plants(name, rules):
    instance = lsopt.read(name)
    if rules:
        with_rules(instance, 1).shortfall_cost[:] = 0.5 * instance.holding_cost
    assert check_a_walk(instance, 1, 300, 8, 300_000) >= 4
