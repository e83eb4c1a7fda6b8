"""Setups that cost and take nothing themselves, so that there is no need to decide on each."""

from dataclasses import dataclass, replace

import numpy as np

from lsopt.arrays import Bools, Ints
from lsopt.model.problem import Problem
from lsopt.solvers.protocol import Program


@dataclass(frozen=True)
class Gratis:
    """By route and period. Some best plan has all these setups wherever it may."""

    always: Bools
    charge: Ints  # the column of the only thing that it needs, as in y <= family_setup; or -1
    rows: Ints  # those rows

    def imposed_on(self, program: Program, setup: Ints) -> Program:
        lower, row_lower = program.lower.copy(), program.row_lower.copy()
        lower[setup[self.always]], row_lower[self.rows] = 1, 0
        return replace(program, lower=lower, row_lower=row_lower)

    def spread(self, marked: Bools) -> Bools:
        """The marks, and all the setups that share a charge with a marked one."""
        return marked | np.isin(self.charge, self.charge[marked & (self.charge >= 0)])


def gratis_setups(problem: Problem) -> Gratis:
    program, y = problem.program, problem.setup
    others = np.ones(len(program.row_upper), dtype=bool)
    others[problem.rows["setup_link"]] = False
    plain = (program.cost[y] == 0) & (program.lower[y] == 0) & (program.upper[y] == 1)
    entries = program.matrix[:, y[plain]].tocoo()
    row, cell = entries.row[others[entries.row]], entries.col[others[entries.row]]
    uses = np.bincount(cell, minlength=plain.sum())

    is_pair = (np.diff(program.matrix.indptr)[row] == 2) & (uses[cell] == 1)
    is_pair &= (program.row_upper[row] == 0) & np.isinf(program.row_lower[row])
    row, cell = row[is_pair], cell[is_pair]
    part = program.matrix[row]
    columns, weights = part.indices.reshape(-1, 2), part.data.reshape(-1, 2)
    is_own = columns == y[plain][cell, None]
    charge = columns[~is_own]
    kept = (weights[is_own] == 1) & (weights[~is_own] == -1) & ~np.isin(charge, y)
    kept &= (program.lower[charge] == 0) & (program.upper[charge] == 1)
    kept &= program.integer[charge] | (charge < len(program.cost) - len(problem.own_columns))

    always, charges = np.zeros(y.shape, dtype=bool), np.full(y.shape, -1)
    always[plain] = uses == 0
    charges.flat[np.flatnonzero(plain)[cell[kept]]] = charge[kept]
    return Gratis(always, charges, row[kept])
