"""Verify a plan under an extended model, by arithmetic on the compiled rows."""

import numpy as np

from lsopt.arrays import Bools, Floats
from lsopt.model.problem import Problem
from lsopt.plant.parameters import axes_of
from lsopt.plant.plan import Plan
from lsopt.plant.tolerance import tolerance
from lsopt.rules.verifier import Verdict, verify_standard


def verify_extended(problem: Problem, plan: Plan) -> Verdict:
    """The standard rules and the extension's. Its variables come with the plan or are inferred."""
    standard = verify_standard(problem.instance, plan)
    values = problem.standard_values(plan)
    candidates = [problem.with_inferred_values(values)]
    if plan.variables and (stored := problem.with_stored_values(values, plan)) is not None:
        candidates.append(stored)
    verdicts = [_judge(problem, candidate, standard) for candidate in candidates]
    return min(verdicts, key=lambda verdict: (len(verdict.violations), verdict.objective))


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


def _broken_bounds(problem: Problem, outside: Bools) -> list[str]:
    instance, sentences = problem.instance, []
    for name, columns in problem.columns.items():
        indices = problem.indices[name]
        cells = np.nonzero((columns >= 0) & outside[columns])
        for *index, t in zip(*instance.index_of(axes_of(indices), cells), strict=True):
            names = [instance.members(i)[at] for i, at in zip(indices, index, strict=False)]
            sentences.append(f"the model's bounds on {name}[{','.join(names)},{t + 1}] are broken")
    return sentences
