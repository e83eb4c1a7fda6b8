"""Choosing the column to branch on, from GLPK's simplex tableau and from past branchings."""

from math import inf
from typing import Any

import numpy as np
import swiglpk as glp

from lsopt.arrays import Floats, Ints
from lsopt.solvers.glpk_tree import is_small_tree

_PIVOT_TOLERANCE = 1e-9
_TINY_RISE = 1e-6


class Branching:
    """A rise is how much the cost goes up when a column is rounded; pairs are (down, up).

    The first dual pivot gives a least rise (Driebeek's penalty). In a large tree, the rises seen
    so far for each unit of a move (pseudocosts) take its place.
    """

    def __init__(self, lp: Any, columns: Ints, nodes: int | None) -> None:
        self._lp, self._columns = lp, columns
        self._learns = not is_small_tree(nodes)
        self._rows = glp.glp_get_num_rows(lp)
        size = glp.glp_get_num_cols(lp) + 1
        self._indices, self._entries = glp.intArray(size), glp.doubleArray(size)
        self._sums, self._counts = np.zeros((2, len(columns), 2))

    def observe(self, position: int, move: float, rise: float) -> None:
        self._sums[position, int(move > 0)] += max(rise, 0) / abs(move)
        self._counts[position, int(move > 0)] += 1

    def choose(self, positions: Ints, values: Floats) -> tuple[int, list[float], bool]:
        """One of the fractional columns, its proven rises, and whether to round up first."""
        moves = np.column_stack([values % 1, 1 - values % 1])
        counts = self._counts[positions] * self._learns
        rises = moves * self._sums[positions] / np.maximum(counts, 1)
        for k in np.flatnonzero(counts.min(axis=1) == 0).tolist():
            rises[k] = np.where(counts[k], rises[k], self._penalties(positions[k], moves[k]))
        if rises.max() < _TINY_RISE:
            best = moves.min(axis=1).argmax()
            up_first = moves[best, 1] < 0.5
        else:
            best = np.maximum(rises, _TINY_RISE).prod(axis=1).argmax()
            up_first = rises[best, 1] < rises[best, 0]
        # That no pivot was found is for the LP to confirm.
        proven = [p if p < inf else 0.0 for p in self._penalties(positions[best], moves[best])]
        return int(positions[best]), proven, bool(up_first)

    def _penalties(self, position: int, moves: Floats) -> list[float]:
        lp, indices, entries = self._lp, self._indices, self._entries
        column = int(self._columns[position]) + 1
        # GLPK aborts unless the column is basic and the basis is factorized.
        if glp.glp_get_col_stat(lp, column) != glp.GLP_BS or not glp.glp_bf_exists(lp):
            return [0.0, 0.0]
        length = glp.glp_eval_tab_row(lp, self._rows + column, indices, entries)
        penalties = []
        for direction, move in zip((-1, 1), moves.tolist(), strict=True):
            pivot = glp.glp_dual_rtest(lp, length, indices, entries, direction, _PIVOT_TOLERANCE)
            penalties.append(move * self._slope(indices[pivot], entries[pivot]) if pivot else inf)
        return penalties

    def _slope(self, entering: int, entry: float) -> float:
        """A reduced cost of the wrong sign is rounding, and proves nothing."""
        lp, column = self._lp, entering - self._rows
        if column > 0:
            status, reduced = glp.glp_get_col_stat(lp, column), glp.glp_get_col_dual(lp, column)
        else:
            status, reduced = glp.glp_get_row_stat(lp, entering), glp.glp_get_row_dual(lp, entering)
        sign = {glp.GLP_NL: 1, glp.GLP_NU: -1}.get(status, 0)
        return float(max(sign * reduced, 0.0) / abs(entry))
