"""Integer programs, on every solver."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from pytest import approx

from lsopt.solvers.protocol import Limits, Outcome
from tests.solvers.programs import (
    cost_of,
    knapsack,
    knapsack_optimum,
    lp_optimum,
    make_program,
    market_split,
    mip_optimum,
    random_program,
)


def check_mip(solver, program, optimum, **limits):
    solution = solver.solve_mip(Limits(**limits))
    if optimum == inf:
        assert solution.outcome is Outcome.INFEASIBLE and not solution.found
        assert solution.bound <= limits.get("cutoff", inf)
        return
    assert solution.outcome is Outcome.OPTIMAL
    expected = approx(optimum, rel=1e-7, abs=1e-6)
    assert solution.objective == expected and solution.bound == expected
    assert cost_of(program, solver.values(), integral=True) == expected


@pytest.mark.parametrize("seed", range(8))
def test_follows_changes_of_integrality(load, seed):
    rng, program = np.random.default_rng(seed), random_program(seed)
    solver = load(program)
    check_mip(solver, program, mip_optimum(program))
    for _ in range(3):
        columns = rng.permutation(len(program.cost))[:2]
        solver.set_integer(np.arange(len(program.cost)), False)
        solver.set_integer(columns, True)
        current = replace(program, integer=np.isin(np.arange(len(program.cost)), columns))
        check_mip(solver, current, mip_optimum(current))
        assert solver.solve_lp(Limits()).objective == approx(lp_optimum(program), abs=1e-6)


@pytest.mark.parametrize("items", [7, 14])
@pytest.mark.parametrize("seed", range(3))
def test_only_solutions_below_the_cutoff_count(load, seed, items):
    program = knapsack(seed, items)
    optimum, solver = knapsack_optimum(program), load(program)
    check_mip(solver, program, optimum)
    check_mip(solver, program, inf, cutoff=optimum - 0.01)
    check_mip(solver, program, inf, cutoff=optimum)
    check_mip(solver, program, inf, cutoff=-5.0)
    check_mip(solver, program, optimum, cutoff=optimum + 0.01)
    check_mip(solver, program, optimum)


@pytest.mark.parametrize("items", [7, 14])
@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_when_stopped_early(load, seed, items):
    program = knapsack(seed, items)
    optimum, solver = knapsack_optimum(program), load(program)
    for limits in (
        Limits(gap=0.005),
        Limits(gap=0.05, cutoff=optimum + 0.01),
        Limits(nodes=0),
        Limits(nodes=3),
        Limits(nodes=3, cutoff=optimum + 0.01),
    ):
        solution = solver.solve_mip(limits)
        assert solution.outcome in (Outcome.OPTIMAL, Outcome.NODE_LIMIT)
        assert solution.bound <= optimum + 1e-6
        if solution.outcome is Outcome.OPTIMAL:
            assert solution.objective - solution.bound <= (limits.gap + 1e-7) * solution.objective
        if solution.found:
            assert cost_of(program, solver.values(), integral=True) == approx(solution.objective)
            assert solution.objective < limits.cutoff


@pytest.mark.parametrize("items", [7, 14])
@pytest.mark.parametrize("seed", range(3))
def test_reports_each_better_solution_with_a_proven_bound(load, seed, items):
    program, seen = knapsack(seed, items), []
    optimum, solver = knapsack_optimum(program), load(program)
    solver.solve_lp(Limits())
    solver.solve_mip(Limits(cutoff=optimum + 30, on_solution=lambda *news: seen.append(news)))
    costs = [cost_of(program, values, integral=True) for values, _ in seen]
    assert costs == sorted(set(costs), reverse=True)
    assert costs[0] < optimum + 30 and costs[-1] == approx(optimum, rel=1e-7)
    assert max(bound for _, bound in seen) <= optimum + 1e-6


def test_integer_columns_may_have_fractional_bounds(load):
    program = make_program([1, -1], [(0, [1, 1], 99)], lower=0.5, upper=20.5, integer=True)
    check_mip(load(program), program, 1 - 20)
    program = make_program([1], [(0, [1], 9)], lower=0.2, upper=0.8, integer=True)
    check_mip(load(program), program, inf)


def test_an_unbounded_relaxation_without_integer_points_is_infeasible(load):
    program = make_program([-1, 0], [(1, [0, 2], 1)], upper=[inf, 20], integer=[False, True])
    check_mip(load(program), program, inf)


def test_a_tiny_lot_still_needs_its_setup(load):
    rows = [(-inf, [1, -1e5], 0), (0.5, [1, 0], inf)]
    program = make_program([0, 100], rows, upper=[inf, 1], integer=[False, True])
    check_mip(load(program), program, 100)


def test_a_node_limit_ends_the_same_way_each_time(load):
    def run():
        solver = load(market_split())
        return solver.solve_mip(Limits(nodes=100)), solver.values().tolist()

    first = run()
    assert first[0].outcome is Outcome.NODE_LIMIT and 50 <= first[0].nodes <= 200
    assert run() == first
