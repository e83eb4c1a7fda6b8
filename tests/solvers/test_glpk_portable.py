"""Whole runs on GLPK where ctypes cannot reach it, as on Windows."""

from math import inf

import pytest
from pytest import approx

import lsopt
from lsopt.settings import ALGORITHMS
from tests.brute_force import optimum_of_seed
from tests.random_instances import random_instance


@pytest.fixture
def hide_symbols(monkeypatch):
    return lambda: monkeypatch.setattr("lsopt.solvers.glpk_native.native", None)


@pytest.mark.parametrize("seed", range(20))
def test_branch_and_bound_agrees_with_brute_force(seed, hide_symbols):
    hide_symbols()
    result = lsopt.solve(random_instance(seed), algo="mip", formulation="paper")
    if optimum_of_seed(seed) == inf:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.objective == approx(optimum_of_seed(seed), rel=2e-6, abs=2e-6)


@pytest.mark.parametrize("algo", [algo for algo in ALGORITHMS if algo != "mip"])
def test_every_algorithm_gives_nearly_the_same_plan(algo, hide_symbols):
    usual = lsopt.solve("tr6-15", algo=algo, iterations=5, tlim=600)
    hide_symbols()
    portable = lsopt.solve("tr6-15", algo=algo, iterations=5, tlim=600)
    assert portable.objective == approx(usual.objective, rel=0.02)
    assert portable.bound <= 37721 <= portable.objective + 1e-6  # the published optimum
