"""Linear programs, on every solver."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csr_array, vstack

from lsopt.solvers.protocol import Limits, Outcome
from tests.solvers.programs import cost_of, lp_optimum, make_program, random_program, random_rows


def check_lp(solver, program):
    """Compare with SciPy, and check that the duals prove the objective."""
    solution, optimum = solver.solve_lp(Limits()), lp_optimum(program)
    if optimum == inf:
        assert solution.outcome is Outcome.INFEASIBLE and not solution.found
        return
    assert solution.outcome is Outcome.OPTIMAL
    assert [solution.objective, solution.bound] == approx([optimum, optimum], abs=1e-6)
    assert cost_of(program, solver.values()) == approx(optimum, abs=1e-6)
    duals = solver.duals()
    prices = np.concatenate([duals, program.cost - program.matrix.T @ duals])
    lower = np.concatenate([program.row_lower, program.lower])
    upper = np.concatenate([program.row_upper, program.upper])
    binding = np.abs(prices) > 1e-8
    proof = prices[binding] @ np.where(prices > 0, lower, upper)[binding] + program.offset
    assert proof == approx(optimum, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_follows_changes_of_bounds(load, seed):
    rng, program = np.random.default_rng(seed), random_program(seed)
    solver, current = load(program), random_program(seed)
    for _ in range(20):
        columns = rng.permutation(len(program.cost))[:4]
        fixed, value = rng.random(4) < 0.4, rng.integers(0, 2, 4)
        current.lower[columns] = np.where(fixed, value, program.lower[columns])
        current.upper[columns] = np.where(fixed, value, program.upper[columns])
        solver.set_bounds(columns, current.lower[columns], current.upper[columns])
        check_lp(solver, current)
    assert np.array_equal(program.upper, random_program(seed).upper)


@pytest.mark.parametrize("seed", range(4))
def test_follows_added_and_removed_rows(load, seed):
    rng, program = np.random.default_rng(seed), random_program(seed)
    solver = load(program)
    for _ in range(8):
        new = make_program(program.cost, random_rows(rng, 3, rng.uniform(0, 1, len(program.cost))))
        solver.add_rows(new.matrix, new.row_lower, new.row_upper)
        matrix = csr_array(vstack([program.matrix, new.matrix]))
        lower = np.append(program.row_lower, new.row_lower)
        upper = np.append(program.row_upper, new.row_upper)
        check_lp(solver, replace(program, matrix=matrix, row_lower=lower, row_upper=upper))
        gone, kept = np.split(rng.permutation(len(lower)), [3])
        kept.sort()
        solver.remove_rows(gone)
        program = replace(
            program, matrix=matrix[kept], row_lower=lower[kept], row_upper=upper[kept]
        )
        check_lp(solver, program)


def test_empty_changes_change_nothing(load):
    program, nothing = random_program(0), np.zeros(0, dtype=np.int64)
    solver = load(program)
    solver.solve_lp(Limits())
    solver.set_bounds(nothing, np.zeros(0), np.zeros(0))
    solver.set_integer(nothing, True)
    solver.add_rows(csr_array((0, len(program.cost))), np.zeros(0), np.zeros(0))
    solver.remove_rows(nothing)
    check_lp(solver, program)


def test_repeated_and_zero_entries_are_summed(load):
    matrix = csr_array(([1.0, 0.0, 3.0], [0, 1, 0], [0, 3]), shape=(1, 2))
    program = replace(make_program([1, 1], [(8, [0, 0], inf)]), matrix=matrix)
    assert load(program).solve_lp(Limits()).objective == approx(2)


def test_ignores_the_cutoff_and_node_limit(load):
    solver = load(make_program([1], [(2.5, [1], inf)], integer=True))
    assert solver.solve_mip(Limits(cutoff=1, nodes=1)).outcome is Outcome.INFEASIBLE
    assert solver.solve_lp(Limits(cutoff=1, nodes=0)).objective == approx(2.5)


BOTH_WAYS = [(1, [0, 1, -1], inf), (1, [0, -1, 1], inf)]
EDGE_CASES = {
    "nothing": (make_program([], offset=3.0), Outcome.OPTIMAL, 3),
    "no columns": (make_program([], [(-1, [], 1)], offset=3.0), Outcome.OPTIMAL, 3),
    "no columns, broken row": (make_program([], [(1, [], 2)]), Outcome.INFEASIBLE, inf),
    "no rows": (make_program([1, -2], lower=1, upper=4), Outcome.OPTIMAL, -7),
    "no rows, unbounded": (make_program([1, -2]), Outcome.UNBOUNDED, inf),
    "empty row": (make_program([1], [(0, [0], 0), (2, [1], 9)]), Outcome.OPTIMAL, 2),
    "broken empty row": (make_program([1], [(1, [0], inf)], upper=1), Outcome.INFEASIBLE, inf),
    "free row": (make_program([-1], [(-inf, [1], inf)], upper=5), Outcome.OPTIMAL, -5),
    "free column": (make_program([1], [(-4, [1], 9)], lower=-inf), Outcome.OPTIMAL, -4),
    "no cost": (make_program([0, 0], [(1, [1, 1], 1)]), Outcome.OPTIMAL, 0),
    "crossed bounds": (make_program([1], [(0, [1], 9)], 2, 1), Outcome.INFEASIBLE, inf),
    "unbounded": (make_program([-1, -1], [(0, [1, -1], 1)]), Outcome.UNBOUNDED, inf),
    "infeasible with a ray": (make_program([-1, -1, -1], BOTH_WAYS), Outcome.INFEASIBLE, inf),
}


@pytest.mark.parametrize("method", ["solve_lp", "solve_mip"])
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("case", EDGE_CASES)
def test_edge_cases(load, case, integer, method):
    program, outcome, objective = EDGE_CASES[case]
    solver = load(replace(program, integer=np.full(len(program.cost), integer)))
    solution = getattr(solver, method)(Limits())
    assert (solution.outcome, solution.objective) == (outcome, approx(objective))
    if solution.found:
        assert solution.bound == approx(objective)
        assert cost_of(program, solver.values()) == approx(objective)
    if solution.found and method == "solve_lp":
        assert solver.duals().shape == program.row_lower.shape
