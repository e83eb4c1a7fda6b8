"""The packing relaxation as an activity. Its claim on effort grows while the plan stands still."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from lsopt.arrays import Floats
from lsopt.search.annealing.startup import await_kernels, kernels_compiled
from lsopt.search.auto.proof import TINY
from lsopt.search.session import Session, is_better

if TYPE_CHECKING:  # it loads Numba
    from lsopt.search.packing.tree import Tree

_SLOWNESS = 0.45  # of its unit of effort, beside annealing's
_PIECE = 3e7  # the least effort between two reports
_LEAST_SHARE, _MOST_SHARE = 0.25, 6.0
_GUIDING_PIECES, _GUIDING_SHARE = 3, 1.2  # the first pieces also tell the searches where to look


class PackingBound:
    def __init__(self, session: Session, time_prices: Callable[[], Floats]) -> None:
        self._session, self._time_prices = session, time_prices
        self._tree: Tree | None = None
        self._best, self._found_at, self._pieces = session.best, 0, 0
        size = session.instance.setup_cost.size
        # On a tiny plant, the solver's own tree usually ends the run first.
        self.next_effort = 3e8 if size <= TINY else 2e7 + 2e4 * size

    @property
    def share(self) -> float:
        if self._session.result.plan is None or (self._tree and self._tree.is_stuck):
            return 0.0
        if self._pieces < _GUIDING_PIECES:
            return _GUIDING_SHARE
        iteration = self._session.board.iteration
        if is_better(self._session.best * (1 + 1e-5), self._best):
            self._best, self._found_at = self._session.best, iteration
        stalled = (iteration - self._found_at) / (self._found_at + 30)
        return min(_LEAST_SHARE + stalled, _MOST_SHARE)

    def work(self) -> float:
        session = self._session
        if self._tree is None:
            must_repeat = session.settings.iterations is not None
            if not (must_repeat or kernels_compiled(session.budget, "packing")):
                return self.next_effort
            await_kernels(session.budget, "packing")
            from lsopt.search.packing.tree import Tree

            self._tree = Tree(session.instance, session.budget, self._time_prices())
            self.next_effort = 0.0
        tree, before = self._tree, self._tree.effort
        while not tree.is_stuck and tree.effort < before + _PIECE:
            tree.expand(session.best, session.result.bound or 0.0)
            session.prove(tree.bound, is_loose=False)
        if "guidance" not in session.settings.without:
            session.post(chances=tree.chances)
        self._pieces += 1
        return _SLOWNESS * (tree.effort - before)
