"""Read Pyomo's variables and linear expressions into a Program.

Row by row, unlike Pyomo's standard-form compiler, so that a deadline can stop it and so that unused
and fixed variables keep their columns.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

import numpy as np
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.repn import generate_standard_repn
from scipy import sparse

from lsopt.errors import InputError
from lsopt.solvers.protocol import Program

_POLL_EVERY = 500


def to_program(
    objective: Any,
    variables: list[Any],
    constraints: list[Any],
    label: str,
    poll: Callable[[], None],
) -> Program:
    column = {id(v): j for j, v in enumerate(variables)}
    free = {key: j for key, j in column.items() if not variables[j].fixed}

    def linear(component: Any, expression: Any) -> tuple[Sequence[int], Sequence[float], float]:
        if (flat := _flat_sum(expression, free)) is not None:
            return flat
        try:
            terms = generate_standard_repn(expression, quadratic=False)
        except (ArithmeticError, TypeError, ValueError) as error:
            raise InputError(f"{label}: {component.name} has no value: {error}") from error
        if not terms.is_linear():
            raise InputError(f"{label}: {component.name} is not linear")
        for stranger in (v for v in terms.linear_vars if id(v) not in column):
            cause = f"{component.name} uses {stranger.name}, which is no part of the model"
            raise InputError(f"{label}: {cause}")
        return [column[id(v)] for v in terms.linear_vars], terms.linear_coefs, terms.constant

    indices: list[int] = []
    data: list[float] = []
    starts, row_bounds = [0], []
    for row, constraint in enumerate(constraints):
        if row % _POLL_EVERY == 0:
            poll()
        try:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        except ValueError as error:
            raise InputError(f"{label}: {constraint.name}: {error}") from error
        columns, coefficients, constant = linear(constraint, body)
        indices += columns
        data += coefficients
        starts.append(len(indices))
        row_bounds.append(-inf if lower is None else lower - constant)
        row_bounds.append(inf if upper is None else upper - constant)

    columns, coefficients, offset = linear(objective, objective.expr)
    cost = np.zeros(len(variables))
    cost[list(columns)] = coefficients
    poll()
    try:
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in variables]
    except ValueError as error:
        raise InputError(f"{label}: {error}") from error
    lower, upper = np.array(bounds, dtype=np.float64).T.copy()  # None becomes nan
    lower[np.isnan(lower)], upper[np.isnan(upper)] = -inf, inf
    row_lower, row_upper = np.array(row_bounds, dtype=np.float64).reshape(-1, 2).T.copy()
    shape = (len(constraints), len(variables))
    matrix = sparse.csr_array((np.array(data, dtype=np.float64), indices, starts), shape=shape)
    matrix.eliminate_zeros()
    for row in np.flatnonzero(~(row_lower < inf) | ~(row_upper > -inf))[:1]:
        raise InputError(f"{label}: {constraints[row].name} has a constant that is not finite")
    if not (np.isfinite(matrix.data).all() and np.isfinite(cost).all() and np.isfinite(offset)):
        raise InputError(f"{label}: a coefficient is infinite; a price that is absent reads as inf")
    integer = np.array([v.is_integer() for v in variables])
    lower[integer], upper[integer] = np.ceil(lower[integer]), np.floor(upper[integer])
    return Program(cost, lower, upper, integer, matrix, row_lower, row_upper, float(offset))


def _flat_sum(expression: Any, free: dict[int, int]) -> tuple[list[int], list[float], float] | None:
    """The terms of a plain sum of numbers times free variables; None for anything else."""
    if type(expression) is not LinearExpression:
        return None
    terms: dict[int, float] = {}
    constant = 0.0
    for term in expression.args:
        weight = 1.0
        if type(term) is MonomialTermExpression:
            weight, term = term.args
        elif type(term) is float:
            constant += term
            continue
        j = free.get(id(term))
        if j is None or type(weight) not in (float, int):
            return None
        terms[j] = terms.get(j, 0) + weight
    return list(terms), list(terms.values()), constant
