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
    inference = problem.inference(values)
    verdicts = [_judge(problem, inference.cheapest(), standard)]
    if plan.variables and (stored := problem.with_stored_values(values, plan)) is not None:
        verdicts.append(_judge(problem, stored, standard))
    if problem.own_columns and all(v.violations != standard.violations for v in verdicts):
        verdicts.insert(0, _judge(problem, inference.searched(), standard))
    return min(verdicts, key=lambda verdict: (len(verdict.violations), verdict.objective))


def _judge(problem: Problem, values: Floats, standard: Verdict) -> Verdict:
    program = problem.own_part
    activity = program.matrix @ values
    slack = tolerance(abs(program.matrix) @ np.abs(values))
    excess = np.maximum(activity - program.row_upper, program.row_lower - activity)
    names = list(problem.own_rows.values())
    missed = {names[row]: excess[row] for row in np.flatnonzero(~(excess <= slack))}
    violations = [f"the model's constraint {n} is missed by {by:.6g}" for n, by in missed.items()]
    outside = ~(np.maximum(values - program.upper, program.lower - values) <= tolerance(values))
    outside |= program.integer & (np.abs(values - np.round(values)) > tolerance(0))
    if outside.any():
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
