"""Work out an extension's variables for a plan that does not give them, with no solver."""

from math import inf

import numpy as np

from lsopt.arrays import Floats, Ints
from lsopt.solvers.protocol import Program

_SWEEPS = 50


def infer_own_values(program: Program, own: Ints, standard: Floats) -> Floats:
    """Tighten the bounds of the extension's variables row by row, and take the cheaper bound."""
    lower, upper = program.lower[own], program.upper[own]
    settled = program.matrix @ standard
    entries = program.matrix[:, own].tocoo()
    row, column, weight = entries.row, entries.col, entries.data
    for _ in range(_SWEEPS):
        before = lower.copy(), upper.copy()
        for sign, limit in ((1, program.row_upper - settled), (-1, settled - program.row_lower)):
            signed = sign * weight
            least = signed * np.where(signed > 0, lower[column], upper[column])
            finite = np.where(np.isinf(least), 0, least)
            others = np.bincount(row, finite, len(limit))[row] - finite
            unbounded = np.bincount(row, np.isinf(least), len(limit))[row] > np.isinf(least)
            reach = np.where(unbounded, inf, limit[row] - others) / signed
            np.minimum.at(upper, column[signed > 0], reach[signed > 0])
            np.maximum.at(lower, column[signed < 0], reach[signed < 0])
        lower = np.where(program.integer[own], np.ceil(lower - 1e-9), lower)
        upper = np.where(program.integer[own], np.floor(upper + 1e-9), upper)
        if (lower > upper).any() or np.array_equal(before, (lower, upper)):
            break
    cheaper = np.where(program.cost[own] >= 0, lower, upper)
    chosen = np.where(np.isfinite(cheaper), cheaper, np.clip(0, lower, upper))
    values = standard.copy()
    values[own] = np.clip(chosen, program.lower[own], program.upper[own])
    return values
