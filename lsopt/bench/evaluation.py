"""What one LP evaluation costs: warm in GLPK, and through Pyomo and glpsol."""

import shutil
import time
from collections.abc import Sequence
from math import inf, isclose
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lsopt.api import solve
from lsopt.arrays import Floats
from lsopt.bench.measurement import read_record, write_record
from lsopt.bench.tables import make_table
from lsopt.errors import InputError
from lsopt.files.instances import read
from lsopt.model.compile import compile_problem
from lsopt.model.concrete import build_model
from lsopt.plant.instance import Instance
from lsopt.records.environment import hardware, versions
from lsopt.solvers.glpk import GlpkSolver
from lsopt.solvers.protocol import Limits
from lsopt.summaries.table import Table

FORMULATION = "tight"
WARM_ROUNDS = 20  # a single round is too short to time


def measure_evaluation(folder: Path, name: str = "tr12-30", flips: int = 40) -> dict[str, Any]:
    """Flip one setup of a relax-and-fix plan, solve the LP, and flip it back; in both ways."""
    path = folder / f"evaluation_{name}.json"
    if stored := read_record(path):
        return stored
    if shutil.which("glpsol") is None:
        raise InputError("this benchmark needs the program glpsol (Debian: apt install glpk-utils)")
    instance = read(name)
    plan = solve(instance, algo="rf").plan
    if plan is None:
        raise InputError(f"{name}: relax-and-fix found no plan to start from")
    setups = plan.to_arrays(instance)[0].ravel().astype(np.float64)
    cells = np.random.default_rng(1).permutation(len(setups))[:flips].tolist()
    warm_seconds, warm_costs = _evaluate_warm(instance, setups, cells * WARM_ROUNDS)
    cold_seconds, cold_costs = _evaluate_through_pyomo(instance, setups, cells)
    agreeing = [isclose(*pair, rel_tol=1e-6) for pair in zip(warm_costs, cold_costs, strict=False)]
    record = {
        "instance": name,
        "flips": len(cells),
        "feasible": sum(cost < inf for cost in cold_costs),
        "agreeing": sum(agreeing),
        "warm_seconds": warm_seconds,
        "pyomo_seconds": cold_seconds,
        "versions": versions("swiglpk"),
        "hardware": hardware(),
    }
    write_record(record, path)
    return record


def evaluation_table(record: dict[str, Any]) -> Table:
    slow = record["pyomo_seconds"]
    ways = {"Pyomo and glpsol": slow, "lsopt, warm in GLPK": record["warm_seconds"]}
    rows = [[record["instance"], way, 1000 * each, slow / each] for way, each in ways.items()]
    note = (
        f"Mean of {record['flips']} flipped setups, {record['feasible']} of them feasible. "
        f"Both ways give the same cost for {record['agreeing']}."
    )
    return make_table({"instance": None, "way": None, "ms": 3, "times as fast": 0}, rows, [note])


def _evaluate_warm(
    instance: Instance, setups: Floats, cells: Sequence[int]
) -> tuple[float, list[float]]:
    problem = compile_problem(instance, FORMULATION)
    solver, columns, limits = GlpkSolver(problem.program), problem.setup.ravel(), Limits()
    solver.set_bounds(columns, setups, setups)
    solver.solve_lp(limits)
    costs, began = [], time.perf_counter()
    for cell in cells:
        column, value = columns[cell : cell + 1], setups[cell : cell + 1]
        solver.set_bounds(column, 1 - value, 1 - value)
        costs.append(solver.solve_lp(limits).objective)
        solver.set_bounds(column, value, value)
    seconds = time.perf_counter() - began
    solver.close()
    return seconds / len(cells), costs


def _evaluate_through_pyomo(
    instance: Instance, setups: Floats, cells: Sequence[int]
) -> tuple[float, list[float]]:
    model, glpsol = build_model(instance, FORMULATION), pyo.SolverFactory("glpk")
    variables = list(model.y.values())
    for variable, value in zip(variables, setups.tolist(), strict=True):
        variable.fix(value)
    glpsol.solve(model, load_solutions=False)
    costs, began = [], time.perf_counter()
    for cell in cells:
        variables[cell].fix(1 - setups[cell])
        answer = glpsol.solve(model, load_solutions=False)
        solved = pyo.check_optimal_termination(answer)
        costs.append(answer.problem.upper_bound if solved else inf)
        variables[cell].fix(setups[cell])
    return (time.perf_counter() - began) / len(cells), costs
