"""The general MIP solvers as their users get them: native calls, and default settings."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from lsopt.arrays import Floats
from lsopt.solvers.protocol import Program


@dataclass(frozen=True)
class Task:
    program: Program
    seconds: float
    gap: float  # 0 leaves the solver's default
    start: Callable[[], None]  # starts the clock, once the program is loaded
    found: Callable[[Floats, float], None]  # takes each better solution and the bound by then
    threads: int = 1  # SCIP and GLPK use one regardless


def solve_with_highs(task: Task) -> float:
    """Like each peer, returns its last bound: inf if it proves the program infeasible."""
    import highspy

    from lsopt.solvers.highs import load_program

    highs: Any = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", task.threads)
    highs.setOptionValue("time_limit", float(task.seconds))
    if task.gap:
        highs.setOptionValue("mip_rel_gap", task.gap)
    load_program(highs, task.program)
    highs.cbMipImprovingSolution += lambda event: task.found(
        np.array(event.data_out.mip_solution), event.data_out.mip_dual_bound
    )
    task.start()
    if highs.run() == highspy.HighsStatus.kError:
        raise RuntimeError(highs.modelStatusToString(highs.getModelStatus()))
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return inf
    info = highs.getInfo()
    bound: float = info.mip_dual_bound
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        task.found(np.array(highs.getSolution().col_value), bound)
    return bound


def solve_with_gurobi(task: Task) -> float:
    from gurobipy import GRB

    from lsopt.solvers.gurobi import GurobiBinding
    from lsopt.solvers.protocol import Outcome

    def callback(model: Any, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            values = np.array(model.cbGetSolution(loaded.columns))
            task.found(values, model.cbGet(GRB.Callback.MIPSOL_OBJBND))

    loaded = GurobiBinding(task.program)
    loaded.model.Params.OptimalityTol = 1e-6  # back to the default
    loaded.model.Params.Threads = task.threads
    loaded.model.Params.TimeLimit = task.seconds
    if task.gap:
        loaded.model.Params.MIPGap = task.gap
    task.start()
    if loaded.optimize(callback) is Outcome.INFEASIBLE:
        return inf
    bound: float = getattr(loaded.model, "ObjBound", -inf)
    if loaded.model.SolCount:
        task.found(loaded.values(), bound)
    return bound


def solve_with_scip(task: Task) -> float:
    import pyscipopt

    def report(*_: Any) -> None:
        best = model.getBestSol()
        task.found(np.array([best[column] for column in columns]), model.getDualbound())

    model, columns = _scip_model(task.program)
    model.setParam("limits/time", task.seconds)
    model.setParam("limits/gap", task.gap)
    model.attachEventHandlerCallback(report, [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
    task.start()
    model.optimize()
    if model.getNSols():
        report()
    return inf if model.getStatus() == "infeasible" else float(model.getDualbound())


def _scip_model(program: Program) -> tuple[Any, list[Any]]:
    import pyscipopt

    def sides(lower: Floats, upper: Floats) -> list[list[float | None]]:
        pairs = np.column_stack([lower, upper]).tolist()
        return [[None if abs(side) == inf else side for side in pair] for pair in pairs]

    model = pyscipopt.Model()
    model.hideOutput()
    binary = program.integer & (program.lower >= 0) & (program.upper <= 1)
    kinds = np.select([binary, program.integer], ["B", "I"], "C").tolist()
    columns = [
        model.addVar(vtype=kinds[j], lb=lower, ub=upper, obj=program.cost[j])
        for j, (lower, upper) in enumerate(sides(program.lower, program.upper))
    ]
    model.addObjoffset(program.offset)
    rows = program.matrix.tolil()
    for i, (lower, upper) in enumerate(sides(program.row_lower, program.row_upper)):
        terms = zip(rows.rows[i], rows.data[i], strict=True)
        activity = pyscipopt.quicksum(value * columns[j] for j, value in terms)
        if lower is not None or upper is not None:
            model.addCons(pyscipopt.ExprCons(activity, lower, upper))
    return model, columns


def solve_with_glpk(task: Task) -> float:
    """As `glpsol --nointopt` does, since a presolved problem hides its solutions from callbacks."""
    import swiglpk as glp

    from lsopt.solvers.glpk_native import Callback, native, set_callback

    best, bound = inf, -inf

    def report() -> None:
        nonlocal best
        solved = glp.glp_mip_status(problem) in (glp.GLP_FEAS, glp.GLP_OPT)
        if solved and glp.glp_mip_obj_val(problem) < best:
            best = glp.glp_mip_obj_val(problem)
            columns = range(1, len(task.program.cost) + 1)
            task.found(np.array([glp.glp_mip_col_val(problem, j) for j in columns]), bound)

    @Callback
    def callback(tree: int, _: int) -> None:
        nonlocal bound
        if native.glp_ios_reason(tree) == glp.GLP_ISELECT:
            bound = native.glp_ios_node_bound(tree, native.glp_ios_best_node(tree))
            report()

    problem, simplex, search = _glpk_problem(task.program), glp.glp_smcp(), glp.glp_iocp()
    glp.glp_init_smcp(simplex)
    glp.glp_init_iocp(search)
    set_callback(search, callback)
    task.start()
    began = time.monotonic()
    simplex.tm_lim, simplex.presolve = int(min(1000 * task.seconds, 2e9)), glp.GLP_ON
    glp.glp_scale_prob(problem, glp.GLP_SF_AUTO)
    code = glp.glp_simplex(problem, simplex)
    if code == glp.GLP_ENOPFS:
        return inf
    if code != 0 or glp.glp_get_status(problem) != glp.GLP_OPT:
        return -inf
    search.tm_lim = max(simplex.tm_lim - int(1000 * (time.monotonic() - began)), 1)
    search.mip_gap = task.gap
    code = glp.glp_intopt(problem, search)
    report()
    return best if code == 0 else bound


def _glpk_problem(program: Program) -> Any:
    import swiglpk as glp

    def bounds(lower: float, upper: float) -> tuple[int, float, float]:
        kinds = [[glp.GLP_FR, glp.GLP_UP], [glp.GLP_LO, glp.GLP_DB]]
        return glp.GLP_FX if lower == upper else kinds[lower > -inf][upper < inf], lower, upper

    glp.glp_term_out(glp.GLP_OFF)
    problem, entries = glp.glp_create_prob(), program.matrix.tocoo()
    glp.glp_add_rows(problem, entries.shape[0])
    glp.glp_add_cols(problem, entries.shape[1])
    glp.glp_set_obj_coef(problem, 0, program.offset)
    for i, sides in enumerate(np.c_[program.row_lower, program.row_upper].tolist(), start=1):
        glp.glp_set_row_bnds(problem, i, *bounds(*sides))
    for j, sides in enumerate(np.c_[program.lower, program.upper].tolist(), start=1):
        glp.glp_set_col_bnds(problem, j, *bounds(*sides))
        glp.glp_set_obj_coef(problem, j, float(program.cost[j - 1]))
        glp.glp_set_col_kind(problem, j, glp.GLP_IV if program.integer[j - 1] else glp.GLP_CV)
    size = entries.nnz + 1
    rows, columns, values = glp.intArray(size), glp.intArray(size), glp.doubleArray(size)
    for k, (i, j, value) in enumerate(zip(entries.row, entries.col, entries.data, strict=True), 1):
        rows[k], columns[k], values[k] = int(i) + 1, int(j) + 1, float(value)
    glp.glp_load_matrix(problem, entries.nnz, rows, columns, values)
    return problem


@dataclass(frozen=True)
class Peer:
    title: str
    package: str
    solve: Callable[[Task], float]


PEERS = {
    "highs": Peer("HiGHS", "highspy", solve_with_highs),
    "scip": Peer("SCIP", "pyscipopt", solve_with_scip),
    "glpk": Peer("GLPK", "swiglpk", solve_with_glpk),
    "gurobi": Peer("Gurobi", "gurobipy", solve_with_gurobi),
}
