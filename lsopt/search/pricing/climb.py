"""Price every row of the matrix, in ever longer climbs: a proven bound, and lots to build from."""

from collections import deque
from contextlib import suppress

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.search.board import RowPrices
from lsopt.search.budget import OutOfTime
from lsopt.search.pricing.rows import RowRelaxation
from lsopt.search.pricing.steps import ROW, step_prices
from lsopt.search.session import Session

_FIRST_STEP, _LAST_STEP = 0.05, 0.0007  # as shares of a row's price scale
_FIRST_EFFORT, _GROWTH = 5e7, 4
_PATTERNS = 32
_COARSEST_GRID, _FINEST_GRID = 100, 4000  # points for a product
_GRID_CELLS = 1e6  # points for all routes and periods, in a step of a later climb


class Climb:
    """A climb is done in pieces, so that annealing gets its turns."""

    next_effort = 0.0

    def __init__(self, session: Session, relaxation: RowRelaxation, guides: bool = False) -> None:
        """If it `guides`, it posts its findings for annealing."""
        self._session, self._relaxation, self._guides = session, relaxation, guides
        self._prices = self._best_prices = relaxation.first_prices()
        self._bound = self._bound_before = self._best_of_climb = -np.inf
        self._rows = rows = np.zeros(len(self._prices), ROW)
        rows["lower"], rows["upper"] = relaxation.lower, relaxation.upper
        rows["least"], rows["most"] = relaxation.least_price, relaxation.most_price
        rows["scale"] = relaxation.scale
        if relaxation.is_ruled_by_sizes:
            relaxation.refine(_COARSEST_GRID)
        self._steps = self._piece = int(np.clip(_FIRST_EFFORT / relaxation.effort, 60, 600))
        self._done, self._first_step = 0, _FIRST_STEP
        self._patterns: deque[Bools] = deque(maxlen=_PATTERNS)
        self._last_plan: Floats = np.zeros(0)
        self.share = 0.3

    @property
    def findings(self) -> RowPrices:
        prices = np.zeros(len(self._relaxation.anatomy.live_rows))
        prices[self._relaxation.rows] = self._best_prices[: len(self._relaxation.rows)]
        return RowPrices(prices, np.array([*reversed(self._patterns)]), self._last_plan)

    def work(self) -> float:
        session, first = self._session, self._done
        session.budget.check()
        with session.budget.share(0.3), suppress(OutOfTime):
            while self._done < min(first + self._piece, self._steps):
                self._step()
                session.budget.check()
        effort = (self._done - first) * self._relaxation.effort
        if self._done == self._steps:
            effort += self._restart()
        if self._relaxation.proves:
            session.prove(self._bound)
        if self._guides:
            session.post(row_prices=self.findings)
        return effort

    def _step(self) -> None:
        relaxation, progress = self._relaxation, self._done / self._steps
        relaxation.pull_back(self._prices)
        bound, activity = relaxation.solve(self._prices)
        if bound > self._best_of_climb:
            self._best_of_climb, self._best_prices = bound, self._prices.copy()
            self._bound = max(self._bound, bound)
        is_due = progress > 0.5 and (self._steps - 1 - self._done) % (self._steps // 60) == 0
        if is_due or not self._patterns:
            self._last_plan = relaxation.consistent_plan(self._prices)
            self._patterns.append(self._last_plan[relaxation.anatomy.problem.quantity] > 0)
        length = self._first_step * (_LAST_STEP / _FIRST_STEP) ** progress
        step_prices(
            self._rows,
            self._prices,
            activity,
            length,
        )
        self._done += 1

    def _restart(self) -> float:
        """Its claim on effort follows the part of the gap that this climb has closed."""
        relaxation, spent = self._relaxation, self._steps * self._relaxation.effort
        relaxation.refine(_FINEST_GRID)
        self._bound = max(self._bound, relaxation.solve(self._best_prices)[0])
        effort = relaxation.effort
        gain, gap = self._bound - self._bound_before, self._session.best - self._bound
        if np.isfinite(gain):
            self.share = 0.02 + min(3 * gain / (gap + 1e-9), 0.5)
        relaxation.refine(
            int(np.clip(_GRID_CELLS / relaxation.products.lots.size, _COARSEST_GRID, 1000))
        )
        self._bound_before, self._prices = self._bound, self._best_prices.copy()
        self._steps = max(int(_GROWTH * spent / relaxation.effort), 60)
        self._done, self._piece, self._first_step = (
            0,
            max(self._steps // _GROWTH, 60),
            _FIRST_STEP / 3,
        )
        self._best_of_climb = -np.inf
        return effort
