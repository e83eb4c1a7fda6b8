"""Programs for the solver tests, and their optima from SciPy or by enumeration."""

from itertools import product
from math import inf

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, vstack

from lsopt.solvers.protocol import Program


def make_program(cost, rows=(), lower=0.0, upper=inf, integer=False, offset=0.0):
    """Each row is (lower, coefficients, upper)."""
    cost = np.array(cost, dtype=float)
    dense = np.array([row[1] for row in rows], dtype=float).reshape(len(rows), len(cost))
    return Program(
        cost,
        np.full(len(cost), lower, dtype=float),
        np.full(len(cost), upper, dtype=float),
        np.full(len(cost), integer, dtype=bool),
        csr_array(dense),
        np.array([row[0] for row in rows], dtype=float),
        np.array([row[2] for row in rows], dtype=float),
        offset,
    )


def random_rows(rng, count, point):
    """Rows of every kind (at most, at least, range, equation, free) that hold at the point."""
    dense = rng.integers(-4, 9, (count, len(point))) * (rng.random((count, len(point))) < 0.6)
    activity = dense @ point
    lower = activity - rng.choice([0, 1.5, 4, inf], count)
    upper = activity + rng.choice([0, 2.5, 3, inf], count)
    return list(zip(lower, dense, upper, strict=True))


def random_program(seed, binaries=4, continuous=5):
    """Feasible as an LP, and mostly as a MIP."""
    rng = np.random.default_rng(seed)
    integer = np.arange(binaries + continuous) < binaries
    lower, upper = np.where(integer, 0, -2), np.where(integer, 1, 3)
    rows = random_rows(rng, 7, rng.uniform(lower, upper))
    cost = rng.integers(-9, 10, len(integer))
    return make_program(cost, rows, lower, upper, integer, float(rng.integers(-50, 50)))


def knapsack(seed, items=14, constraints=3):
    """Choose items so as to cover several needs. The offset is large beside the costs."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(10, 100, (constraints, items))
    cost = sizes.mean(axis=0) + rng.uniform(0, 10, items)
    rows = [(row.sum() / 2, row, inf) for row in sizes]
    return make_program(cost, rows, upper=1, integer=True, offset=10_000.0)


def knapsack_optimum(program):
    choices = np.array(list(product((0, 1), repeat=len(program.cost))))
    covering = (choices @ program.matrix.toarray().T >= program.row_lower).all(axis=1)
    return (choices[covering] @ program.cost).min() + program.offset


def market_split(rows=6, items=50):
    """Solutions are easy to find, and no solver proves one optimal within hours."""
    sizes = np.random.default_rng(0).integers(0, 100, (rows, items))
    dense = np.hstack([sizes, np.eye(rows), -np.eye(rows)])
    integer = np.arange(items + 2 * rows) < items
    equations = [(t, row, t) for t, row in zip(sizes.sum(axis=1) // 2, dense, strict=True)]
    return make_program(~integer, equations, upper=np.where(integer, 1, inf), integer=integer)


def lp_optimum(program, lower=None, upper=None):
    lower = program.lower if lower is None else lower
    upper = program.upper if upper is None else upper
    sides = np.concatenate([program.row_upper, -program.row_lower])
    matrix = vstack([program.matrix, -program.matrix]).toarray()[sides < inf]
    answer = linprog(program.cost, matrix, sides[sides < inf], bounds=np.c_[lower, upper])
    assert answer.status in (0, 2)
    return answer.fun + program.offset if answer.status == 0 else inf


def mip_optimum(program):
    columns = np.flatnonzero(program.integer)
    lower, upper = program.lower.copy(), program.upper.copy()
    best = inf
    for choice in product(*(range(int(lower[c]), int(upper[c]) + 1) for c in columns)):
        lower[columns] = upper[columns] = choice
        best = min(best, lp_optimum(program, lower, upper))
    return best


def cost_of(program, values, integral=False):
    """The cost of a solution, which must be feasible."""
    activity = program.matrix @ values
    assert (values >= program.lower - 1e-6).all() and (values <= program.upper + 1e-6).all()
    assert (activity >= program.row_lower - 1e-5).all()
    assert (activity <= program.row_upper + 1e-5).all()
    if integral:
        assert np.abs(values - np.rint(values))[program.integer].max(initial=0) <= 1e-5
    return program.cost @ values + program.offset
