"""The Lagrangian relaxation of every row but the products' balances, read from the matrix.

A price on a linear row only changes the costs of its columns, so one recursion plans each product
under any rule. A rule's own variable sits on the bound that its priced cost prefers.
"""

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Floats, Ints
from lsopt.search.anatomy import Anatomy, mean_flow
from lsopt.search.lot_sizes import lot_sizes
from lsopt.search.pricing import priced_products as kernels
from lsopt.search.pricing.division import planned, priced_bounds, priced_rows, products_of
from lsopt.search.pricing.echelon import echelon_form
from lsopt.search.pricing.grids import with_grids
from lsopt.search.pricing.passing import passing_setups


class RowRelaxation:
    """A price above 0 is on a row's upper side, and one below 0 on its lower side."""

    def __init__(self, anatomy: Anatomy, never_idle: Bools | None = None) -> None:
        """No setup passes an idle period on the machines `never_idle`. Nothing is proven then."""
        self.proves = never_idle is None
        self.anatomy, program = anatomy, anatomy.program
        self.echelon = echelon = echelon_form(anatomy)
        sizes, passing = lot_sizes(anatomy), passing_setups(anatomy.problem, len(echelon.shift))
        products = products_of(anatomy, echelon, sizes, passing.columns)
        self.products = with_grids(products, anatomy.instance, 0)
        # Then lots that ignore their sizes are no guide at all.
        flow = mean_flow(anatomy.instance)[anatomy.instance.route_product, None]
        self.is_ruled_by_sizes = np.mean((sizes.least > flow) | (sizes.most < 3 * flow)) > 0.5
        width, extra = passing.rows.shape[1], np.zeros(passing.rows.shape[0])
        lower, upper, cost, shift = (
            np.pad(a, (0, width - len(a)))
            for a in (program.lower, program.upper, program.cost, echelon.shift)
        )
        if never_idle is not None:
            barred = passing.columns[never_idle[anatomy.instance.route_machine]]
            cost[barred[barred >= 0]] = 1e3 * anatomy.worth.max()
        identity = sparse.eye_array(width, format="csr")
        known = len(echelon.shift)
        change = sparse.block_diag([echelon.change, identity[known:, known:]], format="csr")

        self.rows = priced_rows(anatomy, echelon, sizes)
        self._bounded = priced_bounds(anatomy, echelon, lower)
        rows = program.matrix[self.rows]
        rows.resize((len(self.rows), width))
        rows = sparse.vstack([rows, identity[self._bounded], passing.rows], format="csr")
        self.lower, self.upper = (
            np.concatenate([of_rows[self.rows], of_columns[self._bounded], other]) - rows @ shift
            for of_rows, of_columns, other in (
                (program.row_lower, lower, extra - np.inf),
                (program.row_upper, upper, extra),
            )
        )
        self.scale = anatomy.price_scale(rows[:, : len(program.cost)])
        self._matrix = rows @ change
        self._transpose = self._matrix.T.tocsr()
        self._cost, self._offset = change.T @ cost, program.offset + cost @ shift

        self._boxed = np.flatnonzero(~planned(anatomy, echelon))
        self._box = lower[self._boxed], upper[self._boxed]
        self._values = np.zeros(width)
        self._everyone = np.arange(len(anatomy.instance.products))
        self.least_price = np.where(np.isfinite(self.lower), -np.inf, 0)
        self.most_price = np.where(np.isfinite(self.upper), np.inf, 0)
        self._endless = [
            self._limit_prices(self._boxed[np.isinf(b)], s)
            for b, s in zip(self._box, (-1, 1), strict=True)
        ]

    @property
    def effort(self) -> float:
        """Of one solve."""
        products = self.products
        points = (
            0.2 * products.levels.shape[1] * min(products.best.shape[1], 3)
            + 0.6 * products.grids["points"].mean()
        )
        return float(3000 + points * products.lots.size + 0.2 * self._matrix.nnz + len(self.scale))

    def refine(self, points: int) -> None:
        """From now on, plan sized lots on grids of about so many points."""
        self.products = with_grids(self.products, self.anatomy.instance, points)

    def _costs(self, prices: Floats) -> Floats:
        return self._cost + self._transpose @ prices

    def solve(self, prices: Floats) -> tuple[float, Floats]:
        """A proven bound, or -inf, and the rows' activities at the plans that give it."""
        cost, values = self._costs(prices), self._values
        total = kernels.plan_priced(self.products, self._everyone, cost, values)
        own = cost[self._boxed]
        own[np.abs(own) <= 1e-12 * np.abs(self._cost[self._boxed])] = 0
        chosen = np.where(own < 0, self._box[1], self._box[0])
        # That a product has no plan at all is left to the solver, which can say why.
        if not np.isfinite(total) or np.isinf(chosen[own != 0]).any():
            total = -np.inf
        values[self._boxed] = chosen = np.where(np.isinf(chosen), np.clip(0, *self._box), chosen)
        priced = np.flatnonzero(prices)
        sides = np.where(prices[priced] > 0, self.upper[priced], self.lower[priced])
        total += (own * chosen).sum() - (prices[priced] * sides).sum()
        return float(total + self._offset), self._matrix @ values

    def consistent_plan(self, prices: Floats) -> Floats:
        """The last solve's columns, with each level of the bill planned anew for its parents."""
        problem, instance = self.anatomy.problem, self.anatomy.instance
        if not instance.is_component.any():
            return self._values.copy()
        own = np.zeros(len(self._cost))
        own[self._bounded] = prices[len(self.rows) :][: len(self._bounded)]
        cost, values, below = self._costs(prices), np.zeros(len(own)), instance.is_component
        cost[problem.stock] -= own[problem.stock] * (own[problem.stock] < 0) * below[:, None]
        positions, levels = self.products.positions.copy(), self.products.levels.copy()
        # Being late stays possible, at a high price, where the parents start too soon.
        cost[problem.backlog[below]] = 100 * np.abs(cost[problem.stock[below]]).max() + 1
        positions["most_backlog"][below] = 1
        grids = self.products.grids.copy()
        grids["width"][below] = 0  # they were laid out for other needs
        products = self.products._replace(positions=positions, levels=levels, grids=grids)
        is_free, needs = np.isnan(products.lots["firm"]), self.echelon.own_need.copy()
        made = np.zeros(needs.shape)
        for layer in instance.structure.layers:
            level, routes = layer.products, instance.routes_for(layer.products)
            if below[level[0]]:
                positions["need"][level], levels[level] = needs[level].clip(0), 0
                levels[level, -needs.shape[1] :] = np.sort(positions["need"][level], axis=1)
            kernels.plan_priced(products, np.array(level, dtype=np.int64), cost, values)
            lots = values[problem.quantity[routes]] * is_free[routes]
            np.add.at(made, instance.route_product[routes], lots.cumsum(axis=1))
            layer.add_use(needs, made)
        return values

    def pull_back(self, prices: Floats) -> None:
        """Shrink the prices that would pay for an endless amount of a variable in several rows."""
        for entries, cost in self._endless:
            if entries.nnz:
                push = entries.data * prices[entries.col]
                paid = np.bincount(entries.row, np.maximum(-push, 0), len(cost))
                room = cost + np.bincount(entries.row, np.maximum(push, 0), len(cost))
                factor = np.clip((1 - 1e-10) * room / np.maximum(paid, 1e-300), 0, 1)
                shrink = np.ones(len(prices))
                np.minimum.at(shrink, entries.col[push < 0], factor[entries.row[push < 0]])
                prices *= shrink

    def first_prices(self) -> Floats:
        """Without a price on it, a component would be as late as its parents may be, for free."""
        problem, instance = self.anatomy.problem, self.anatomy.instance
        cost, late = self.anatomy.program.cost, self.echelon.most_backlog > 0
        ratio = np.where(
            late, cost[problem.backlog] / np.maximum(cost[problem.stock], 1e-9), np.inf
        )
        ratio[instance.is_component] = np.inf
        for _, parent, component, _ in instance.structure.layers:
            np.minimum.at(ratio, component, ratio[parent])
        wanted = np.zeros(len(self._cost))
        priced = instance.is_component[:, None] & np.isfinite(ratio) & (cost[problem.backlog] == 0)
        wanted[problem.backlog[priced]] = ratio[priced] * cost[problem.stock[priced]]
        prices = np.zeros(len(self.scale))
        prices[len(self.rows) :][: len(self._bounded)] = wanted[self._bounded]
        return np.clip(prices, self.least_price, self.most_price)

    def _limit_prices(self, columns: Ints, sign: int) -> tuple[sparse.coo_array, Floats]:
        """Such a variable in one row limits that row's price. Returns those in more."""
        entries, cost = sign * self._transpose[columns], sign * self._cost[columns]
        single = np.diff(entries.indptr) == 1
        row, weight = entries[single].indices, entries[single].data
        limit = -cost[single] / weight
        np.maximum.at(self.least_price, row[weight > 0], limit[weight > 0])
        np.minimum.at(self.most_price, row[weight < 0], limit[weight < 0])
        return entries[~single].tocoo(), cost[~single]
