"""lsopt against brute force, on tiny random instances that mix every parameter."""

from math import inf

import numpy as np
import pytest
from pytest import approx

import lsopt
from lsopt.plant.instance import FIELDS
from lsopt.plant.plan import Plan
from lsopt.rules.catalogue import PARAMETERS
from lsopt.settings import ALGORITHMS, FORMULATIONS, SOLVERS
from lsopt.solvers import PACKAGES
from tests.brute_force import brute_force, choices, exhaustive_optimum, optimum_of_seed
from tests.random_instances import in_other_units, random_instance

SEEDS = range(100)


def check_claims(seed, factor=1, **settings):
    """Solve, and hold all that the result claims against the true optimum."""
    instance, optimum = in_other_units(random_instance(seed), factor), optimum_of_seed(seed)
    result = lsopt.solve(instance, seed=seed, **settings)
    if optimum == inf:
        assert result.plan is None and result.status in ("infeasible", "no_plan")
        return result
    slack = 1e-6 * max(1, optimum)
    assert result.plan is not None, f"{result.status}, but a plan costs {optimum}"
    verdict = lsopt.verify(instance, result.plan)
    assert verdict.feasible and verdict.objective == approx(result.objective)
    assert result.objective >= optimum - slack
    bounds = [result.bound, *(step.bound for step in result.trace)]
    assert all(bound <= optimum + slack for bound in bounds if bound is not None)
    assert result.status != "optimal" or result.objective <= optimum + 2 * slack
    return result


def check_proof(seed, **settings):
    expected = "infeasible" if optimum_of_seed(seed) == inf else "optimal"
    assert check_claims(seed, **settings).status == expected


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("seed", SEEDS)
def test_both_formulations_agree_with_brute_force(seed, formulation):
    check_proof(seed, algo="mip", formulation=formulation)


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_proves_the_optimum(seed):
    check_proof(seed, algo="auto", iterations=200)


@pytest.mark.parametrize("factor", [0.01, 1e6])
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", [0, 3, 6, 101, 107, 139])
def test_the_unit_of_product_does_not_matter(seed, solver, factor):
    pytest.importorskip(PACKAGES[solver])
    check_proof(seed, factor=factor, algo="mip", solver=solver)


@pytest.mark.parametrize("sample", range(8))
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("algo", ALGORITHMS)
def test_every_algorithm_is_honest_on_every_solver(algo, solver, sample):
    pytest.importorskip(PACKAGES[solver])
    # Each algorithm meets other instances on each solver.
    seed = SEEDS[(SOLVERS.index(solver) * 8 + ALGORITHMS.index(algo) * 13 + sample) % len(SEEDS)]
    formulation = FORMULATIONS[sample % 2]
    check_claims(seed, algo=algo, solver=solver, formulation=formulation, iterations=8)


def test_the_instances_mix_every_parameter_and_both_answers():
    feasible = [random_instance(seed) for seed in SEEDS if optimum_of_seed(seed) < inf]
    assert 0.5 < len(feasible) / len(SEEDS) < 0.8
    for name in PARAMETERS.keys() & FIELDS:
        assert sum(instance.has(name) for instance in feasible) >= 3, name
    assert any(0 in np.diff(instance.first_route) for instance in feasible)


@pytest.mark.parametrize("seed", [s for s in range(40) if len(choices(random_instance(s))) <= 6])
def test_brute_force_agrees_with_plain_enumeration_and_the_verifier(seed):
    instance = random_instance(seed)
    optimum, quantity = brute_force(instance)
    assert optimum == approx(exhaustive_optimum(instance))
    if quantity is not None:
        verdict = lsopt.verify(instance, Plan.from_arrays(instance, quantity > 1e-9, quantity))
        assert verdict.feasible and verdict.objective == approx(optimum)
