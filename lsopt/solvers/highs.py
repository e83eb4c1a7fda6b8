"""HiGHS, through highspy."""

from collections.abc import Mapping
from threading import Event
from typing import Any

import highspy
import numpy as np
from highspy._core import _Highs  # highspy.Highs holds itself in a cycle that is never collected
from scipy.sparse import csr_array

from lsopt.arrays import Floats, Ints
from lsopt.errors import InputError
from lsopt.solvers.managed import FEASIBILITY, OPTIMALITY, QUICK_LP_ENTRIES, ManagedSolver
from lsopt.solvers.protocol import Outcome, Program, Solution
from lsopt.solvers.watch import Watch

_Status = highspy.HighsModelStatus
_Callback = highspy.cb.HighsCallbackType

OUTCOMES = {
    _Status.kOptimal: Outcome.OPTIMAL,
    _Status.kInfeasible: Outcome.INFEASIBLE,
    _Status.kObjectiveBound: Outcome.INFEASIBLE,
    _Status.kUnbounded: Outcome.UNBOUNDED,
    _Status.kUnboundedOrInfeasible: Outcome.UNBOUNDED,
    _Status.kSolutionLimit: Outcome.NODE_LIMIT,
    _Status.kTimeLimit: Outcome.INTERRUPTED,
    _Status.kInterrupt: Outcome.INTERRUPTED,
}
# Presolve gives its search for dependent equations a share of the time limit.
DEPENDENT_EQUATIONS_RULE = 1 << 10
# In a small tree most of HiGHS's extra work does not pay. RENS does: it finds the improvements.
SUB_MIP_OPTIONS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 1,
}


class HighsBinding:
    def __init__(self, program: Program) -> None:
        self._highs: Any = _Highs()
        self._interrupted = Event()
        self._set({"output_flag": False, "threads": 1, "dual_feasibility_tolerance": OPTIMALITY})
        self._set({"presolve_rule_off": DEPENDENT_EQUATIONS_RULE})
        load_program(self._highs, program)
        self._supervised = False

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        _check(self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        _check(self._highs.addRows(len(lower), lower, upper, matrix.nnz, *_entries(matrix)))

    def remove_rows(self, rows: Ints) -> None:
        _check(self._highs.deleteRows(len(rows), rows.astype(np.int32)))

    def solve_lp(self, watch: Watch) -> Solution:
        if not self._supervised and self._highs.getNumNz() >= QUICK_LP_ENTRIES:
            self._supervised = True
            self._listen(None, _Callback.kCallbackSimplexInterrupt)
        outcome = self._run(watch)
        self._set({"presolve": "off"})  # an LP that it finds infeasible leaves no basis
        if outcome is not Outcome.OPTIMAL:
            return Solution(outcome)
        objective = self._highs.getObjectiveValue()
        return Solution(outcome, objective, objective)

    def solve_mip(self, watch: Watch, gap: float) -> Solution:
        self._set({"mip_rel_gap": gap, "mip_abs_gap": 1e-9})
        self._set({"mip_feasibility_tolerance": FEASIBILITY})
        self._set({"objective_bound": float(watch.limits.cutoff)})
        if watch.limits.nodes is not None:
            self._set({"mip_max_nodes": min(max(int(watch.limits.nodes), 1), 2**31 - 1)})
            for name, value in SUB_MIP_OPTIONS.items():
                self._highs.setOptionValue(name, value)  # an older HiGHS lacks some
        self._listen(
            watch, _Callback.kCallbackMipInterrupt, _Callback.kCallbackMipImprovingSolution
        )
        outcome = self._run(watch)
        info = self._highs.getInfo()
        if outcome in (Outcome.OPTIMAL, Outcome.NODE_LIMIT, Outcome.INTERRUPTED):
            watch.prove(info.mip_dual_bound)
            if info.primal_solution_status == highspy.kSolutionStatusFeasible:
                watch.offer(self.values(), info.objective_function_value)
            elif outcome is Outcome.OPTIMAL:
                outcome = Outcome.FAILED
        return Solution(outcome, nodes=max(info.mip_node_count, 0))

    def interrupt(self) -> None:
        self._interrupted.set()

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value, dtype=np.float64)

    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual, dtype=np.float64)

    def close(self) -> None:
        self._highs = None

    def _set(self, options: Mapping[str, bool | float | str]) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refuses the option {name}={value}")

    def _listen(self, watch: Watch | None, *kinds: Any) -> None:
        interrupted = self._interrupted  # not `self`, which HiGHS would then keep alive

        def callback(kind: Any, _message: str, news: Any, answer: Any, _data: None) -> None:
            if watch is not None:
                watch.prove(news.mip_dual_bound)
            if watch is not None and int(kind) == int(_Callback.kCallbackMipImprovingSolution):
                watch.offer(np.array(news.mip_solution), news.objective_function_value)
            else:
                answer.user_interrupt = interrupted.is_set()

        _check(self._highs.setCallback(callback, None))
        for kind in kinds:
            _check(self._highs.startCallback(kind))

    def _run(self, watch: Watch) -> Outcome:
        highs = self._highs
        self._interrupted.clear()
        # HiGHS compares its limit with the time of all the model's runs together.
        self._set({"time_limit": highs.getRunTime() + watch.seconds_left})
        # The first run fixes the thread count, and a run that asks for another fails. So drop the
        # caller's thread pool before, and ours after.
        _Highs.resetGlobalScheduler(True)
        try:
            status = highs.run()
        finally:
            _Highs.resetGlobalScheduler(True)
        if status == highspy.HighsStatus.kError:
            return Outcome.FAILED
        return OUTCOMES.get(highs.getModelStatus(), Outcome.FAILED)


class HighsSolver(ManagedSolver):
    binding = HighsBinding


def load_program(highs: Any, program: Program) -> None:
    rows, columns = program.matrix.shape
    shape = (columns, rows, program.matrix.nnz, int(highspy.MatrixFormat.kRowwise))
    objective = (int(highspy.ObjSense.kMinimize), program.offset, program.cost)
    bounds = (program.lower, program.upper, program.row_lower, program.row_upper)
    integer = program.integer.astype(np.int32)
    _check(highs.passModel(*shape, *objective, *bounds, *_entries(program.matrix), integer))


def _entries(matrix: csr_array) -> tuple[Any, Any, Floats]:
    return matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise InputError(
            "HiGHS refuses the model. The usual cause is a coefficient of 1e15 or more: "
            "give the data in larger units."
        )
