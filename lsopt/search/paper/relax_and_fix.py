"""Algorithms 1 to 3. A partial solution holds 0, 1 or UNSET for each route and period."""

from math import inf

import numpy as np

from lsopt.arrays import Ints
from lsopt.model.problem import Problem
from lsopt.search.timed_solver import TimedSolver

UNSET = -1
_WHOLE = 1e-7


class RelaxAndFix:
    """Each method completes `y` in place, so that a time-out leaves the decisions made so far."""

    def __init__(self, problem: Problem, solver: TimedSolver, rng: np.random.Generator) -> None:
        self._problem, self._solver, self._rng = problem, solver, rng
        solver.set_integer(np.flatnonzero(problem.program.integer), False)

    def by_period(self, y: Ints) -> None:
        """Algorithm 1."""
        self._load(y)
        for t in range(y.shape[1]):
            columns = self._problem.setup[:, t]
            self._solver.set_integer(columns, True)
            y[:, t] = np.round(self._solver.values()[columns]) if self._solver.mip().found else 0
            self._solver.set_integer(columns, False)
            self._solver.fix(columns, y[:, t])

    def reconstruct(self, y: Ints) -> None:
        """Algorithm 3, which is Algorithm 2 when all of `y` is unset."""
        self._load(y)
        first_route = self._problem.instance.first_route
        relaxed = self._relaxation()
        for t in range(y.shape[1]):
            for p in self._rng.permutation(len(first_route) - 1):
                own = slice(first_route[p], first_route[p + 1])
                unset = first_route[p] + (y[own, t] == UNSET).nonzero()[0]
                if len(unset):
                    columns = self._problem.setup[unset, t]
                    relaxed = self._branch(columns, relaxed, inf) or relaxed
                    y[unset, t] = np.rint(relaxed[1][columns])
                    self._solver.fix(columns, y[unset, t])

    def round_up(self, y: Ints) -> None:
        """The quickest finish: a few LPs, each setting up whatever it uses in the next periods."""
        self._load(y)
        open_periods = np.flatnonzero((y == UNSET).any(axis=0))
        for periods in np.array_split(open_periods, 6):
            unset = (y == UNSET) & np.isin(np.arange(y.shape[1]), periods)
            if unset.any():
                y[unset] = self._relaxation()[1][self._problem.setup[unset]] > _WHOLE
                self._solver.fix(self._problem.setup[unset], y[unset])

    def _load(self, y: Ints) -> None:
        self._solver.free(self._problem.setup[y == UNSET])
        self._solver.fix(self._problem.setup[y != UNSET], y[y != UNSET])

    def _relaxation(self) -> tuple[float, np.ndarray]:
        cost = self._solver.lp().objective
        return cost, self._solver.values() if cost < inf else self._solver.program.lower

    def _branch(
        self, columns: Ints, relaxed: tuple[float, np.ndarray], cutoff: float
    ) -> tuple[float, np.ndarray] | None:
        """Solve the MIP of one product and period by warm LPs: a solver's MIP set-up costs more."""
        cost, values = relaxed
        if cost >= cutoff:
            return None
        distance = np.abs(values[columns] - np.rint(values[columns]))
        worst = distance.argmax()
        if distance[worst] <= _WHOLE:
            return relaxed
        column, best = columns[worst : worst + 1], None
        nearest = np.rint(values[column])
        for side in (1 - nearest, nearest):
            self._solver.fix(column, side)
            best = self._branch(columns, self._relaxation(), best[0] if best else cutoff) or best
        self._solver.free(column)
        return best
