"""Passing arrays to GLPK: by address where ctypes reaches it, and otherwise entry by entry."""

from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
import swiglpk as glp
from scipy.sparse import csr_array

from lsopt.arrays import Floats, Ints
from lsopt.solvers import glpk_native


def load_matrix(lp: Any, matrix: csr_array) -> None:
    entries = matrix.tocoo()
    arrays = (entries.row + 1, entries.col + 1, entries.data.astype(np.float64))
    if (native := glpk_native.native) is None:
        glp.glp_load_matrix(lp, entries.nnz, *map(_copied, arrays))
    else:
        rows, columns, data = map(_from_one, arrays)
        native.glp_load_matrix(
            int(lp), entries.nnz, rows.ctypes.data, columns.ctypes.data, data.ctypes.data
        )


def set_rows(lp: Any, first: int, matrix: csr_array) -> None:
    indices, data = matrix.indices + 1, matrix.data.astype(np.float64)
    rows = enumerate(pairwise(matrix.indptr.tolist()), first)
    if (native := glpk_native.native) is None:
        for row, (start, end) in rows:
            entries = _copied(indices[start:end]), _copied(data[start:end])
            glp.glp_set_mat_row(lp, row, end - start, *entries)
    else:
        indices, data = _from_one(indices), _from_one(data)
        address, index_address, data_address = int(lp), indices.ctypes.data, data.ctypes.data
        for row, (start, end) in rows:
            native.glp_set_mat_row(
                address, row, end - start, index_address + 4 * start, data_address + 8 * start
            )


def delete_rows(lp: Any, rows: Ints) -> None:
    glp.glp_del_rows(lp, len(rows), _copied(rows + 1))


def column_bounds(lp: Any, columns: Ints) -> tuple[Floats, Floats]:
    lower, upper = (
        np.array([read(lp, column + 1) for column in columns.tolist()])
        for read in (glp.glp_get_col_lb, glp.glp_get_col_ub)
    )
    return np.where(lower < -1e308, -inf, lower), np.where(upper > 1e308, inf, upper)


def set_column_bounds(lp: Any, columns: Ints, lower: Floats, upper: Floats) -> None:
    width = glp.glp_get_num_cols(lp) - 1  # the last column is GlpkSolver's own
    for column, low, high in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
        if not 0 <= column < width:
            raise IndexError(f"no column {column}")
        glp.glp_set_col_bnds(lp, column + 1, _bound_kind(low, high), low, high)


def set_row_bounds(lp: Any, first: int, lower: Floats, upper: Floats) -> None:
    for row, (low, high) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True), first):
        glp.glp_set_row_bnds(lp, row, _bound_kind(low, high), low, high)


def _bound_kind(lower: float, upper: float) -> int:
    if lower == upper:
        return glp.GLP_FX
    if upper == inf:
        return glp.GLP_FR if lower == -inf else glp.GLP_LO
    return glp.GLP_UP if lower == -inf else glp.GLP_DB


def _copied(array: np.ndarray) -> Any:
    """swiglpk's own as_intArray and as_doubleArray never free their memory."""
    copy = (glp.doubleArray if array.dtype.kind == "f" else glp.intArray)(len(array) + 1)
    for position, value in enumerate(array.tolist(), start=1):
        copy[position] = value
    return copy


def _from_one(array: np.ndarray) -> np.ndarray:
    """GLPK's arrays start at index 1."""
    shifted: np.ndarray = np.zeros(len(array) + 1, float if array.dtype.kind == "f" else np.intc)
    shifted[1:] = array
    return shifted
