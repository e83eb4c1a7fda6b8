"""The whole model with its setups fixed, as an LP that stays optimal while they change."""

from collections.abc import Callable

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.model.elastic import unit_penalty
from lsopt.plant.plan import Plan
from lsopt.search.anatomy import Anatomy
from lsopt.search.annealing.engine import NumericalTrouble
from lsopt.search.budget import Budget
from lsopt.search.matrix import metropolis, pivots
from lsopt.search.matrix.basis import blank_basis
from lsopt.search.matrix.layout import lay_out
from lsopt.search.matrix.shop import build_shop

_STEPS_PER_EFFORT = 2
_BATCH = 60  # pivots
_BROKEN = 1e-8  # of a scaled excess


class MatrixEngine:
    """`prices` are by excess: each side of each row that a plan may break on its way."""

    def __init__(self, anatomy: Anatomy, budget: Budget, seed: int) -> None:
        self._anatomy, self._budget, self._seed = anatomy, budget, seed
        self._spent = 0
        self._build()
        layout, problem = self._layout, anatomy.problem
        self.excess_row, self.excess_side = layout.excess_row, layout.excess_side
        self.price_scale = anatomy.price_scale(anatomy.program.matrix[layout.excess_row])
        # Stock out of nowhere must never pay, even where a little of it makes much of a parent.
        least_use = anatomy.instance.structure.quantity.min(initial=1)
        penalty = np.maximum(unit_penalty(anatomy.instance) / least_use, 30 * self.price_scale)
        self._least_price = penalty * np.isin(layout.excess_row, problem.rows["balance"])

    def _build(self) -> None:
        anatomy = self._anatomy
        self._layout = layout = lay_out(anatomy)
        self._lp, self._shop = lp, _ = layout.lp, build_shop(anatomy, layout)
        rows = len(lp.rows)
        etas = int(np.clip(4 * np.sqrt(rows), 150, 800))
        self._basis = blank_basis(rows, 4 * (2 * len(lp.columns) + 40 * rows), etas)
        self._basis.basic[:] += len(layout.scale)
        stepped = np.unique(self._shop.stepped)
        self._stepped = stepped[np.argsort(lp.domains["period"][stepped], kind="stable")]
        self._cost = lp.variables["cost"].copy()
        worth = anatomy.worth.mean()
        # Ties can make the simplex method cycle.
        noise = np.random.default_rng(self._seed).uniform(0.5, 1, len(self._cost))
        noise[: len(anatomy.is_setup)][anatomy.is_setup] = noise[len(layout.scale) :] = 0
        self._cost += noise * 1e-8 * (np.abs(self._cost) + worth) * np.isfinite(lp.domains["least"])
        lp.state["cost_tolerance"], lp.state["random"] = 1e-10 * worth, self._seed
        lp.state["usual_pivots"] = 4
        lp.domains["penalty"] = 100 * anatomy.worth.max()
        self._forced, self._is_blank = self._shop.cells["is_open"].copy(), True
        self._shop.cells["is_open"] = False

    def load(self, setups: Bools, prices: Floats, amounts: Floats | None = None) -> None:
        """Go there from where it is, which is quick if that is near."""
        lp, b, shop, layout = self._lp, self._basis, self._shop, self._layout
        self._cost[layout.excesses] = (
            np.maximum(prices, self._least_price) * layout.scale[layout.excesses]
        )
        if was_blank := self._is_blank:
            # The dual method can start from costs that push every variable to a bound.
            pushes = (self._cost > 0) & np.isfinite(lp.domains["least"])
            lp.variables["cost"] = np.where(pushes, self._cost, 0)
            pivots.settle(lp, b, True)
            metropolis.release(lp, b)
            self._is_blank = False
        else:
            self._reprice()
        wanted = (setups.ravel() & shop.cells["movable"]) | self._forced
        flips = np.flatnonzero(wanted != shop.cells["is_open"])
        pins = np.full(len(self._stepped), np.nan)
        if amounts is not None:
            pins = amounts[self._stepped] / layout.scale[self._stepped]
        if was_blank or len(flips) or not np.allclose(pins, lp.variables["pin"][self._stepped], 0):
            shop.cells["is_open"], shop.flips[: len(flips)] = wanted, flips
            metropolis.jump(lp, b, shop, len(flips), self._stepped, pins)
            self._solve(pivots.dual_simplex, np.inf)
            self._reprice()
        for j in self._stepped[np.isnan(lp.variables["pin"][self._stepped])].tolist():
            if metropolis.pin(lp, b, shop, j):
                self._solve(pivots.dual_simplex, np.inf)
        self._solve(pivots.dual_simplex, np.inf)

    def anneal(self, patterns: Bools, temperature: float, effort: int) -> None:
        flat, focus = patterns.reshape(len(patterns), -1), self._near_trouble()
        steps = int(effort * _STEPS_PER_EFFORT)
        self._require(
            metropolis.anneal(
                self._lp, self._basis, self._shop, flat, focus, float(temperature), steps
            )
        )

    @property
    def overload(self) -> Floats:
        amounts = self._lp.variables["value"][self._layout.excesses]
        return np.where(amounts > _BROKEN, amounts, 0)

    @property
    def excess(self) -> float:
        return float(self.overload.sum() + self._lp.variables["conflict"].sum())

    @property
    def cost(self) -> float:
        """Penalties included."""
        return float(self._lp.state["objective"][0])

    @property
    def effort(self) -> int:
        return self._spent + int(self._basis.counts["effort"][0]) // _STEPS_PER_EFFORT

    @property
    def setups(self) -> Bools:
        return self._shop.cells["is_open"].reshape(self._anatomy.problem.setup.shape).copy()

    @property
    def amounts(self) -> Floats | None:
        return self.values() if len(self._stepped) else None

    def amounts_of(self, plan: Plan) -> Floats | None:
        return self._anatomy.problem.values_of(plan) if len(self._stepped) else None

    def whole_lots(self, values: Floats) -> Floats | None:
        """As `amounts`: the lots among these columns that are whole steps already, else nan."""
        if not len(self._stepped):
            return None
        width = len(self._anatomy.size)
        domains, values = self._lp.domains[:width], values[:width]
        steps = (
            values / self._layout.scale[:width] / np.where(domains["step"] > 0, domains["step"], 1)
        )
        return np.where(
            (domains["cell"] >= 0) & (np.abs(steps - np.rint(steps)) < 1e-9), values, np.nan
        )

    def choices(self, setups: Bools) -> int:
        """The number of lots, counting those that flip as one once."""
        cells = self._shop.cells
        is_last_twin = cells["twin"] <= np.arange(len(cells))
        return max(int((setups.ravel() & cells["movable"] & is_last_twin).sum()), 1)

    def plan(self) -> Plan:
        return self._anatomy.problem.plan(self.values())

    def values(self) -> Floats:
        layout, width = self._layout, len(self._anatomy.size)
        values = self._lp.variables["value"][:width] * layout.scale[:width]
        _, count, amount, step = layout.multiples
        values[count] = values[amount] / step
        return np.where(self._anatomy.program.integer, np.rint(values), values)

    def _reprice(self) -> None:
        lp, b = self._lp, self._basis
        lp.variables["cost"] = self._cost
        self._require(pivots.settle(lp, b, True))
        pivots.recompute(lp, b)
        self._solve(pivots.primal_simplex)
        self._solve(pivots.dual_simplex, np.inf)

    def _solve(self, method: Callable[..., int], *cutoff: float) -> None:
        """With no way back, so for changes of any size."""
        lp, b = self._lp, self._basis
        for batch in range(1, 100 + len(lp.rows)):
            outcome = method(lp, b, *cutoff, _BATCH)
            self._require(outcome <= pivots.UNFINISHED and pivots.settle(lp, b, False))
            if outcome == pivots.OPTIMAL:
                return
            if batch % 20 == 0:
                self._budget.check()
        self._require(False)

    def _require(self, sound: bool) -> None:
        if not sound:
            self._spent, self._seed = self.effort, self._seed + 1
            self._build()
            raise NumericalTrouble

    def _near_trouble(self) -> np.ndarray:
        """The lots of the products in a broken row, near its period."""
        anatomy, cells = self._anatomy, self._shop.cells
        broken = anatomy.program.matrix[self.excess_row[self.overload > 0]].indices
        columns = np.append(
            broken, np.flatnonzero(self._lp.variables["conflict"][: len(anatomy.size)])
        )
        marked = np.zeros(len(anatomy.size), dtype=bool)
        marked[columns] = True
        problem = anatomy.problem
        lots = marked[problem.setup] | marked[problem.quantity]
        stocks = marked[problem.stock]
        for _ in range(2):
            stocks[:, 1:] |= stocks[:, :-1].copy()
            stocks[:, :-1] |= stocks[:, 1:].copy()
        lots |= stocks[anatomy.instance.route_product]
        return np.flatnonzero(lots.ravel() & cells["is_open"])
