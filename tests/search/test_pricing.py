from dataclasses import replace
from math import inf

import numpy as np
import pytest
from pytest import approx

import lsopt
from lsopt.search.budget import Halt
from lsopt.search.pricing.prices import price_capacities, prove_overloaded
from lsopt.search.pricing.relaxation import CapacityRelaxation
from tests.brute_force import brute_force, optimum_of_seed
from tests.random_instances import random_instance
from tests.search.sessions import session_of

SEEDS = [seed for seed in range(100) if len(random_instance(seed).rate)]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_prices_give_a_bound_above_the_optimum(seed):
    instance, rng = random_instance(seed), np.random.default_rng(seed)
    optimum, relaxation = optimum_of_seed(seed), CapacityRelaxation(instance)
    for scale in (0, 0.1, 1, 10):
        prices = np.minimum(scale * rng.random(instance.capacity.shape), instance.overtime_cost)
        assert relaxation.solve(prices).bound <= optimum + 1e-6
    session = session_of(instance)
    price_capacities(session)
    assert optimum == inf or session.result.bound <= optimum + 1e-6


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_with_ample_capacity_the_recursion_finds_the_optimum(seed):
    instance = random_instance(seed)
    instance = replace(instance, capacity=instance.capacity + 1e4, min_lot=0 * instance.min_lot)
    bound = CapacityRelaxation(instance).solve(np.zeros(instance.capacity.shape)).bound
    optimum = brute_force(instance)[0]
    assert optimum == inf or bound == approx(optimum, abs=1e-6)


def test_prices_prove_an_overloaded_plant_infeasible():
    session = session_of(lsopt.read("plant-40-4-8-1-load1.3-no-backlog"))
    with pytest.raises(Halt):
        prove_overloaded(session)
    assert session.result.status == "infeasible" and "short of" in session.result.reasons[0]


@pytest.mark.parametrize("seed", [s for s in SEEDS[:40] if optimum_of_seed(s) < inf])
def test_prices_never_prove_a_feasible_instance_infeasible(seed):
    session = session_of(random_instance(seed))
    prove_overloaded(session)
    assert session.result.status == "no_plan"
