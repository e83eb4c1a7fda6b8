"""Work out an extension's variables for a plan that does not give them, with no solver."""

from math import ceil, inf
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats, Ints
from lsopt.plant.tolerance import tolerance
from lsopt.solvers.protocol import Program

_SWEEPS = 50
_MOST_ROUNDS, _EFFORT = 2000, 20_000_000  # of the search; effort counts entries that are visited


class _Choice(NamedTuple):
    column: int
    bounds: tuple[float, float]
    otherwise: tuple[float, float] | None


class Inference:
    """The extension's variables, given values for all the others."""

    def __init__(self, program: Program, own: Ints, standard: Floats) -> None:
        self._program, self._own, self._standard = program, own, standard
        self._matrix = program.matrix[:, own]
        self._entries = self._matrix.tocoo()
        self._integer, self._cost = program.integer[own], program.cost[own]
        settled = program.matrix @ standard
        self._least, self._most = program.row_lower - settled, program.row_upper - settled
        self._size = abs(program.matrix) @ np.abs(standard)
        self._effort = 0

    def cheapest(self) -> Floats:
        """Tighten their bounds row by row, and take the cheaper bound. It may break a row."""
        lower, upper = self._program.lower[self._own], self._program.upper[self._own]
        return self._complete(self._cheaper(*self._tightened(lower, upper, 0.0)))

    def searched(self) -> Floats:
        """Try values depth first, at once for all groups of variables that share no row."""
        row_group, group = self._groups()
        stacks: dict[int, list[_Choice]] = {}
        hopeless = np.zeros(len(row_group) + len(group), dtype=bool)
        for _ in range(_MOST_ROUNDS):
            lower, upper = self._program.lower[self._own], self._program.upper[self._own]
            for column, (least, most), _ in (c for stack in stacks.values() for c in stack):
                lower[column], upper[column] = max(lower[column], least), min(upper[column], most)
            lower, upper = self._tightened(lower, upper, tolerance(self._size) / 2)
            values = self._cheaper(lower, upper)
            lacking = self._lacking(values)
            broken = np.flatnonzero((lacking != 0) & ~hopeless[row_group])
            if not len(broken) or self._effort > _EFFORT:
                break
            stuck = set(group[lower > upper + tolerance(upper)].tolist())
            for g, first in zip(*np.unique(row_group[broken], return_index=True), strict=True):
                stack, row = stacks.setdefault(int(g), []), broken[first]
                choice = None if g in stuck else self._move(row, lacking[row], values, lower, upper)
                while choice is None and stack:
                    column, _, otherwise = stack.pop()
                    choice = otherwise and _Choice(column, otherwise, None)
                stack += [choice] if choice else []
                hopeless[g] = choice is None
                self._effort += 200 + 20 * len(stack)
        return self._complete(values)

    def _groups(self) -> tuple[Ints, Ints]:
        from scipy.sparse.csgraph import connected_components  # slow to import

        rows, columns = self._matrix.shape
        links = (self._entries.row, rows + self._entries.col)
        graph = sparse.coo_array((np.ones(len(links[0])), links), (rows + columns,) * 2)
        group = connected_components(graph, directed=False)[1]
        return group[:rows], group[rows:]

    def _lacking(self, values: Floats) -> Floats:
        """By row, what it must gain to hold; negative if it must lose."""
        activity = self._matrix @ values
        lacking = np.clip(activity, self._least, self._most) - activity
        return lacking * (np.abs(lacking) > tolerance(self._size + abs(self._matrix) @ abs(values)))

    def _move(
        self, row: int, lacking: float, values: Floats, lower: Floats, upper: Floats
    ) -> _Choice | None:
        """Move one variable of a broken row its way: an integer if one can, and a cheap one."""
        entries = slice(*self._matrix.indptr[row : row + 2])
        columns, change = self._matrix.indices[entries], lacking / self._matrix.data[entries]
        room = np.where(change > 0, upper[columns], lower[columns]) - values[columns]
        free = np.flatnonzero(room * np.sign(change) > 1e-9)
        if not len(free):
            return None
        k = min(
            free, key=lambda k: (not self._integer[columns[k]], self._cost[columns[k]] * change[k])
        )
        j, sign, whole = int(columns[k]), np.sign(change[k]), self._integer[columns[k]]
        step = min(ceil(abs(change[k]) - 1e-9) if whole else abs(change[k]), abs(room[k]))
        there = values[j] + sign * step
        short = there - sign if whole else values[j]
        if sign > 0:
            return _Choice(j, (there, inf), (-inf, short))
        return _Choice(j, (-inf, there), (short, inf))

    def _tightened(
        self, lower: Floats, upper: Floats, slack: Floats | float
    ) -> tuple[Floats, Floats]:
        """`slack`, by row, keeps rounding in the plan from deciding an integer."""
        row, column, weight = self._entries.row, self._entries.col, self._entries.data
        forgiven = np.broadcast_to(slack, self._least.shape)[row] * self._integer[column]
        for _ in range(_SWEEPS):
            before = lower.copy(), upper.copy()
            self._effort += len(row) + 500
            for sign, limit in ((1, self._most), (-1, -self._least)):
                signed = sign * weight
                least = signed * np.where(signed > 0, lower[column], upper[column])
                finite = np.where(np.isinf(least), 0, least)
                others = np.bincount(row, finite, len(limit))[row] - finite
                unbounded = np.bincount(row, np.isinf(least), len(limit))[row] > np.isinf(least)
                reach = np.where(unbounded, inf, limit[row] + forgiven - others) / signed
                np.minimum.at(upper, column[signed > 0], reach[signed > 0])
                np.maximum.at(lower, column[signed < 0], reach[signed < 0])
            lower = np.where(self._integer, np.ceil(lower - 1e-9), lower)
            upper = np.where(self._integer, np.floor(upper + 1e-9), upper)
            # A contradiction is not passed on, so that the other variables still get their values.
            live = ~np.isin(row, row[(lower > upper + tolerance(upper))[column]])
            row, column, weight, forgiven = (a[live] for a in (row, column, weight, forgiven))
            if np.array_equal(before, (lower, upper)):
                break
        return lower, upper

    def _cheaper(self, lower: Floats, upper: Floats) -> Floats:
        cheaper = np.where(self._cost >= 0, lower, upper)
        chosen = np.where(np.isfinite(cheaper), cheaper, np.clip(0, lower, upper))
        return np.clip(chosen, self._program.lower[self._own], self._program.upper[self._own])

    def _complete(self, own_values: Floats) -> Floats:
        values = self._standard.copy()
        values[self._own] = own_values
        return values
