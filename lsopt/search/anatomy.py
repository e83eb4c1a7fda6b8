"""What the compiled matrix shows of itself: whose each column is, and how large and dear.

Pricing and annealing read rules from here, so built-in ones and a user's take the same path.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Floats, Ints
from lsopt.model.problem import Problem
from lsopt.plant.instance import Instance
from lsopt.solvers.protocol import Program

_SETUPS = ("y", "carried", "runs")
_UNITS = ("x", "stock", "backlog", "lost", "shortfall")


def mean_flow(instance: Instance) -> Floats:
    """By product, the units that a period needs, its parents' use included. Never 0."""
    flow = instance.demand.mean(axis=1, keepdims=True)
    for layer in instance.structure.layers:
        layer.add_use(flow, flow)
    flow = flow[:, 0]
    return np.where(flow > 0, flow, np.median(flow[flow > 0]) if flow.any() else 1.0)


def lot_worth(instance: Instance) -> Floats:
    """By product, what a decision to set up, or not, is worth."""
    routes = np.maximum(np.diff(instance.first_route), 1)
    setup = instance.sum_by_product(instance.setup_cost).mean(axis=1) / routes
    worth = np.maximum(setup, 0.3 * instance.holding_cost.mean(axis=1) * mean_flow(instance))
    return np.maximum(worth, 0.01 * worth.mean() or 1.0)


class Anatomy:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.instance = problem, problem.instance
        # `program` has the problem's columns and rows, and `live_rows` are those that are no bound.
        self.program, self.live_rows = _with_rows_as_bounds(problem)
        self.product = np.full(len(self.program.cost), -1)
        self.period = np.zeros(len(self.program.cost), dtype=np.int64)
        self.size = np.zeros(len(self.program.cost))  # a typical value
        flow = mean_flow(self.instance)
        for name in {*_SETUPS, *_UNITS} & problem.columns.keys():
            columns = problem.columns[name]
            row, period = np.nonzero(columns >= 0)
            product = self.instance.route_product[row] if "m" in problem.indices[name] else row
            self.product[columns[row, period]], self.period[columns[row, period]] = product, period
            self.size[columns[row, period]] = flow[product] if name in _UNITS else 1
        self.is_standard = self.product >= 0
        self._place_other_columns()

    def columns(self, name: str, shape: tuple[int, ...]) -> Ints:
        return self.problem.columns.get(name, np.full(shape, -1))

    @cached_property
    def is_setup(self) -> Bools:
        marks = np.zeros(len(self.product) + 1, dtype=bool)
        for name in self.problem.columns.keys() & _SETUPS:
            marks[self.problem.columns[name]] = True
        return marks[:-1]

    @cached_property
    def worth(self) -> Floats:
        return lot_worth(self.instance)

    def price_scale(self, rows: sparse.csr_array) -> Floats:
        """For each row, the price at which it begins to change the plan."""
        live = self.program.lower < self.program.upper
        standard = self.is_standard & live
        worth = pattern(rows) @ (self.worth[self.product] * standard)
        volume = abs(rows) @ (self.size * standard)
        scale = np.divide(worth, volume, out=np.full(len(worth), np.inf), where=volume > 0)
        entries = rows.tocoo()
        priced = (live & ~standard & (self.program.cost != 0))[entries.col]
        cost = np.abs(self.program.cost[entries.col] / entries.data)
        np.minimum.at(scale, entries.row[priced], cost[priced])
        whole = np.maximum(abs(rows) @ self.size / np.maximum(np.diff(rows.indptr), 1), 1e-9)
        return np.where(np.isfinite(scale), scale, self.worth.mean() / whole)

    def _place_other_columns(self) -> None:
        """A rule's own variable takes after the columns that share a row with it."""
        other, standard = ~self.is_standard, 1.0 * self.is_standard
        matrix = self.program.matrix
        matrix = matrix[np.flatnonzero(pattern(matrix) @ other)]
        rows, columns = pattern(matrix), pattern(matrix[:, np.flatnonzero(other)]).T
        count = np.maximum(columns @ (rows @ standard), 1)

        def mean(values: Floats) -> Floats:
            return columns @ (rows @ (values * standard)) / count

        product = mean(1.0 * self.product)
        alone = (mean(1.0 * self.product**2) - product**2 < 1e-6) & (mean(standard) > 0)
        self.period[other] = np.rint(mean(1.0 * self.period))
        self.product[other] = np.where(alone, np.rint(product), -1)
        weight = abs(matrix[:, np.flatnonzero(other)]).sum(axis=0) / np.maximum(
            columns.sum(axis=1), 1
        )
        size = columns @ (abs(matrix) @ self.size) / count / np.maximum(weight, 1e-9)
        self.size[other] = np.where(self.program.integer[other] | (size == 0), 1, size)


def pattern(matrix: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)


def _with_rows_as_bounds(problem: Problem) -> tuple[Program, Bools]:
    program, matrix = problem.program, problem.program.matrix
    lower, upper = program.lower.copy(), program.upper.copy()
    live = np.ones(matrix.shape[0], dtype=bool)
    for _ in range(2):
        free = lower < upper
        single = live & (pattern(matrix) @ free == 1)
        single[problem.rows["balance"]] = False
        entries = matrix[np.flatnonzero(single)].tocoo()
        kept = free[entries.col]
        row = np.flatnonzero(single)[entries.row[kept]]
        column, weight = entries.col[kept], entries.data[kept]
        settled = (matrix @ np.where(free, 0, lower))[row]
        ends = (
            (program.row_lower[row] - settled) / weight,
            (program.row_upper[row] - settled) / weight,
        )
        np.maximum.at(lower, column, np.minimum(*ends))
        np.minimum.at(upper, column, np.maximum(*ends))
        lower = np.where(program.integer, np.ceil(lower - 1e-7), lower)
        upper = np.where(program.integer, np.floor(upper + 1e-7), upper)
        # A contradiction stays a row, and is left to the solver to prove.
        crossed = lower > upper + 1e-9
        lower[crossed], upper[crossed] = program.lower[crossed], program.upper[crossed]
        upper = np.maximum(lower, upper)
        live[row[~crossed[column]]] = False
    return _with_implied_floors(replace(program, lower=lower, upper=upper)), live


def _with_implied_floors(program: Program) -> Program:
    """A variable with no lower bound, such as a peak, takes the one that a row gives it."""
    lower = program.lower.copy()
    rows = np.flatnonzero(pattern(program.matrix) @ np.isinf(lower))
    entries = program.matrix[rows].tocoo()
    row, column = entries.row, entries.col
    for sign, side in ((1, program.row_upper[rows]), (-1, -program.row_lower[rows])):
        weight = sign * entries.data
        least = weight * np.where(weight > 0, program.lower[column], program.upper[column])
        endless = np.isinf(least)
        finite = np.where(endless, 0, least)
        others = np.bincount(row, finite, len(rows))[row] - finite
        kept = (weight < 0) & (np.bincount(row, endless, len(rows))[row] == endless)
        kept &= np.isinf(program.lower[column])
        np.maximum.at(lower, column[kept], ((side[row] - others) / weight)[kept])
    floors = np.where(np.isinf(program.lower), np.minimum(lower, program.upper), lower)
    return replace(program, lower=floors)
