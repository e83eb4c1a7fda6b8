"""What HiGHS, Gurobi and CPLEX share: the solver protocol on top of a thin binding each.

The program is kept here. One model in the library stays warm for the LPs. Each MIP gets a model
of its own, so it neither disturbs that basis nor depends on the MIPs before it.
"""

from dataclasses import replace
from math import inf
from typing import ClassVar, Protocol

import numpy as np
from scipy.sparse import csr_array, vstack

from lsopt.arrays import Floats, Ints
from lsopt.solvers.enumeration import enumerate_tree
from lsopt.solvers.protocol import Limits, Outcome, Program, Solution
from lsopt.solvers.watch import Watch

QUICK_LP_ENTRIES = 30_000  # a smaller LP is over too soon to need a supervising thread
SMALL_TREE_COLUMNS = 8
SUB_MIP_CUT_ROUNDS = 3
FEASIBILITY = 1e-7
OPTIMALITY = 1e-9  # on reduced costs; the usual 1e-6 hides real prices of goods made in millions
SMALLEST_GAP = 1e-8


class Binding(Protocol):
    """One model in a library, with at least one column. UNBOUNDED may also mean infeasible."""

    def __init__(self, program: Program) -> None: ...

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None: ...

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None: ...

    def remove_rows(self, rows: Ints) -> None: ...

    def solve_lp(self, watch: Watch) -> Solution: ...

    def solve_mip(self, watch: Watch, gap: float) -> Solution:
        """Called once at most. Solutions and bounds go to the watch."""

    def interrupt(self) -> None:
        """Called from another thread."""

    def values(self) -> Floats: ...

    def duals(self) -> Floats: ...

    def close(self) -> None: ...


class ManagedSolver:
    binding: ClassVar[type[Binding]]

    def __init__(self, program: Program) -> None:
        self._program = replace(
            program,
            lower=np.array(program.lower, dtype=np.float64),
            upper=np.array(program.upper, dtype=np.float64),
            integer=np.array(program.integer, dtype=bool),
            matrix=_canonical(program.matrix),
        )
        self._lp: Binding | None = None
        self._lp_bounds = (program.lower, program.upper)  # as the library has them
        self._values: Floats | None = None  # None while the LP model holds the last solution
        self._used = False

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._program.lower[columns] = lower
        self._program.upper[columns] = upper

    def set_integer(self, columns: Ints, integer: bool) -> None:
        self._program.integer[columns] = integer

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        matrix, old = _canonical(matrix), self._program
        self._program = replace(
            old,
            matrix=csr_array(vstack([old.matrix, matrix], format="csr")),
            row_lower=np.concatenate([old.row_lower, lower]),
            row_upper=np.concatenate([old.row_upper, upper]),
        )
        if self._lp is not None and len(lower):
            self._lp.add_rows(matrix, lower, upper)

    def remove_rows(self, rows: Ints) -> None:
        old = self._program
        kept = np.delete(np.arange(len(old.row_lower)), rows)
        self._program = replace(
            old,
            matrix=old.matrix[kept],
            row_lower=old.row_lower[kept],
            row_upper=old.row_upper[kept],
        )
        if self._lp is not None and len(rows):
            self._lp.remove_rows(np.unique(rows))

    def solve_lp(self, limits: Limits) -> Solution:
        self._used = True
        return self._relax(self._program.lower, self._program.upper, Watch(limits))

    def solve_mip(self, limits: Limits) -> Solution:
        watch, program = Watch(limits), self._program
        program = replace(
            program,
            lower=np.where(program.integer, np.ceil(program.lower - FEASIBILITY), program.lower),
            upper=np.where(program.integer, np.floor(program.upper + FEASIBILITY), program.upper),
        )
        ending = self._search(program, watch)
        self._used = True
        if ending.outcome is Outcome.UNBOUNDED:
            return Solution(self._infeasible_or_unbounded(program, watch))
        self._values = watch.values
        # A search that the clock cut short may have skipped work, whatever status it gives.
        if watch.stopped or watch.seconds_left == 0:
            return watch.conclude(Outcome.INTERRUPTED, ending.nodes)
        if watch.values is None and ending.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            return Solution(Outcome.INFEASIBLE, bound=limits.cutoff, nodes=ending.nodes)
        if ending.outcome in (Outcome.INFEASIBLE, Outcome.FAILED):
            return Solution(Outcome.FAILED, watch.objective, nodes=ending.nodes)
        return watch.conclude(ending.outcome, ending.nodes)

    def values(self) -> Floats:
        if self._values is not None:
            return self._values.copy()
        return np.zeros(len(self._program.cost)) if self._lp is None else self._lp.values()

    def duals(self) -> Floats:
        return np.zeros(len(self._program.row_lower)) if self._lp is None else self._lp.duals()

    def close(self) -> None:
        if self._lp is not None:
            self._lp.close()
            self._lp = None

    def _relax(self, lower: Floats, upper: Floats, watch: Watch) -> Solution:
        self._values = None
        if watch.must_stop():
            return Solution(Outcome.INTERRUPTED)
        if len(lower) == 0:
            return _solve_without_columns(self._program)
        if (lower > upper).any():
            return Solution(Outcome.INFEASIBLE, bound=inf)
        solution = self._run_lp(lower, upper, watch)
        if solution.outcome is Outcome.FAILED:  # a cold start mends most numerical trouble
            self.close()
            solution = self._run_lp(lower, upper, watch)
        if solution.outcome is Outcome.UNBOUNDED:
            relaxed = replace(self._program, lower=lower, upper=upper, integer=lower > upper)
            solution = Solution(self._unbounded_if_feasible(relaxed, watch))
        return replace(solution, bound=inf) if solution.outcome is Outcome.INFEASIBLE else solution

    def _run_lp(self, lower: Floats, upper: Floats, watch: Watch) -> Solution:
        model = self._lp
        if model is None:
            continuous = np.zeros(len(lower), dtype=bool)
            relaxed = replace(self._program, lower=lower, upper=upper, integer=continuous)
            model = self._lp = self.binding(relaxed)
        else:
            changed = ((lower != self._lp_bounds[0]) | (upper != self._lp_bounds[1])).nonzero()[0]
            if len(changed):
                model.set_bounds(changed, lower[changed], upper[changed])
        self._lp_bounds = (lower.copy(), upper.copy())
        if len(self._program.matrix.data) < QUICK_LP_ENTRIES:
            return model.solve_lp(watch)
        try:
            return watch.supervise(lambda: model.solve_lp(watch), model.interrupt)
        finally:
            if watch.abandoned:  # the worker keeps its model; the next solve builds another
                self._lp = None

    def _search(self, program: Program, watch: Watch) -> Solution:
        if watch.must_stop():
            return Solution(Outcome.INTERRUPTED)
        if (program.lower > program.upper).any():
            return Solution(Outcome.INFEASIBLE)
        free = np.flatnonzero(program.integer & (program.lower < program.upper))
        choices = (program.upper[free] - program.lower[free]).sum()
        if choices <= (SMALL_TREE_COLUMNS if self._used else 0):
            return self._enumerate(program, free, watch)
        gap = max(watch.limits.gap, SMALLEST_GAP)
        ending = self._run_mip(program, watch, gap)
        if ending.outcome is Outcome.OPTIMAL and watch.values is None and gap > SMALLEST_GAP:
            # The gap was reached by a solution above the cutoff, which proves nothing below it.
            ending = self._run_mip(program, watch, SMALLEST_GAP)
        return ending

    def _enumerate(self, program: Program, free: Ints, watch: Watch) -> Solution:
        def relax(lower: Floats, upper: Floats) -> Solution:
            program.lower[free], program.upper[free] = lower, upper
            return self._relax(program.lower, program.upper, watch)

        bounds = (program.lower[free], program.upper[free])
        ending = enumerate_tree(relax, self.values, free, bounds, watch)
        program.lower[free], program.upper[free] = bounds
        return ending

    def _run_mip(self, program: Program, watch: Watch, gap: float) -> Solution:
        model = self.binding(program)
        try:
            return watch.supervise(lambda: model.solve_mip(watch, gap), model.interrupt)
        finally:
            if not watch.abandoned:
                model.close()

    def _infeasible_or_unbounded(self, program: Program, watch: Watch) -> Outcome:
        relaxation = self._relax(program.lower, program.upper, watch).outcome
        if relaxation is Outcome.UNBOUNDED:
            return self._unbounded_if_feasible(program, watch)
        return Outcome.INFEASIBLE if relaxation is Outcome.OPTIMAL else relaxation

    def _unbounded_if_feasible(self, program: Program, watch: Watch) -> Outcome:
        if not program.cost.any():
            return Outcome.INFEASIBLE
        check = type(self)(replace(program, cost=np.zeros(len(program.cost))))
        outcome = check.solve_mip(Limits(watch.seconds_left, watch.must_stop)).outcome
        check.close()
        return Outcome.UNBOUNDED if outcome is Outcome.OPTIMAL else outcome


def _canonical(matrix: csr_array) -> csr_array:
    """The libraries refuse an entry that is given twice."""
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def _solve_without_columns(program: Program) -> Solution:
    if (program.row_lower > FEASIBILITY).any() or (program.row_upper < -FEASIBILITY).any():
        return Solution(Outcome.INFEASIBLE, bound=inf)
    return Solution(Outcome.OPTIMAL, program.offset, program.offset)
