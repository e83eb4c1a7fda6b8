"""The cuts' variables for plants with components, lead times, receipts or lost sales.

A product's supply is what it has started, plus the lost sales that spare it production. By the
balances, that is its echelon demand plus its echelon stock less its echelon backlog: its own, and
what is inside its parents'. So each product is again a single item with a rising target.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints, from_here_on
from lsopt.model.problem import Problem
from lsopt.rules.catalogue import scope_of
from lsopt.search.cuts.space import CutSpace, Point, Terms

_MOST_LEVELS, _MOST_ENTRIES = 60, 10_000_000


class TooDense(Exception):
    """Cuts with so many terms would slow an LP more than they help it."""


class EchelonSpace(CutSpace):
    def __init__(self, problem: Problem, with_safety_stock: bool) -> None:
        super().__init__(problem, with_safety_stock)
        instance, scope = problem.instance, scope_of(problem.instance)
        count, periods = instance.demand.shape
        if instance.levels.max() >= _MOST_LEVELS:
            raise TooDense
        # What is started in a period answers for this one. The last stands for "never".
        self._due = np.minimum(np.arange(periods) + instance.lead[:, None], periods - 1)
        lines = instance.structure
        cell = np.arange(count * periods).reshape(count, periods)
        parent_cells = cell[lines.parent[:, None], self._due[lines.component]]
        entries = (cell[lines.component].ravel(), parent_cells.ravel())
        weights = np.repeat(lines.quantity, periods)
        self._inside = sparse.csr_array((weights, entries), shape=(cell.size, cell.size))

        net = instance.net_requirement - scope.inflow.cumsum(axis=1)
        wanted = instance.safety_stock * with_safety_stock
        wanted[:, -1] = np.maximum(wanted[:, -1], np.nan_to_num(instance.final_stock))
        target, constant, for_target, for_constant = np.zeros((4, count, periods))
        for layer in lines.layers:
            own, due = layer.products[:, None], self._due[layer.products]
            need = net[own, due] + wanted[own, due] + for_target[own, due]
            target[layer.products] = from_here_on(need, np.minimum).clip(0)
            constant[layer.products] = net[own, due] + for_constant[own, due]
            layer.add_use(for_target, target)
            layer.add_use(for_constant, constant)
        self._level = np.pad(target, ((0, 0), (1, 0)))
        self._offset = constant - target

        stock, backlog = self._when_due(problem.stock), self._when_due(problem.backlog)
        behind = backlog + self._when_due(problem.shortfall) if with_safety_stock else backlog
        self._deficit = self._with_parents(behind, sparse.diags_array(1.0 * (target > 0).ravel()))
        supply = stock - backlog + self._never_arriving(problem)
        self._surplus = self._with_parents(supply, sparse.eye_array(cell.size)) + self._deficit
        self.lots_meet_all_demand = not scope.losable.any()

    def point(self, values: Floats, products: Ints) -> Point:
        def by_end(flat: Floats, offset: Floats | float) -> Floats:
            return np.pad((flat.reshape(self._due.shape) + offset)[products], ((0, 0), (1, 0)))

        columns = values[: self._width]
        surplus = by_end(self._surplus @ columns, self._offset)
        deficit = by_end(self._deficit @ columns, 0)
        return super().point(values, products)._replace(surplus=surplus, deficit=deficit)

    def rows(self, point: Point, terms: Terms) -> tuple[sparse.csr_array, Floats]:
        products, periods = point.products[terms.product], self._due.shape[1]
        nothing = np.zeros(terms.surplus.shape)
        matrix, bounds = super().rows(point, replace(terms, surplus=nothing, deficit=nothing))
        for weights, ends in ((terms.surplus, self._surplus), (terms.deficit, self._deficit)):
            cut, t = np.nonzero(weights[:, 1:])
            entries = (weights[cut, t + 1], (cut, products[cut] * periods + t))
            matrix = matrix + sparse.csr_array(entries, (len(products), self._due.size)) @ ends
        matrix.data[np.abs(matrix.data) < 1e-12] = 0  # stock and backlog that cancel
        matrix.eliminate_zeros()
        return matrix, bounds - (terms.surplus[:, 1:] * self._offset[products]).sum(axis=1)

    def _when_due(self, columns: Ints) -> sparse.csr_array:
        chosen = np.take_along_axis(columns, self._due, axis=1).ravel()
        return self._picking(np.flatnonzero(chosen >= 0), chosen[chosen >= 0])

    def _never_arriving(self, problem: Problem) -> sparse.csr_array:
        instance, periods = problem.instance, self._due.shape[1]
        product = instance.route_product
        route, start = np.nonzero(np.arange(periods) + instance.lead[product, None] >= periods)
        if len(route) * periods > _MOST_ENTRIES:
            raise TooDense
        lot, t = np.nonzero(np.arange(periods) >= start[:, None])
        return self._picking(product[route[lot]] * periods + t, problem.quantity[route, start][lot])

    def _picking(self, cells: Ints, columns: Ints) -> sparse.csr_array:
        entries = (np.ones(len(cells)), (cells, columns))
        return sparse.csr_array(entries, shape=(self._due.size, self._width))

    def _with_parents(self, own: sparse.csr_array, kept: sparse.dia_array) -> sparse.csr_array:
        total = above = kept @ own
        while above.nnz:
            above = kept @ (self._inside @ above)
            total = total + above
            if total.nnz > _MOST_ENTRIES:
                raise TooDense
        return sparse.csr_array(total)
