"""GLPK, in-process through swiglpk."""

import time
from math import inf

import numpy as np
import swiglpk as glp
from scipy.sparse import csr_array

from lsopt.arrays import Floats, Ints
from lsopt.solvers.glpk_native import native
from lsopt.solvers.glpk_tree import BranchAndBound, milliseconds
from lsopt.solvers.protocol import Limits, Outcome, Program, Solution

_LP_OUTCOMES = {
    glp.GLP_OPT: Outcome.OPTIMAL,
    glp.GLP_NOFEAS: Outcome.INFEASIBLE,
    glp.GLP_UNBND: Outcome.UNBOUNDED,
}


class GlpkSolver:
    """GLPK aborts the process on a bad argument, so indices and entries are checked here."""

    def __init__(self, program: Program) -> None:
        glp.glp_term_out(glp.GLP_OFF)
        self._lp = glp.glp_create_prob()
        self._address = int(self._lp)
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
        self._load(program)
        glp.glp_scale_prob(self._lp, glp.GLP_SF_GM | glp.GLP_SF_EQ | glp.GLP_SF_2N)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        for column, low, high in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
            if not 0 <= column < self._width:
                raise IndexError(f"no column {column}")
            glp.glp_set_col_bnds(self._lp, column + 1, _bound_kind(low, high), low, high)

    def set_integer(self, columns: Ints, integer: bool) -> None:
        if len(columns) and columns.min() < 0:
            raise IndexError(f"no column {columns.min()}")
        self._integer[columns] = integer

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        matrix = self._checked(matrix)
        first = self._new_rows(lower, upper)
        indices, data = _from_one(matrix.indices + 1, np.intc), _from_one(matrix.data, np.float64)
        index_address, data_address = indices.ctypes.data, data.ctypes.data
        starts = matrix.indptr.tolist()
        for row in range(matrix.shape[0]):
            start, length = starts[row], starts[row + 1] - starts[row]
            native.glp_set_mat_row(
                self._address,
                first + row,
                length,
                index_address + 4 * start,
                data_address + 8 * start,
            )
        # New rows are scaled against the columns' factors, to a largest entry near 1.
        factors = np.array([glp.glp_get_sjj(self._lp, j + 1) for j in range(self._width)])
        filled = np.flatnonzero(np.diff(matrix.indptr))
        if len(filled):
            scaled = np.abs(matrix.data) * factors[matrix.indices]
            largest = np.maximum.reduceat(scaled, matrix.indptr[filled])
            for row, power in zip(filled.tolist(), np.frexp(largest)[1].tolist(), strict=True):
                glp.glp_set_rii(self._lp, first + row, 2.0**-power)

    def remove_rows(self, rows: Ints) -> None:
        rows = np.unique(rows)
        if len(rows) == 0:
            return
        if rows[0] < 0 or rows[-1] >= glp.glp_get_num_rows(self._lp):
            raise IndexError("no such row")
        numbers = _from_one(rows + 1, np.intc)
        native.glp_del_rows(self._address, len(rows), numbers.ctypes.data)

    def solve_lp(self, limits: Limits) -> Solution:
        self._values = None
        if limits.seconds <= 0 or limits.should_stop():
            return Solution(Outcome.INTERRUPTED)
        deadline = time.monotonic() + limits.seconds
        outcome = self._run_simplex(glp.GLP_DUALP, limits, deadline)
        if outcome is Outcome.FAILED:
            glp.glp_adv_basis(self._lp, 0)
            outcome = self._run_simplex(glp.GLP_PRIMAL, limits, deadline)
        if outcome is Outcome.OPTIMAL:
            objective = glp.glp_get_obj_val(self._lp)
            return Solution(outcome, objective, objective)
        return Solution(outcome, bound=inf if outcome is Outcome.INFEASIBLE else -inf)

    def solve_mip(self, limits: Limits) -> Solution:
        deadline = time.monotonic() + limits.seconds
        # GLPK refuses an integer column whose bounds are not whole.
        columns = np.flatnonzero(self._integer)
        lower, upper = (
            np.array([read(self._lp, column + 1) for column in columns.tolist()])
            for read in (glp.glp_get_col_lb, glp.glp_get_col_ub)
        )
        broken = (lower % 1 != 0) | (upper % 1 != 0)
        lower, upper = (
            np.where(abs(b) > 1e308, np.copysign(inf, b), b) for b in (lower[broken], upper[broken])
        )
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
        tree = BranchAndBound(self._lp, self._width, self._offset, limits, root.bound)
        # Columns are integer only meanwhile: swiglpk's bulk readers skip the LP if any is.
        self._mark_integers(glp.GLP_IV)
        try:
            solution = tree.run(deadline)
        finally:
            self._mark_integers(glp.GLP_CV)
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

    def values(self) -> Floats:
        if self._values is None:
            return np.array(glp.get_col_primals(self._lp)[:-1], dtype=np.float64)
        return self._values

    def duals(self) -> Floats:
        return np.array(glp.get_row_duals(self._lp), dtype=np.float64)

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

    def _run_simplex(self, method: int, limits: Limits, deadline: float) -> Outcome:
        """Solve in slices of a fixed count of pivots, since GLPK's simplex has no callback."""
        size = glp.glp_get_num_rows(self._lp) + self._width + 1
        self._simplex.meth = method
        self._simplex.it_lim = pivots = max(300, 40_000_000 // size)
        for _ in range(1 + 30 * size // pivots):  # any longer, and it is cycling
            self._simplex.tm_lim = milliseconds(deadline)
            code = glp.glp_simplex(self._lp, self._simplex)
            status = glp.glp_get_status(self._lp)
            if code == glp.GLP_EBOUND:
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

    def _load(self, program: Program) -> None:
        entries = self._checked(program.matrix).tocoo()
        self._new_rows(program.row_lower, program.row_upper)
        rows, columns = _from_one(entries.row + 1, np.intc), _from_one(entries.col + 1, np.intc)
        data = _from_one(entries.data, np.float64)
        native.glp_load_matrix(
            self._address, entries.nnz, rows.ctypes.data, columns.ctypes.data, data.ctypes.data
        )

    def _new_rows(self, lower: Floats, upper: Floats) -> int:
        first: int = glp.glp_get_num_rows(self._lp) + 1
        if len(lower):
            glp.glp_add_rows(self._lp, len(lower))
        for row, (low, high) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True), first):
            glp.glp_set_row_bnds(self._lp, row, _bound_kind(low, high), low, high)
        return first

    def _checked(self, matrix: csr_array) -> csr_array:
        if matrix.shape[1] > self._width or not np.isfinite(matrix.data).all():
            raise ValueError("the rows do not fit the program, or are not finite")
        matrix = matrix.copy()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix


def _bound_kind(lower: float, upper: float) -> int:
    if lower == upper:
        return glp.GLP_FX
    if upper == inf:
        return glp.GLP_FR if lower == -inf else glp.GLP_LO
    return glp.GLP_UP if lower == -inf else glp.GLP_DB


def _from_one(array: np.ndarray, dtype: type) -> np.ndarray:
    """GLPK's arrays start at index 1."""
    shifted: np.ndarray = np.zeros(len(array) + 1, dtype=dtype)
    shifted[1:] = array
    return shifted
