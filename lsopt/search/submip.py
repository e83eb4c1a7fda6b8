"""Solve for some setups while the others stay as they are."""

import os
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse

from lsopt.arrays import Bools, Floats
from lsopt.model.problem import Problem, append_rows
from lsopt.search.cuts.loop import add_cuts
from lsopt.search.cuts.separator import Separator
from lsopt.search.presolve import Reduced, reduce_program
from lsopt.search.session import Session
from lsopt.search.timed_solver import TimedSolver
from lsopt.solvers.protocol import Outcome, Program

X = eval(os.environ.get("X", "{}"))


@dataclass(frozen=True)
class Attempt:
    setups: Bools | None  # better than the cutoff
    complete: bool  # nothing better is left in the neighbourhood
    bound: float  # on the neighbourhood
    nodes: int
    effort: float  # grows like the time spent, but is the same in every run


class SubMip:
    def __init__(
        self,
        session: Session,
        problem: Problem,
        cuts: tuple[sparse.csr_array, Floats] | None = None,
    ) -> None:
        self._session, self._problem = session, problem
        self._separator = Separator(problem)
        self._cuts = cuts
        without = session.settings.without
        self._rounds = 0 if "cuts" in without else X.get("rounds", 4)
        self._fixing = "fixing" not in without

    def solve(
        self, program: Program, values: Floats, free: Bools, cutoff: float, nodes: int
    ) -> Attempt:
        """`program` is the problem's or its elastic form, and `values` gives the fixed setups."""
        problem = self._problem
        lower, upper = program.lower.copy(), program.upper.copy()
        untouched = problem.instance.sum_by_product(1.0 * free) == 0
        held = problem.setup[~free]
        if not free.all():
            held = np.append(held, problem.late[untouched & (problem.late >= 0)])
        lower[held] = upper[held] = np.round(values[held])
        reduced = reduce_program(program, lower, upper)
        if reduced is None:
            return Attempt(None, True, cutoff, 0, 0)
        smaller, known = self._with_known_cuts(reduced)

        def separate(point: Floats) -> tuple[sparse.csr_array, Floats]:
            return reduced.restrict(*self._separator.separate(reduced.expand(point)))

        size = sum(reduced.program.matrix.shape)
        with self._session.solver(smaller) as solver:
            rounds = self._rounds * (10 if free.all() else 1)
            root = add_cuts(solver, separate, rounds, X.get("gain", 1e-5), cutoff, known)
            if root.solution.bound >= cutoff:
                return Attempt(None, True, cutoff, 0, 20 * size)
            if self._fixing and cutoff < inf and root.solution.outcome is Outcome.OPTIMAL:
                _fix_by_reduced_cost(solver, reduced.program, root.cuts, cutoff)
            solution = solver.mip(nodes, cutoff)
            found = reduced.expand(solver.values())[problem.setup] > 0.5 if solution.found else None
        complete = solution.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE)
        return Attempt(
            found, complete, solution.bound, solution.nodes, (60 + solution.nodes) * size
        )

    def _with_known_cuts(self, reduced: Reduced) -> tuple[Program, int]:
        if self._cuts is None or not self._rounds:
            return reduced.program, 0
        matrix, bounds = reduced.restrict(*self._cuts)
        # With all its setups fixed, a cut follows from the balances.
        useful = abs(matrix) @ reduced.program.integer > 0
        count = int(useful.sum())
        return append_rows(
            reduced.program, matrix[useful], np.full(count, -inf), bounds[useful]
        ), count


def _fix_by_reduced_cost(
    solver: TimedSolver, program: Program, cuts: sparse.csr_array, cutoff: float
) -> None:
    """An integer at its bound stays there if moving it by 1 would pass the cutoff."""
    solution = solver.lp()
    if solution.outcome is not Outcome.OPTIMAL:
        return
    duals, rows = solver.duals(), program.matrix.shape[0]
    reduced_costs = program.cost - program.matrix.T @ duals[:rows] - cuts.T @ duals[rows:]
    room = cutoff - solution.objective + 1e-6 * (1 + abs(cutoff))
    columns = np.flatnonzero(program.integer & (np.abs(reduced_costs) > room))
    solver.fix(columns, np.round(solver.values()[columns]))
