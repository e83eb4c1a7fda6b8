"""Verify a plan under an extended model, by arithmetic on the compiled rows."""

from math import inf

import numpy as np

from lsopt.arrays import Floats
from lsopt.model.problem import Problem
from lsopt.plant.flows import trace_flows
from lsopt.plant.plan import Plan
from lsopt.rules.verifier import Verdict, tolerance, verify_standard

_SWEEPS = 50


def verify_extended(problem: Problem, plan: Plan) -> Verdict:
    """The standard rules and the extension's. Its variables come with the plan or are inferred."""
    standard = verify_standard(problem.instance, plan)
    values = _standard_values(problem, plan)
    candidates = [_with_least_own_values(problem, values)]
    if plan.variables and plan.variables.keys() == problem.own_columns.keys():
        stored = values.copy()
        stored[list(problem.own_columns.values())] = [
            plan.variables[n] for n in problem.own_columns
        ]
        candidates.append(stored)
    verdicts = [_judge(problem, candidate, standard) for candidate in candidates]
    return min(verdicts, key=lambda verdict: (len(verdict.violations), verdict.objective))


def _standard_values(problem: Problem, plan: Plan) -> Floats:
    setup, quantity = plan.to_arrays(problem.instance)
    flows = trace_flows(problem.instance, setup, quantity)
    values = np.zeros(len(problem.program.cost))
    for columns, amounts in (
        (problem.setup, setup),
        (problem.quantity, quantity),
        (problem.stock, flows.stock),
        (problem.backlog, flows.backlog),
        (problem.overtime, flows.overtime),
        (problem.shortfall, flows.shortfall),
        (problem.late, flows.backlog > tolerance(0)),
    ):
        values[columns[columns >= 0]] = amounts[columns >= 0]
    return values


def _with_least_own_values(problem: Problem, standard: Floats) -> Floats:
    """Tighten the bounds of the extension's variables row by row, and take the cheaper bound."""
    program, own = problem.program, np.array(list(problem.own_columns.values()), dtype=np.int64)
    lower, upper = program.lower[own], program.upper[own]
    settled = program.matrix @ standard
    entries = program.matrix[:, own].tocoo()
    row, column, weight = entries.row, entries.col, entries.data
    for _ in range(_SWEEPS):
        before = lower.copy(), upper.copy()
        for sign, limit in ((1, program.row_upper - settled), (-1, settled - program.row_lower)):
            signed = sign * weight
            least = signed * np.where(signed > 0, lower[column], upper[column])
            finite = np.where(np.isinf(least), 0, least)
            others = np.bincount(row, finite, len(limit))[row] - finite
            unbounded = np.bincount(row, np.isinf(least), len(limit))[row] > np.isinf(least)
            reach = np.where(unbounded, inf, limit[row] - others) / signed
            np.minimum.at(upper, column[signed > 0], reach[signed > 0])
            np.maximum.at(lower, column[signed < 0], reach[signed < 0])
        lower = np.where(program.integer[own], np.ceil(lower - 1e-9), lower)
        upper = np.where(program.integer[own], np.floor(upper + 1e-9), upper)
        if (lower > upper).any() or np.array_equal(before, (lower, upper)):
            break
    cheaper = np.where(program.cost[own] >= 0, lower, upper)
    chosen = np.where(np.isfinite(cheaper), cheaper, np.clip(0, lower, upper))
    values = standard.copy()
    values[own] = np.clip(chosen, program.lower[own], program.upper[own])
    return values


def _judge(problem: Problem, values: Floats, standard: Verdict) -> Verdict:
    program = problem.program
    activity = program.matrix @ values
    slack = tolerance(abs(program.matrix) @ np.abs(values))
    excess = np.maximum(activity - program.row_upper, program.row_lower - activity)
    violations = [
        f"the model's constraint {name} is missed by {excess[row]:.6g}"
        for row, name in problem.own_rows.items()
        if not excess[row] <= slack[row]
    ]
    outside = ~(np.maximum(values - program.upper, program.lower - values) <= tolerance(values))
    outside |= program.integer & (np.abs(values - np.round(values)) > tolerance(0))
    violations += [
        f"the model's variable {name} cannot be {values[column]:.10g}"
        for name, column in problem.own_columns.items()
        if outside[column]
    ]
    # The standard verdict explains broken standard bounds; any others are the extension's.
    if standard.feasible:
        violations += _broken_bounds(problem, outside)
    extra = float(program.cost @ values + program.offset) - standard.objective
    return Verdict({**standard.costs, "extension": extra}, (*standard.violations, *violations))


def _broken_bounds(problem: Problem, outside: np.ndarray) -> list[str]:
    instance = problem.instance
    routes = [
        f"{instance.products[p]},{instance.machines[m]}"
        for p, m in zip(instance.route_product, instance.route_machine, strict=True)
    ]
    return [
        f"the model's bounds on {name}[{labels[row]},{t + 1}] are broken"
        for name, columns, labels in (
            ("y", problem.setup, routes),
            ("x", problem.quantity, routes),
            ("stock", problem.stock, instance.products),
            ("backlog", problem.backlog, instance.products),
            ("overtime", problem.overtime, instance.machines),
            ("shortfall", problem.shortfall, instance.products),
        )
        for row, t in np.argwhere((columns >= 0) & outside[columns])
    ]
