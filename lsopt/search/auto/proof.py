"""The activities that raise the bound."""

from math import inf

import numpy as np

from lsopt.search.auto.elite import Elite
from lsopt.search.auto.whole_model import WholeModel
from lsopt.search.infeasibility import report_infeasible
from lsopt.search.root import solve_root
from lsopt.search.session import Session
from lsopt.search.submip import lp_density

TINY = 100  # setups; a proof is then usually within reach
_GROWTH = 3
_SLOWNESS = 3  # of a node of the whole model, beside one of a sub-MIP with as many rows
_MOST_NODES, _MOST_NODES_IF_PROMISING = 6_000, 200_000  # the tree is what takes memory


class RootBound:
    """Cuts on a model too large for branch-and-bound, once the search has had its turn."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.share = 0.2
        self.next_effort = (
            100.0 * (lp_density(session.instance) * session.instance.setup_cost.size) ** 2
        )

    def work(self) -> float:
        solve_root(self._session, with_cuts=True)
        self.share = 0.0
        return self.next_effort


class Prover:
    """Branch-and-bound on the whole model, in ever longer attempts."""

    def __init__(self, session: Session, elite: Elite, model: WholeModel, nodes: int) -> None:
        self._session, self._elite, self._model = session, elite, model
        self._nodes = nodes
        self._bound = -inf
        self._effort_per_node = 0.0
        self._finished = False

    @property
    def share(self) -> float:
        if self._finished or (self._elite.members and self._nodes > _MOST_NODES_IF_PROMISING):
            return 0.0
        if self._session.instance.setup_cost.size <= TINY:
            # Annealing is at its weakest on whole numbers other than setups.
            return 25.0 if len(self._session.problem.other_integers) else 4.0
        if not self._elite.members or self._is_promising():
            return 0.4
        return 0.05 if self._nodes <= _MOST_NODES else 0.0

    @property
    def next_effort(self) -> float:
        return self._effort_per_node * self._nodes

    def work(self) -> float:
        session = self._session
        attempt = self._model.submip.solve_all(session.best, self._nodes)
        self._elite.report("branch_and_bound", attempt.plan, attempt.bound)
        if attempt.complete and attempt.bound == inf:
            report_infeasible(session)
        self._finished = attempt.complete
        self._bound = max(self._bound, attempt.bound)
        self._effort_per_node = _SLOWNESS * attempt.effort / self._nodes
        self._nodes *= _GROWTH
        return _SLOWNESS * attempt.effort

    def _is_promising(self) -> bool:
        """Whether the tree has closed a good part of the root's gap."""
        if not np.isfinite(self._bound):
            return False
        root = self._model.root.bound
        return self._bound - root > 0.4 * (self._session.best - root)
