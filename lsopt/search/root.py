"""The LP relaxation of the whole plant: a proven bound, and the cuts of the tight formulation."""

from dataclasses import dataclass
from math import inf

import numpy as np

from lsopt.arrays import Floats
from lsopt.errors import InputError
from lsopt.model.problem import Problem
from lsopt.search.cuts.loop import add_cuts
from lsopt.search.cuts.separator import Separator
from lsopt.search.infeasibility import report_infeasible
from lsopt.search.session import Session
from lsopt.solvers.protocol import Outcome

_MOST_ROUNDS, _FEWEST_ROUNDS = 60, 3
_SIZE_FOR_ALL_ROUNDS = 1000  # setups; the time of a round grows with the square of the size
_LEAST_GAIN = 2e-5


@dataclass(frozen=True)
class Root:
    problem: Problem  # with the cuts as its last rows
    bound: float
    values: Floats
    reduced_costs: Floats
    time_prices: Floats  # by machine and period


def solve_root(session: Session, with_cuts: bool) -> Root:
    problem = session.problem
    rows = problem.rows["machine_time"]
    size = max(problem.setup.size, 1)
    if session.instance.is_component.any() and session.settings.algo != "auto":
        size *= 2  # echelon cuts are denser, and these algorithms have no plan until they end
    affordable = _MOST_ROUNDS * (_SIZE_FOR_ALL_ROUNDS / size) ** 2
    rounds = int(np.clip(affordable, _FEWEST_ROUNDS, _MOST_ROUNDS)) if with_cuts else 0
    with session.solver(problem.program) as solver:
        relaxation = add_cuts(
            solver,
            Separator(problem).separate,
            rounds,
            _LEAST_GAIN,
            on_bound=session.prove,
        )
        solution = solver.lp()
        if solution.outcome is Outcome.UNBOUNDED:
            raise InputError(f"model {session.settings.model}: the cost has no lower limit")
        if solution.outcome is Outcome.INFEASIBLE:
            report_infeasible(session)
        if solution.outcome is not Outcome.OPTIMAL:
            nothing = np.zeros(len(problem.program.cost))
            return Root(problem, -inf, nothing, nothing, np.zeros(rows.shape))
        values, duals = solver.values(), solver.duals()
    count = len(relaxation.cut_bounds)
    problem = problem.with_rows(relaxation.cuts, np.full(count, -inf), relaxation.cut_bounds)
    reduced_costs = problem.program.cost - problem.program.matrix.T @ duals
    return Root(problem, solution.bound, values, reduced_costs, np.abs(duals[rows]))
