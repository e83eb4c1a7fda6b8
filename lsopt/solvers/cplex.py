"""CPLEX, through IBM's cplex package."""

from collections.abc import Callable
from math import inf
from typing import Any

import cplex
import numpy as np
from cplex._internal import _procedural, _pycplex
from cplex.callbacks import Context
from cplex.exceptions import CplexSolverError, error_codes
from scipy.sparse import csc_array, csr_array

from lsopt.arrays import Floats, Ints
from lsopt.errors import SolverUnavailableError
from lsopt.solvers.managed import OPTIMALITY, SUB_MIP_CUT_ROUNDS, ManagedSolver
from lsopt.solvers.protocol import Outcome, Program, Solution
from lsopt.solvers.watch import Watch

_Status = cplex.SolutionInterface.status

OUTCOMES = {
    _Status.optimal: Outcome.OPTIMAL,
    _Status.MIP_optimal: Outcome.OPTIMAL,
    _Status.optimal_tolerance: Outcome.OPTIMAL,
    _Status.infeasible: Outcome.INFEASIBLE,
    _Status.MIP_infeasible: Outcome.INFEASIBLE,
    _Status.unbounded: Outcome.UNBOUNDED,
    _Status.infeasible_or_unbounded: Outcome.UNBOUNDED,
    _Status.MIP_unbounded: Outcome.UNBOUNDED,
    _Status.MIP_infeasible_or_unbounded: Outcome.UNBOUNDED,
    _Status.node_limit_feasible: Outcome.NODE_LIMIT,
    _Status.node_limit_infeasible: Outcome.NODE_LIMIT,
    _Status.abort_user: Outcome.INTERRUPTED,
    _Status.MIP_abort_feasible: Outcome.INTERRUPTED,
    _Status.MIP_abort_infeasible: Outcome.INTERRUPTED,
}


class CplexBinding:
    def __init__(self, program: Program) -> None:
        self._model = model = _silent_model()
        self._aborter = model.use_aborter(cplex.Aborter())
        matrix = program.matrix.tocsc()
        if matrix.nnz == 0 and matrix.shape[0]:  # CPLEX refuses rows with no entry at all
            matrix = csc_array(([0.0], ([0], [0])), shape=matrix.shape)
        senses, sides, ranges = _row_form(program.row_lower, program.row_upper)
        model.copylp(
            numcols=len(program.cost),
            numrows=len(sides),
            obj=program.cost.tolist(),
            rhs=sides,
            senses=senses,
            matbeg=matrix.indptr[:-1].tolist(),
            matcnt=np.diff(matrix.indptr).tolist(),
            matind=matrix.indices.tolist(),
            matval=matrix.data.tolist(),
            lb=_finite(program.lower),
            ub=_finite(program.upper),
            range_values=ranges,
        )
        model.objective.set_offset(float(program.offset))
        if program.integer.any():
            model.variables.set_types([(c, "I") for c in np.flatnonzero(program.integer).tolist()])

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        sides = "L" * len(columns) + "U" * len(columns)
        bounds = _finite(np.concatenate([lower, upper]))
        _procedural.chgbds(
            self._model._env._e, self._model._lp, columns.tolist() * 2, sides, bounds
        )

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        senses, sides, ranges = _row_form(lower, upper)
        columns, values = matrix.indices.tolist(), matrix.data.astype(np.float64).tolist()
        spans = map(slice, matrix.indptr[:-1].tolist(), matrix.indptr[1:].tolist())
        rows = [[columns[span], values[span]] for span in spans]
        self._model.linear_constraints.add(rows, senses, sides, ranges if "R" in senses else None)

    def remove_rows(self, rows: Ints) -> None:
        self._model.linear_constraints.delete(rows.tolist())

    def solve_lp(self, watch: Watch) -> Solution:
        outcome = self._optimize(_pycplex.CPXXlpopt)
        if outcome is not Outcome.OPTIMAL:
            return Solution(outcome)
        objective = self._model.solution.get_objective_value()
        return Solution(outcome, objective, objective)

    def solve_mip(self, watch: Watch, gap: float) -> Solution:
        model, limits = self._model, watch.limits
        tolerances = model.parameters.mip.tolerances
        tolerances.mipgap.set(float(gap))
        tolerances.absmipgap.set(1e-9)
        tolerances.integrality.set(1e-8)  # or a setup that counts as 0 lets a small lot through
        if limits.cutoff < inf:
            tolerances.uppercutoff.set(float(limits.cutoff))
        if limits.nodes is not None:
            model.parameters.mip.limits.nodes.set(max(int(limits.nodes), 1))
            model.parameters.mip.limits.cutpasses.set(SUB_MIP_CUT_ROUNDS)
        if limits.on_solution is not None:
            model.set_callback(_Progress(watch), Context.id.global_progress)
        outcome = self._optimize(_pycplex.CPXXmipopt)
        if outcome in (Outcome.FAILED, Outcome.UNBOUNDED):
            return Solution(outcome)
        if outcome is not Outcome.INFEASIBLE:
            watch.prove(model.solution.MIP.get_best_objective())
            if model.solution.is_primal_feasible():
                watch.offer(self.values(), model.solution.get_objective_value())
        return Solution(outcome, nodes=model.solution.progress.get_num_nodes_processed())

    def interrupt(self) -> None:
        self._aborter.abort()

    def values(self) -> Floats:
        return np.array(self._model.solution.get_values())

    def duals(self) -> Floats:
        has_rows = self._model.linear_constraints.get_num() > 0
        return np.array(self._model.solution.get_dual_values() if has_rows else [])

    def close(self) -> None:
        self._model.end()
        self._aborter.end()

    def _optimize(self, optimizer: Callable[[Any, Any], int]) -> Outcome:
        # Cplex.solve would put in its own handler for Ctrl-C, and the caller's would never run.
        model = self._model
        self._aborter.clear()
        status = optimizer(model._env._e, model._lp)
        if status == error_codes.CPXERR_RESTRICTED_VERSION:
            raise SolverUnavailableError(
                f"solver=cplex: the model, with {model.variables.get_num()} variables and "
                f"{model.linear_constraints.get_num()} constraints, is too large for the licence "
                "of CPLEX's Community Edition. Install the full CPLEX, or use solver=glpk or "
                "solver=highs, which need no licence. formulation=paper gives a smaller model."
            )
        if status == error_codes.CPXERR_NO_MEMORY:
            raise MemoryError("CPLEX ran out of memory")
        return (
            Outcome.FAILED if status else OUTCOMES.get(model.solution.get_status(), Outcome.FAILED)
        )


class CplexSolver(ManagedSolver):
    binding = CplexBinding


class _Progress:
    """Passes each new incumbent to the watch."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    def invoke(self, context: Context) -> None:
        self._watch.prove(context.get_double_info(Context.info.best_bound))
        if context.get_int_info(Context.info.feasible):
            objective = context.get_incumbent_objective()
            if objective < self._watch.wanted_below:
                self._watch.offer(np.array(context.get_incumbent()), objective)


def _silent_model() -> Any:
    try:
        model = cplex.Cplex()
    except CplexSolverError as error:
        raise SolverUnavailableError(
            f"solver=cplex has no usable licence ({str(error).strip()}). Check the installation "
            "and CPLEX_STUDIO_KEY, or use solver=glpk or solver=highs, which need no licence."
        ) from None
    model.set_log_stream(None)
    model.set_results_stream(None)
    model.set_warning_stream(None)
    model.set_error_stream(None)
    model.parameters.threads.set(1)
    model.parameters.simplex.tolerances.optimality.set(OPTIMALITY)
    return model


def _finite(values: Floats) -> list[float]:
    return np.minimum(np.maximum(values, -cplex.infinity), cplex.infinity).tolist()


def _row_form(lower: Floats, upper: Floats) -> tuple[str, list[float], list[float]]:
    """Rows as CPLEX has them: a sense, a right-hand side, and a range above that side."""
    senses = np.select([lower == -inf, upper == inf, lower == upper], ["L", "G", "E"], "R")
    ranges = np.zeros(len(lower))
    np.subtract(upper, lower, out=ranges, where=senses == "R")
    return "".join(senses), _finite(np.where(senses == "L", upper, lower)), ranges.tolist()
