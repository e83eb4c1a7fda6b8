"""The cost of a set of setups: one warm LP on the elastic program."""

from dataclasses import dataclass
from math import inf

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.model.elastic import Elastic
from lsopt.model.problem import Problem
from lsopt.plant.plan import Plan
from lsopt.rules.verifier import verify_standard
from lsopt.search.session import Session
from lsopt.search.timed_solver import TimedSolver

_NODES = 1000  # for the integers that fixed setups leave


@dataclass(frozen=True)
class Candidate:
    setups: Bools  # by route and period
    cost: float  # penalties included
    values: Floats
    feasible: bool


class Evaluator:
    """It owns the solver's setup bounds, and changes only those that differ from the last call."""

    def __init__(self, problem: Problem, elastic: Elastic, solver: TimedSolver) -> None:
        self.problem, self.elastic, self._solver = problem, elastic, solver
        self._columns = problem.setup.ravel()
        self._fixed = np.full(len(self._columns), -1, dtype=np.int8)
        self._setup_rows = elastic.program.matrix[:, self._columns].T.tocsr()
        self._has_other_integers = len(problem.other_integers) > 0
        self.forced = problem.program.lower[problem.setup] > 0.5
        self.allowed = problem.program.upper[problem.setup] > 0.5

    def cost(self, setups: Bools) -> float:
        flat = setups.ravel()
        changed = np.flatnonzero(flat != self._fixed)
        self._solver.fix(self._columns[changed], flat[changed])
        self._fixed[changed] = flat[changed]
        solution = self._solver.mip(_NODES) if self._has_other_integers else self._solver.lp()
        return solution.objective

    def evaluate(self, setups: Bools) -> Candidate:
        setups = (setups | self.forced) & self.allowed
        cost = self.cost(setups)
        if cost == inf:
            return Candidate(setups, inf, np.zeros(len(self.elastic.program.cost)), False)
        values = self._solver.values()
        return Candidate(setups, cost, values, not self.elastic.excess(values).any())

    def slopes(self) -> Floats | None:
        """After `evaluate`: by convexity, raising a setup by 1 costs at least this, and dropping it
        saves at most this. None where other integers make the cost not convex."""
        if self._has_other_integers:
            return None
        reduced = self.elastic.program.cost[self._columns] - self._setup_rows @ self._solver.duals()
        return np.reshape(reduced, self.problem.setup.shape)


def exact_plan(session: Session, problem: Problem, values: Floats) -> Plan:
    """The plan of a MIP solution. Where the solver's tolerances show in it, an LP cleans it up."""
    plan = problem.plan(values)
    verdict = session.verify(plan) if problem.extended else verify_standard(problem.instance, plan)
    if verdict.feasible:
        return plan
    integers = np.flatnonzero(problem.program.integer)
    with session.solver(problem.program) as solver:
        solver.fix(integers, values[integers].round())
        return problem.plan(solver.values()) if solver.lp().found else plan
