"""Branch-and-bound on GLPK's simplex, for platforms where GLPK's own cannot call back.

Without a callback, GLPK's search has no node limit and no cutoff, and tells neither its bound nor
its solutions before the end. This one dives, goes back to the best bound, and counts nodes alike.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
import swiglpk as glp

from lsopt.arrays import Floats, Ints
from lsopt.solvers.glpk_arrays import column_bounds, set_column_bounds
from lsopt.solvers.glpk_branching import Branching
from lsopt.solvers.glpk_tree import INTEGRALITY, OBJECTIVE_TOLERANCE
from lsopt.solvers.protocol import Limits, Outcome, Solution


@dataclass(frozen=True, slots=True)
class _Bounds:
    """New bounds of some integer columns, on top of the parent's."""

    parent: "_Bounds | None"
    positions: Ints | int
    lower: Floats | float
    upper: Floats | float


@dataclass(frozen=True, slots=True)
class _Node:
    bound: float
    bounds: _Bounds
    origin: tuple[int, float, float] | None = None  # position, its move, the parent's cost


class PortableTree:
    """One search, on a problem whose LP relaxation has just been solved.

    `resolve` solves the LP again, and may call it infeasible once it costs more than the argument.
    """

    def __init__(
        self, lp: Any, columns: Ints, limits: Limits, resolve: Callable[[float], Outcome]
    ) -> None:
        self.values: Floats | None = None
        self._lp, self._columns, self._limits, self._resolve = lp, columns, limits, resolve
        lower, upper = column_bounds(lp, columns)
        self._root = _Bounds(None, np.arange(len(columns)), lower, upper)
        self._lower, self._upper = lower.copy(), upper.copy()  # as GLPK has them
        self._loaded = self._root
        self._branching = Branching(lp, columns, limits.nodes)
        self._open: list[tuple[float, int, _Node]] = []
        self._objective = inf
        self._nodes = 0

    def run(self) -> Solution:
        try:
            return self._search()
        finally:
            self._load(self._root)

    def _search(self) -> Solution:
        limits = self._limits
        node: _Node | None = _Node(glp.glp_get_obj_val(self._lp), self._root)
        while node is not None:
            bound = self._bound_with(node.bound)
            if self._objective - bound <= limits.gap * abs(self._objective) < inf:
                return self._ending(Outcome.OPTIMAL, bound)
            if limits.nodes is not None and self._nodes >= max(limits.nodes, 1):
                return self._ending(Outcome.NODE_LIMIT, bound)
            if limits.should_stop():
                return self._ending(Outcome.INTERRUPTED, bound)
            self._load(node.bounds)
            outcome = self._resolve(self._wanted_below) if self._nodes else Outcome.OPTIMAL
            self._nodes += 1
            if outcome not in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
                stopped = outcome is Outcome.INTERRUPTED
                return self._ending(outcome if stopped else Outcome.FAILED, bound)
            node = self._expand(node) if outcome is Outcome.OPTIMAL else None
            if node is None and self._open and self._open[0][0] < self._wanted_below:
                node = heapq.heappop(self._open)[2]
        return self._ending(Outcome.OPTIMAL if self._objective < inf else Outcome.INFEASIBLE, inf)

    def _expand(self, node: _Node) -> _Node | None:
        """Take the solved node's solution or split it, and give the child to dive into."""
        cost = glp.glp_get_obj_val(self._lp)
        if node.origin is not None:
            position, move, before = node.origin
            self._branching.observe(position, move, cost - before)
        if cost >= self._wanted_below:
            return None
        values = np.array(glp.get_col_primals(self._lp)[:-1], dtype=np.float64)
        point = np.clip(values[self._columns], self._lower, self._upper)
        fractional = np.flatnonzero(np.abs(point - np.rint(point)) > INTEGRALITY)
        if not len(fractional):
            self.values, self._objective = values, cost
            if self._limits.on_solution:
                self._limits.on_solution(values, self._bound_with(cost))
            return None
        position, rises, up_first = self._branching.choose(fractional, point[fractional])
        parent = self._fixed_by_reduced_costs(node.bounds, point, self._wanted_below - cost)
        value, children = float(point[position]), []
        sides = [(self._lower[position], value // 1), (value // 1 + 1, self._upper[position])]
        for (low, high), rise in zip(sides, rises, strict=True):
            bound = max(node.bound, cost + rise)
            origin = position, (low if low > value else high) - value, cost
            if bound < self._wanted_below:
                children.append(_Node(bound, _Bounds(parent, position, low, high), origin))
        if len(children) == 2:
            later = children.pop(0 if up_first else 1)
            heapq.heappush(self._open, (later.bound, -self._nodes, later))
        return children[0] if children else None

    def _fixed_by_reduced_costs(self, bounds: _Bounds, point: Floats, room: float) -> _Bounds:
        """Fix each column that cannot move by one without using up the room for a better cost."""
        if room == inf:
            return bounds
        reduced = np.array(glp.get_col_duals(self._lp))[self._columns]
        held = np.where(reduced > 0, point == self._lower, point == self._upper)
        fixed = np.flatnonzero(held & (np.abs(reduced) >= room) & (self._lower < self._upper))
        return _Bounds(bounds, fixed, point[fixed], point[fixed]) if len(fixed) else bounds

    def _load(self, bounds: _Bounds) -> None:
        changes = [bounds]
        while changes[-1] is not self._loaded and changes[-1].parent is not None:
            changes.append(changes[-1].parent)
        lower, upper = self._lower.copy(), self._upper.copy()
        for change in reversed(changes):
            lower[change.positions], upper[change.positions] = change.lower, change.upper
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        set_column_bounds(self._lp, self._columns[changed], lower[changed], upper[changed])
        self._lower, self._upper, self._loaded = lower, upper, bounds

    @property
    def _wanted_below(self) -> float:
        best = min(self._objective, self._limits.cutoff)
        return best if best == inf else best - OBJECTIVE_TOLERANCE * (1 + abs(best))

    def _bound_with(self, current: float) -> float:
        return min(current, self._open[0][0]) if self._open else current

    def _ending(self, outcome: Outcome, bound: float) -> Solution:
        bound = min(bound, self._objective, self._limits.cutoff)
        return Solution(outcome, self._objective, bound, self._nodes)
