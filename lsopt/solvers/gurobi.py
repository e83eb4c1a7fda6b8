"""Gurobi, through gurobipy."""

from contextlib import suppress
from functools import cache
from math import inf
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy.sparse import csr_array

from lsopt.arrays import Floats, Ints
from lsopt.errors import SolverUnavailableError
from lsopt.solvers.managed import OPTIMALITY, SUB_MIP_CUT_ROUNDS, ManagedSolver
from lsopt.solvers.protocol import Outcome, Program, Solution
from lsopt.solvers.watch import Watch

OUTCOMES = {
    GRB.OPTIMAL: Outcome.OPTIMAL,
    GRB.INFEASIBLE: Outcome.INFEASIBLE,
    GRB.CUTOFF: Outcome.INFEASIBLE,
    GRB.UNBOUNDED: Outcome.UNBOUNDED,
    GRB.INF_OR_UNBD: Outcome.UNBOUNDED,
    GRB.NODE_LIMIT: Outcome.NODE_LIMIT,
    GRB.INTERRUPTED: Outcome.INTERRUPTED,
}


@cache
def environment() -> Any:
    """One for the process, since each start checks the licence."""
    try:
        shared = gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        raise SolverUnavailableError(
            f"solver=gurobi has no usable licence ({error}). Install a licence or set "
            "GRB_LICENSE_FILE to one, or use solver=glpk or solver=highs, which need none."
        ) from None
    with suppress(gurobipy.GurobiError):  # undocumented, so another release may lack it
        shared.setParam("GURO_PAR_NOSIGNALS", 1)  # or Gurobi keeps Ctrl-C from the caller
    return shared


class GurobiBinding:
    def __init__(self, program: Program) -> None:
        self.model: Any = gurobipy.Model(env=environment())
        self.model.Params.OptimalityTol = OPTIMALITY
        kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
        self.columns = self.model.addMVar(
            len(program.cost), program.lower, program.upper, program.cost, kinds
        ).tolist()
        self.model.ObjCon = program.offset
        # Gurobi's constraints have one side, so a row becomes none, one or two of them.
        self._constraints: list[Any] = []
        self._row_of = np.zeros(0, dtype=np.int64)
        self._rows = 0
        self._cold = True
        self.add_rows(program.matrix, program.row_lower, program.row_upper)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        variables = [self.columns[column] for column in columns.tolist()]
        self.model.setAttr("LB", variables, lower.tolist())
        self.model.setAttr("UB", variables, upper.tolist())

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        capped = np.flatnonzero(upper < inf)
        floored = np.flatnonzero((lower > -inf) & (lower != upper))
        rows = np.concatenate([capped, floored])
        senses = np.append(np.where(lower == upper, "=", "<")[capped], np.full(len(floored), ">"))
        sides = np.concatenate([upper[capped], lower[floored]])
        self.model.update()
        if len(rows):
            self._constraints += self.model.addMConstr(matrix[rows], None, senses, sides).tolist()
            self.model.update()
        self._row_of = np.concatenate([self._row_of, self._rows + rows])
        self._rows += len(lower)

    def remove_rows(self, rows: Ints) -> None:
        gone = np.isin(self._row_of, rows)
        self.model.remove([self._constraints[index] for index in np.flatnonzero(gone)])
        self.model.update()
        self._constraints = [self._constraints[index] for index in np.flatnonzero(~gone)]
        self._row_of = self._row_of[~gone] - np.searchsorted(rows, self._row_of[~gone])
        self._rows -= len(rows)

    def solve_lp(self, watch: Watch) -> Solution:
        outcome = self.optimize()
        if self._cold:  # from now on, as an LP that presolve finds infeasible leaves no basis
            self.model.Params.Presolve, self._cold = 0, False
        if outcome is not Outcome.OPTIMAL:
            return Solution(outcome)
        objective = self.model.ObjVal
        return Solution(outcome, objective, objective)

    def solve_mip(self, watch: Watch, gap: float) -> Solution:
        def callback(model: Any, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                watch.prove(model.cbGet(GRB.Callback.MIPSOL_OBJBND))
                values = np.array(model.cbGetSolution(self.columns))
                watch.offer(values, model.cbGet(GRB.Callback.MIPSOL_OBJ))

        model, limits = self.model, watch.limits
        model.Params.MIPGap = gap
        model.Params.IntFeasTol = 1e-8  # or a setup that counts as 0 lets a small lot through
        model.Params.Cutoff = limits.cutoff
        if limits.nodes is not None:
            model.Params.NodeLimit = max(limits.nodes, 1)
            model.Params.CutPasses = SUB_MIP_CUT_ROUNDS
        outcome = self.optimize(callback if limits.on_solution else None)
        if outcome in (Outcome.OPTIMAL, Outcome.NODE_LIMIT, Outcome.INTERRUPTED):
            watch.prove(getattr(model, "ObjBound", -inf))
            if model.SolCount:
                watch.offer(self.values(), model.ObjVal)
        return Solution(outcome, nodes=int(getattr(model, "NodeCount", 0)))

    def interrupt(self) -> None:
        self.model.terminate()

    def values(self) -> Floats:
        return np.array(self.model.getAttr("X", self.columns))

    def duals(self) -> Floats:
        duals = np.zeros(self._rows)
        if self._constraints:
            np.add.at(duals, self._row_of, self.model.getAttr("Pi", self._constraints))
        return duals

    def close(self) -> None:
        self.model.dispose()

    def optimize(self, callback: Any = None) -> Outcome:
        try:
            self.model.optimize(callback)
        except gurobipy.GurobiError as error:
            if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            raise SolverUnavailableError(
                f"solver=gurobi: the model, with {self.model.NumVars} variables and "
                f"{self.model.NumConstrs} constraints, is too large for Gurobi's size-limited "
                "licence. Install a full licence, or use solver=glpk or solver=highs, which need "
                "none. formulation=paper gives a smaller model."
            ) from None
        return OUTCOMES.get(self.model.Status, Outcome.FAILED)


class GurobiSolver(ManagedSolver):
    binding = GurobiBinding
