"""Shrink a program whose bounds fix most of its columns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Floats, Ints
from lsopt.solvers.protocol import Program

_PASSES = 3
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Reduced:
    program: Program
    columns: Ints  # of the full program, for each column that is left
    fixed: Floats  # the full program's fixed values, and 0 in the columns that are left

    def expand(self, values: Floats) -> Floats:
        full = self.fixed.copy()
        full[self.columns] = values
        return full

    def restrict(self, matrix: sparse.csr_array, upper: Floats) -> tuple[sparse.csr_array, Floats]:
        """Rows of the full program, which may lack its last columns, as rows of this one."""
        shape = (matrix.shape[0], len(self.fixed))
        matrix = sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=shape)
        return matrix[:, self.columns], upper - matrix @ self.fixed


def reduce_program(program: Program) -> Reduced | None:
    """Turn rows with one live column into bounds, and drop what is fixed. None if infeasible."""
    matrix = program.matrix
    lower, upper = program.lower.copy(), program.upper.copy()
    if (lower > upper).any():
        return None
    row_of = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    kept: Bools = np.ones(matrix.shape[0], dtype=bool)
    for remaining in range(_PASSES, -1, -1):
        live = lower < upper
        fixed = np.where(live, 0, lower)
        settled = matrix @ fixed
        low, high = program.row_lower - settled, program.row_upper - settled
        live_entry = live[matrix.indices]
        counts = np.bincount(row_of[live_entry], minlength=len(kept))
        single = np.flatnonzero(live_entry & (kept & (counts == 1))[row_of])
        if remaining == 0 or len(single) == 0:
            break
        row, column, weight = row_of[single], matrix.indices[single], matrix.data[single]
        np.maximum.at(lower, column, np.where(weight > 0, low[row], high[row]) / weight)
        np.minimum.at(upper, column, np.where(weight > 0, high[row], low[row]) / weight)
        kept[row] = False
        lower = np.where(program.integer, np.ceil(lower - _TOLERANCE), lower)
        upper = np.where(program.integer, np.floor(upper + _TOLERANCE), upper)
        if (lower > upper + _TOLERANCE).any():
            return None
        upper = np.where(upper < lower + 1e-9, lower, upper)

    slack = _TOLERANCE * (1 + np.abs(settled))
    if ((counts == 0) & ((low > slack) | (high < -slack))).any():
        return None
    rows, columns = np.flatnonzero(kept & (counts > 0)), np.flatnonzero(live)
    smaller = Program(
        program.cost[columns],
        lower[columns],
        upper[columns],
        program.integer[columns],
        matrix[rows][:, columns],
        low[rows],
        high[rows],
        program.offset + float(program.cost @ fixed),
    )
    return Reduced(smaller, columns, fixed)
