"""What row pricing has learned, in the terms of the matrix engine."""

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.search.anatomy import lot_worth
from lsopt.search.auto.elite import Elite
from lsopt.search.board import RowPrices
from lsopt.search.matrix.engine import MatrixEngine
from lsopt.search.root import solve_root
from lsopt.search.session import Session

_LARGEST_LP = 5000  # setups


class RowGuide:
    def __init__(self, session: Session, engine: MatrixEngine, elite: Elite) -> None:
        self._session, worth = session, float(lot_worth(session.instance).mean())
        self._engine, self._elite, self._worth = engine, elite, worth

    @property
    def _findings(self) -> RowPrices:
        assert self._session.board.row_prices
        return self._session.board.row_prices

    @property
    def prices(self) -> Floats:
        engine = self._engine
        return np.maximum(self._findings.prices[engine.excess_row] * engine.excess_side, 0)

    @property
    def price_scale(self) -> Floats:
        return self._engine.price_scale * self.cost_scale / self._worth

    @property
    def cost_scale(self) -> float:
        """Where setups take time and no money, only a plan shows what one is worth."""
        if not self._elite.members:
            return self._worth
        best = self._elite.members[0]
        quantity = best.plan.to_arrays(self._session.instance)[1]
        avoidable = best.cost - float((quantity * self._session.instance.unit_cost).sum())
        return max(self._worth, 0.5 * avoidable / self._engine.choices(best.setups))

    @property
    def patterns(self) -> Bools:
        return self._findings.patterns

    @property
    def amounts(self) -> Floats | None:
        return self._engine.whole_lots(self._findings.columns)

    def try_to_prove_infeasible(self) -> None:
        if self._session.instance.setup_cost.size <= _LARGEST_LP:
            solve_root(self._session, with_cuts=False)
