"""The cutting-plane loop: solve, separate, and keep only the cuts that bind."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse

from lsopt.arrays import Floats
from lsopt.search.timed_solver import TimedSolver
from lsopt.solvers.protocol import Outcome, Solution

Separate = Callable[[Floats], tuple[sparse.csr_array, Floats]]


@dataclass(frozen=True)
class Relaxation:
    """The last LP, and the cuts that the solver was left with."""

    solution: Solution
    values: Floats
    cuts: sparse.csr_array
    cut_bounds: Floats


def add_cuts(
    solver: TimedSolver,
    separate: Separate,
    rounds: int,
    least_gain: float,
    cutoff: float = inf,
    known_cuts: int = 0,
    on_bound: Callable[[float], None] = lambda _: None,
) -> Relaxation:
    """Stop when a round raises the bound by less than `least_gain`, as a share of the bound.

    The program's last `known_cuts` rows are cuts already, and go like any other when slack.
    """
    program = solver.program
    first = program.matrix.shape[0] - known_cuts
    cuts, bounds = program.matrix[first:], program.row_upper[first:]
    previous, stalls = -inf, 0
    for remaining in range(rounds, -1, -1):
        solution = solver.lp()
        if solution.outcome is not Outcome.OPTIMAL or solution.objective >= cutoff:
            return Relaxation(solution, np.zeros(0), cuts, bounds)
        on_bound(solution.bound)
        values = solver.values()
        gain = solution.objective - previous
        stalls = stalls + 1 if gain <= least_gain * abs(solution.objective) else 0
        previous = solution.objective
        binding = cuts @ values > bounds - 1e-6 * (1 + np.abs(bounds))
        solver.remove_rows(first + np.flatnonzero(~binding))
        cuts, bounds = cuts[binding], bounds[binding]
        if remaining == 0 or stalls == 2:
            break
        new, new_bounds = separate(values)
        if len(new_bounds) == 0:
            break
        solver.add_rows(new, np.full(len(new_bounds), -inf), new_bounds)
        cuts, bounds = sparse.vstack([cuts, new], format="csr"), np.append(bounds, new_bounds)
    return Relaxation(solution, values, cuts, bounds)
