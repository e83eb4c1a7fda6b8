"""A solver whose every call is a checkpoint of the run's budget."""

from collections.abc import Callable
from math import inf

import numpy as np
from scipy.sparse import csr_array

from lsopt.arrays import Floats, Ints
from lsopt.search.budget import Budget
from lsopt.solvers.protocol import Limits, Outcome, Program, Solution, Solver


class TimedSolver:
    """A call that runs out of time raises OutOfTime. A replay skips that call, and so leaves the
    solver in another state: never use a solver again after it has raised."""

    def __init__(self, kind: type[Solver], program: Program, budget: Budget) -> None:
        budget.check()
        self.program = program  # as it was at first
        self._solver, self._budget = kind(program), budget

    def __enter__(self) -> "TimedSolver":
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.close()

    def lp(self) -> Solution:
        return self._timed(self._solver.solve_lp, self._limits())

    def mip(
        self,
        nodes: int | None = None,
        cutoff: float = inf,
        gap: float = 0.0,
        on_solution: Callable[[Floats, float], None] | None = None,
        on_interrupt: Callable[[Solution], None] = lambda _: None,
    ) -> Solution:
        limits = self._limits(nodes, cutoff, gap, on_solution)
        return self._timed(self._solver.solve_mip, limits, on_interrupt)

    def fix(self, columns: Ints, values: np.ndarray) -> None:
        fixed = np.asarray(values, dtype=np.float64)
        self._solver.set_bounds(columns, fixed, fixed)

    def free(self, columns: Ints) -> None:
        self._solver.set_bounds(columns, self.program.lower[columns], self.program.upper[columns])

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._solver.set_bounds(columns, lower, upper)

    def set_integer(self, columns: Ints, integer: bool) -> None:
        self._solver.set_integer(columns, integer)

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        self._solver.add_rows(matrix, lower, upper)

    def remove_rows(self, rows: Ints) -> None:
        if len(rows):
            self._solver.remove_rows(rows)

    def values(self) -> Floats:
        return self._solver.values()

    def duals(self) -> Floats:
        return self._solver.duals()

    def _limits(
        self,
        nodes: int | None = None,
        cutoff: float = inf,
        gap: float = 0.0,
        on_solution: Callable[[Floats, float], None] | None = None,
    ) -> Limits:
        budget = self._budget
        return Limits(budget.wall_seconds_left(), budget.is_up, nodes, cutoff, gap, on_solution)

    def _timed(
        self,
        solve: Callable[[Limits], Solution],
        limits: Limits,
        on_interrupt: Callable[[Solution], None] = lambda _: None,
    ) -> Solution:
        self._budget.check()
        solution = solve(limits)
        if solution.outcome is Outcome.INTERRUPTED:
            on_interrupt(solution)
            self._budget.time_out()
        return solution
