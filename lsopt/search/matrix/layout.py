"""From the compiled program to a tableau: scaled, elastic, and with most rows as bounds."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Floats, Ints
from lsopt.search.anatomy import Anatomy, pattern
from lsopt.search.lot_sizes import Multiples, whole_multiples
from lsopt.search.matrix import tableau
from lsopt.search.matrix.basis import ENTRY
from lsopt.search.matrix.factor import WORK_ROWS


@dataclass(frozen=True)
class Layout:
    """Variables are the program's columns, then the excesses, then one for each row's activity."""

    lp: tableau.Tableau
    scale: Floats  # of the columns and excesses: the program's value is scale times the tableau's
    excess_row: Ints  # the program's row that each excess lets a plan break
    excess_side: Floats  # 1 above the row's upper bound, -1 below its lower one
    multiples: Multiples  # their counts are left out, and their amounts get a step
    shifts: sparse.csc_array  # [limit, variable]

    @property
    def excesses(self) -> slice:
        return slice(len(self.scale) - len(self.excess_row), len(self.scale))


def lay_out(anatomy: Anatomy) -> Layout:
    program, setup = anatomy.program, anatomy.is_setup
    lower, upper, cost = program.lower.copy(), program.upper.copy(), program.cost.copy()
    step = np.where(program.integer & ~setup, 1.0, 0.0)
    dropped, count, amount, size = multiples = whole_multiples(anatomy)
    step[amount], cost[amount] = size, cost[amount] + cost[count] / size
    lower[amount] = np.maximum(lower[amount], lower[count] * size)
    upper[amount] = np.minimum(upper[amount], upper[count] * size)
    lower[count] = upper[count] = cost[count] = 0
    live = anatomy.live_rows.copy()
    live[dropped] = False

    free = (lower < upper) & ~setup
    excess_row, excess_side, excess_size = _excesses(anatomy, live, free)
    zeros = np.zeros(len(excess_row))
    excess = sparse.csr_array(
        (-excess_side, (excess_row, np.arange(len(zeros)))), (len(live), len(zeros))
    )
    scale = _power_of_two(np.append(np.where(setup, 1, anatomy.size), excess_size))
    matrix = sparse.hstack([program.matrix, excess], format="csr") @ sparse.diags_array(scale)
    free, setup = np.append(free, zeros == 0), np.append(setup, zeros != 0)
    lower, upper = np.append(lower, zeros) / scale, np.append(upper, zeros + np.inf) / scale
    settled = matrix @ np.where(free | setup, 0, lower)
    sides = np.stack([program.row_lower - settled, program.row_upper - settled])
    on_free, on_setups = (matrix @ sparse.diags_array(1.0 * part) for part in (free, setup))
    is_limit = live & (np.diff(on_free.indptr) == 1)
    is_limit[anatomy.problem.rows["balance"]] = False

    rows = np.flatnonzero(live & ~is_limit)
    row_scale = 1 / _power_of_two(abs(on_free[rows]).max(axis=1).toarray().ravel())
    body = sparse.diags_array(row_scale) @ (on_free + on_setups)[rows]
    body = sparse.hstack([body, -sparse.eye_array(len(rows))], format="csc")
    width = body.shape[1]
    limits, shifts = _limits(on_free[is_limit], on_setups[is_limit], sides[:, is_limit], width)

    domains = np.zeros(width, tableau.DOMAIN)
    domains["least"] = np.append(np.where(setup, 0, lower), sides[0, rows] * row_scale)
    domains["most"] = np.append(np.where(setup, 0, upper), sides[1, rows] * row_scale)
    domains["step"][: len(step)] = step / scale[: len(step)] * free[: len(step)]
    domains["period"][: len(step)], domains["cell"] = anatomy.period, -1
    domains["cell"][anatomy.problem.quantity.ravel()] = np.arange(anatomy.problem.quantity.size)
    lp = _tableau(body, domains, limits, shifts)
    lp.variables["cost"][: len(cost)] = cost * scale[: len(cost)]
    lp.state["offset"] = program.offset
    return Layout(lp, scale, excess_row, excess_side, multiples, shifts)


def _excesses(anatomy: Anatomy, live: Bools, free: Bools) -> tuple[Ints, Floats, Floats]:
    """Every row but a bound may be broken at a price, so that any setups have a cost."""
    program, problem = anatomy.program, anatomy.problem
    counts = pattern(program.matrix) @ free
    soft = live & (counts != 1)
    soft[problem.rows["machine_time"]] = live[problem.rows["machine_time"]]
    soft[problem.rows["balance"]] = True
    above, below = soft & np.isfinite(program.row_upper), soft & np.isfinite(program.row_lower)
    # A balance needs a way to be rid of stock only if the stock has a limit.
    in_limit = (live & ~soft) @ pattern(program.matrix) > 0
    above[problem.rows["balance"]] = (np.isfinite(program.upper) | in_limit)[problem.stock]
    rows = np.append(np.flatnonzero(above), np.flatnonzero(below))
    part = program.matrix[rows]
    size = abs(part) @ anatomy.size / np.maximum(np.diff(part.indptr), 1)
    return rows, np.append(np.ones(above.sum()), -np.ones(below.sum())), size


def _limits(
    on_free: sparse.csr_array, on_setups: sparse.csr_array, sides: Floats, width: int
) -> tuple[np.ndarray, sparse.csc_array]:
    order = np.argsort(on_free.indices, kind="stable")
    limits, weight = np.zeros(len(order), tableau.LIMIT), on_free.data[order]
    limits["lower"], limits["upper"] = np.sort(sides[:, order] / weight, axis=0)
    limits["variable"] = on_free.indices[order]
    shifts = sparse.diags_array(-1 / weight) @ on_setups[order]
    shifts.resize((len(order), width))
    return limits, shifts.tocsc()


def _tableau(
    body: sparse.csc_array, domains: np.ndarray, limits: np.ndarray, shifts: sparse.csc_array
) -> tableau.Tableau:
    """With every variable fixed at 0, and the rows' activities as the basis."""
    height, width = body.shape
    variables = np.zeros(width, tableau.VARIABLE)
    variables["pin"], variables["slot"] = np.nan, np.maximum(np.arange(width) - width + height, -1)
    order = np.argsort(body.indices, kind="stable")
    row_entries = np.zeros(body.nnz, tableau.ROW_ENTRY)
    row_entries["origin"] = order
    rows = np.zeros(height, tableau.ROW)
    rows["first"] = rows["end"] = np.searchsorted(body.indices[order], np.arange(height))
    return tableau.Tableau(
        np.zeros(1, tableau.STATE),
        variables,
        domains,
        body.indptr.astype(np.int64),
        _entries(body),
        rows,
        row_entries,
        np.argsort(order).astype(np.int32),
        limits,
        np.searchsorted(limits["variable"], np.arange(width + 1)).astype(np.int64),
        shifts.indptr.astype(np.int64),
        _entries(shifts),
        np.zeros(width, tableau.LOG),
        row_log=np.zeros(height, np.int64),
        suspects=np.zeros(width, np.int64),
        eager=np.zeros(width, np.int64),
        touched=np.zeros(width, np.int64),
        space=np.zeros((WORK_ROWS, height + 1), np.int64),
    )


def _entries(matrix: sparse.csc_array) -> np.ndarray:
    entries = np.zeros(matrix.nnz, ENTRY)
    entries["value"], entries["index"] = matrix.data, matrix.indices
    return entries


def _power_of_two(sizes: Floats) -> Floats:
    """Scaling by these loses no digit."""
    return np.exp2(np.rint(np.log2(np.where(sizes > 0, sizes, 1))))
