"""GLPK's branch-and-bound, with the node limit and cutoff that it lacks."""

import time
from math import inf
from typing import Any

import numpy as np
import swiglpk as glp

from lsopt.arrays import Floats
from lsopt.solvers import glpk_native
from lsopt.solvers.glpk_native import Callback, catching_dropped_errors, set_callback
from lsopt.solvers.glpk_threads import solve_with
from lsopt.solvers.protocol import Limits, Outcome, Solution

_NO_TIME_LIMIT = 2**31 - 1
OBJECTIVE_TOLERANCE = 1e-9
INTEGRALITY = 1e-8  # times a big-M, a setup of 1e-5 would allow a real lot
_SMALL_TREE = 200  # nodes; pseudocosts take longer than that to pay for their start


def milliseconds(deadline: float) -> int:
    return int(min(max(1000 * (deadline - time.monotonic()) + 1, 1), _NO_TIME_LIMIT))


def is_small_tree(nodes: int | None) -> bool:
    return nodes is not None and nodes < _SMALL_TREE


class BranchAndBound:
    """One search, on a problem whose LP relaxation has just been solved."""

    def __init__(self, lp: Any, width: int, offset: float, limits: Limits, bound: float) -> None:
        self.values: Floats | None = None
        self._lp, self._width, self._offset, self._limits = lp, width, offset, limits
        self._native = glpk_native.native
        self._bound = bound
        self._objective = inf
        self._nodes = 0
        self._cutoff_pending = limits.cutoff < inf
        self._stopped: Outcome | None = None
        self._error: BaseException | None = None

    def run(self, deadline: float) -> Solution:
        parameters = glp.glp_iocp()
        glp.glp_init_iocp(parameters)
        parameters.msg_lev = glp.GLP_MSG_OFF
        small = is_small_tree(self._limits.nodes)
        parameters.br_tech = glp.GLP_BR_DTH if small else glp.GLP_BR_PCH
        parameters.bt_tech = glp.GLP_BT_BLB
        parameters.tol_int = INTEGRALITY
        parameters.tol_obj = OBJECTIVE_TOLERANCE
        parameters.mip_gap = self._limits.gap
        parameters.sr_heur = glp.GLP_OFF  # its solutions would not reach the callback
        parameters.tm_lim = milliseconds(deadline)
        callback = Callback(self._guarded)
        set_callback(parameters, callback)
        with catching_dropped_errors(self._keep_error):
            code = solve_with("glp_intopt", self._lp, parameters)
        if self._error is not None:
            raise self._error
        best = min(self._objective, self._limits.cutoff)
        if code in (0, glp.GLP_EMIPGAP) and self._objective < inf:
            outcome = Outcome.OPTIMAL
        elif code == 0:
            outcome = Outcome.INFEASIBLE
        elif code == glp.GLP_ETMLIM:
            outcome = Outcome.INTERRUPTED
        elif code == glp.GLP_EMIPGAP:  # within the gap of the cutoff, with nothing below it
            outcome = Outcome.NODE_LIMIT
        else:
            outcome = self._stopped or Outcome.FAILED
        bound = best if code == 0 else min(self._bound, best)
        return Solution(outcome, self._objective, bound, self._nodes)

    def _guarded(self, tree: int, _: int) -> None:
        # An exception cannot cross the C stack, so it waits until GLPK has returned.
        try:
            reason = self._native.glp_ios_reason(tree)
            if self._error is not None:
                self._native.glp_ios_terminate(tree)
            elif reason == glp.GLP_ISELECT:
                self._on_node(tree)
            elif reason == glp.GLP_IBINGO:
                self._on_solution()
            elif reason == glp.GLP_IHEUR and self._cutoff_pending:
                self._set_cutoff(tree)
        except BaseException as error:
            self._error = error
            self._native.glp_ios_terminate(tree)

    def _keep_error(self, error: BaseException) -> None:
        self._error = error

    def _on_node(self, tree: int) -> None:
        best_node = self._native.glp_ios_best_node(tree)
        self._bound = max(self._bound, self._native.glp_ios_node_bound(tree, best_node))
        if self._limits.nodes is not None and self._nodes >= max(self._limits.nodes, 1):
            self._stopped = Outcome.NODE_LIMIT
        elif self._limits.should_stop():
            self._stopped = Outcome.INTERRUPTED
        if self._stopped:
            self._native.glp_ios_terminate(tree)
        else:
            self._nodes += 1

    def _on_solution(self) -> None:
        objective = glp.glp_mip_obj_val(self._lp)
        if objective >= self._limits.cutoff:
            return
        self._objective = objective
        self.values = np.array(glp.get_col_primals(self._lp)[:-1], dtype=np.float64)
        if self._limits.on_solution:
            self._limits.on_solution(self.values, min(self._bound, objective))

    def _set_cutoff(self, tree: int) -> None:
        # GLPK checks a heuristic solution for integrality alone, so a point that is 0 but for
        # the spare last column stands in for an incumbent of any cost.
        self._cutoff_pending = False
        point = np.zeros(self._width + 2)
        point[-1] = self._limits.cutoff - self._offset
        self._native.glp_ios_heur_sol(tree, point.ctypes.data)
