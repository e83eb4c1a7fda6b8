"""GLPK, in-process through swiglpk."""

import sys
import time
from dataclasses import replace
from math import inf

import numpy as np
import swiglpk as glp
from scipy.sparse import csr_array

from lsopt.arrays import Floats, Ints
from lsopt.solvers import glpk_native
from lsopt.solvers.glpk_arrays import (
    column_bounds,
    delete_rows,
    load_matrix,
    set_column_bounds,
    set_row_bounds,
    set_rows,
)
from lsopt.solvers.glpk_portable import PortableTree
from lsopt.solvers.glpk_threads import exclusive, outside, solve_with
from lsopt.solvers.glpk_tree import BranchAndBound, milliseconds
from lsopt.solvers.protocol import Limits, Outcome, Program, Solution

_LP_OUTCOMES = {
    glp.GLP_OPT: Outcome.OPTIMAL,
    glp.GLP_NOFEAS: Outcome.INFEASIBLE,
    glp.GLP_UNBND: Outcome.UNBOUNDED,
}


class GlpkSolver:
    """GLPK aborts the process on a bad argument, so indices and entries are checked here."""

    @exclusive
    def __init__(self, program: Program) -> None:
        glp.glp_term_out(glp.GLP_OFF)
        self._lp = glp.glp_create_prob()
        self._width = len(program.cost)
        self._integer = np.zeros(self._width, dtype=bool)
        self._values: Floats | None = None  # None: those of the last LP, read on demand
        self._cost, self._offset = program.cost, program.offset
        self._simplex = glp.glp_smcp()
        glp.glp_init_smcp(self._simplex)
        self._simplex.msg_lev = glp.GLP_MSG_OFF

        # The last column is fixed at 0 and costs 1: see BranchAndBound's cutoff.
        glp.glp_add_cols(self._lp, self._width + 1)
        glp.glp_set_obj_coef(self._lp, self._width + 1, 1.0)
        glp.glp_set_obj_coef(self._lp, 0, program.offset)
        if not np.isfinite(program.cost).all():
            raise ValueError("costs must be finite")
        self._set_costs(program.cost)
        self.set_bounds(np.arange(self._width), program.lower, program.upper)
        self.set_integer(np.flatnonzero(program.integer), True)
        matrix = self._checked(program.matrix)
        self._new_rows(program.row_lower, program.row_upper)
        load_matrix(self._lp, matrix)
        glp.glp_scale_prob(self._lp, glp.GLP_SF_GM | glp.GLP_SF_EQ | glp.GLP_SF_2N)

    @exclusive
    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        set_column_bounds(self._lp, columns, lower, upper)

    def set_integer(self, columns: Ints, integer: bool) -> None:
        if len(columns) and columns.min() < 0:
            raise IndexError(f"no column {columns.min()}")
        self._integer[columns] = integer

    @exclusive
    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        matrix = self._checked(matrix)
        first = self._new_rows(lower, upper)
        set_rows(self._lp, first, matrix)
        # New rows are scaled against the columns' factors, to a largest entry near 1.
        factors = np.array([glp.glp_get_sjj(self._lp, j + 1) for j in range(self._width)])
        filled = np.flatnonzero(np.diff(matrix.indptr))
        if len(filled):
            scaled = np.abs(matrix.data) * factors[matrix.indices]
            largest = np.maximum.reduceat(scaled, matrix.indptr[filled])
            for row, power in zip(filled.tolist(), np.frexp(largest)[1].tolist(), strict=True):
                glp.glp_set_rii(self._lp, first + row, 2.0**-power)

    @exclusive
    def remove_rows(self, rows: Ints) -> None:
        rows = np.unique(rows)
        if len(rows) == 0:
            return
        if rows[0] < 0 or rows[-1] >= glp.glp_get_num_rows(self._lp):
            raise IndexError("no such row")
        delete_rows(self._lp, rows)

    @exclusive
    def solve_lp(self, limits: Limits) -> Solution:
        self._values = None
        if limits.seconds <= 0 or limits.should_stop():
            return Solution(Outcome.INTERRUPTED)
        outcome = self._resolve(limits, time.monotonic() + limits.seconds)
        if outcome is Outcome.OPTIMAL:
            objective = glp.glp_get_obj_val(self._lp)
            return Solution(outcome, objective, objective)
        return Solution(outcome, bound=inf if outcome is Outcome.INFEASIBLE else -inf)

    @exclusive
    def solve_mip(self, limits: Limits) -> Solution:
        deadline = time.monotonic() + limits.seconds
        limits = replace(limits, on_solution=limits.on_solution and outside(limits.on_solution))
        # GLPK refuses an integer column whose bounds are not whole.
        columns = np.flatnonzero(self._integer)
        lower, upper = column_bounds(self._lp, columns)
        broken = (np.ceil(lower) != lower) | (np.floor(upper) != upper)
        lower, upper = lower[broken], upper[broken]
        self.set_bounds(columns[broken], np.ceil(lower), np.floor(upper))
        try:
            return self._branch_and_bound(limits, deadline)
        finally:
            self.set_bounds(columns[broken], lower, upper)

    def _branch_and_bound(self, limits: Limits, deadline: float) -> Solution:
        root = self.solve_lp(limits)
        if root.outcome is Outcome.INFEASIBLE or root.bound >= limits.cutoff:
            return Solution(Outcome.INFEASIBLE, bound=limits.cutoff)
        if root.outcome is Outcome.UNBOUNDED:
            return self._unbounded_or_infeasible(limits, deadline)
        if root.outcome is not Outcome.OPTIMAL:
            return root
        if glpk_native.native is None:
            return self._portable_search(limits, deadline)
        tree = BranchAndBound(self._lp, self._width, self._offset, limits, root.bound)
        # Columns are integer only meanwhile: swiglpk's bulk readers skip the LP if any is.
        self._mark_integers(glp.GLP_IV)
        try:
            solution = tree.run(deadline)
        finally:
            self._mark_integers(glp.GLP_CV)
        self._values = tree.values
        return solution

    def _portable_search(self, limits: Limits, deadline: float) -> Solution:
        def resolve(cutoff: float) -> Outcome:
            late = time.monotonic() >= deadline
            return Outcome.INTERRUPTED if late else self._resolve(limits, deadline, cutoff)

        tree = PortableTree(self._lp, np.flatnonzero(self._integer), limits, resolve)
        solution = tree.run()
        self._values = tree.values
        return solution

    def _unbounded_or_infeasible(self, limits: Limits, deadline: float) -> Solution:
        self._set_costs(np.zeros(self._width))
        plain = Limits(limits.seconds, limits.should_stop, limits.nodes)
        solution = self._branch_and_bound(plain, deadline)
        self._set_costs(self._cost)
        if solution.outcome is Outcome.INFEASIBLE:
            return Solution(Outcome.INFEASIBLE, bound=limits.cutoff)
        return Solution(Outcome.UNBOUNDED if solution.found else solution.outcome)

    @exclusive
    def values(self) -> Floats:
        if self._values is None:
            return np.array(glp.get_col_primals(self._lp)[:-1], dtype=np.float64)
        return self._values

    @exclusive
    def duals(self) -> Floats:
        return np.array(glp.get_row_duals(self._lp), dtype=np.float64)

    @exclusive
    def close(self) -> None:
        if self._lp is not None:
            glp.glp_delete_prob(self._lp)
            self._lp = None

    def _set_costs(self, costs: Floats) -> None:
        for column, cost in enumerate(costs.tolist(), start=1):
            glp.glp_set_obj_coef(self._lp, column, cost)

    def _mark_integers(self, kind: int) -> None:
        for column in np.flatnonzero(self._integer).tolist():
            glp.glp_set_col_kind(self._lp, column + 1, kind)

    def _resolve(self, limits: Limits, deadline: float, cutoff: float = inf) -> Outcome:
        self._simplex.obj_ul = min(cutoff, sys.float_info.max)
        outcome = self._run_simplex(glp.GLP_DUALP, limits, deadline)
        if outcome is Outcome.FAILED:
            glp.glp_adv_basis(self._lp, 0)
            outcome = self._run_simplex(glp.GLP_PRIMAL, limits, deadline)
        return outcome

    def _run_simplex(self, method: int, limits: Limits, deadline: float) -> Outcome:
        """Solve in slices of a fixed count of pivots, since GLPK's simplex has no callback."""
        size = glp.glp_get_num_rows(self._lp) + self._width + 1
        self._simplex.meth = method
        self._simplex.it_lim = pivots = max(300, 40_000_000 // size)
        for _ in range(1 + 30 * size // pivots):  # any longer, and it is cycling
            self._simplex.tm_lim = milliseconds(deadline)
            code = solve_with("glp_simplex", self._lp, self._simplex)
            status = glp.glp_get_status(self._lp)
            if code in (glp.GLP_EBOUND, glp.GLP_EOBJUL):
                return Outcome.INFEASIBLE
            if code == 0 and status not in _LP_OUTCOMES:
                # The dual simplex cannot tell an unbounded program from an infeasible one.
                return Outcome.FAILED
            if code == 0:
                return _LP_OUTCOMES[status]
            if code == glp.GLP_ETMLIM or limits.should_stop():
                return Outcome.INTERRUPTED
            if code != glp.GLP_EITLIM:
                break
        return Outcome.FAILED

    def _new_rows(self, lower: Floats, upper: Floats) -> int:
        first: int = glp.glp_get_num_rows(self._lp) + 1
        if len(lower):
            glp.glp_add_rows(self._lp, len(lower))
        set_row_bounds(self._lp, first, lower, upper)
        return first

    def _checked(self, matrix: csr_array) -> csr_array:
        if matrix.shape[1] > self._width or not np.isfinite(matrix.data).all():
            raise ValueError("the rows do not fit the program, or are not finite")
        matrix = matrix.copy()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix
